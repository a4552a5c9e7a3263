#include "ui/theme/theme.h"

#include "ui/theme/flat_style.h"

#include <QApplication>
#include <QToolTip>

#include <algorithm>
#include <cmath>

namespace feederplan::ui {
namespace {

struct Shades {
    QRgb window;
    QRgb base;
    QRgb button;
    QRgb text;
    QRgb accent;
    QRgb onAccent;
};

QPalette paletteOf(const Shades& shades)
{
    const QColor window(shades.window);
    const QColor base(shades.base);
    const QColor text(shades.text);
    QPalette palette{QColor(shades.button), window};
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, mix(text, window, 0.58));
    }
    palette.setColor(QPalette::Base, base);
    palette.setColor(QPalette::Disabled, QPalette::Base, window);
    palette.setColor(QPalette::AlternateBase, mix(base, text, 0.03));
    palette.setColor(QPalette::ToolTipBase, base);
    palette.setColor(QPalette::PlaceholderText, mix(text, base, 0.36));
    palette.setColor(QPalette::Mid, mix(window, text, 0.16));
    palette.setColor(QPalette::Highlight, QColor(shades.accent));
    palette.setColor(QPalette::HighlightedText, QColor(shades.onAccent));
    palette.setColor(QPalette::Link, QColor(shades.accent));
    palette.setColor(QPalette::LinkVisited, QColor(shades.accent));
    return palette;
}

// The palette of Okabe and Ito, with its yellow and black replaced so that each shows on both backgrounds.
constexpr std::array<QRgb, 8> seriesOnLight{0x0072b2, 0xd98e00, 0x009e73, 0xbd5f96,
                                            0xd55e00, 0x3a9fd9, 0x7457c4, 0x6b7280};
constexpr std::array<QRgb, 8> seriesOnDark{0x4da3e8, 0xf2b233, 0x2cc79c, 0xe394c2,
                                           0xf58238, 0x86d0f7, 0xa893f0, 0xa3abb8};

// Lightness changes steadily along both, so they also read in grey.
constexpr std::array<QRgb, 5> scaleOnLight{0x8fc95a, 0x2bab81, 0x24838e, 0x3c518b, 0x4a0d63};
constexpr std::array<QRgb, 5> scaleOnDark{0x6470c2, 0x2f8ba3, 0x27b088, 0x86d353, 0xfde725};

} // namespace

QPalette lightPalette()
{
    return paletteOf({0xf3f4f6, 0xffffff, 0xf7f8fa, 0x1d232b, 0x1668c1, 0xffffff});
}

QPalette darkPalette()
{
    return paletteOf({0x272b31, 0x1b1e23, 0x353a42, 0xe4e7eb, 0x5aa7f0, 0x0e1620});
}

void applyAppearance(Appearance appearance)
{
    static const bool systemIsDark = Colours(QApplication::palette()).dark;
    if (qobject_cast<FlatStyle*>(QApplication::style()) == nullptr) {
        QApplication::setStyle(new FlatStyle);
    }
    const bool dark = appearance == Appearance::System ? systemIsDark : appearance == Appearance::Dark;
    QApplication::setPalette(dark ? darkPalette() : lightPalette());
    QToolTip::setPalette(QApplication::palette());
}

Colours::Colours(const QPalette& palette)
    : dark(palette.color(QPalette::Active, QPalette::Base).lightness() < 128),
      background(palette.color(QPalette::Active, QPalette::Base)),
      text(palette.color(QPalette::Active, QPalette::Text)),
      accent(palette.color(QPalette::Active, QPalette::Highlight)), good(dark ? 0x3ecf9a : 0x0a7d55),
      warning(dark ? 0xf2b233 : 0xa86400), bad(dark ? 0xff7a6b : 0xc9302c)
{
    panel = mix(background, text, 0.05);
    muted = mix(text, background, 0.35);
    grid = mix(background, text, 0.13);
}

Colours Colours::paper()
{
    return Colours(lightPalette());
}

QColor Colours::device(DeviceKind kind) const
{
    constexpr std::array seriesOfKind{1, 5, 4, 2, 3, 0, 6, 7};
    return series(seriesOfKind.at(static_cast<std::size_t>(kind)));
}

QColor Colours::series(int index) const
{
    const auto& colours = dark ? seriesOnDark : seriesOnLight;
    return {colours.at(static_cast<std::size_t>(std::abs(index)) % colours.size())};
}

QColor Colours::scale(double fraction) const
{
    const auto& stops = dark ? scaleOnDark : scaleOnLight;
    const double position = (std::isnan(fraction) ? 0 : std::clamp(fraction, 0.0, 1.0)) * (stops.size() - 1);
    const auto lower = std::min(static_cast<std::size_t>(position), stops.size() - 2);
    return mix(QColor(stops.at(lower)), QColor(stops.at(lower + 1)), position - static_cast<double>(lower));
}

QColor mix(const QColor& from, const QColor& to, double fraction)
{
    const auto between = [&](int a, int b) { return qRound(a + (b - a) * fraction); };
    return {between(from.red(), to.red()), between(from.green(), to.green()), between(from.blue(), to.blue())};
}

QColor withAlpha(QColor colour, double alpha)
{
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

} // namespace feederplan::ui
