#pragma once

#include <QAbstractSpinBox>
#include <QFocusEvent>
#include <QLineEdit>

#include <utility>

namespace feederplan::ui {

/// A click into any of a dialog's present fields selects its value, so that typing replaces it as in the study's forms.
class SelectOnClick : public QObject {
public:
    explicit SelectOnClick(QWidget& dialog) : QObject(&dialog)
    {
        for (QLineEdit* field : dialog.findChildren<QLineEdit*>()) {
            field->installEventFilter(this);
            if (QWidget* box = field->focusProxy()) {
                box->installEventFilter(this);
            }
        }
    }

    bool eventFilter(QObject* watched, QEvent* event) override
    {
        if (event->type() == QEvent::FocusIn) {
            m_clickedInto = static_cast<QFocusEvent*>(event)->reason() == Qt::MouseFocusReason;
        } else if (event->type() == QEvent::MouseButtonRelease && std::exchange(m_clickedInto, false)) {
            if (auto* field = qobject_cast<QLineEdit*>(watched); field != nullptr && !field->hasSelectedText()) {
                auto* box = qobject_cast<QAbstractSpinBox*>(field->parent());
                box != nullptr ? box->selectAll() : field->selectAll();
            }
        }
        return false;
    }

private:
    bool m_clickedInto = false;
};

} // namespace feederplan::ui
