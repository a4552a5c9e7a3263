#pragma once

#include "ui/plots/chart.h"

class QImage;
class QSize;

namespace feederplan::ui {

/// Dark on white, with twice the pixels of `size`.
QImage chartImage(const Chart& chart, const QSize& size);

/// As PNG, SVG, PDF or CSV by the extension. Throws `InputError` where it cannot, and leaves any old file whole.
void saveChart(const Chart& chart, const QSize& size, const QString& path);

} // namespace feederplan::ui
