#include "ui/editors/field_edit.h"

#include "core/study/text.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>

#include <cmath>
#include <utility>

namespace feederplan::ui {

FieldEdit::FieldEdit(const Field& field, QWidget* parent) : QLineEdit(parent), m_field(field)
{
    setMaxLength(1 << 20);
    connect(this, &QLineEdit::editingFinished, this, [this] {
        if (isModified()) {
            setModified(false);
            emit entered(text());
        }
    });
}

void FieldEdit::showText(const QString& text)
{
    m_shown = text;
    if (text != this->text()) {
        setText(text);
        if (!hasFocus()) {
            setCursorPosition(0);
        }
    }
    setModified(false);
}

bool FieldEdit::event(QEvent* event)
{
    if (event->type() == QEvent::ShortcutOverride && !isModified()) {
        // With nothing typed, undo means the study's last edit.
        const auto* key = static_cast<QKeyEvent*>(event);
        if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo)) {
            return false;
        }
    }
    return QLineEdit::event(event);
}

bool FieldEdit::holdsNumber() const
{
    return m_field.type == FieldType::Number || m_field.type == FieldType::Integer;
}

void FieldEdit::focusInEvent(QFocusEvent* event)
{
    m_clickedInto = event->reason() == Qt::MouseFocusReason;
    QLineEdit::focusInEvent(event);
}

void FieldEdit::mouseReleaseEvent(QMouseEvent* event)
{
    QLineEdit::mouseReleaseEvent(event);
    if (std::exchange(m_clickedInto, false) && holdsNumber() && !hasSelectedText()) {
        selectAll();
    }
}

bool FieldEdit::step(int direction)
{
    const auto value = parseNumber(text());
    if (!value || !holdsNumber()) {
        return false;
    }
    double size = m_field.max <= 10 ? 0.01 : 1;
    if (m_field.type == FieldType::Integer) {
        size = 1;
    } else if (*value != 0 && m_field.max > 10) {
        size = std::pow(10.0, std::floor(std::log10(std::abs(*value) * (1 + direction * 1e-9))) - 1);
    }
    const double stepped = std::round((*value + direction * size) * 1e9) / 1e9;
    emit entered(formatForEditing(std::clamp(stepped, m_field.min, m_field.max)));
    return true;
}

void FieldEdit::keyPressEvent(QKeyEvent* event)
{
    if (event->key() == Qt::Key_Escape && text() != m_shown) {
        showText(m_shown);
        emit reverted();
    } else if ((event->key() != Qt::Key_Up && event->key() != Qt::Key_Down) ||
               !step(event->key() == Qt::Key_Up ? 1 : -1)) {
        QLineEdit::keyPressEvent(event);
    }
}

void FieldEdit::wheelEvent(QWheelEvent* event)
{
    const int turn = event->angleDelta().y();
    // Where the form scrolls, that is what the user means by the wheel.
    bool scrolls = false;
    for (const QWidget* outer = this; outer != nullptr; outer = outer->parentWidget()) {
        const auto* area = qobject_cast<const QScrollArea*>(outer);
        scrolls = scrolls || (area != nullptr && area->verticalScrollBar()->maximum() > 0);
    }
    event->setAccepted(hasFocus() && !scrolls && turn != 0 && step(turn > 0 ? 1 : -1));
}

std::optional<QStringList> chooseNames(QWidget* parent, const Field& field, const QStringList& names,
                                       const QStringList& chosen, const QStringList& selectedOnDiagram)
{
    QDialog dialog(parent);
    dialog.setWindowTitle(field.label);
    auto* filter = new QLineEdit(&dialog);
    filter->setPlaceholderText(Text::tr("Filter"));
    auto* list = new QListWidget(&dialog);
    list->addItems(names);
    const auto tick = [list](const QStringList& ticked) {
        const QSet<QString> set(ticked.begin(), ticked.end());
        for (int row = 0; row < list->count(); ++row) {
            list->item(row)->setCheckState(set.contains(list->item(row)->text()) ? Qt::Checked : Qt::Unchecked);
        }
    };
    tick(chosen);
    QObject::connect(filter, &QLineEdit::textChanged, list, [list](const QString& text) {
        for (int row = 0; row < list->count(); ++row) {
            list->setRowHidden(row, !list->item(row)->text().contains(text, Qt::CaseInsensitive));
        }
    });

    auto* shortcuts = new QHBoxLayout;
    const auto addShortcut = [&](const QString& text, const QStringList& ticked) {
        auto* button = new QPushButton(text, &dialog);
        button->setAutoDefault(false);
        QObject::connect(button, &QPushButton::clicked, list, [tick, ticked] { tick(ticked); });
        shortcuts->addWidget(button);
        return button;
    };
    addShortcut(Text::tr("All"), names);
    addShortcut(Text::tr("None"), {});
    addShortcut(Text::tr("As selected on the diagram"), selectedOnDiagram)->setEnabled(!selectedOnDiagram.isEmpty());
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, &dialog);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);

    auto* column = new QVBoxLayout(&dialog);
    column->addWidget(hintLabel(field.help, &dialog));
    column->addWidget(filter);
    column->addWidget(list);
    column->addLayout(shortcuts);
    column->addWidget(buttons);
    dialog.resize(400, 480);
    if (dialog.exec() != QDialog::Accepted) {
        return std::nullopt;
    }
    QStringList picked;
    for (int row = 0; row < list->count(); ++row) {
        if (list->item(row)->checkState() == Qt::Checked) {
            picked.append(names[row]);
        }
    }
    return picked;
}

} // namespace feederplan::ui
