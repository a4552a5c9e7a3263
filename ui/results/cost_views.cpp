#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/findings/costs.h"
#include "ui/findings/investments.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/results/result_view.h"
#include "ui/theme/format.h"

#include <QComboBox>

namespace feederplan::ui {
namespace {

QString costPromise()
{
    return Text::tr("Press Solve to see each cost beside that of doing nothing.");
}

class BreakdownView : public ResultView {
public:
    explicit BreakdownView(Document& document) : ResultView(document, "costs", Text::tr("Breakdown")) {}

    [[nodiscard]] QString promise() const override { return costPromise(); }

    void refresh() override
    {
        const Look look(document());
        m_table->setTable(costTable(look));
        m_chart->setChart(m_choice->currentIndex() == 0 ? costChangeChart(look) : costChart(look));
        setRemark(m_table->table().title);
    }

private:
    TableView* m_table = addTable(52);
    ChartView* m_chart = addChart(48);
    QComboBox* m_choice = addChoice("costChart", Text::tr("Chart"), {Text::tr("Changes"), Text::tr("Totals")});
};

class YearsView : public ResultView {
public:
    explicit YearsView(Document& document) : ResultView(document, "years", Text::tr("Years"))
    {
        connect(m_table, &TableView::rowChosen, this, [this](int row) { goToYear(row + 1); });
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) {
            if (m_chart->chart().cursor) {
                goToYear(point + 1);
            }
        });
    }

    [[nodiscard]] QString promise() const override { return costPromise(); }
    [[nodiscard]] bool applies(const Result& result) const override { return result.inputs->economics.years > 1; }

    void refresh() override
    {
        const Look look(document());
        const std::array ofPlan{cashFlowChart, investmentChart, capacityChart};
        const int choice = m_choice->currentIndex();
        Chart chart = choice < count(ofPlan) ? ofPlan.at(choice)(look)
                                             : yearChart(look, static_cast<YearMeasure>(choice - count(ofPlan)));
        // Where all is bought at once, the investment is shown by kind.
        if (chart.x.categories.isEmpty()) {
            chart.cursor = look.year();
        }
        m_chart->setChart(std::move(chart));
        m_table->setTable(yearTable(look));
        m_table->followRow(look.year() - 1);
        setRemark(Text::tr("With the plan, undiscounted"));
    }

private:
    void goToYear(int year)
    {
        const Look look(document());
        Period wanted = look.periods.at(look.period);
        wanted.year = year;
        goToPeriod(look, look.periodLike(wanted));
    }

    TableView* m_table = addTable(58);
    ChartView* m_chart = addChart(42);
    QComboBox* m_choice = addChoice("yearChart", Text::tr("Chart"),
                                    {Text::tr("Cash flow"), Text::tr("Investment"), Text::tr("Installed capacity"),
                                     Text::tr("Running cost"), Text::tr("Losses"), Text::tr("Emissions"),
                                     Text::tr("Lowest voltage"), Text::tr("Unserved energy")});
};

class ScenariosView : public ResultView {
public:
    explicit ScenariosView(Document& document) : ResultView(document, "scenarios", Text::tr("Scenarios"))
    {
        connect(m_table, &TableView::rowChosen, this, [this](int row) { goToScenario(row); });
        connect(m_chart, &ChartView::pointClicked, this, [this](int series, int point) {
            const bool spread = m_choice->currentIndex() == 0;
            const QString name = m_chart->chart().series[series].notes.value(point);
            goToScenario(spread ? indexByName(m_scenarios).value(name, -1) : point);
        });
    }

    [[nodiscard]] QString promise() const override { return costPromise(); }
    [[nodiscard]] bool applies(const Result& result) const override { return result.inputs->profiles.days.size() > 1; }

    void refresh() override
    {
        const Look look(document());
        const Scenarios scenarios(look, look.year());
        m_scenarios = scenarios.list;
        const auto begun =
            std::ranges::count_if(m_scenarios, [&](const Scenario& one) { return one.firstPeriod <= look.period; });
        const int current = static_cast<int>(begun) - 1;
        Chart chart = spreadChart(scenarios);
        if (m_choice->currentIndex() == 1) {
            chart = scenarioChart(scenarios);
            chart.cursor = current;
        }
        if (look.years() > 1) {
            chart.title = Text::tr("%1: year %2").arg(chart.title).arg(look.year());
        }
        m_chart->setChart(std::move(chart));
        m_table->setTable(scenarioTable(scenarios));
        m_table->followRow(current);
        const Spread spread = scenarios.spread(&Scenario::costAfter);
        const auto amount = [&](double cost) { return formatFixed(cost, std::abs(spread.mean) < 100 ? 2 : 0); };
        setRemark(Text::tr("Mean %1 %2; from %3 to %4 for 90% of the year")
                      .arg(amount(spread.mean), scenarios.unit, amount(spread.low), amount(spread.high)));
    }

private:
    void goToScenario(int index)
    {
        if (index >= 0 && index < count(m_scenarios)) {
            goToDay(m_scenarios[index].firstPeriod);
        }
    }

    TableView* m_table = addTable(56);
    ChartView* m_chart = addChart(44);
    QComboBox* m_choice =
        addChoice("scenarioChart", Text::tr("Chart"), {Text::tr("Spread of cost"), Text::tr("Each scenario")});
    std::vector<Scenario> m_scenarios;
};

} // namespace

ResultViews costViews(Document& document)
{
    return {new BreakdownView(document), new YearsView(document), new ScenariosView(document)};
}

} // namespace feederplan::ui
