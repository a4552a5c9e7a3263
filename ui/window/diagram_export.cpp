#include "ui/window/diagram_export.h"

#include "core/io/files.h"
#include "core/study/text.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/diagram/diagram_view.h"
#include "ui/plots/chart_files.h"
#include "ui/plots/file_choice.h"

#include <QFileInfo>
#include <QPainter>

namespace feederplan::ui {
namespace {

constexpr double longestSide = 4000;
constexpr double legendInset = 12;

QByteArray contents(const Geometry& geometry, const Scene& scene, const QString& format, const QString& title)
{
    const QRectF bounds = geometry.bounds();
    const double zoom = std::min(1.3, longestSide / std::max({bounds.width(), bounds.height(), 1.0}));
    Viewport viewport{{0, 0, std::max(zoom * bounds.width() + 2 * Viewport::marginX, 640.0),
                       zoom * bounds.height() + 2 * Viewport::marginY}};

    viewport.fit(bounds);
    const QRectF legend(legendInset, viewport.area.bottom(), viewport.area.width() - 2 * legendInset, 0);
    const QSize size = (viewport.area.size() + QSizeF(0, legendHeight(scene, legend.width()))).toSize();
    return pictureFile(format, size, title, [&](QPaintDevice& device) {
        QPainter painter(&device);
        painter.fillRect(QRect({}, size), scene.colours.background);
        paintDiagram(painter, {geometry, scene, viewport, {}, true});
        paintLegend(painter, legend, scene);
    });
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
    try {
        io::writeFile(path, contents(view.shape(), scene, QFileInfo(path).suffix().toLower(), document.study().title));
        emit view.document().notice(Text::tr("The diagram is saved as %1.").arg(QFileInfo(path).fileName()));
    } catch (const InputError& error) {
        showFailure(&view, title, error.message());
    }
}

} // namespace feederplan::ui
