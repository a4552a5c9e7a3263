#include "ui/theme/icons.h"

#include "ui/theme/theme.h"

#include <QFile>
#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPixmapCache>
#include <QSvgRenderer>

#include <functional>
#include <map>

namespace feederplan::ui {
namespace {

class TintedSvg : public QIconEngine {
public:
    TintedSvg(QString name, std::function<QColor()> tint) : m_name(std::move(name)), m_tint(std::move(tint)) {}

    [[nodiscard]] QIconEngine* clone() const override { return new TintedSvg(m_name, m_tint); }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State state) override
    {
        const int side = std::min(rect.width(), rect.height());
        QRect square(0, 0, side, side);
        square.moveCenter(rect.center());
        painter->drawPixmap(square, pixmap(square.size() * painter->device()->devicePixelRatioF(), mode, state));
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State /*state*/) override
    {
        const QString colour = colourIn(mode).name();
        const int side = std::min(size.width(), size.height());
        const QString key = QStringLiteral("icon/%1/%2/%3").arg(m_name, colour).arg(side);
        QPixmap pixmap;
        if (side <= 0 || QPixmapCache::find(key, &pixmap)) {
            return pixmap;
        }
        pixmap = QPixmap(side, side);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paintSymbol(painter, m_name, pixmap.rect(), colourIn(mode));
        painter.end();
        QPixmapCache::insert(key, pixmap);
        return pixmap;
    }

private:
    [[nodiscard]] QColor colourIn(QIcon::Mode mode) const
    {
        if (mode == QIcon::Disabled) {
            return QGuiApplication::palette().color(QPalette::Disabled, QPalette::Text);
        }
        return mode == QIcon::Selected ? QGuiApplication::palette().color(QPalette::HighlightedText) : m_tint();
    }

    QString m_name;
    std::function<QColor()> m_tint;
};

} // namespace

QIcon icon(const QString& name)
{
    return QIcon(new TintedSvg(name, [] {
        const Colours colours(QGuiApplication::palette());
        return mix(colours.text, colours.background, 0.15);
    }));
}

QIcon icon(const QString& name, const QColor& colour)
{
    // A colour of the theme stays the theme's when the appearance changes.
    const Colours colours(QGuiApplication::palette());
    for (const auto role : {&Colours::good, &Colours::warning, &Colours::bad, &Colours::accent}) {
        if (colours.*role == colour) {
            return QIcon(new TintedSvg(name, [role] { return Colours(QGuiApplication::palette()).*role; }));
        }
    }
    return QIcon(new TintedSvg(name, [colour] { return colour; }));
}

QIcon iconOnAccent(const QString& name)
{
    return QIcon(new TintedSvg(name, [] { return QGuiApplication::palette().color(QPalette::HighlightedText); }));
}

QIcon applicationIcon()
{
    // Window managers take ready pixmaps only.
    const QIcon drawn = icon(QStringLiteral("feederplan"));
    QIcon sized;
    for (const int side : {16, 32, 48, 64, 128, 256}) {
        sized.addPixmap(drawn.pixmap(QSize(side, side), 1));
    }
    return sized;
}

QIcon deviceIcon(DeviceKind kind)
{
    return QIcon(new TintedSvg(kindKey(kind), [kind] { return Colours(QGuiApplication::palette()).device(kind); }));
}

void paintSymbol(QPainter& painter, const QString& name, const QRectF& area, const QColor& colour)
{
    thread_local std::map<QString, QSvgRenderer> renderers;
    const auto [entry, isNew] = renderers.try_emplace(name + colour.name());
    if (QFile file(QStringLiteral(":/icons/%1.svg").arg(name)); isNew && file.open(QIODevice::ReadOnly)) {
        entry->second.load(file.readAll().replace("currentColor", colour.name().toLatin1()));
    }
    painter.save();
    entry->second.render(&painter, area);
    painter.restore();
}

} // namespace feederplan::ui
