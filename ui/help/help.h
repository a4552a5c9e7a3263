#pragma once

#include <QString>

class QWidget;

namespace feederplan::ui {

/// Opens the manual in a window named "helpViewer", of which `parent`'s window has at most one.
/// `page` is a path under docs/, such as "results.md#voltage"; empty for the first page.
void showHelp(QWidget* parent, const QString& page = {});

/// For as long as `window` lives, F1 within any widget or dialog that has the property "helpPage" opens that page.
void followHelpKey(QWidget& window);

} // namespace feederplan::ui
