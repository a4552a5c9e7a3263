#include "ui/plots/figure_cards.h"

#include "core/study/named.h"
#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>

namespace feederplan::ui {
namespace {

constexpr double gap = 6;

QString describe(const Figure& figure)
{
    return QStringLiteral("%1: %2\n%3").arg(figure.label, figure.value, figure.detail).trimmed();
}

} // namespace

FigureCards::FigureCards(QWidget* parent) : QWidget(parent)
{
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
}

void FigureCards::setFigures(std::vector<Figure> figures)
{
    m_figures = std::move(figures);
    QStringList texts;
    for (const Figure& figure : m_figures) {
        texts << describe(figure);
    }
    setAccessibleDescription(texts.join(u'\n'));
    updateGeometry();
    update();
}

QRectF FigureCards::cardRect(int index) const
{
    const double line = fontMetrics().height();
    const int cards = std::max(1, count(m_figures));
    QSizeF pitch;
    int columns = 1;
    double best = -1;
    for (int rows = 1; rows <= cards; ++rows) {
        const int across = (cards + rows - 1) / rows;
        const QSizeF size((width() + gap) / across, (height() + gap) / rows);
        // A full grid is preferred while its cards are not much tighter.
        const double room = std::min({size.width() / (9.5 * line), size.height() / (4 * line), 1.2}) *
                            (across * rows == cards ? 1.15 : 1);
        if (room > best) {
            best = room;
            pitch = size.boundedTo({size.width(), 9 * line});
            columns = across;
        }
    }
    const int row = index / columns;
    return {(index % columns) * pitch.width(), row * pitch.height(), pitch.width() - gap, pitch.height() - gap};
}

QSize FigureCards::sizeHint() const
{
    return {10 * fontMetrics().height() * std::clamp(count(m_figures), 1, 4), 4 * fontMetrics().height()};
}

bool FigureCards::event(QEvent* event)
{
    if (event->type() == QEvent::ToolTip) {
        const auto* help = static_cast<QHelpEvent*>(event);
        for (int index = 0; index < count(m_figures); ++index) {
            if (cardRect(index).contains(help->pos())) {
                QToolTip::showText(help->globalPos(), plainToolTip(describe(m_figures[index])), this,
                                   cardRect(index).toRect());
            }
        }
        return true;
    }
    return QWidget::event(event);
}

void FigureCards::paintEvent(QPaintEvent* /*event*/)
{
    const Colours colours(palette());
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const double line = fontMetrics().height();
    for (int index = 0; index < count(m_figures); ++index) {
        const Figure& figure = m_figures[index];
        const QRectF card = cardRect(index);
        painter.setPen(Qt::NoPen);
        painter.setBrush(colours.panel);
        painter.drawRoundedRect(card, 5, 5);
        const bool detailed = card.height() >= 3.1 * line;
        const double large =
            std::clamp(card.height() / line - (detailed ? 2.3 : 1.2), 1.0, card.height() > 7 * line ? 2.0 : 1.6);
        double top = card.center().y() - line * (large + (detailed ? 1.9 : 0.95)) / 2;
        const auto write = [&](const QString& text, double scale, bool bold, const QColor& colour) {
            const QRectF area(card.left() + 10, top, card.width() - 16, line * scale);
            QFont type = font();
            type.setBold(bold);
            type.setPointSizeF(fontInfo().pointSizeF() * scale);
            const double fit = area.width() / std::max(1.0, QFontMetricsF(type).horizontalAdvance(text) * 1.04);
            type.setPointSizeF(type.pointSizeF() * std::clamp(fit, bold ? 0.6 : 0.85, 1.0));
            painter.setFont(type);
            painter.setPen(colour);
            painter.drawText(area, Qt::AlignVCenter | Qt::TextDontClip,
                             QFontMetricsF(type).elidedText(text, Qt::ElideRight, area.width()));
            top = area.bottom();
        };
        write(figure.label, 0.95, false, colours.muted);
        write(figure.value, large, true, figure.ink.in(colours));
        if (detailed) {
            write(figure.detail, 0.95, false, colours.muted);
        }
    }
}

} // namespace feederplan::ui
