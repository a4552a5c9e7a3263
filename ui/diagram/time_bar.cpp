#include "ui/diagram/time_bar.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QTimer>
#include <QToolButton>

namespace feederplan::ui {

TimeBar::TimeBar(Document& document, QWidget* parent)
    : QWidget(parent), m_document(document), m_year(new QComboBox(this)), m_day(new QComboBox(this)),
      m_play(iconButton("play", tr("Play through the day"), this)), m_step(new QSlider(Qt::Horizontal, this)),
      m_time(plainLabel({}, this)), m_timer(new QTimer(this))
{
    QToolButton* worst = textButton("clock", tr("Worst"), this);
    worst->setToolTip(tr("Go to the time of the lowest voltage, or of the highest load before solving"));
    m_year->setAccessibleName(tr("Year"));
    m_day->setAccessibleName(tr("Day"));
    m_day->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    m_day->setMaximumWidth(210);
    m_step->setAccessibleName(tr("Time of day"));
    m_step->setObjectName(QStringLiteral("timeSlider"));
    m_step->setPageStep(1);
    m_play->setCheckable(true);
    m_timer->setInterval(350);

    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 3, 8, 3);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_year, m_day, m_play}) {
        row->addWidget(widget);
    }
    row->addWidget(m_step, 100);
    row->addWidget(m_time);
    row->addStretch(1);
    row->addWidget(worst);

    const auto pick = [this] { goTo(m_year->currentIndex() + 1, m_day->currentData().toInt(), m_step->value()); };
    connect(m_year, &QComboBox::activated, this, pick);
    connect(m_day, &QComboBox::activated, this, pick);
    connect(m_step, &QSlider::valueChanged, this, pick);
    connect(m_play, &QToolButton::toggled, this, &TimeBar::setPlaying);
    connect(worst, &QToolButton::clicked, this, &TimeBar::goToWorst);
    connect(m_timer, &QTimer::timeout, this,
            [this] { m_step->setValue((m_step->value() + 1) % (m_step->maximum() + 1)); });
    connect(&document, &Document::inputsChanged, this, &TimeBar::follow);
    connect(&document, &Document::periodChanged, this, &TimeBar::follow);
    follow();
}

void TimeBar::hideEvent(QHideEvent* /*event*/)
{
    m_play->setChecked(false);
}

void TimeBar::listDaysOf(int year)
{
    const auto& days = m_document.inputs().profiles.days;
    QList<std::pair<int, QString>> listed;
    for (int day = 0; day < count(days); ++day) {
        if (days[day].occursIn(year) && days[day].steps() > 0) {
            listed.emplace_back(day, days[day].name);
        }
    }
    if (listed != m_listedDays) {
        m_listedDays = listed;
        m_day->clear();
        for (const auto& [day, name] : listed) {
            m_day->addItem(name, day);
        }
    }
}

void TimeBar::follow()
{
    setVisible(!m_document.periods().empty());
    if (m_document.periods().empty()) {
        return;
    }
    const Inputs& inputs = m_document.inputs();
    const Period& now = m_document.periods()[m_document.period()];
    if (m_year->count() != inputs.economics.years) {
        m_year->clear();
        for (int year = 1; year <= inputs.economics.years; ++year) {
            m_year->addItem(tr("Year %1").arg(year));
        }
    }
    m_year->setCurrentIndex(now.year - 1);
    m_year->setVisible(m_year->count() > 1);
    listDaysOf(now.year);
    m_day->setCurrentIndex(m_day->findData(now.day));

    const int steps = inputs.profiles.days[now.day].steps();
    const QSignalBlocker quiet(m_step);
    m_step->setRange(0, steps - 1);
    m_step->setValue(now.step);
    m_step->setVisible(steps > 1);
    m_play->setVisible(steps > 1);
    QString text = tr("load %1").arg(formatPercent(now.loadFactor, 0));
    if (steps > 1) {
        const bool byClock = inputs.profiles.chronological && steps * now.stepHours <= 25;
        text.prepend((byClock ? formatClock(now.step * now.stepHours) : tr("Step %1").arg(now.step + 1)) +
                     QStringLiteral("  ·  "));
    }
    m_time->setText(text);
    // Its width only grows, or the slider would move under the pointer.
    m_time->setMinimumWidth(std::max(m_time->minimumWidth(), m_time->sizeHint().width() + 10));
}

/// The nearest period there is: a year may lack the day, and a day the step.
void TimeBar::goTo(int year, int day, int step)
{
    const auto& periods = m_document.periods();
    const auto nearest = std::ranges::min_element(periods, {}, [&](const Period& period) {
        return std::tuple(period.year != year, period.day != day, std::abs(period.step - step));
    });
    m_document.setPeriod(static_cast<int>(nearest - periods.begin()));
    follow();
}

void TimeBar::goToWorst()
{
    if (m_document.result() && !m_document.isOutOfDate()) {
        const Result& result = *m_document.result();
        const auto& states = (m_document.stage() == Stage::After ? result.planned : result.baseline).periods;
        m_document.setPeriod(
            static_cast<int>(std::ranges::min_element(states, {}, &PeriodState::minVoltagePu) - states.begin()));
    } else {
        const auto& periods = m_document.periods();
        m_document.setPeriod(
            static_cast<int>(std::ranges::max_element(periods, {}, &Period::loadFactor) - periods.begin()));
    }
}

void TimeBar::setPlaying(bool playing)
{
    m_play->setIcon(icon(playing ? "pause" : "play"));
    if (playing) {
        m_timer->start();
    } else {
        m_timer->stop();
    }
}

} // namespace feederplan::ui
