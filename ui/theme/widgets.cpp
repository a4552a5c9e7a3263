#include "ui/theme/widgets.h"

#include "ui/theme/icons.h"

#include <QLabel>
#include <QPushButton>
#include <QToolButton>

namespace feederplan::ui {

QLabel* plainLabel(const QString& text, QWidget* parent)
{
    auto* label = new QLabel(parent);
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    return label;
}

QLabel* headingLabel(const QString& text, QWidget* parent, double scale)
{
    QLabel* label = plainLabel(text, parent);
    QFont font = label->font();
    font.setBold(true);
    font.setPointSizeF(label->fontInfo().pointSizeF() * scale);
    label->setFont(font);
    return label;
}

QLabel* hintLabel(const QString& text, QWidget* parent)
{
    QLabel* label = plainLabel(text, parent);
    label->setForegroundRole(QPalette::PlaceholderText);
    label->setWordWrap(true);
    return label;
}

QToolButton* iconButton(const QString& iconName, const QString& text, QWidget* parent)
{
    auto* button = new QToolButton(parent);
    button->setIcon(icon(iconName));
    button->setIconSize({17, 17});
    button->setText(text);
    button->setToolTip(text);
    button->setAutoRaise(true);
    return button;
}

QToolButton* textButton(const QString& iconName, const QString& text, QWidget* parent)
{
    QToolButton* button = iconButton(iconName, text, parent);
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setToolTip({});
    return button;
}

QPushButton* primaryButton(const QString& iconName, const QString& text, QWidget* parent)
{
    auto* button = new QPushButton(iconOnAccent(iconName), u' ' + text, parent);
    button->setDefault(true);
    return button;
}

QWidget* rule(QWidget* parent)
{
    auto* line = new QWidget(parent);
    line->setFixedHeight(1);
    line->setBackgroundRole(QPalette::Mid);
    line->setAutoFillBackground(true);
    return line;
}

} // namespace feederplan::ui
