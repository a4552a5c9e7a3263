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

QByteArray contents(const Chart& chart, const QSize& size, const QString& path)
{
    const QString format = QFileInfo(path).suffix().toLower();
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == QLatin1String("csv")) {
        buffer.write(chartCsv(chart));
    } else if (format == QLatin1String("png")) {
        chartImage(chart, size).save(&buffer, "PNG");
    } else if (format == QLatin1String("svg")) {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setResolution(dotsPerInch);
        svg.setSize(size);
        svg.setViewBox(QRect({}, size));
        // The generator writes its title unescaped.
        svg.setTitle(chart.title.toHtmlEscaped());
        PaperPainter(svg).paintChart({{}, size}, chart);
    } else if (format == QLatin1String("pdf")) {
        QPdfWriter pdf(&buffer);
        pdf.setResolution(dotsPerInch);
        pdf.setTitle(chart.title);
        pdf.setPageSize(QPageSize(QSizeF(size) / dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        PaperPainter(pdf).paintChart({{}, size}, chart);
    } else {
        throw InputError(Text::tr("%1: a chart is saved as .png, .svg, .pdf or .csv.").arg(path));
    }
    return buffer.data();
}

} // namespace

QImage chartImage(const Chart& chart, const QSize& size)
{
    QImage image(2 * size, QImage::Format_RGB32);
    image.setDevicePixelRatio(2);
    image.fill(Qt::white);
    PaperPainter(image).paintChart({{}, size}, chart);
    return image;
}

void saveChart(const Chart& chart, const QSize& size, const QString& path)
{
    const QByteArray bytes = contents(chart, size, path);
    QSaveFile file(path);
    if (!file.open(QIODevice::WriteOnly) || file.write(bytes) != bytes.size() || !file.commit()) {
        throw InputError(Text::tr("%1 could not be written: %2").arg(path, file.errorString()));
    }
}

} // namespace feederplan::ui
