#pragma once

#include "ui/plots/chart.h"
#include <functional>

class QImage;
class QPaintDevice;
class QSize;

namespace feederplan::ui {

/// Dark on white, with twice the pixels of `size`.
QImage chartImage(const Chart& chart, const QSize& size);

/// The contents of a "png", "svg" or "pdf" file of what `paint` draws on white. Empty for any other format.
QByteArray pictureFile(const QString& format, const QSize& size, const QString& title,
                       const std::function<void(QPaintDevice&)>& paint);

/// As PNG, SVG, PDF or CSV by the extension. Throws `InputError` where it cannot, and leaves any old file whole.
void saveChart(const Chart& chart, const QSize& size, const QString& path);

} // namespace feederplan::ui
