#include "ui/window/diagram_export.h"

#include "core/study/text.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/diagram/diagram_view.h"
#include "ui/plots/file_choice.h"

#include <QBuffer>
#include <QFileInfo>
#include <QPainter>
#include <QPdfWriter>
#include <QSaveFile>
#include <QSvgGenerator>

namespace feederplan::ui {
namespace {

constexpr int dotsPerInch = 96;
constexpr double longestSide = 4000;
constexpr double legendInset = 12;

QByteArray contents(const Geometry& geometry, const Scene& scene, const QString& format)
{
    const QRectF bounds = geometry.bounds();
    const double zoom = std::min(1.3, longestSide / std::max({bounds.width(), bounds.height(), 1.0}));
    Viewport viewport{{0, 0, std::max(zoom * bounds.width() + 2 * Viewport::marginX, 640.0),
                       zoom * bounds.height() + 2 * Viewport::marginY}};

    viewport.fit(bounds);
    const QRectF legend(legendInset, viewport.area.bottom(), viewport.area.width() - 2 * legendInset, 0);
    const QSize size = (viewport.area.size() + QSizeF(0, legendHeight(scene, legend.width()))).toSize();
    const auto paintOn = [&](QPaintDevice& device) {
        QPainter painter(&device);
        painter.fillRect(QRect({}, size), scene.colours.background);
        paintDiagram(painter, {geometry, scene, viewport, {}, true});
        paintLegend(painter, legend, scene);
    };

    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == QLatin1String("svg")) {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setResolution(dotsPerInch);
        svg.setSize(size);
        svg.setViewBox(QRect({}, size));
        paintOn(svg);
    } else if (format == QLatin1String("pdf")) {
        QPdfWriter pdf(&buffer);
        pdf.setResolution(dotsPerInch);
        pdf.setPageSize(QPageSize(QSizeF(size) / dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        paintOn(pdf);
    } else if (format == QLatin1String("png")) {
        QImage image(2 * size, QImage::Format_RGB32);
        image.setDevicePixelRatio(2);
        paintOn(image);
        image.save(&buffer, "PNG");
    }
    return buffer.data();
}

} // namespace

void exportDiagram(DiagramView& view, const DiagramHooks& hooks)
{
    const QString title = Text::tr("Export the diagram");
    const QString path =
        askSavePath(&view, title, Text::tr("Diagram"),
                    {Text::tr("PNG image (*.png)"), Text::tr("SVG drawing (*.svg)"), Text::tr("PDF (*.pdf)")});
    if (path.isEmpty()) {
        return;
    }
    const Document& document = view.document();
    const Scene scene = buildScene(document.inputs(), view.shape().topology, document.moment(), view.colouring(),
                                   hooks.overlay() ? &*hooks.overlay() : nullptr, Colours::paper());
    const QByteArray bytes = contents(view.shape(), scene, QFileInfo(path).suffix().toLower());
    QSaveFile file(path);
    if (bytes.isEmpty()) {
        showFailure(&view, title, Text::tr("%1: a diagram is saved as .png, .svg or .pdf.").arg(path));
    } else if (!file.open(QIODevice::WriteOnly) || file.write(bytes) != bytes.size() || !file.commit()) {
        showFailure(&view, title, Text::tr("%1 could not be written: %2").arg(path, file.errorString()));
    } else {
        emit view.document().notice(Text::tr("The diagram is saved as %1.").arg(QFileInfo(path).fileName()));
    }
}

} // namespace feederplan::ui
