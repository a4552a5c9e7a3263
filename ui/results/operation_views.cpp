#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/findings/costs.h"
#include "ui/findings/operation.h"
#include "ui/findings/switching.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/results/result_view.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QToolButton>

namespace feederplan::ui {
namespace {

void showAtCursor(ChartView& view, Chart chart, const Stretch& stretch, int period)
{
    chart.cursor = stretch.placeOf(period);
    view.setChart(std::move(chart));
}

class StorageView : public ResultView {
public:
    explicit StorageView(Document& document) : ResultView(document, "storage", Text::tr("Storage"))
    {
        connect(m_power, &ChartView::pointClicked, this, [this](int /*series*/, int point) { goToStep(point); });
        connect(m_charge, &ChartView::pointClicked, this, [this](int /*series*/, int point) { goToStep(point - 1); });
        connect(m_unit, &QComboBox::activated, this, [this] {
            if (const QString bus = m_unit->currentData().toString(); !bus.isEmpty()) {
                m_followedBus = bus;
                this->document().selectBus(bus);
            }
        });
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to see when storage charges and discharges.");
    }

    void refresh() override
    {
        const Look look(document());
        std::vector<int> units = schedulesOf(look, DeviceKind::Storage);
        listUnits(look, units);
        m_charge->setVisible(!units.empty());
        m_busiest->setVisible(!units.empty() && look.stretch().periods.size() < look.periods.size());
        m_unit->setVisible(!units.empty());
        if (units.empty()) {
            setRemark({});
            m_power->setChart({.emptyText = Text::tr("This plan has no storage. Drop a storage unit on a bus and solve "
                                                     "again, to see how it would run and what it would cost.")});
            return;
        }
        if (units.size() > 1 && m_unit->currentIndex() > 0) {
            units = {units[m_unit->currentIndex() - 1]};
        }
        const Stretch stretch = look.stretch();
        showAtCursor(*m_power, storagePowerChart(look, stretch, units), stretch, look.period);
        showAtCursor(*m_charge, storageChargeChart(look, stretch, units), stretch, look.period);
        const auto energy = [&](const Series& series) {
            double kwh = 0;
            for (const double kw : series.y) {
                kwh += std::abs(kw) * look.periods[look.period].stepHours;
            }
            return formatFixed(kwh) + QLatin1String(" kWh");
        };
        setRemark(m_charge->chart().limits.empty()
                      ? Text::tr("It is bought in a later year.")
                      : Text::tr("On this day it takes %1 and gives %2.")
                            .arg(energy(m_power->chart().series[1]), energy(m_power->chart().series[0])));
    }

private:
    void listUnits(const Look& look, const std::vector<int>& units)
    {
        const QSignalBlocker quiet(m_unit);
        const QString chosen = m_unit->currentText();
        m_unit->clear();
        if (units.size() > 1) {
            m_unit->addItem(Text::tr("All units together"));
        }
        for (const int unit : units) {
            const Schedule& schedule = look.result.planned.schedules[unit];
            m_unit->addItem(scheduleName(schedule), schedule.bus);
        }
        const bool newBus = std::exchange(m_followedBus, selectedBus()) != selectedBus();
        const int atBus = newBus && !m_followedBus.isEmpty() ? m_unit->findData(m_followedBus) : -1;
        m_unit->setCurrentIndex(atBus >= 0 ? atBus : std::max(0, m_unit->findText(chosen)));
    }

    ChartView* m_power = addChart(58);
    ChartView* m_charge = addChart(42);
    QToolButton* m_busiest = addButton("busiestDay", "clock", Text::tr("Go to its busiest day"), [this] {
        const Look look(document());
        goToPeriod(look, busiestStoragePeriod(look));
    });
    QComboBox* m_unit = addChoice("storageUnit", Text::tr("Storage unit"), {});
    QString m_followedBus;
};

class BalanceView : public ResultView {
public:
    explicit BalanceView(Document& document) : ResultView(document, "energy", Text::tr("Balance"))
    {
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) {
            if (byBus()) {
                this->document().selectBus(m_chart->chart().x.categories.value(point));
            } else {
                goToStep(point);
            }
        });
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to see where the energy comes from, hour by hour.");
    }

    void refresh() override
    {
        const Look look(document());
        const Stretch stretch = look.stretch();
        const int choice = m_choice->currentIndex();
        m_table->setTable(energyTable(look));
        if (byBus()) {
            Chart chart = unservedByBusChart(look);
            chart.cursor = static_cast<double>(chart.x.categories.indexOf(selectedBus()));
            m_chart->setChart(std::move(chart));
        } else if (choice < 2) {
            showAtCursor(*m_chart, (choice == 0 ? powerBalanceChart : reactiveBalanceChart)(look, stretch), stretch,
                         look.period);
        } else {
            const std::array figures{&PeriodState::gridKw, &PeriodState::lossKw, &PeriodState::curtailedKw,
                                     &PeriodState::unservedKw};
            showAtCursor(*m_chart, stateChart(look, stretch, m_choice->currentText(), figures.at(choice - 2)), stretch,
                         look.period);
        }
    }

private:
    [[nodiscard]] bool byBus() const { return m_choice->currentIndex() == m_choice->count() - 1; }

    TableView* m_table = addTable(46);
    ChartView* m_chart = addChart(54);
    QComboBox* m_choice =
        addChoice("energyChart", Text::tr("Chart"),
                  {Text::tr("Energy balance"), Text::tr("Reactive power"), Text::tr("From the grid"),
                   Text::tr("Losses"), Text::tr("Curtailed"), Text::tr("Unserved"), Text::tr("Unserved by bus")});
};

class SchedulesView : public ResultView {
public:
    explicit SchedulesView(Document& document) : ResultView(document, "schedules", Text::tr("Devices"))
    {
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) { goToStep(point); });
        connect(m_table, &TableView::rowChosen, this, [this](int row) {
            this->document().selectBus(this->document().result()->planned.schedules.at(row).bus);
            emit refreshWanted();
        });
    }

    [[nodiscard]] QString promise() const override { return Text::tr("Press Solve to see how each device runs."); }
    [[nodiscard]] bool applies(const Result& result) const override { return !result.planned.schedules.empty(); }

    void refresh() override
    {
        const Look look(document());
        const Stretch stretch = look.stretch();
        Plan devices;
        for (const Schedule& schedule : look.result.planned.schedules) {
            devices.push_back({schedule.kind, schedule.type, schedule.bus});
        }
        m_table->setTable(scheduleTable(look));
        followSelection(*m_table, devices);
        showAtCursor(*m_chart, scheduleChart(look, stretch, std::max(0, m_table->chosenRow())), stretch, look.period);
        setRemark(Text::tr("%1. Click one to see its day.").arg(m_table->table().title));
    }

private:
    TableView* m_table = addTable(50);
    ChartView* m_chart = addChart(50);
};

class SwitchingView : public ResultView {
public:
    explicit SwitchingView(Document& document) : ResultView(document, "switching", Text::tr("Switching"))
    {
        m_table->setWordWrap(true);
        m_table->setEmptyText(Text::tr("Every switch stays in its normal state in this year."));
        connect(m_chart, &ChartView::pointClicked, this, [this](int series, int point) {
            const Chart& chart = m_chart->chart();
            const QString line = chart.y.describe(chart.series[series].y[point]);
            goToStep(point);
            this->document().setStage(Stage::After);
            if (findNamed(this->document().inputs().feeder.lines, line) != nullptr) {
                this->document().selectLine(line);
            }
        });
        connect(m_table, &TableView::rowChosen, this, [this](int row) {
            goToDay(m_days.at(row));
            this->document().setStage(Stage::After);
        });
    }

    [[nodiscard]] QString promise() const override { return Text::tr("Press Solve to see when each switch moves."); }
    [[nodiscard]] bool applies(const Result& result) const override
    {
        return result.inputs->switching.reconfigure || hasSwitching(result.planned);
    }

    void refresh() override
    {
        const Look look(document());
        const Stretch stretch = look.stretch();
        const std::vector<SwitchingEvent> events = switchingEvents(look, look.year());
        m_days = switchingDays(look, events);
        m_table->setTable(switchingTable(look, events));
        const auto today = std::ranges::find(m_days, look.period - look.periods[look.period].step);
        m_table->followRow(today == m_days.end() ? -1 : static_cast<int>(today - m_days.begin()));
        showAtCursor(*m_chart, switchingChart(stretch, events), stretch, look.period);
        setRemark(Text::tr("Lines that are not in their normal state. Click a day to see it on the diagram."));
    }

private:
    TableView* m_table = addTable(56);
    ChartView* m_chart = addChart(44);
    std::vector<int> m_days;
};

} // namespace

ResultViews storageViews(Document& document)
{
    return {new StorageView(document)};
}

ResultViews energyViews(Document& document)
{
    return {new BalanceView(document), new SchedulesView(document), new SwitchingView(document)};
}

} // namespace feederplan::ui
