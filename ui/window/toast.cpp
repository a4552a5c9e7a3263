#include "ui/window/toast.h"

#include "ui/theme/theme.h"

#include <QPainter>

namespace feederplan::ui {

Toast::Toast(QWidget* parent) : QLabel(parent)
{
    setObjectName(QStringLiteral("toast"));
    setTextFormat(Qt::PlainText);
    setWordWrap(true);
    setContentsMargins(16, 9, 16, 9);
    setForegroundRole(QPalette::Base);
    setAttribute(Qt::WA_TransparentForMouseEvents);
    m_timer.setSingleShot(true);
    connect(&m_timer, &QTimer::timeout, this, &QWidget::hide);
    hide();
}

void Toast::announce(const QString& text)
{
    setText(text);
    const QRect around = parentWidget()->rect();
    const int wide = std::min({fontMetrics().horizontalAdvance(text) + 36, around.width() - 40, 720});
    resize(wide, heightForWidth(wide));
    move(around.center().x() - wide / 2, around.bottom() - height() - 44);
    show();
    raise();
    m_timer.start(2500 + 55 * static_cast<int>(std::min<qsizetype>(text.size(), 250)));
}

void Toast::paintEvent(QPaintEvent* event)
{
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(palette().color(QPalette::Text), 0.94));
    painter.drawRoundedRect(rect(), 7, 7);
    painter.end();
    QLabel::paintEvent(event);
}

} // namespace feederplan::ui
