#include "ui/window/plan_trials.h"

#include "core/planning/planner.h"
#include "core/study/claims.h"
#include "ui/diagram/readings.h"
#include "ui/document/document.h"
#include "ui/theme/format.h"

#include <QPushButton>

namespace feederplan::ui {
namespace {

bool samePlan(const Plan& a, const Plan& b)
{
    return std::ranges::is_permutation(a, b);
}

/// `priced`, with what `earlier` knew of the same problem: its bound, and its plans as alternatives.
Result inheriting(Result priced, const Result& earlier)
{
    priced.alternatives = earlier.alternatives;
    if (earlier.planned.violations.empty()) {
        priced.alternatives.push_back({earlier.planned.totalCost(), earlier.planned.plan});
    }
    std::erase_if(priced.alternatives,
                  [&](const Alternative& other) { return samePlan(other.plan, priced.planned.plan); });
    std::ranges::stable_sort(priced.alternatives, {}, &Alternative::totalCost);
    const auto bound = provenBound(earlier);
    const double cost = priced.planned.totalCost();
    if (priced.planned.violations.empty() && earlier.planned.violations.empty() && bound && *bound <= cost) {
        priced.lowerBound = bound;
        // The bound stays true, but a dearer plan need not be within the gaps.
        priced.proof = cost <= earlier.planned.totalCost() ? earlier.proof : Proof::Open;
    }
    return priced;
}

} // namespace

PlanTrials::PlanTrials(Document& document, QWidget* parent)
    : Banner(parent), m_document(document), m_keep(addButton(tr("Keep this plan"), [this] { keep(); }))
{
    setObjectName(QStringLiteral("trial"));
    m_keep->setObjectName(QStringLiteral("keepTrial"));
    addButton(tr("Discard"), [this] { discard(); })->setObjectName(QStringLiteral("discardTrial"));
    connect(&m_job, &Job::failed, this, [this](const QString& message) {
        discard();
        emit m_document.notice(message);
    });
    connect(&document, &Document::variantsChanged, this, [this] {
        if (m_inputs && (m_variantId != m_document.variantId(m_document.variantIndex()) ||
                         !sameProblem(*m_inputs, m_document.inputs()))) {
            discard();
        }
    });
    connect(&document, &Document::trialChanged, this, [this] {
        if (m_priced && m_document.trial() != m_priced) {
            discard();
        }
    });
}

void PlanTrials::tryMove(const Device& device, const QString& site)
{
    Plan plan = m_document.moment().plan;
    const auto moved = std::ranges::find(plan, device);
    if (moved != plan.end()) {
        moved->site = site;
        price(plan, tr("%1 at %2 instead of %3").arg(describeDevice(device), site, device.site), false);
    }
}

void PlanTrials::promote(const Plan& plan)
{
    price(plan, tr("the chosen plan"), true);
}

void PlanTrials::price(const Plan& plan, const QString& what, bool keepAtOnce)
{
    m_inputs = m_document.sharedInputs();
    m_variantId = m_document.variantId(m_document.variantIndex());
    m_keep->hide();
    setMessage(tr("Pricing %1…").arg(what));
    m_job.start(
        [inputs = m_inputs, plan](const JobControl& control) {
            auto result = std::make_shared<const Result>(planning::evaluate(*inputs, plan, control.stop));
            return std::pair(result, control.stop.stop_requested() ? nullptr : Replay::of(*result));
        },
        [this, what, keepAtOnce](const auto& done) {
            std::tie(m_priced, m_replay) = done;
            if (keepAtOnce) {
                keep();
            } else {
                present(what);
            }
        });
}

void PlanTrials::present(const QString& what)
{
    const QString currency = m_inputs->economics.currency;
    const Outcome& outcome = m_priced->planned;
    QString text = tr("%1: total %2.").arg(what, formatMoneyExact(outcome.totalCost(), currency));
    if (m_document.result() && !m_document.isOutOfDate()) {
        const double extra = outcome.totalCost() - m_document.result()->planned.totalCost();
        text += u' ' + (extra >= 0 ? tr("That is %1 more than the plan.") : tr("That is %1 less than the plan."))
                           .arg(formatMoneyExact(std::abs(extra), currency));
    }
    if (!outcome.violations.empty()) {
        text += u' ' + outcome.violations.front().text;
    }
    m_document.setStage(Stage::After);
    m_document.setTrial(m_priced);
    m_keep->show();
    setMessage(text, outcome.violations.empty() ? Tone::Info : Tone::Warning);
}

void PlanTrials::keep()
{
    auto result = m_priced;
    const auto replay = m_replay;
    if (m_document.result() && !m_document.isOutOfDate()) {
        result = std::make_shared<const Result>(inheriting(*result, *m_document.result()));
    }
    discard();
    m_document.setResult(m_document.variantIndex(), result, replay);
}

void PlanTrials::discard()
{
    m_job.cancel();
    m_inputs.reset();
    m_replay.reset();
    setMessage({});
    if (const auto priced = std::exchange(m_priced, nullptr); priced && m_document.trial() == priced) {
        m_document.setTrial(nullptr);
    }
}

} // namespace feederplan::ui
