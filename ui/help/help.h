#pragma once

#include <QString>

class QWidget;

namespace feederplan::ui {

/// Opens the manual in its one window, named "helpViewer".
/// `page` is a path under docs/, such as "results.md#voltage"; empty for the first page.
void showHelp(QWidget* parent, const QString& page = {});

} // namespace feederplan::ui
