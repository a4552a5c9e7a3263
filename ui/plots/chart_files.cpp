#include "ui/plots/chart_files.h"

#include "core/study/text.h"
#include "ui/plots/paper.h"

#include <QBuffer>
#include <QFileInfo>
#include <QImage>
#include <QPainter>
#include <QPdfWriter>
#include <QSaveFile>
#include <QSvgGenerator>

namespace feederplan::ui {
namespace {

constexpr int dotsPerInch = 96;

QImage imageOf(const QSize& size, const std::function<void(QPaintDevice&)>& paint)
{
    QImage image(2 * size, QImage::Format_RGB32);
    image.setDevicePixelRatio(2);
    image.fill(Qt::white);
    paint(image);
    return image;
}

auto painterOf(const Chart& chart, const QSize& size)
{
    return [&chart, size](QPaintDevice& device) { PaperPainter(device).paintChart({{}, size}, chart); };
}

} // namespace

QByteArray pictureFile(const QString& format, const QSize& size, const QString& title,
                       const std::function<void(QPaintDevice&)>& paint)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == QLatin1String("png")) {
        imageOf(size, paint).save(&buffer, "PNG");
    } else if (format == QLatin1String("svg")) {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setResolution(dotsPerInch);
        svg.setSize(size);
        svg.setViewBox(QRect({}, size));
        // The generator writes its title unescaped.
        svg.setTitle(title.toHtmlEscaped());
        paint(svg);
    } else if (format == QLatin1String("pdf")) {
        QPdfWriter pdf(&buffer);
        pdf.setResolution(dotsPerInch);
        pdf.setTitle(title);
        pdf.setPageSize(QPageSize(QSizeF(size) / dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        paint(pdf);
    }
    return buffer.data();
}

QImage chartImage(const Chart& chart, const QSize& size)
{
    return imageOf(size, painterOf(chart, size));
}

void saveChart(const Chart& chart, const QSize& size, const QString& path)
{
    const QString format = QFileInfo(path).suffix().toLower();
    const QByteArray bytes = format == QLatin1String("csv")
                                 ? chartCsv(chart)
                                 : pictureFile(format, size, chart.title, painterOf(chart, size));
    if (bytes.isEmpty()) {
        throw InputError(Text::tr("%1: a chart is saved as .png, .svg, .pdf or .csv.").arg(path));
    }
    QSaveFile file(path);
    if (!file.open(QIODevice::WriteOnly) || file.write(bytes) != bytes.size() || !file.commit()) {
        throw InputError(Text::tr("%1 could not be written: %2").arg(path, file.errorString()));
    }
}

} // namespace feederplan::ui
