#include "ui/report/page_preview.h"

#include "core/study/named.h"
#include "ui/plots/paper.h"
#include "ui/theme/theme.h"

#include <QPainter>
#include <QScrollBar>
#include <QWheelEvent>

#include <cmath>

namespace feederplan::ui {
namespace {

constexpr int gap = 16;

QImage imageOf(const Page& page, const QSize& size, double pixelRatio)
{
    QImage image(size * pixelRatio, QImage::Format_RGB32);
    image.fill(Qt::white);
    {
        const PaperPainter paper(image);
        const double scale = image.width() / page.size.width();
        paper.painter().scale(scale, scale);
        paintPage(paper, page);
    }
    image.setDevicePixelRatio(pixelRatio);
    return image;
}

} // namespace

PagePreview::PagePreview(QWidget* parent) : QAbstractScrollArea(parent)
{
    setFrameShape(NoFrame);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    setAccessibleName(tr("Preview of the report"));
    verticalScrollBar()->setSingleStep(40);
    horizontalScrollBar()->setSingleStep(40);
}

void PagePreview::setPages(std::vector<Page> pages)
{
    const int position = verticalScrollBar()->value();
    m_pages = std::move(pages);
    m_images.clear();
    arrange();
    verticalScrollBar()->setValue(position);
}

int PagePreview::currentPage() const
{
    const int middle = verticalScrollBar()->value() + viewport()->height() / 2;
    const auto above = std::ranges::count_if(m_places, [middle](const QRect& place) { return place.top() <= middle; });
    return std::max(0, static_cast<int>(above) - 1);
}

void PagePreview::zoomBy(double factor)
{
    m_zoom = std::clamp(m_zoom * factor, 0.3, 3.0);
    arrange();
}

void PagePreview::fitWidth()
{
    zoomBy(1 / m_zoom);
}

void PagePreview::arrange()
{
    QScrollBar& down = *verticalScrollBar();
    const double share = m_places.empty() ? 0 : static_cast<double>(down.value()) / m_places.back().bottom();
    const int pageWidth = qRound(m_zoom * std::clamp(viewport()->width() - 2 * gap, 100, 1000));
    const int width = std::max(viewport()->width(), pageWidth + 2 * gap);
    int top = gap;
    m_places.clear();
    for (const Page& page : m_pages) {
        m_places.emplace_back((width - pageWidth) / 2, top, pageWidth,
                              qRound(pageWidth * page.size.height() / page.size.width()));
        top += m_places.back().height() + gap;
    }
    down.setRange(0, std::max(0, top - viewport()->height()));
    down.setPageStep(viewport()->height());
    down.setValue(qRound(share * (top - gap)));
    horizontalScrollBar()->setRange(0, width - viewport()->width());
    horizontalScrollBar()->setPageStep(viewport()->width());
    viewport()->update();
    emit scrolled();
}

void PagePreview::paintEvent(QPaintEvent* /*event*/)
{
    const Colours colours(palette());
    QPainter painter(viewport());
    painter.fillRect(viewport()->rect(), mix(colours.background, colours.text, colours.dark ? 0.02 : 0.17));
    if (m_pages.empty()) {
        painter.setPen(colours.muted);
        painter.drawText(viewport()->rect(), Qt::AlignCenter,
                         tr("The pages appear here once their figures are ready."));
    }
    std::erase_if(m_images, [this](const auto& entry) { return std::abs(entry.first - currentPage()) > 4; });
    for (int index = 0; index < count(m_places); ++index) {
        const QRect place = m_places[index].translated(-horizontalScrollBar()->value(), -verticalScrollBar()->value());
        if (place.intersects(viewport()->rect())) {
            QImage& image = m_images[index];
            if (image.size() != place.size() * devicePixelRatioF()) {
                image = imageOf(m_pages[index], place.size(), devicePixelRatioF());
            }
            painter.fillRect(place.adjusted(-1, -1, 2, 2), QColor(0, 0, 0, 40));
            painter.drawImage(place.topLeft(), image);
        }
    }
}

void PagePreview::resizeEvent(QResizeEvent* /*event*/)
{
    arrange();
}

void PagePreview::wheelEvent(QWheelEvent* event)
{
    if (event->modifiers().testFlag(Qt::ControlModifier)) {
        zoomBy(std::pow(1.15, event->angleDelta().y() / 120.0));
    } else {
        QAbstractScrollArea::wheelEvent(event);
    }
}

void PagePreview::scrollContentsBy(int /*dx*/, int /*dy*/)
{
    viewport()->update();
    emit scrolled();
}

} // namespace feederplan::ui
