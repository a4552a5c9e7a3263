#include "core/planning/model_view.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/findings/network.h"
#include "ui/findings/proof.h"
#include "ui/findings/verification.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/results/log_view.h"
#include "ui/results/reading_pane.h"
#include "ui/results/result_view.h"
#include "ui/results/results_tabs.h"
#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <QComboBox>
#include <QToolButton>

#include <cmath>

namespace feederplan::ui {
namespace {

QString modelHtml(const planning::ModelDescription& model, const Colours& colours)
{
    const auto row = [&](const QString& name, const QString& words, QString symbols, const QString& legend,
                         const QString& size, bool shaded) {
        symbols.replace(QLatin1String(",   "), QStringLiteral(",&emsp;&emsp;"));
        return QStringLiteral(
                   "<tr bgcolor='%1'><td width='34%'><b>%2</b><br>%3</td><td><span style='font-family:serif; "
                   "font-size:large'>%4</span><br><span style='color:%5'>%6</span></td><td align='right' "
                   "style='color:%5; white-space:nowrap'>%7</td></tr>")
            .arg((shaded ? colours.panel : colours.background).name(), name.toHtmlEscaped(), words.toHtmlEscaped(),
                 symbols, colours.muted.name(), legend, size);
    };
    QString html =
        QStringLiteral("<table width='100%' cellspacing='0' cellpadding='7'>") +
        row(Text::tr("Objective"), model.objectiveWords, model.objectiveSymbols, model.objectiveLegend, {}, true);
    bool shaded = true;
    for (const planning::ConstraintFamily& family : model.families) {
        shaded = !shaded;
        const QString rows = family.rows == 0 ? Text::tr("bounds")
                             : family.rows == 1
                                 ? Text::tr("1 row")
                                 : Text::tr("%1 rows").arg(formatFixed(static_cast<double>(family.rows)));
        html += row(family.name, family.words, family.symbols, family.legend, rows, shaded);
    }
    return html + QLatin1String("</table>");
}

/// The MILP of the inputs as they stand, solved or not.
class FormulationView : public ResultView {
public:
    explicit FormulationView(Document& document) : ResultView(document, "model", Text::tr("Equations"))
    {
        m_text->setAccessibleName(title());
        m_text->document()->setDocumentMargin(4);
        m_text->setPlaceholderText(Text::tr("The equations appear here once the model is built."));
        addPane(m_text, 100);
        addButton("exportModelFile", "export", Text::tr("Export…"), [this] {
            exportModelFile(this->document(), this);
        })->setToolTip(Text::tr("Saves the whole model as an MPS or LP file, for any solver."));
        connect(m_job, &Job::runningChanged, this, &ResultView::refreshWanted);
        connect(m_job, &Job::failed, this, [this](const QString& message) {
            setRemark({});
            m_text->setWriter([message](const Colours& colours) {
                return htmlParagraph(Text::tr("The model cannot be built yet. %1").arg(message), colours.muted);
            });
        });
    }

    [[nodiscard]] QString promise() const override { return {}; }

    void refresh() override
    {
        // The work cannot be stopped, so edits made meanwhile wait for it.
        if (m_job->isRunning() || (m_described && sameProblem(*m_described, document().inputs()))) {
            return;
        }
        m_described = document().sharedInputs();
        setRemark(Text::tr("Building the model…"));
        m_job->start([inputs = m_described](const JobControl&) { return planning::describeModel(*inputs); },
                     [this](const planning::ModelDescription& model) {
                         const auto number = [](qint64 value) { return formatFixed(static_cast<double>(value)); };
                         setRemark(Text::tr("%1 variables, %2 of them integer, and %3 constraints")
                                       .arg(number(model.columns), number(model.integerColumns), number(model.rows)));
                         m_text->setWriter([model](const Colours& colours) { return modelHtml(model, colours); });
                     });
    }

private:
    ReadingPane* m_text = new ReadingPane(this);
    Job* m_job = new Job(this);
    std::shared_ptr<const Inputs> m_described;
};

Table linearTable(const planning::LinearFlow& linear, const powerflow::Flow& ac, const Feeder& feeder)
{
    Table table{
        Text::tr("Linear model and AC power flow"),
        {{Text::tr("Figure")}, {Text::tr("Linear"), true}, {Text::tr("AC"), true}, {Text::tr("Difference"), true}}};
    const auto add = [&](const QString& label, double modelled, double exact, int decimals) {
        table.rows.push_back({{label, formatFixed(modelled, decimals), formatFixed(exact, decimals),
                               signedText(modelled - exact, formatFixed(modelled - exact, decimals))}});
    };
    add(Text::tr("Losses (kW)"), linear.lossKw, ac.lossKw, 3);
    for (int bus = 0; bus < std::min(count(linear.voltagePu), count(ac.buses)); ++bus) {
        add(Text::tr("Bus %1 (pu)").arg(feeder.buses[bus].name), linear.voltagePu[bus], ac.buses[bus].voltagePu, 6);
    }
    return table;
}

class LinearView : public ResultView {
public:
    explicit LinearView(Document& document) : ResultView(document, "linear", Text::tr("Linear and AC"))
    {
        connect(m_job, &Job::runningChanged, this, &ResultView::refreshWanted);
        connect(m_job, &Job::failed, this, [this](const QString& message) {
            m_trouble = message;
            m_shown = m_asked;
            m_linear.reset();
        });
        connect(m_table, &TableView::rowChosen, this, [this](int row) {
            if (row > 0) {
                this->document().selectBus(this->document().result()->inputs->feeder.buses.at(row - 1).name);
            }
        });
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) {
            goToSite({.kind = m_choice->currentIndex() == 2 ? DeviceKind::Line : DeviceKind::Pv,
                      .site = m_chart->chart().x.categories.value(point)});
        });
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to set the linear model's voltages and losses beside the exact ones.");
    }

    void refresh() override
    {
        const Look look(document());
        ask({document().result(), look.period});
        const bool known = m_shown.first == document().result();
        const powerflow::Flow* ac = known && m_linear ? &look.after.at(m_shown.second) : nullptr;
        if (ac == nullptr || !ac->converged) {
            const QString unsolved =
                ac != nullptr ? Text::tr("The AC power flow has no solution at this time.") : m_trouble;
            m_table->setTable({});
            m_chart->setChart({.emptyText = known ? unsolved : Text::tr("Solving the linear model…")});
            setRemark({});
            return;
        }
        const Feeder& feeder = look.inputs.feeder;
        m_table->setTable(linearTable(*m_linear, *ac, feeder));
        const int bus = indexByName(feeder.buses).value(selectedBus(), -1);
        m_table->followRow(bus < 0 ? -1 : bus + 1);
        std::vector<double> errors = voltagesOf(*ac);
        double largest = 0;
        for (int index = 0; index < count(errors); ++index) {
            errors[index] = m_linear->voltagePu.at(index) - errors[index];
            largest = std::fmax(largest, std::abs(errors[index]));
        }
        setRemark(Text::tr("Voltages differ by at most %1 pu").arg(formatFixed(largest, 6)));
        Chart chart =
            m_choice->currentIndex() == 2 ? lossChart(*m_linear, *ac, feeder) : voltageChart(*ac, feeder, errors);
        chart.title = Text::tr("%1: %2").arg(chart.title, look.when(m_shown.second));
        m_chart->setChart(std::move(chart));
    }

private:
    using Subject = std::pair<std::shared_ptr<const Result>, int>;

    void ask(const Subject& subject)
    {
        if (m_job->isRunning() || subject == m_asked) {
            return;
        }
        m_asked = subject;
        m_job->start(
            [subject](const JobControl&) {
                return planning::linearFlow(*subject.first->inputs, subject.first->planned, subject.second);
            },
            [this, subject](const std::optional<planning::LinearFlow>& linear) {
                m_shown = subject;
                m_linear = linear;
                m_trouble = Text::tr("The linear model has no solution at this time.");
                emit refreshWanted();
            });
    }

    [[nodiscard]] Chart voltageChart(const powerflow::Flow& ac, const Feeder& feeder,
                                     const std::vector<double>& errors) const
    {
        const Ruler ruler(feeder, Ruler::Kind::ByBus);
        Chart chart = ruler.chart(Text::tr("Voltage"), {.minVoltagePu = {}, .maxVoltagePu = {}});
        chart.cursor = ruler.placeOf(selectedBus());
        if (m_choice->currentIndex() == 1) {
            chart.title = Text::tr("Linear less AC");
            chart.y.label = Text::tr("Difference");
            chart.y.fromZero = true;
            chart.series = {ruler.series(errors, chart.title, Ink::numbered(1))};
            return chart;
        }
        std::vector<double> modelled = voltagesOf(ac);
        std::ranges::transform(modelled, errors, modelled.begin(), std::plus{});
        chart.series = {ruler.series(voltagesOf(ac), Text::tr("AC"), {Ink::Accent}),
                        ruler.series(modelled, Text::tr("Linear"), Ink::numbered(1))};
        chart.series[0].shape = Shape::Line;
        chart.series[1].shape = Shape::Points;
        return chart;
    }

    static Chart lossChart(const planning::LinearFlow& linear, const powerflow::Flow& ac, const Feeder& feeder)
    {
        const Shape shape = barsOrPoints(feeder.lines.size());
        Chart chart{
            .title = Text::tr("Losses"),
            .x = {.label = Text::tr("Line")},
            .y = {Text::tr("Losses"), QStringLiteral("kW")},
            .series = {{.name = Text::tr("AC"), .shape = shape, .ink = {Ink::Accent}},
                       {.name = Text::tr("Linear"), .shape = shape, .y = linear.lineLossKw, .ink = Ink::numbered(1)}}};
        for (int line = 0; line < count(feeder.lines); ++line) {
            chart.x.categories << feeder.lines[line].name;
            chart.series[0].y.push_back(ac.lines.at(line).lossKw);
        }
        return chart;
    }

    TableView* m_table = addTable(42);
    ChartView* m_chart = addChart(58);
    QComboBox* m_choice = addChoice("linearChart", Text::tr("Chart"),
                                    {Text::tr("Voltage"), Text::tr("Voltage difference"), Text::tr("Line losses")});
    Job* m_job = new Job(this);
    Subject m_asked;
    Subject m_shown;
    std::optional<planning::LinearFlow> m_linear;
    QString m_trouble;
};

class ConvergenceView : public ResultView {
public:
    explicit ConvergenceView(Document& document) : ResultView(document, "convergence", Text::tr("Convergence")) {}

    [[nodiscard]] bool offersProof() const override { return true; }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to see how the plan and its bound close in on each other.");
    }

    void refresh() override
    {
        const Look look(document());
        m_table->setTable(searchTable(look));
        m_chart->setChart(convergenceChart(look));
    }

private:
    TableView* m_table = addTable(42);
    ChartView* m_chart = addChart(58);
};

class CheckView : public ResultView {
public:
    explicit CheckView(Document& document) : ResultView(document, "check", Text::tr("Check"))
    {
        m_discrepancies->setWordWrap(true);
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve, and the plan is checked apart from the planner.");
    }

    void refresh() override
    {
        const Look look(document());
        m_figures->setTable(checkTable(look));
        m_discrepancies->setEmptyText(
            look.result.verified
                ? Text::tr(
                      "The check finds no discrepancy in money, voltages, stored energy, device limits or budgets.")
                : Text::tr("The independent check was not run on this result. Solve again to run it."));
        m_discrepancies->setTable(discrepancyTable(look.result));
    }

private:
    TableView* m_figures = addTable(42);
    TableView* m_discrepancies = addTable(58);
};

} // namespace

ResultViews modelViews(Document& document)
{
    return {new FormulationView(document), new LinearView(document), new ConvergenceView(document),
            new CheckView(document), new LogView(document)};
}

} // namespace feederplan::ui
