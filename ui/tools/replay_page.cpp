#include "ui/tools/analysis_page.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"
#include "ui/tools/tools.h"

#include <QComboBox>
#include <QToolButton>

namespace feederplan::ui {

namespace {

class ReplayPage : public AnalysisPage {
public:
    ReplayPage(Document& document, DiagramHooks& hooks)
        : AnalysisPage(document, hooks, "replay", "scenarios.md#replaying-the-whole-year"),
          m_run(textButton("play", Text::tr("Replay every hour"), this)), m_view(new QComboBox(this))
    {
        m_run->setObjectName("run");
        m_run->setToolTip(plainToolTip(Text::tr("Operates the plan under the AC flow through the whole year that the "
                                                "study's days were reduced from.")));
        addControl({}, m_run);
        addYearControl();
        m_view->addItems({Text::tr("Costs and figures"), Text::tr("Limits broken")});
        addControl(Text::tr("Show"), m_view);
        QToolButton* build = textButton("chart", Text::tr("Build scenarios…"), this);
        addControl({}, build);
        m_table->setEmptyText(Text::tr("No limit is broken in any hour."));
        connect(build, &QToolButton::clicked, this, [this] { showScenarioDialog(m_document, this); });
        connect(m_run, &QToolButton::clicked, this, [this] { run(); });
        connect(m_view, &QComboBox::activated, this, [this] { present(); });
        connect(m_stop, &QToolButton::clicked, m_job, &Job::cancel);
        connect(m_job, &Job::runningChanged, this, [this](bool running) {
            m_stop->setVisible(running);
            m_run->setEnabled(!running);
        });
    }

private:
    void analyse() override
    {
        m_replay.reset();
        m_view->setCurrentIndex(0);
        m_run->setEnabled(result() && !inputs()->profiles.history.empty());
        present();
    }

    void run()
    {
        if (isStale()) {
            return;
        }
        m_job->start(
            [result = result(), year = year()](const JobControl& job) {
                return analysis::replayYear(*result, year, {job.stop, {}});
            },
            [this](analysis::YearReplay replay) {
                m_replay = std::move(replay);
                present();
            });
    }

    void present()
    {
        m_view->setEnabled(m_replay.has_value());
        if (!result()) {
            showMessage(Text::tr("There is no plan for these inputs yet. Press Solve first."));
            return;
        }
        Finding finding = replayFinding(*result(), year(), m_replay ? &*m_replay : nullptr);
        if (inputs()->profiles.history.empty()) {
            finding.summary += Text::tr(" To replay every hour, build the study's days from a year of data.");
        }
        if (m_replay && m_view->currentIndex() == 1) {
            finding.table = replayViolations(*m_replay);
        }
        showFinding(finding);
    }

    [[nodiscard]] std::optional<Overlay> overlay() const override
    {
        if (!m_replay) {
            return {};
        }
        Overlay shown{.title = Text::tr("Whole year")};
        Overlay::Mark mark{Text::tr("Breaks a limit in some hour"), Overlay::Tone::Bad, {}, {}};
        for (const LimitReport& violation : m_replay->planned.violations) {
            const bool onLine = violation.limit == LimitKind::LineRating || violation.limit == LimitKind::ReverseFlow;
            const Source* source = findNamed(inputs()->feeder.sources, violation.place);
            const QString place = source != nullptr && !onLine ? source->bus : violation.place;
            (onLine ? mark.lines : mark.buses) << place;
            (onLine ? shown.lineNotes : shown.busNotes).insert(place, violation.text);
        }
        shown.marks.push_back(mark);
        return m_replay->hidden.empty() ? std::nullopt : std::optional(shown);
    }

    QToolButton* m_run;
    QComboBox* m_view;
    std::optional<analysis::YearReplay> m_replay;
};

} // namespace

AnalysisPage* newReplayPage(Document& document, DiagramHooks& hooks)
{
    return new ReplayPage(document, hooks);
}

} // namespace feederplan::ui
