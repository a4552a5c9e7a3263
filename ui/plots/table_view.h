#pragma once

#include "ui/plots/table.h"

#include <QTableView>

namespace feederplan::ui {

/// Shows a `Table`. A click on a header sorts, and Copy gives text that pastes into a spreadsheet.
/// Row numbers here are always positions in `Table::rows`, however the view is sorted.
/// With `setWordWrap(true)`, rows grow to show all their text.
class TableView : public QTableView {
    Q_OBJECT

public:
    explicit TableView(QWidget* parent = nullptr);

    void setTable(Table table);
    [[nodiscard]] const Table& table() const;
    /// Shown in place of rows where there are none.
    void setEmptyText(const QString& text);

    [[nodiscard]] int chosenRow() const; ///< -1 where there is none.
    /// Selects a row, or none for -1, without emitting `rowChosen`.
    void chooseRow(int row);
    /// The same, unless the user has selected several rows.
    void followRow(int row);
    [[nodiscard]] QRect rowRect(int row) const; ///< Of its first cell, in the viewport.
    /// The selected rows, or all where fewer than two are selected, with their header and tabs between cells.
    [[nodiscard]] QString copiedText() const;

    /// At which no text is cut short.
    [[nodiscard]] int wantedWidth() const;
    [[nodiscard]] QSize minimumSizeHint() const override;

signals:
    /// By mouse or keyboard.
    void rowChosen(int row);

protected:
    void selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) override;
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    class Model;

    void fitColumns();
    void fitRows();

    Model* m_model;
    QString m_emptyText;
    std::vector<int> m_wantedWidths;
    bool m_quiet = false;
};

} // namespace feederplan::ui
