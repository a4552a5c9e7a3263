#include "ui/tools/analysis_page.h"

#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QToolButton>

namespace feederplan::ui {

using namespace analysis;

namespace {

/// The position of the one name in `list`; -1 where there is not exactly one.
template <class List>
int onlyOne(const List& list, const QStringList& names)
{
    const auto* found = names.size() == 1 ? findNamed(list, names.front()) : nullptr;
    return found == nullptr ? -1 : static_cast<int>(found - list.data());
}

int rowOf(const std::vector<int>& rows, int element)
{
    const auto found = std::ranges::find(rows, element);
    return found == rows.end() ? -1 : static_cast<int>(found - rows.begin());
}

class ReliabilityPage : public AnalysisPage {
public:
    ReliabilityPage(Document& document, DiagramHooks& hooks)
        : AnalysisPage(document, hooks, "reliability", "analyses.md#reliability"), m_voltage(new QDoubleSpinBox(this))
    {
        addYearControl();
        m_voltage->setRange(0, 1);
        m_voltage->setSingleStep(0.01);
        m_voltage->setValue(ReliabilityOptions().minVoltagePu);
        m_voltage->setSuffix(" pu");
        m_voltage->setKeyboardTracking(false);
        m_voltage->setToolTip(plainToolTip(Text::tr("While a tie restores supply, it carries no more load than keeps "
                                                    "every bus at this voltage and every line within its rating.")));
        addControl(Text::tr("Restore down to"), m_voltage);
        QToolButton* rates = textButton("edit", Text::tr("Failure rates"), this);
        addControl({}, rates);
        addOverlayButton();
        connect(rates, &QToolButton::clicked, this,
                [this] { emit m_document.editorRequested("switching", 0, "failures_per_year"); });
        connect(m_voltage, &QDoubleSpinBox::valueChanged, this, [this] { invalidate(); });
        connect(m_table, &TableView::rowChosen, this, [this](int row) { choose(row); });
        connect(m_chart, &ChartView::pointClicked, this, [this](int, int point) { choose(point); });
        connect(&document, &Document::selectionChanged, this, [this] { followSelection(); });
    }

private:
    void analyse() override
    {
        m_job->start(
            [inputs = inputs(), result = result(), year = year(), voltage = m_voltage->value()](const JobControl& job) {
                return compareReliability(*inputs, result.get(), year, {voltage}, controlOf(job));
            },
            [this](ReliabilityFound found) {
                m_found = std::move(found);
                m_lines = linesByUnservedEnergy(m_found);
                Finding finding = reliabilityFinding(*inputs(), m_found);
                finding.summary += Text::tr(" Select a line to see who loses supply.");
                showFinding(finding);
                followSelection();
            });
    }

    [[nodiscard]] int chosenLine() const { return onlyOne(inputs()->feeder.lines, m_document.selection().lines); }

    [[nodiscard]] std::optional<Overlay> overlay() const override
    {
        const Reliability& shown = m_document.stage() == Stage::Before ? m_found.before : m_found.latest();
        const Outage* outage = outageOf(shown, chosenLine());
        return outage != nullptr ? outageOverlay(inputs()->feeder, *outage)
                                 : reliabilityOverlay(inputs()->feeder, shown);
    }

    void choose(int row)
    {
        if (hasFinding() && row >= 0) {
            m_document.selectLine(inputs()->feeder.lines[m_lines.at(row)].name);
            wantOverlay();
        }
    }

    void followSelection()
    {
        if (hasFinding()) {
            m_table->chooseRow(rowOf(m_lines, chosenLine()));
            showOverlay();
        }
    }

    QDoubleSpinBox* m_voltage;
    ReliabilityFound m_found;
    std::vector<int> m_lines;
};

class HostingPage : public AnalysisPage {
public:
    HostingPage(Document& document, DiagramHooks& hooks)
        : AnalysisPage(document, hooks, "hosting", "analyses.md#hosting-capacity"), m_hosted(new QComboBox(this))
    {
        for (const Hosted each : allHosted) {
            m_hosted->addItem(hostedLabel(each));
        }
        m_hosted->setToolTip(plainToolTip(Text::tr("What is connected, at unity power factor. PV and wind follow the "
                                                   "study's profiles; the others run at full size all year.")));
        addControl(Text::tr("Room for"), m_hosted);
        addYearControl();
        addOverlayButton();
        connect(m_hosted, &QComboBox::currentIndexChanged, this, [this] { invalidate(); });
        connect(m_table, &TableView::rowChosen, this, [this](int row) { choose(row); });
        connect(m_chart, &ChartView::pointClicked, this, [this](int, int point) { choose(point); });
        connect(&document, &Document::selectionChanged, this, [this] { followSelection(); });
    }

private:
    [[nodiscard]] Hosted hosted() const { return allHosted.at(m_hosted->currentIndex()); }

    void analyse() override
    {
        m_job->start(
            [inputs = inputs(), result = result(), year = year(), hosted = hosted()](const JobControl& job) {
                return compareHosting(*inputs, result.get(), year, hosted, controlOf(job));
            },
            [this](HostingFound found) {
                m_found = std::move(found);
                showFinding(hostingFinding(*inputs(), m_found, hosted()));
                followSelection();
            });
    }

    [[nodiscard]] std::optional<Overlay> overlay() const override
    {
        return hostingOverlay(inputs()->feeder, m_document.stage() == Stage::Before ? m_found.before : m_found.latest(),
                              hosted());
    }

    void choose(int bus)
    {
        if (hasFinding() && bus >= 0) {
            m_document.selectBus(inputs()->feeder.buses.at(bus).name);
        }
    }

    void followSelection()
    {
        if (hasFinding()) {
            const int bus = onlyOne(inputs()->feeder.buses, m_document.selection().buses);
            m_table->chooseRow(bus);
            m_chart->setCursorAt(bus < 0 ? std::nullopt : std::optional<double>(bus));
        }
    }

    QComboBox* m_hosted;
    HostingFound m_found;
};

class ReconfigurationPage : public AnalysisPage {
public:
    ReconfigurationPage(Document& document, DiagramHooks& hooks)
        : AnalysisPage(document, hooks, "reconfiguration", "analyses.md#reconfiguration"), m_when(new QComboBox(this)),
          m_switchesOnly(new QCheckBox(Text::tr("Only at switches"), this)),
          m_keepLimits(new QCheckBox(Text::tr("Keep limits"), this)),
          m_apply(textButton("check", Text::tr("Apply"), this))
    {
        m_when->addItems({Text::tr("nominal load"), Text::tr("the time shown, with the plan")});
        addControl(Text::tr("At"), m_when);
        m_switchesOnly->setToolTip(plainToolTip(Text::tr("Closed lines without a switch stay closed.")));
        m_keepLimits->setToolTip(plainToolTip(Text::tr("Meets the study's limits first, and saves losses second.")));
        m_apply->setToolTip(plainToolTip(Text::tr("Makes these the normal states of the lines. Undo takes it back.")));
        m_apply->setObjectName("apply");
        m_apply->setEnabled(false);
        for (QWidget* control : std::initializer_list<QWidget*>{m_switchesOnly, m_keepLimits, m_apply}) {
            addControl({}, control);
        }
        addOverlayButton();
        m_table->setEmptyText(Text::tr("Draw a line between two branches and open it, to make a tie."));
        connect(m_when, &QComboBox::currentIndexChanged, this, [this] { invalidate(); });
        connect(m_switchesOnly, &QCheckBox::toggled, this, [this] { invalidate(); });
        connect(m_keepLimits, &QCheckBox::toggled, this, [this] { invalidate(); });
        connect(m_apply, &QToolButton::clicked, this, [this] { apply(); });
        connect(&document, &Document::periodChanged, this, [this] {
            if (m_when->currentIndex() == 1) {
                invalidate();
            }
        });
        connect(m_table, &TableView::rowChosen, this, [this](int row) {
            if (hasFinding() && row >= 0) {
                m_document.selectLine(m_found.feeder.lines[switchedLines(m_found).at(row)].name);
            }
        });
        connect(m_chart, &ChartView::pointClicked, this,
                [this](int, int bus) { m_document.selectBus(m_found.feeder.buses.at(bus).name); });
    }

private:
    void analyse() override
    {
        m_apply->setEnabled(false);
        const int period = m_when->currentIndex() == 1 ? m_document.period() : -1;
        if (period >= 0 && !result()) {
            showMessage(Text::tr("There is no plan for these inputs yet. Press Solve, or choose the nominal load."));
            return;
        }
        const ReconfigurationOptions options{
            m_switchesOnly->isChecked(), m_keepLimits->isChecked() ? std::optional(inputs()->limits) : std::nullopt};
        m_job->start(
            [inputs = inputs(), result = result(), period, options](const JobControl& job) {
                powerflow::Snapshot snapshot = powerflow::nominalSnapshot(*inputs);
                if (period >= 0) {
                    const std::vector<Period> periods = operatingPeriods(*inputs);
                    snapshot = {feederInYear(*inputs, result->planned.plan, periods.at(period).year),
                                powerflow::snapshotOf(*inputs, periods, result->planned, period).loading};
                }
                return reconfigure(snapshot.feeder, snapshot.loading, options, controlOf(job));
            },
            [this](Reconfiguration found) {
                m_found = std::move(found);
                // A tie that only the plan builds cannot become part of the feeder as it stands.
                const bool built = std::ranges::all_of(
                    m_found.toClose, [&](int line) { return feederInYear(*inputs(), {}, 1).lines[line].built; });
                m_apply->setEnabled(built && m_found.after.converged &&
                                    m_found.toOpen.size() + m_found.toClose.size() > 0);
                showFinding(reconfigurationFinding(inputs()->limits, m_found));
            });
    }

    [[nodiscard]] std::optional<Overlay> overlay() const override
    {
        return m_found.open.empty() ? std::nullopt : std::optional(reconfigurationOverlay(m_found));
    }

    void apply()
    {
        if (!hasFinding()) {
            return;
        }
        m_document.edit(Text::tr("Reconfigure"), [&](Inputs& edited) { applyReconfiguration(m_found, edited.feeder); });
    }

    QComboBox* m_when;
    QCheckBox* m_switchesOnly;
    QCheckBox* m_keepLimits;
    QToolButton* m_apply;
    Reconfiguration m_found;
};

} // namespace

AnalysisPage* newReliabilityPage(Document& document, DiagramHooks& hooks)
{
    return new ReliabilityPage(document, hooks);
}

AnalysisPage* newReconfigurationPage(Document& document, DiagramHooks& hooks)
{
    return new ReconfigurationPage(document, hooks);
}

AnalysisPage* newHostingPage(Document& document, DiagramHooks& hooks)
{
    return new HostingPage(document, hooks);
}

} // namespace feederplan::ui
