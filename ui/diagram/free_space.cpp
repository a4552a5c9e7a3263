#include "ui/diagram/free_space.h"

#include <algorithm>
#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double cellSize = 2;

double alignedBelow(double value, double anchor)
{
    return anchor + std::floor((value - anchor) / cellSize) * cellSize;
}

} // namespace

FreeSpace::FreeSpace(const QRectF& area, const QPointF& anchor)
    : m_area(area), m_corner(alignedBelow(area.left(), anchor.x()), alignedBelow(area.top(), anchor.y())),
      m_columns(static_cast<int>(std::max(area.width(), 0.0) / cellSize) + 2),
      m_rows(static_cast<int>(std::max(area.height(), 0.0) / cellSize) + 2),
      m_cells(static_cast<std::size_t>(m_columns) * m_rows)
{
}

QRect FreeSpace::cellsOf(const QRectF& box) const
{
    const auto cell = [](double offset, int cells) {
        return static_cast<int>(std::clamp(std::floor(offset / cellSize), -1.0, 1.0 * cells));
    };
    const QRectF local = box.translated(-m_corner);
    return {QPoint(std::max(cell(local.left(), m_columns), 0), std::max(cell(local.top(), m_rows), 0)),
            QPoint(std::min(cell(local.right(), m_columns), m_columns - 1),
                   std::min(cell(local.bottom(), m_rows), m_rows - 1))};
}

void FreeSpace::take(const QRectF& box, Use use)
{
    const QRect cells = cellsOf(box);
    for (int row = cells.top(); row <= cells.bottom(); ++row) {
        for (int column = cells.left(); column <= cells.right(); ++column) {
            m_cells[row * m_columns + column] |= use;
        }
    }
}

std::optional<int> FreeSpace::usesUnder(const QRectF& box, int barred) const
{
    if (!m_area.contains(box)) {
        return std::nullopt;
    }
    int uses = 0;
    const QRect cells = cellsOf(box);
    for (int row = cells.top(); row <= cells.bottom(); ++row) {
        for (int column = cells.left(); column <= cells.right(); ++column) {
            uses |= m_cells[row * m_columns + column];
        }
        if ((uses & barred) != 0) {
            return std::nullopt;
        }
    }
    return uses;
}

int FreeSpace::usesAt(const QPointF& point) const
{
    const QPointF cell = (point - m_corner) / cellSize;
    const bool inside = cell.x() >= 0 && cell.y() >= 0 && cell.x() < m_columns && cell.y() < m_rows;
    return inside ? m_cells[static_cast<int>(cell.y()) * m_columns + static_cast<int>(cell.x())] : 0;
}

} // namespace feederplan::ui
