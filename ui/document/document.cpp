#include "ui/document/document.h"

#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/moment.h"
#include "ui/document/variant_edits.h"

#include <QUndoStack>

namespace feederplan::ui {
namespace {

int peakPeriod(const std::vector<Period>& periods)
{
    return periods.empty()
               ? 0
               : static_cast<int>(std::ranges::max_element(periods, {}, &Period::loadFactor) - periods.begin());
}

/// What still stands of an earlier plan under today's pins and bans.
Plan planWithPins(const Result& earlier, const Inputs& inputs)
{
    Plan plan = inputs.pinned;
    for (const Device& device : earlier.planned.plan) {
        const auto here = [&](const auto& other) {
            return other.site == device.site && (other.type == device.type || other.type.isEmpty());
        };
        if (std::ranges::none_of(inputs.pinned, here) && std::ranges::none_of(inputs.forbidden, here) &&
            std::ranges::none_of(earlier.inputs->pinned, here)) {
            plan.push_back(device);
        }
    }
    return plan;
}

} // namespace

std::shared_ptr<const Replay> Replay::of(const Result& result)
{
    return std::make_shared<Replay>(
        Replay{powerflow::replay(*result.inputs, result.baseline), powerflow::replay(*result.inputs, result.planned)});
}

/// The study between two edits, without its variants' results.
struct Document::Snapshot {
    Snapshot(Study whole, std::vector<int> ids) : study(std::move(whole)), variantIds(std::move(ids))
    {
        for (Variant& variant : study.variants) {
            variant.result.reset();
        }
    }

    Study study;
    std::vector<int> variantIds;
};

/// Any edit. Undoing it also returns to the variant that it was made in, so that the user sees what changes.
class Document::Step : public QUndoCommand {
public:
    Step(Document& document, const QString& text, std::shared_ptr<const Snapshot> after, int variantAfter)
        : QUndoCommand(text), m_document(document), m_before(document.m_snapshot), m_after(std::move(after)),
          m_variantBefore(document.variantId(document.m_variant)), m_variantAfter(variantAfter)
    {
    }

    void undo() override { m_document.restore(m_before, m_variantBefore); }
    void redo() override { m_document.restore(m_after, m_variantAfter); }

private:
    Document& m_document;
    std::shared_ptr<const Snapshot> m_before;
    std::shared_ptr<const Snapshot> m_after;
    int m_variantBefore;
    int m_variantAfter;
};

Document::Document(QObject* parent) : QObject(parent), m_undoStack(new QUndoStack(this))
{
    m_undoStack->setUndoLimit(1000); // Each step holds a whole study.
    connect(m_undoStack, &QUndoStack::cleanChanged, this, &Document::fileStateChanged);
    reset({});
}

Document::~Document()
{
    m_undoStack->disconnect();
}

void Document::reset(Study study, const QString& filePath)
{
    m_study = std::move(study);
    m_variantIds.clear();
    m_results.clear();
    m_replays.clear();
    for (const Variant& variant : m_study.variants) {
        m_variantIds.push_back(++m_lastVariantId);
        m_results[m_lastVariantId] = variant.result;
    }
    m_snapshot = std::make_shared<Snapshot>(m_study, m_variantIds);
    m_variant = 0;
    m_filePath = filePath;
    m_unsavedOutsideUndo = false;
    m_selection = {};
    m_stage = Stage::After;
    refresh(true);
    m_undoStack->clear();
    emit studyChanged();
    emit fileStateChanged();
}

bool Document::isModified() const
{
    return m_unsavedOutsideUndo || !m_undoStack->isClean();
}

void Document::markSaved(const QString& filePath)
{
    m_filePath = filePath;
    m_unsavedOutsideUndo = false;
    m_undoStack->setClean();
    emit fileStateChanged();
}

void Document::markModified()
{
    m_unsavedOutsideUndo = true;
    emit fileStateChanged();
}

void Document::setVariantIndex(int index)
{
    if (index != m_variant && index >= 0 && index < count(m_study.variants)) {
        m_variant = index;
        refresh();
    }
}

int Document::variantIndexOf(int id) const
{
    const auto found = std::ranges::find(m_variantIds, id);
    return found == m_variantIds.end() ? -1 : static_cast<int>(found - m_variantIds.begin());
}

const std::vector<Problem>& Document::problems() const
{
    if (!m_problems) {
        m_problems = checkInputs(*m_inputs);
        for (const QString& message : m_unfitChanges) {
            m_problems->push_back(
                {Severity::Warning, {}, -1, {}, tr("A change of this variant is left out: %1").arg(message)});
        }
    }
    return *m_problems;
}

std::optional<QString> Document::edit(const QString& text, const std::function<void(Inputs&)>& change)
{
    Study study = m_study;
    QStringList losers;
    try {
        Inputs edited = *m_inputs;
        change(edited);
        if (edited == *m_inputs) {
            return std::nullopt;
        }
        losers = recordEdit(study, m_variant, *m_inputs, edited);
    } catch (const InputError& error) {
        return error.message();
    }
    commit(text, std::move(study));
    if (!losers.isEmpty()) {
        emit notice(tr("Changes to what is now gone were dropped from: %1. Undo brings them back.")
                        .arg(losers.join(QStringLiteral(", "))));
    }
    return std::nullopt;
}

std::optional<QString> Document::editStudy(const QString& text, const std::function<void(Study&)>& change)
{
    Study study = m_study;
    try {
        change(study);
    } catch (const InputError& error) {
        return error.message();
    }
    if (study.variants.empty()) {
        return tr("A study needs at least one variant.");
    }
    if (indexByName(study.variants).size() != count(study.variants) || findNamed(study.variants, {}) != nullptr) {
        return tr("Each variant needs a name of its own.");
    }
    commit(text, std::move(study));
    return std::nullopt;
}

void Document::commit(const QString& text, Study study)
{
    const auto oldPositions = indexByName(m_study.variants);

    std::vector<int> ids;
    int current = variantId(m_variant);
    for (const Variant& variant : study.variants) {
        int position = oldPositions.value(variant.name, -1);
        if (position < 0 && ids.size() < m_study.variants.size() && study.variants.size() >= m_study.variants.size() &&
            findNamed(study.variants, m_study.variants[ids.size()].name) == nullptr) {
            position = count(ids); // Renamed.
        }
        const int id = position < 0 ? ++m_lastVariantId : m_variantIds[position];
        if (position < 0) {
            current = id;
        }
        if (m_results[id] != variant.result) {
            m_results[id] = variant.result;
            m_replays.erase(id);
        }
        ids.push_back(id);
    }
    m_undoStack->push(new Step(*this, text, std::make_shared<Snapshot>(std::move(study), std::move(ids)), current));
}

void Document::restore(const std::shared_ptr<const Snapshot>& snapshot, int variantId)
{
    m_snapshot = snapshot;
    m_study = snapshot->study;
    m_variantIds = snapshot->variantIds;
    for (int index = 0; index < count(m_variantIds); ++index) {
        m_study.variants[index].result = m_results[m_variantIds[index]];
    }
    const int index = variantIndexOf(variantId);
    m_variant = index >= 0 ? index : std::min(m_variant, count(m_variantIds) - 1);
    refresh();
    emit studyChanged();
}

/// Brings all that is derived up to date first, so that every listener sees a consistent document.
void Document::refresh(bool afresh)
{
    QStringList unfit;
    Inputs inputs = fittingInputs(m_study, variant(), &unfit);
    const bool otherInputs = afresh || inputs != *m_inputs || unfit != m_unfitChanges;
    const int oldPeriod = m_period;
    const Selection oldSelection = m_selection;
    if (otherInputs) {
        m_inputs = std::make_shared<const Inputs>(std::move(inputs));
        m_unfitChanges = unfit;
        m_problems.reset();
        const auto oldCount = m_periods.size();
        m_periods = operatingPeriods(*m_inputs);
        if (afresh || m_periods.size() != oldCount) {
            m_period = peakPeriod(m_periods);
        }
        dropMissingFromSelection();
    }
    const bool outOfDate = result() && !sameProblem(*result()->inputs, *m_inputs);
    const bool otherResult = afresh || result() != m_announcedResult || outOfDate != m_outOfDate;
    m_announcedResult = result();
    m_outOfDate = outOfDate;
    const bool trialEnds = m_trial && (otherResult || !sameProblem(*m_trial->inputs, *m_inputs));
    if (trialEnds) {
        m_trial.reset();
    }
    if (otherInputs || otherResult) {
        m_moment.reset();
    }

    if (afresh) {
        emit wasReset();
    }
    if (otherInputs) {
        emit inputsChanged();
    }
    if (otherResult) {
        emit resultChanged();
    }
    emit variantsChanged();
    if (afresh || m_period != oldPeriod) {
        emit periodChanged();
    }
    if (afresh || m_selection != oldSelection) {
        emit selectionChanged();
    }
    if (afresh) {
        emit stageChanged();
    }
    if (trialEnds) {
        emit trialChanged();
    }
    if (otherInputs || otherResult) {
        emit momentChanged();
    }
}

void Document::dropMissingFromSelection()
{
    const auto keepThoseIn = [](QStringList& names, const auto& list) {
        if (!names.isEmpty()) {
            const auto index = indexByName(list);
            names.removeIf([&](const QString& name) { return !index.contains(name); });
        }
    };
    keepThoseIn(m_selection.buses, m_inputs->feeder.buses);
    keepThoseIn(m_selection.lines, m_inputs->feeder.lines);
}

void Document::duplicateVariant(const QString& name)
{
    editStudy(tr("Add variant"), [&](Study& study) {
        Variant copy = variant();
        copy.name = unusedName(study.variants, name);
        copy.description.clear();
        study.variants.push_back(std::move(copy));
    });
}

void Document::pin(const Device& device)
{
    edit(tr("Pin device"), [device](Inputs& inputs) {
        std::erase(inputs.forbidden, Ban{device.type, device.site});
        if (std::ranges::find(inputs.pinned, device) == inputs.pinned.end()) {
            inputs.pinned.push_back(device);
        }
    });
}

void Document::unpin(const Device& device)
{
    edit(tr("Unpin device"), [device](Inputs& inputs) { std::erase(inputs.pinned, device); });
}

void Document::forbid(const QString& type, const QString& site)
{
    edit(tr("Forbid site"), [ban = Ban{type, site}](Inputs& inputs) {
        std::erase_if(inputs.pinned, [&](const Device& device) {
            return device.site == ban.site && (ban.type.isEmpty() || device.type == ban.type);
        });
        if (std::ranges::find(inputs.forbidden, ban) == inputs.forbidden.end()) {
            inputs.forbidden.push_back(ban);
        }
    });
}

bool Document::isOutOfDate(int variantIndex) const
{
    if (variantIndex == m_variant) {
        return m_outOfDate;
    }
    const Variant& other = m_study.variants[variantIndex];
    return other.result && !sameProblem(*other.result->inputs, fittingInputs(m_study, other));
}

void Document::setResult(int variantIndex, std::shared_ptr<const Result> result, std::shared_ptr<const Replay> replay)
{
    m_study.variants[variantIndex].result = result;
    m_results[variantId(variantIndex)] = std::move(result);
    m_replays[variantId(variantIndex)] = std::move(replay);
    refresh();
    markModified();
}

const std::vector<powerflow::Flow>& Document::flows(int variantIndex, Stage stage) const
{
    auto& replay = m_replays[variantId(variantIndex)];
    if (!replay) {
        const auto& solved = m_study.variants[variantIndex].result;
        replay = solved ? Replay::of(*solved) : std::make_shared<Replay>();
    }
    return stage == Stage::Before ? replay->before : replay->after;
}

void Document::select(const Selection& selection)
{
    const Selection old = m_selection;
    m_selection = selection;
    dropMissingFromSelection();
    if (m_selection != old) {
        emit selectionChanged();
    }
}

void Document::setPeriod(int period)
{
    if (period != m_period && period >= 0 && period < count(m_periods)) {
        m_period = period;
        m_moment.reset();
        emit periodChanged();
        emit momentChanged();
    }
}

void Document::setStage(Stage stage)
{
    if (std::exchange(m_stage, stage) != stage) {
        m_moment.reset();
        emit stageChanged();
        emit momentChanged();
    }
}

void Document::setTrial(std::shared_ptr<const Result> trial)
{
    if (trial != m_trial) {
        m_trial = std::move(trial);
        m_moment.reset();
        emit trialChanged();
        emit momentChanged();
    }
}

const Moment& Document::moment() const
{
    if (m_moment) {
        return *m_moment;
    }
    const auto shown = m_trial ? m_trial : result();
    Moment moment;
    if (shown && (m_trial || !m_outOfDate)) {
        moment =
            solvedMoment(inputs(), m_periods, m_stage == Stage::After ? shown->planned : shown->baseline, m_period);
    } else if (m_stage == Stage::Before) {
        moment = liveMoment(inputs(), m_periods, m_period, {});
    } else {
        const Plan plan = shown ? planWithPins(*shown, inputs()) : inputs().pinned;
        moment = liveMoment(inputs(), m_periods, m_period, plan, shown ? &shown->planned : nullptr);
        moment.planOutOfDate = shown != nullptr;
    }
    m_moment = std::make_shared<const Moment>(std::move(moment));
    return *m_moment;
}

} // namespace feederplan::ui
