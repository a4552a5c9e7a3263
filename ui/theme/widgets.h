#pragma once

#include <QString>

class QLabel;
class QPushButton;
class QToolButton;
class QWidget;

// Small widgets that look the same throughout the window. Labels show their text as it is, never as markup.
namespace feederplan::ui {

QLabel* plainLabel(const QString& text, QWidget* parent);
/// Bold, and `scale` times the usual size.
QLabel* headingLabel(const QString& text, QWidget* parent, double scale = 1);
/// Quieter, and wrapped.
QLabel* hintLabel(const QString& text, QWidget* parent);

/// A flat button with an icon, and `text` as its tooltip.
QToolButton* iconButton(const QString& iconName, const QString& text, QWidget* parent);
/// A flat button with an icon and `text` beside it.
QToolButton* textButton(const QString& iconName, const QString& text, QWidget* parent);

/// Filled with the accent colour, for the one thing to do next.
QPushButton* primaryButton(const QString& iconName, const QString& text, QWidget* parent);

/// A hairline across a column.
QWidget* rule(QWidget* parent);

} // namespace feederplan::ui
