#pragma once

#include <QRectF>

#include <cstdint>
#include <optional>
#include <vector>

namespace feederplan::ui {

/// A coarse map of what is already drawn, so that labels go only where they cover nothing.
class FreeSpace {
public:
    enum Use : std::uint8_t { Wire = 1, Symbol = 2, Label = 4, Tie = 8, Tag = 16, Leader = 32 };

    /// Cells are aligned with `anchor`, so that panning moves them along with the drawing.
    FreeSpace(const QRectF& area, const QPointF& anchor);

    void take(const QRectF& box, Use use);
    /// The uses that a box covers. None where it leaves the area or covers one of `barred`.
    [[nodiscard]] std::optional<int> usesUnder(const QRectF& box, int barred) const;
    [[nodiscard]] bool isFree(const QRectF& box, int uses) const { return usesUnder(box, uses).has_value(); }
    [[nodiscard]] int usesAt(const QPointF& point) const;

private:
    [[nodiscard]] QRect cellsOf(const QRectF& box) const;

    QRectF m_area;
    QPointF m_corner;
    int m_columns;
    int m_rows;
    std::vector<std::uint8_t> m_cells;
};

} // namespace feederplan::ui
