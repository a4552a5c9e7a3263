#include "ui/theme/banner.h"

#include "ui/theme/icons.h"
#include "ui/theme/theme.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>

namespace feederplan::ui {

Banner::Banner(QWidget* parent) : QWidget(parent), m_row(new QHBoxLayout(this)), m_label(new QLabel(this))
{
    m_row->setContentsMargins(34, 4, 8, 4);
    m_row->addWidget(m_label, 1);
    m_label->setTextFormat(Qt::PlainText);
    m_label->setWordWrap(true);
    m_label->setMinimumHeight(20);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    hide();
}

void Banner::setMessage(const QString& text, Tone tone)
{
    m_tone = tone;
    m_label->setText(text);
    setVisible(!text.isEmpty());
    update();
}

QString Banner::message() const
{
    return m_label->text();
}

QPushButton* Banner::addButton(const QString& text, const std::function<void()>& clicked)
{
    auto* button = new QPushButton(text, this);
    connect(button, &QPushButton::clicked, this, clicked);
    m_row->addWidget(button);
    return button;
}

void Banner::paintEvent(QPaintEvent* /*event*/)
{
    const Colours colours(palette());
    const auto tone = static_cast<std::size_t>(m_tone);
    const QColor colour = std::array{colours.accent, colours.warning, colours.bad}.at(tone);
    QPainter painter(this);
    painter.fillRect(rect(), mix(colours.background, colour, 0.13));
    painter.setRenderHint(QPainter::Antialiasing);
    paintSymbol(painter, QLatin1String(std::array{"info", "warning", "error"}.at(tone)),
                {9, height() / 2.0 - 9, 18, 18}, colour);
}

} // namespace feederplan::ui
