#include "ui/window/side_list.h"

#include "ui/theme/theme.h"

#include <QKeyEvent>
#include <QPainter>
#include <QStyledItemDelegate>
#include <QTextLayout>

namespace feederplan::ui {
namespace {

constexpr int iconSide = 17;

/// Wraps `text` into the lines that fit, and ends the last with an ellipsis if there is more.
void drawWrapped(QPainter& painter, const QRect& area, const QString& text, int lines)
{
    const QFontMetrics metrics = painter.fontMetrics();
    QTextLayout layout(text, painter.font());
    layout.beginLayout();
    for (int row = 0; row < lines; ++row) {
        QTextLine line = layout.createLine();
        if (!line.isValid()) {
            break;
        }
        line.setLineWidth(area.width());
        const QString part = row + 1 < lines
                                 ? text.mid(line.textStart(), line.textLength())
                                 : metrics.elidedText(text.mid(line.textStart()), Qt::ElideRight, area.width());
        painter.drawText(area.left(), area.top() + row * metrics.height() + metrics.ascent(), part);
    }
    layout.endLayout();
}

void drawSketch(QPainter& painter, const QRectF& tile, const QList<QLineF>& lines, const Colours& colours)
{
    QPolygonF points;
    for (const QLineF& line : lines) {
        points << line.p1() << line.p2();
    }
    const QRectF bounds = points.boundingRect();
    const double scale =
        std::min((tile.width() - 14) / (bounds.width() + 1), (tile.height() - 12) / (bounds.height() + 1));
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(colours.accent, 0.09));
    painter.drawRoundedRect(tile, 5, 5);
    painter.setPen(QPen(colours.accent, 1));
    const auto onTile = [&](const QPointF& point) {
        return QPointF((tile.center() + (point - bounds.center()) * scale).toPoint()) + QPointF(0.5, 0.5);
    };
    for (const QLineF& line : lines) {
        painter.drawLine(onTile(line.p1()), onTile(line.p2()));
    }
}

class RowPainter : public QStyledItemDelegate {
public:
    RowPainter(QObject* parent, int detailLines) : QStyledItemDelegate(parent), m_detailLines(detailLines) {}

    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& /*index*/) const override
    {
        return {60, option.fontMetrics.height() * (1 + m_detailLines) + 2 * padding()};
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        const Colours colours(option.palette);
        const bool selected = option.state.testFlag(QStyle::State_Selected);
        const bool focused =
            option.state.testFlag(QStyle::State_HasFocus) && option.state.testFlag(QStyle::State_KeyboardFocusChange);
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        if (selected || focused || option.state.testFlag(QStyle::State_MouseOver)) {
            painter->setPen(focused ? QPen(colours.accent) : QPen(Qt::NoPen));
            painter->setBrush(selected ? withAlpha(colours.accent, 0.18) : withAlpha(colours.text, 0.07));
            painter->drawRoundedRect(QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5);
        }
        QRect row = option.rect.adjusted(8, padding(), -8, 0);
        row.setHeight(option.fontMetrics.height());
        if (const auto sketch = index.data(SideList::SketchRole).value<QList<QLineF>>(); !sketch.isEmpty()) {
            const int height = option.rect.height() - 10;
            drawSketch(*painter, QRect(row.left(), option.rect.top() + 5, 2 * height, height), sketch, colours);
            row.setLeft(row.left() + 2 * height + 12);
        } else if (const auto symbol = index.data(Qt::DecorationRole).value<QIcon>(); !symbol.isNull()) {
            symbol.paint(painter, {row.left(), row.center().y() - iconSide / 2, iconSide, iconSide});
            row.setLeft(row.left() + iconSide + 8);
        }
        painter->setPen(colours.muted);
        drawWrapped(*painter, row.translated(0, row.height() + 1),
                    index.data(SideList::DetailRole).toString().simplified(), m_detailLines);
        if (const QString note = index.data(SideList::NoteRole).toString(); !note.isEmpty()) {
            painter->drawText(row, Qt::AlignRight, note);
            row.setRight(row.right() - option.fontMetrics.horizontalAdvance(note) - 6);
        }
        // Variants often differ only in the figure at their end.
        const Qt::TextElideMode cut = m_detailLines > 0 ? Qt::ElideRight : Qt::ElideMiddle;
        QFont font = option.font;
        font.setBold(m_detailLines > 1);
        painter->setFont(font);
        painter->setPen(colours.text);
        painter->drawText(row, Qt::AlignLeft | Qt::TextSingleLine,
                          painter->fontMetrics().elidedText(index.data().toString(), cut, row.width()));
        painter->restore();
    }

private:
    [[nodiscard]] int padding() const { return m_detailLines > 0 ? 6 + m_detailLines : 5; }

    int m_detailLines;
};

} // namespace

SideList::SideList(QWidget* parent, int detailLines) : QListWidget(parent)
{
    setItemDelegate(new RowPainter(this, detailLines));
    setFrameShape(QFrame::NoFrame);
    setUniformItemSizes(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollMode(ScrollPerPixel);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Maximum);
    viewport()->setAutoFillBackground(false);
    viewport()->setAttribute(Qt::WA_Hover);
    connect(this, &QListWidget::itemClicked, this,
            [this](const QListWidgetItem* entry) { emit chosen(entry->data(KeyRole).toString()); });
}

void SideList::keyPressEvent(QKeyEvent* event)
{
    const bool enter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (enter && state() != EditingState && currentItem() != nullptr) {
        emit chosen(currentItem()->data(KeyRole).toString());
    } else {
        QListWidget::keyPressEvent(event);
    }
}

QSize SideList::sizeHint() const
{
    return {160, count() * std::max(sizeHintForRow(0), 0) + 2};
}

QSize SideList::minimumSizeHint() const
{
    return {60, std::min(sizeHint().height(), 52)};
}

void SideList::rowsInserted(const QModelIndex& parent, int start, int end)
{
    QListWidget::rowsInserted(parent, start, end);
    updateGeometry();
}

} // namespace feederplan::ui
