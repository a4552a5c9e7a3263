#include "ui/tools/analysis_page.h"

#include "core/analysis/sweeps.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"
#include "ui/tools/sweep_dialog.h"

#include <QComboBox>
#include <QToolButton>

namespace feederplan::ui {

using namespace analysis;

namespace {

/// Sweeps belong to the study, not to the current variant, so they run on through edits.
class SweepsPage : public AnalysisPage {
public:
    SweepsPage(Document& document, DiagramHooks& hooks)
        : AnalysisPage(document, hooks, "sweeps", "sweeps.md"), m_new(textButton("add", Text::tr("New sweep…"), this)),
          m_list(new QComboBox(this)), m_figure(new QComboBox(this)), m_solve(textButton("play", {}, this)),
          m_remove(iconButton("delete", Text::tr("Delete this sweep"), this))
    {
        m_new->setObjectName("new");
        m_solve->setObjectName("run");
        m_remove->setObjectName("remove");
        m_figure->setObjectName("figure");
        m_list->setAccessibleName(Text::tr("Sweep"));
        m_list->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        m_list->setMinimumContentsLength(20);
        for (const SweepFigure& figure : sweepFigures()) {
            m_figure->addItem(figure.label, figure.key);
        }
        addControl({}, m_new);
        addControl({}, m_list);
        addControl({}, m_remove);
        addControl(Text::tr("Chart"), m_figure);
        addControl({}, m_solve);
        connect(m_new, &QToolButton::clicked, this,
                [this] { askForSweep(m_document, this, [this](Sweep sweep) { run(std::move(sweep)); }); });
        connect(m_list, &QComboBox::textActivated, this, [this](const QString& name) {
            m_name = name;
            analyse();
        });
        connect(m_figure, &QComboBox::activated, this, [this] { chooseFigure(); });
        connect(m_solve, &QToolButton::clicked, this, [this] { run(*shown()); });
        connect(m_remove, &QToolButton::clicked, this, [this] {
            m_document.editStudy(Text::tr("Delete sweep"), [&](Study& study) {
                std::erase_if(study.sweeps, [&](const Sweep& sweep) { return sweep.name == m_name; });
            });
        });
        connect(m_stop, &QToolButton::clicked, m_job, &Job::stop);
        connect(m_job, &Job::failed, this, [this] { keepRunning(); });
        connect(m_chart, &ChartView::pointClicked, this, [this](int series, int point) {
            // The series after the curves marks broken limits, and has an entry for every point.
            const int first = series * count(shown()->axes.front().values);
            openPlan(first < count(shown()->points) ? first + point : point);
        });
        connect(m_table, &TableView::activated, this, [this] { openPlan(m_table->chosenRow()); });
        connect(&document, &Document::wasReset, this, [this] {
            m_job->cancel();
            m_running.reset();
        });
        connect(&document, &Document::studyChanged, this, [this] { isVisible() ? analyse() : void(); });
    }

private:
    [[nodiscard]] bool isStale() const override { return false; }

    void showEvent(QShowEvent* /*event*/) override { analyse(); }

    [[nodiscard]] const Sweep* shown() const
    {
        return m_running ? &*m_running : findNamed(m_document.study().sweeps, m_name);
    }

    void analyse() override
    {
        const Study& study = m_document.study();
        if (shown() == nullptr && !study.sweeps.empty()) {
            m_name = study.sweeps.back().name;
        }
        m_list->clear();
        for (const Sweep& each : m_running ? std::vector{*m_running} : study.sweeps) {
            m_list->addItem(each.name);
        }
        const Sweep* sweep = shown();
        const bool idle = sweep != nullptr && !m_running;
        const bool outOfDate = idle && isOutOfDate(*sweep, study);
        m_new->setEnabled(!m_running);
        m_stop->setVisible(m_running.has_value());
        m_list->setEnabled(idle);
        m_remove->setEnabled(idle);
        m_figure->setEnabled(sweep != nullptr);
        m_solve->setVisible(idle && (outOfDate || !unsolvedPoints(*sweep).empty()));
        m_solve->setText(outOfDate ? Text::tr("Solve again") : Text::tr("Solve the rest"));
        if (sweep == nullptr) {
            showMessage(Text::tr("A sweep solves the study over a range of one or two parameters, such as the emission "
                                 "cap or a budget, and charts the results. Press New sweep."));
            return;
        }
        m_list->setCurrentText(sweep->name);
        m_figure->setCurrentIndex(m_figure->findData(sweep->figure));
        Finding finding = sweepFinding(*sweep, sweep->figure, m_document.inputs().economics.currency);
        finding.summary += outOfDate ? Text::tr(" Out of date: the variant has changed since.")
                                     : Text::tr(" Click a point to open its plan as a variant.");
        if (width() < 60 * fontMetrics().height()) {
            finding.table.columns.front().title = finding.chart.x.label; // The chart gives its unit.
        }
        showFinding(finding);
    }

    void chooseFigure()
    {
        const QString figure = m_figure->currentData().toString();
        if (m_running) {
            m_running->figure = figure;
            analyse();
        } else if (shown()->figure != figure) {
            m_document.editStudy(Text::tr("Chart another figure"),
                                 [&](Study& study) { findNamed(study.sweeps, m_name)->figure = figure; });
        }
    }

    void run(Sweep sweep)
    {
        const Study& study = m_document.study();
        const Variant* variant = findNamed(study.variants, sweep.variant);
        Inputs inputs;
        try {
            inputs = study.inputsOf(variant != nullptr ? *variant : m_document.variant());
            if (isOutOfDate(sweep, study)) {
                const QString figure = sweep.figure;
                sweep = newSweep(sweep.name, (variant != nullptr ? *variant : m_document.variant()).name, inputs,
                                 sweep.axes);
                sweep.figure = figure;
            }
        } catch (const InputError& error) {
            emit m_document.notice(error.message());
            return;
        }
        dropUnfinishedPoints(sweep, inputs.solver);
        m_name = sweep.name;
        m_running = sweep;
        m_job->start(
            [this, inputs, sweep](const JobControl& job) {
                Sweep own = sweep;
                solvePoints(inputs, own, unsolvedPoints(own), controlOf(job), [&](int point) {
                    job.post([this, point, answer = own.points[point]] {
                        m_running->points[point] = answer;
                        analyse();
                    });
                });
                return true;
            },
            [this](bool) { keepRunning(); });
        analyse();
    }

    void keepRunning()
    {
        Sweep sweep = std::exchange(m_running, std::nullopt).value();
        m_document.editStudy(Text::tr("Sweep"), [&](Study& study) { keepSweep(study, std::move(sweep)); });
    }

    /// As a variant with the point's values, whose result is the point's plan.
    void openPlan(int point)
    {
        if (shown() == nullptr || point < 0 || !shown()->points.at(point).status) {
            return;
        }
        const Sweep sweep = *shown();
        if (isOutOfDate(sweep, m_document.study())) {
            emit m_document.notice(Text::tr("The variant has changed since this sweep. Solve the sweep again first."));
            return;
        }
        const std::vector<Variant>& variants = m_document.study().variants;
        Variant variant{unusedName(variants, describePoint(sweep, point)),
                        Text::tr("A point of the sweep \"%1\".").arg(sweep.name),
                        findNamed(variants, sweep.variant)->changes,
                        {}};
        std::ranges::copy(changesAt(sweep, point), std::back_inserter(variant.changes));
        if (const auto same = std::ranges::find(variants, variant.changes, &Variant::changes); same != variants.end()) {
            m_document.setVariantIndex(static_cast<int>(same - variants.begin()));
        } else {
            m_document.editStudy(Text::tr("Open a sweep's plan"),
                                 [&](Study& study) { study.variants.push_back(variant); });
        }
        if (!m_document.result() || m_document.isOutOfDate()) {
            emit m_document.promoteRequested(sweep.points[point].plan);
        }
        m_table->chooseRow(point);
        m_chart->setCursorAt(valuesAt(sweep, point).front());
    }

    QToolButton* m_new;
    QComboBox* m_list;
    QComboBox* m_figure;
    QToolButton* m_solve;
    QToolButton* m_remove;
    QString m_name;
    std::optional<Sweep> m_running; ///< It joins the study, as one undo step, when it ends or is stopped.
};

} // namespace

AnalysisPage* newSweepsPage(Document& document, DiagramHooks& hooks)
{
    return new SweepsPage(document, hooks);
}

} // namespace feederplan::ui
