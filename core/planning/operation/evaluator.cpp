#include "core/planning/operation/evaluator.h"

#include "core/planning/operation/day_runner.h"
#include "core/planning/operation/effort.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"

namespace feederplan::planning {

namespace {

/// Enough to keep the cores busy, and few enough for the master.
constexpr int wantedChunks = 24;
constexpr std::size_t maxSeenBytes = 120'000'000;

bool relaxesShedding(const Problem& problem, bool isForBounds, Thoroughness thoroughness)
{
    const Limits& limits = problem.inputs.limits;
    return isForBounds && thoroughness == Thoroughness::Quick && problem.shedsForLimits &&
           (limits.powerFactorLagging || limits.powerFactorLeading);
}

} // namespace

struct Evaluator::Task {
    int year = 1;
    const Capacity& capacity;
    const YearNetwork& network;
    Depth depth = Depth::Relaxed;
    const milp::ShouldStop& shouldStop;
    std::vector<PeriodRecord>* records = nullptr;
    const CapacityRange* range = nullptr; ///< Where true bounds are wanted.
    Thoroughness thoroughness = Thoroughness::Quick;
    std::span<const double> sites;
    double blendPrice = 0; ///< Mix in this share of the dispatch at this emission price.
    double blendShare = 0;
};

/// A year, or a chunk of one, at one emission price. Its cost leaves that price out; its cuts have it in.
struct Evaluator::Pass : YearEvaluation {
    double emissionPrice = 0;
    double emissionsT = 0;
    Bounds bounds;
    Cut emissions; ///< Above 0 only where the cap cannot be kept.
};

double emissionToleranceT(double capT)
{
    return 1e-9 * (std::abs(capT) + 1);
}

Value& Value::operator+=(const Value& other)
{
    cost += other.cost;
    penalty += other.penalty;
    return *this;
}

bool isHopeless(const Problem& problem, const Value& value)
{
    return value.penalty > 20 * typicalMerit(problem);
}

void SeenYears::add(Key key, std::shared_ptr<const YearEvaluation> year)
{
    bytes += 200 + 16 * std::get<2>(key).size();
    for (const Cut& cut : year->cuts) {
        bytes += 8 * cut.slope.size();
    }
    years.emplace(std::move(key), std::move(year));
}

std::vector<Capacity> capacitiesOf(const Problem& problem, const Build& build)
{
    std::vector<Capacity> capacities;
    for (int year = 1; year <= problem.years(); ++year) {
        capacities.push_back(capacityIn(problem, build, year));
    }
    return capacities;
}

Evaluator::Evaluator(const Problem& problem, ThreadPool& pool)
    : m_problem(problem), m_pool(pool), m_penalty(problem.firstPenalty), m_chunks(problem.years())
{
    // A cap ties the days of a year together.
    const bool capped = problem.inputs.limits.maxEmissionsT || problem.inputs.limits.maxEmissionsFraction;
    for (int year = 1; year <= problem.years(); ++year) {
        const auto days = std::ranges::equal_range(problem.days, year, {}, &OperatingDay::year);
        const int first = static_cast<int>(days.begin() - problem.days.begin());
        const int chunks = std::min(count(days), std::max(2, (wantedChunks + problem.years() - 1) / problem.years()));
        for (int chunk = 0; chunk < chunks; ++chunk) {
            if (chunk == 0 || !capped) {
                m_groupYear.push_back(year);
            }
            m_chunks[year - 1].push_back(
                {first + count(days) * chunk / chunks, first + count(days) * (chunk + 1) / chunks, groups() - 1});
        }
    }
}

void Evaluator::setPenalty(double penalty)
{
    if (std::exchange(m_penalty, penalty) != penalty) {
        seen = {};
    }
}

std::pair<int, int> Evaluator::daysOfGroup(int group) const
{
    const auto chunks = std::ranges::equal_range(m_chunks[yearOfGroup(group) - 1], group, {}, &Chunk::group);
    return {chunks.front().firstDay, chunks.back().endDay};
}

Evaluator::Pass Evaluator::runChunk(const Task& task, const Chunk& chunk, double emissionPrice) const
{
    const Prices prices{m_penalty, emissionPrice, relaxesShedding(m_problem, task.range != nullptr, task.thoroughness)};
    DayRunner runner(m_problem, task.network, prices, task.shouldStop);
    DayRunner other(m_problem, task.network, {m_penalty, task.blendPrice}, task.shouldStop);
    std::optional<DayBounder> bounder;
    if (task.range != nullptr) {
        bounder.emplace(m_problem, task.network, *task.range, prices, task.thoroughness, task.sites, chunk.group);
    }
    const double ofYear = yearWeight(m_problem.inputs, task.year);
    const double effortBefore = std::exchange(effort, 0);
    const bool operates = task.depth == Depth::Relaxed || task.depth == Depth::Whole;
    Pass pass;
    if (task.depth == Depth::Relaxed) {
        pass.cuts.push_back({chunk.group, 0, std::vector<double>(task.capacity.size())});
    }
    for (int index = chunk.firstDay; index < chunk.endDay && !(task.shouldStop && task.shouldStop()); ++index) {
        const OperatingDay& day = m_problem.days[index];
        Dispatcher* dispatcher =
            bounder ? &runner.bound(day, *bounder, *task.range, task.depth == Depth::Transport) : nullptr;
        if (operates) {
            dispatcher = &runner.operate(day);
            pass.isExhaustive = pass.isExhaustive && runner.wasExhaustive();
        }
        if (task.depth == Depth::Whole) {
            dispatcher->makeWhole();
        } else if (operates) {
            addTangentCut(m_problem, {day, dispatcher->moments(), task.capacity, ofYear * day.hours},
                          pass.cuts.front());
            pass.isWhole = pass.isWhole && dispatcher->isWhole();
        }
        if (task.blendShare > 0) {
            Dispatcher& blended = other.operate(day);
            blended.makeWhole();
            dispatcher->blend(blended, task.blendShare);
        }
        for (int step = 0; step < day.steps; ++step) {
            const Moment& moment = dispatcher->moments()[step];
            const double hours = moment.period->hoursPerYear;
            pass.value += {ofYear * hours * (moment.cost - moment.steering - emissionPrice * moment.emissionsT),
                           ofYear * day.hours * moment.penalty};
            pass.emissionsT += hours * moment.emissionsT;
            if (task.records != nullptr) {
                (*task.records)[day.firstPeriod + step] = PeriodRecord(moment);
            }
        }
    }
    if (bounder) {
        pass.bounds = std::move(bounder->result);
        pass.emissions = std::move(bounder->emissions);
    }
    m_work += static_cast<std::int64_t>(std::exchange(effort, effortBefore));
    return pass;
}

Evaluator::Pass Evaluator::runPass(const Task& task, double emissionPrice) const
{
    const std::vector<Chunk>& chunks = m_chunks[task.year - 1];
    std::vector<Pass> parts(chunks.size());
    m_pool.forEach(count(chunks), [&](int index) { parts[index] = runChunk(task, chunks[index], emissionPrice); });
    const auto join = [](std::vector<Cut>& cuts, std::vector<Cut>& more) {
        if (!cuts.empty() && cuts.back().group == more.front().group) {
            cuts.back() += more.front();
        } else if (!more.empty()) {
            cuts.push_back(std::move(more.front()));
        }
        more.clear();
    };
    Pass pass = std::move(parts.front());
    pass.emissionPrice = emissionPrice;
    for (Pass& part : std::span(parts).subspan(1)) {
        pass.value += part.value;
        pass.emissionsT += part.emissionsT;
        pass.isWhole = pass.isWhole && part.isWhole;
        pass.isExhaustive = pass.isExhaustive && part.isExhaustive;
        pass.emissions += part.emissions;
        join(pass.cuts, part.cuts);
        join(pass.bounds.costs, part.bounds.costs);
        join(pass.bounds.bySites, part.bounds.bySites);
        pass.bounds.append(std::move(part.bounds));
    }
    pass.bounds.append({.costs = std::exchange(pass.bounds.bySites, {})});
    if (emissionPrice > 0) {
        const double capT = *m_problem.emissionCapT + emissionToleranceT(*m_problem.emissionCapT);
        const double allowed = yearWeight(m_problem.inputs, task.year) * emissionPrice * capT;
        for (std::vector<Cut>* cuts : {&pass.cuts, &pass.bounds.costs}) {
            std::ranges::for_each(*cuts, [&](Cut& cut) { cut.constant -= allowed; });
        }
        pass.emissions.constant -= allowed;
    }
    return pass;
}

// Finds the price of emissions at which the year just meets its cap, between one that is too low and one too high.
Evaluator::Pass Evaluator::meetEmissionCap(Task task, Pass loose) const
{
    constexpr int maxPasses = 12;
    const double capT = *m_problem.emissionCapT;
    const double allowedT = capT + emissionToleranceT(capT);
    const double weight = yearWeight(m_problem.inputs, task.year);
    Pass result = loose;
    const auto runAt = [&](double price) {
        Pass pass = runPass(task, price);
        result.cuts.insert(result.cuts.end(), pass.cuts.begin(), pass.cuts.end());
        result.isWhole = result.isWhole && pass.isWhole;
        if (task.range != nullptr && pass.emissionsT > allowedT) {
            pass.bounds.excesses.push_back(pass.emissions);
        }
        result.bounds.append(std::move(pass.bounds));
        return pass;
    };
    Pass strict = runAt(m_penalty / 10);
    // A generator that is only a little cleaner than the grid needs a far higher price.
    const auto isGenerator = [&](const Resource& resource) {
        return task.capacity[&resource - m_problem.resources.data()] > 0 &&
               m_problem.typeOf(resource).kind == DeviceKind::Generator;
    };
    if (strict.emissionsT > allowedT && std::ranges::any_of(m_problem.resources, isGenerator)) {
        Pass stricter = runAt(penaltyRise * strict.emissionPrice);
        if (stricter.emissionsT <= allowedT) {
            strict = std::move(stricter);
        } else if (task.records != nullptr) {
            strict = runAt(strict.emissionPrice);
        }
    }
    if (strict.emissionsT > allowedT) {
        result.value = strict.value;
        result.value.penalty += weight * strict.emissionPrice * (strict.emissionsT - capT);
        return result;
    }
    // Mixing two dispatches changes the losses a little, so the mix aims just under the cap.
    const auto looseShare = [&] {
        const double roomT = capT - 1e-6 * std::abs(capT) - strict.emissionsT;
        return std::max(0.0, roomT / (loose.emissionsT - strict.emissionsT));
    };
    for (int round = 0; round < maxPasses; ++round) {
        const double slope =
            (strict.value.merit() - loose.value.merit()) / (weight * (loose.emissionsT - strict.emissionsT));
        Pass pass = runAt(std::clamp(slope, loose.emissionPrice, strict.emissionPrice));
        const double gain = loose.value.merit() - pass.value.merit() +
                            weight * pass.emissionPrice * (loose.emissionsT - pass.emissionsT);
        (pass.emissionsT > allowedT ? loose : strict) = std::move(pass);
        if (gain < 2e-6 * std::abs(strict.value.cost)) {
            break;
        }
    }
    result.value = strict.value;
    result.value.cost += looseShare() * (loose.value.cost - strict.value.cost);
    if (task.records != nullptr || (task.depth == Depth::Whole && looseShare() > 0)) {
        task.blendPrice = loose.emissionPrice;
        task.blendShare = looseShare();
        Pass blended = runPass(task, strict.emissionPrice);
        if (blended.emissionsT > allowedT) {
            task.blendShare = 0;
            blended = runPass(task, strict.emissionPrice);
        }
        result.value = blended.value;
    }
    result.isWhole = result.isWhole && looseShare() == 0;
    return result;
}

Evaluator::Pass Evaluator::runYear(const Task& task) const
{
    Pass pass = runPass(task, 0);
    const std::optional<double> capT = m_problem.emissionCapT;
    return capT && pass.emissionsT > *capT + emissionToleranceT(*capT) ? meetEmissionCap(task, std::move(pass)) : pass;
}

std::optional<Evaluation> Evaluator::evaluate(const std::vector<Capacity>& capacities, Depth depth,
                                              const milp::ShouldStop& shouldStop, const BoundRequest* request)
{
    if (seen.bytes > maxSeenBytes) {
        seen = {};
    }
    Evaluation evaluation;
    evaluation.years.resize(capacities.size());
    evaluation.bounds.resize(request != nullptr ? capacities.size() : 0);
    std::vector<SeenYears::Key> keys;
    std::vector<int> fresh;
    for (int index = 0; index < count(capacities); ++index) {
        auto& [year, keyDepth, sizes] = keys.emplace_back(index + 1, Depth::Relaxed, 0);
        for (int resource = 0; resource < count(capacities[index]); ++resource) {
            if (capacities[index][resource] != 0) {
                sizes.emplace_back(resource, std::round(capacities[index][resource] * 1e10));
            }
        }
        const auto relaxed = seen.years.find(keys.back());
        keyDepth = depth;
        const auto known = depth == Depth::Whole && relaxed != seen.years.end() && relaxed->second->isWhole
                               ? relaxed
                               : seen.years.find(keys.back());
        if (request == nullptr && known != seen.years.end()) {
            evaluation.years[index] = known->second;
        } else {
            fresh.push_back(index);
        }
    }
    m_pool.forEach(count(fresh), [&](int at) {
        const int index = fresh[at];
        const YearNetwork network(m_problem, capacities[index]);
        Task task{index + 1, capacities[index], network, depth, shouldStop};
        if (request != nullptr) {
            task.range = &request->ranges[index];
            task.thoroughness = request->thoroughness;
            task.sites = request->sites.empty() ? std::span<const double>() : request->sites[index];
        }
        Pass pass = runYear(task);
        evaluation.years[index] = std::make_shared<YearEvaluation>(
            pass.value, pass.isWhole, pass.isExhaustive, depth == Depth::Transport ? pass.bounds.costs : pass.cuts);
        if (request != nullptr) {
            evaluation.bounds[index] = std::move(pass.bounds);
        }
    });
    if (shouldStop && shouldStop()) {
        return std::nullopt;
    }
    if (depth == Depth::Bounding) {
        return evaluation;
    }
    const bool isExact =
        depth != Depth::Transport && (request == nullptr || !relaxesShedding(m_problem, true, request->thoroughness));
    for (const int index : isExact ? fresh : std::vector<int>()) {
        seen.add(std::move(keys[index]), evaluation.years[index]);
    }
    for (const auto& year : evaluation.years) {
        evaluation.value += year->value;
        evaluation.isWhole = evaluation.isWhole && year->isWhole;
        evaluation.isExhaustive = evaluation.isExhaustive && year->isExhaustive;
    }
    return evaluation;
}

Recording Evaluator::record(const std::vector<Capacity>& capacities, const milp::ShouldStop& shouldStop)
{
    Recording recording{std::vector<PeriodRecord>(m_problem.periods.size())};
    std::vector<Value> values(capacities.size());
    m_pool.forEach(count(capacities), [&](int index) {
        const YearNetwork network(m_problem, capacities[index]);
        values[index] =
            runYear({index + 1, capacities[index], network, Depth::Whole, shouldStop, &recording.periods}).value;
    });
    for (const Value& value : values) {
        recording.value += value;
    }
    return shouldStop && shouldStop() ? Recording() : std::move(recording);
}

} // namespace feederplan::planning
