#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/findings/investments.h"
#include "ui/findings/network.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/results/result_view.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QToolButton>

namespace feederplan::ui {
namespace {

QString voltagePromise()
{
    return Text::tr("Press Solve to see the voltage along the feeder, before and after the plan.");
}

class ProfileView : public ResultView {
public:
    ProfileView(Document& document, bool envelope)
        : ResultView(document, envelope ? "envelope" : "voltage",
                     envelope ? Text::tr("All periods") : Text::tr("This moment")),
          m_envelope(envelope)
    {
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) {
            if (const QString bus = ruler().busAt(point); !bus.isEmpty()) {
                this->document().selectBus(bus);
            }
        });
        if (!envelope) {
            addButton("lowestVoltage", "clock", Text::tr("Go to the lowest"), [this] {
                const Look look(this->document());
                goToPeriod(look, look.hardestPeriod());
            })->setToolTip(Text::tr("Moves to the time at which doing nothing has its lowest voltage."));
        }
        m_axis = addChoice("voltageAxis", Text::tr("Along the axis"), {Text::tr("By bus"), Text::tr("By distance")});
    }

    [[nodiscard]] QString promise() const override { return voltagePromise(); }
    [[nodiscard]] bool applies(const Result& result) const override
    {
        return !m_envelope || result.planned.periods.size() > 1;
    }

    void refresh() override
    {
        const Look look(document());
        if (const Ruler::Kind usual = Ruler::usualKind(look.inputs.feeder); std::exchange(m_usual, usual) != usual) {
            m_axis->setCurrentIndex(static_cast<int>(usual));
        }
        const Ruler along = ruler();
        Chart chart = m_envelope ? voltageEnvelope(look, along) : voltageProfile(look, along, look.period);
        chart.cursor = along.placeOf(selectedBus());
        m_chart->setChart(std::move(chart));
    }

private:
    [[nodiscard]] Ruler ruler() const
    {
        return {document().result()->inputs->feeder, static_cast<Ruler::Kind>(m_axis->currentIndex())};
    }

    const bool m_envelope;
    Ruler::Kind m_usual = Ruler::Kind::ByBus;
    ChartView* m_chart = addChart(100);
    QComboBox* m_axis = nullptr;
};

class VoltageOverTimeView : public ResultView {
public:
    explicit VoltageOverTimeView(Document& document) : ResultView(document, "voltageOverTime", Text::tr("Over time"))
    {
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) { goToStep(point); });
    }

    [[nodiscard]] QString promise() const override { return voltagePromise(); }
    [[nodiscard]] bool applies(const Result& result) const override
    {
        return count(result.planned.periods) > result.inputs->economics.years;
    }

    void refresh() override
    {
        const Look look(document());
        const Stretch stretch = look.stretch();
        Chart chart = voltageOverTime(look, stretch, selectedBus());
        chart.cursor = stretch.placeOf(look.period);
        m_chart->setChart(std::move(chart));
        setRemark(selectedBus().isEmpty() ? Text::tr("Select a bus to follow its own voltage.") : QString());
    }

private:
    ChartView* m_chart = addChart(100);
};

class LimitsView : public ResultView {
public:
    enum class Lists { Broken, PutUpWith, Before };

    LimitsView(Document& document, const char* name, const QString& title, Lists lists)
        : ResultView(document, name, title), m_lists(lists)
    {
        m_table->setWordWrap(true);
        connect(m_table, &TableView::rowChosen, this, [this](int row) {
            const Look look(this->document());
            goToLimit(look, reports(look).at(row));
            this->document().setStage(m_lists == Lists::Before ? Stage::Before : Stage::After);
        });
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) {
            this->document().selectLine(m_chart->chart().x.categories.value(point));
        });
    }

    [[nodiscard]] bool applies(const Result& result) const override
    {
        return m_lists != Lists::PutUpWith || !result.planned.existingViolations.empty();
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to see which limits are broken, where, when and by how much.");
    }

    void refresh() override
    {
        const Look look(document());
        const Outcome& outcome = m_lists == Lists::Before ? look.result.baseline : look.result.planned;
        QString fine = m_lists == Lists::Before ? Text::tr("The feeder keeps every limit in every period.")
                                                : Text::tr("The plan keeps every limit in every period.");
        if (!outcome.existingViolations.empty()) {
            fine = Text::tr("The plan breaks no new limit. Limits that are broken today and put up with: %1.")
                       .arg(formatFixed(count(outcome.existingViolations)));
        }
        if (const double shed = look.yearly(outcome, &YearFigures::unservedMwh); shed >= 0.005) {
            fine += u' ' + Text::tr("It leaves %1 a year unserved: see the Energy tab.")
                               .arg(formatQuantity(shed, QStringLiteral("MWh"), 3));
        }
        m_table->setEmptyText(fine);
        m_table->setTable(violationTable(reports(look), title(), {m_lists == Lists::Broken ? Ink::Bad : Ink::Text}));
        Chart chart = m_choice->currentIndex() == 0 ? loadingChart(look) : lineLossChart(look);
        if (const QStringList& lines = document().selection().lines; lines.size() == 1) {
            chart.cursor = static_cast<double>(chart.x.categories.indexOf(lines.front()));
        }
        m_chart->setChart(std::move(chart));
        const int rows = count(reports(look));
        setRemark(rows == 0 ? QString()
                            : Text::tr("%1 in all. Click a row to go to its place and time.").arg(formatFixed(rows)));
    }

private:
    [[nodiscard]] std::vector<LimitReport> reports(const Look& look) const
    {
        if (m_lists == Lists::Before) {
            return allViolations(look.result.baseline);
        }
        return m_lists == Lists::Broken ? look.result.planned.violations : look.result.planned.existingViolations;
    }

    const Lists m_lists;
    TableView* m_table = addTable(48);
    ChartView* m_chart = addChart(52);
    QComboBox* m_choice =
        addChoice("lineChart", Text::tr("Chart"), {Text::tr("Line loading"), Text::tr("Line losses")});
};

} // namespace

ResultViews voltageViews(Document& document)
{
    return {new ProfileView(document, false), new ProfileView(document, true), new VoltageOverTimeView(document)};
}

ResultViews limitViews(Document& document)
{
    using Lists = LimitsView::Lists;
    return {new LimitsView(document, "limits", afterLabel(), Lists::Broken),
            new LimitsView(document, "limitsPutUpWith", Text::tr("Put up with"), Lists::PutUpWith),
            new LimitsView(document, "limitsBefore", beforeLabel(), Lists::Before)};
}

} // namespace feederplan::ui
