#pragma once

#include "core/study/fields.h"

#include <QLineEdit>

namespace feederplan::ui {

/// A field that is typed in. A first click selects a number, and Up, Down and the wheel step it.
/// Escape takes back what was typed.
class FieldEdit : public QLineEdit {
    Q_OBJECT

public:
    FieldEdit(const Field& field, QWidget* parent);

    /// Shows the study's value, dropping anything typed.
    void showText(const QString& text);

signals:
    void entered(const QString& text);
    void reverted();

protected:
    bool event(QEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    [[nodiscard]] bool holdsNumber() const;
    bool step(int direction);

    const Field& m_field;
    QString m_shown;
    bool m_clickedInto = false;
};

/// Asks which of `names` to pick. None if the user cancels.
std::optional<QStringList> chooseNames(QWidget* parent, const Field& field, const QStringList& names,
                                       const QStringList& chosen, const QStringList& selectedOnDiagram);

} // namespace feederplan::ui
