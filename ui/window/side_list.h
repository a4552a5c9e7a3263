#pragma once

#include <QListWidget>

namespace feederplan::ui {

/// A frameless list with rounded rows, for the sidebar and the start page.
class SideList : public QListWidget {
    Q_OBJECT

public:
    enum Role {
        NoteRole = Qt::UserRole, ///< Quiet text at the right of the row.
        DetailRole,              ///< Quiet text under the row, on up to `detailLines` lines.
        SketchRole,              ///< Lines to draw on a tile, in place of the icon: a `QList<QLineF>`.
        KeyRole
    };

    explicit SideList(QWidget* parent, int detailLines = 0);

    /// The height that shows every row.
    [[nodiscard]] QSize sizeHint() const override;
    [[nodiscard]] QSize minimumSizeHint() const override;

signals:
    /// A row was clicked, or Enter was pressed on it.
    void chosen(const QString& key);

protected:
    void keyPressEvent(QKeyEvent* event) override;
    void rowsInserted(const QModelIndex& parent, int start, int end) override;
};

} // namespace feederplan::ui
