#include "ui/window/solve_queue.h"

#include "core/study/claims.h"
#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/document/variant_edits.h"

namespace feederplan::ui {
namespace {

/// A solve that was cut short must not displace a plan for the same problem that is at least as good. Nor must one
/// that kept proving, and ran out of time before it was back at the earlier bound.
bool keepsEarlier(const Result* earlier, const Result& fresh, bool keptProving)
{
    if (earlier == nullptr || !sameProblem(*earlier->inputs, *fresh.inputs)) {
        return false;
    }
    const bool fellBack = keptProving && fresh.proof == Proof::Open && fresh.lowerBound < earlier->lowerBound;
    return (fresh.status == Status::Cancelled || fellBack) &&
           std::pair(earlier->planned.violations.size(), earlier->planned.totalCost()) <=
               std::pair(fresh.planned.violations.size(), fresh.planned.totalCost());
}

/// `earlier` with the bound of a later solve of the same problem. Null where that bound is no tighter.
std::shared_ptr<const Result> withTighterBound(const Result& earlier, const Result& later)
{
    const auto bound = provenBound(later);
    if (!bound || bound <= provenBound(earlier) || *bound > earlier.planned.totalCost()) {
        return nullptr;
    }
    auto merged = std::make_shared<Result>(earlier);
    merged->proof = std::max({earlier.proof, later.proof, Proof::Open});
    merged->lowerBound = bound;
    merged->workings = later.workings;
    merged->log += later.log;
    merged->seconds += later.seconds;
    merged->convergence.push_back({merged->seconds, earlier.planned.totalCost(), bound});
    return merged;
}

bool isFinal(const Result* result, const Inputs& inputs)
{
    return result != nullptr && result->status == Status::WithinGap && sameProblem(*result->inputs, inputs) &&
           result->inputs->solver == inputs.solver;
}

} // namespace

SolveQueue::SolveQueue(Document& document, QObject* parent) : QObject(parent), m_document(document)
{
    connect(&m_job, &Job::failed, this, [this](const QString& message) {
        const int variant = runningVariant();
        endRun();
        emit refused(variant, message);
        startNext();
    });
    connect(&document, &Document::wasReset, this, [this] {
        m_waiting.clear();
        m_job.cancel();
        endRun();
        emit stateChanged();
    });
    connect(&document, &Document::variantsChanged, this, &SolveQueue::showBestPlan, Qt::QueuedConnection);
}

int SolveQueue::runningVariant() const
{
    return m_document.variantIndexOf(m_running);
}

bool SolveQueue::isWaiting(int variantIndex) const
{
    return std::ranges::count(m_waiting, m_document.variantId(variantIndex), &Request::variantId) > 0;
}

void SolveQueue::enqueue(int variantIndex)
{
    const Study& study = m_document.study();
    if (variantIndex == runningVariant() && !m_stopping) {
        if (sameProblem(*m_inputs, fittingInputs(study, study.variants[variantIndex]))) {
            return;
        }
        // The running solve answers a question that has since changed.
        m_waiting.push_front({m_running});
        m_stopping = true;
        m_job.stop();
    } else if (!isWaiting(variantIndex)) {
        m_waiting.push_back({m_document.variantId(variantIndex)});
    }
    startNext();
}

void SolveQueue::enqueueAll()
{
    const Study& study = m_document.study();
    const auto isDone = [&](const Variant& variant) {
        return isFinal(variant.result.get(), fittingInputs(study, variant));
    };
    const bool again = std::ranges::all_of(study.variants, isDone);
    for (int variant = 0; variant < count(study.variants); ++variant) {
        if (again || !isDone(study.variants[variant])) {
            enqueue(variant);
        }
    }
}

bool SolveQueue::canKeepProving() const
{
    const int variant = m_document.variantIndex();
    const auto result = m_document.result();
    return result && result->proof == Proof::Open && !m_document.isOutOfDate() && runningVariant() != variant &&
           !isWaiting(variant);
}

void SolveQueue::keepProving()
{
    if (canKeepProving()) {
        m_waiting.push_back({m_document.variantId(m_document.variantIndex()), true});
        startNext();
    }
}

void SolveQueue::cancel()
{
    m_waiting.clear();
    m_stopping = isBusy();
    m_job.stop();
    emit stateChanged();
}

void SolveQueue::startNext()
{
    while (!isBusy() && !m_waiting.empty()) {
        const Request request = m_waiting.front();
        const int variant = m_document.variantIndexOf(request.variantId);
        m_waiting.pop_front();
        if (variant < 0) {
            continue;
        }
        const Study& study = m_document.study();
        const auto inputs = std::make_shared<const Inputs>(fittingInputs(study, study.variants[variant]));
        const std::vector<Problem> problems = checkInputs(*inputs);
        if (!problems.empty() && problems.front().severity == Severity::Error) {
            emit refused(variant, problems.front().message);
        } else {
            m_proving = request.keepsProving;
            start(variant, inputs);
        }
    }
    emit stateChanged();
}

void SolveQueue::start(int variantIndex, const std::shared_ptr<const Inputs>& inputs)
{
    m_running = m_document.variantId(variantIndex);
    m_inputs = inputs;
    m_progress = {tr("Starting")};
    m_log.clear();
    m_clock.start();
    const auto& variants = m_document.study().variants;
    const auto previous = variants[variantIndex].result ? variants[variantIndex].result : variants.front().result;
    m_job.start(
        [this, inputs, previous, keepsProving = m_proving](const JobControl& control) {
            const auto onProgress = [&](const planning::Progress& progress) {
                control.post([this, progress] { report(progress); });
            };
            const auto onLog = [&](const QString& line) {
                control.post([this, line] {
                    m_log += line;
                    emit logged();
                });
            };
            auto result = std::make_shared<const Result>(planning::solve(*inputs, {.stop = control.stop,
                                                                                   .onProgress = onProgress,
                                                                                   .previous = previous,
                                                                                   .keepsProving = keepsProving,
                                                                                   .onLog = onLog}));
            return std::pair(result, Replay::of(*result));
        },
        [this](const auto& done) { accept(done.first, done.second); });
}

void SolveQueue::report(const planning::Progress& progress)
{
    m_progress = progress;
    if (progress.bestPlan && (!m_bestSoFar || m_bestSoFar->planned.plan != *progress.bestPlan)) {
        auto sketch = std::make_shared<Result>();
        sketch->inputs = m_inputs;
        sketch->planned.plan = *progress.bestPlan;
        m_bestSoFar = sketch;
        showBestPlan();
    }
    emit progressed();
}

void SolveQueue::showBestPlan()
{
    if (m_bestSoFar && runningVariant() == m_document.variantIndex() && sameProblem(*m_inputs, m_document.inputs())) {
        m_document.setTrial(m_bestSoFar);
    }
}

void SolveQueue::endRun()
{
    if (const auto sketch = std::exchange(m_bestSoFar, nullptr); sketch && m_document.trial() == sketch) {
        m_document.setTrial(nullptr);
    }
    m_running = 0;
    m_stopping = false;
    m_proving = false;
}

void SolveQueue::accept(const std::shared_ptr<const Result>& result, const std::shared_ptr<const Replay>& replay)
{
    const int variant = runningVariant();
    const auto earlier = variant >= 0 ? m_document.study().variants[variant].result : nullptr;
    const bool keeps = keepsEarlier(earlier.get(), *result, m_proving);
    const auto tightened = keeps ? withTighterBound(*earlier, *result) : nullptr;
    if (tightened) {
        m_document.setResult(variant, tightened);
    } else if (variant >= 0 && !keeps) {
        m_document.setResult(variant, result, replay);
    }
    endRun();
    if (keeps) {
        emit m_document.notice(tightened ? tr("Cancelled. The earlier plan stays, with a smaller gap.")
                                         : tr("Stopped before anything better was found. The earlier result stays."));
    } else if (variant >= 0) {
        emit solved(variant);
    }
    startNext();
}

} // namespace feederplan::ui
