#pragma once

#include <QRectF>

#include <cstdint>
#include <vector>

namespace feederplan::ui {

/// A coarse map of what is already drawn, so that labels go only where they cover nothing.
class FreeSpace {
public:
    enum Use : std::uint8_t { Wire = 1, Symbol = 2, Label = 4, Tie = 8, Anything = 15 };

    /// Cells are aligned with `anchor`, so that panning moves them along with the drawing.
    FreeSpace(const QRectF& area, const QPointF& anchor);

    void take(const QRectF& box, Use use);
    /// Whether the box lies within the area and covers none of `uses`.
    [[nodiscard]] bool isFree(const QRectF& box, int uses = Anything) const;

private:
    [[nodiscard]] QRect cellsOf(const QRectF& box) const;

    QRectF m_area;
    QPointF m_corner;
    int m_columns;
    int m_rows;
    std::vector<std::uint8_t> m_cells;
};

} // namespace feederplan::ui
