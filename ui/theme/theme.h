#pragma once

#include "core/study/catalog.h"

#include <QColor>
#include <QPalette>

namespace feederplan::ui {

enum class Appearance { System, Light, Dark };

/// Restyles the whole application. Widgets that cache colours renew them on `QEvent::PaletteChange`.
void applyAppearance(Appearance appearance);

QPalette lightPalette();
QPalette darkPalette();

/// Every colour that is drawn with, derived from a palette.
struct Colours {
    explicit Colours(const QPalette& palette);
    /// Dark on white, whatever the screen shows.
    static Colours paper();

    bool dark = false;
    QColor background;
    QColor panel; ///< Cards and table headers on `background`.
    QColor text;
    QColor muted; ///< Secondary text, and "before".
    QColor grid;
    QColor accent; ///< Selection, and "after".
    QColor good;
    QColor warning;
    QColor bad; ///< Limits, and what breaks them.

    [[nodiscard]] QColor device(DeviceKind kind) const;
    /// Distinct colours for curves, safe for colour-blind readers. They repeat after eight.
    [[nodiscard]] QColor series(int index) const;
    /// A colour-blind-safe scale from 0 to 1. It stands out more towards 1.
    [[nodiscard]] QColor scale(double fraction) const;
};

/// `from` moved towards `to`.
QColor mix(const QColor& from, const QColor& to, double fraction);
QColor withAlpha(QColor colour, double alpha);

} // namespace feederplan::ui
