#include "core/planning/operation/evaluator.h"

#include "core/planning/operation/effort.h"
#include "core/planning/operation/switching.h"
#include "core/planning/operation/switching_bound.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"

#include <numeric>

namespace feederplan::planning {

namespace {

/// Enough to keep the cores busy, and few enough for the master.
constexpr int wantedChunks = 24;
constexpr std::size_t maxSeenBytes = 120'000'000;

/// Gives each day its switch states, reusing the last ones where nothing has changed.
class DayRunner {
public:
    DayRunner(const Problem& problem, const YearNetwork& year, const Capacity& capacity, const Prices& prices)
        : dispatcher(problem, capacity, prices), m_problem(problem), m_year(year), m_capacity(capacity)
    {
    }

    /// Returns whether no configuration was left untried.
    bool run(const OperatingDay& day, bool transport)
    {
        const std::vector<int> islands = islandCandidates(m_problem, day, m_capacity);
        if (m_problem.reconfigures && !transport) {
            return dispatchWithSwitching(m_problem, m_year, day, islands, dispatcher);
        }
        if (!m_topology || day.linesOut != m_linesOut || islands != m_islands) {
            m_linesOut = day.linesOut;
            m_islands = islands;
            m_topology = transport ? transportTopology(m_problem, m_year, day, islands)
                                   : std::make_shared<Topology>(m_year, m_year.network,
                                                                startingConfiguration(m_problem, m_year, day), islands);
        }
        dispatcher.dispatch(day, {&m_topology, 1});
        return true;
    }

    Dispatcher dispatcher;

private:
    const Problem& m_problem;
    const YearNetwork& m_year;
    const Capacity& m_capacity;
    TopologyPtr m_topology;
    std::vector<int> m_linesOut;
    std::vector<int> m_islands;
};

} // namespace

struct Evaluator::Task {
    int year = 1;
    const Capacity& capacity;
    const YearNetwork& network;
    Depth depth = Depth::Relaxed;
    const milp::ShouldStop& shouldStop;
    std::vector<PeriodRecord>* records = nullptr;
    bool withVoltages = false;
    double blendPrice = 0; ///< Mix in this share of the dispatch at this emission price.
    double blendShare = 0;
};

/// A year, or a chunk of one, at one emission price. Its cost leaves that price out; its cuts have it in.
struct Evaluator::Pass : YearEvaluation {
    double emissionPrice = 0;
    double emissionsT = 0;
};

Value& Value::operator+=(const Value& other)
{
    cost += other.cost;
    penalty += other.penalty;
    steering += other.steering;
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

Evaluator::Pass Evaluator::runChunk(const Task& task, const Chunk& chunk, double emissionPrice) const
{
    DayRunner runner(m_problem, task.network, task.capacity, {m_penalty, emissionPrice});
    DayRunner other(m_problem, task.network, task.capacity, {m_penalty, task.blendPrice});
    Dispatcher& dispatcher = runner.dispatcher;
    const double ofYear = yearWeight(m_problem.inputs.economics, task.year);
    const double effortBefore = std::exchange(effort, 0);
    Pass pass;
    if (task.depth != Depth::Whole) {
        pass.cuts.push_back({chunk.group, 0, std::vector<double>(task.capacity.size())});
    }
    for (int index = chunk.firstDay; index < chunk.endDay && !(task.shouldStop && task.shouldStop()); ++index) {
        const OperatingDay& day = m_problem.days[index];
        pass.isExhaustive = runner.run(day, task.depth == Depth::Transport) && pass.isExhaustive;
        const PricedDay priced{day, dispatcher.moments(), task.capacity, ofYear * day.hours};
        if (task.depth == Depth::Whole) {
            dispatcher.makeWhole();
        } else {
            (task.depth == Depth::Relaxed ? addTangentCut : addTransportCut)(m_problem, priced, pass.cuts.front());
            pass.isWhole = pass.isWhole && dispatcher.isWhole();
        }
        if (task.blendShare > 0) {
            other.run(day, false);
            other.dispatcher.makeWhole();
            dispatcher.blend(other.dispatcher, task.blendShare);
        }
        for (int step = 0; step < day.steps; ++step) {
            const Moment& moment = dispatcher.moments()[step];
            pass.value += {priced.weight * (moment.cost - emissionPrice * moment.emissionsT),
                           priced.weight * moment.penalty, priced.weight * moment.steering};
            pass.emissionsT += day.hours * moment.emissionsT;
            if (task.records != nullptr) {
                (*task.records)[day.firstPeriod + step] = PeriodRecord(moment, task.withVoltages);
            }
        }
    }
    m_work += static_cast<std::int64_t>(std::exchange(effort, effortBefore));
    return pass;
}

Evaluator::Pass Evaluator::runPass(const Task& task, double emissionPrice) const
{
    const std::vector<Chunk>& chunks = m_chunks[task.year - 1];
    std::vector<Pass> parts(chunks.size());
    m_pool.forEach(count(chunks), [&](int index) { parts[index] = runChunk(task, chunks[index], emissionPrice); });
    Pass pass;
    pass.emissionPrice = emissionPrice;
    for (Pass& part : parts) {
        pass.value += part.value;
        pass.emissionsT += part.emissionsT;
        pass.isWhole = pass.isWhole && part.isWhole;
        pass.isExhaustive = pass.isExhaustive && part.isExhaustive;
        if (!pass.cuts.empty() && pass.cuts.back().group == part.cuts.front().group) {
            pass.cuts.back() += part.cuts.front();
        } else if (!part.cuts.empty()) {
            pass.cuts.push_back(std::move(part.cuts.front()));
        }
    }
    if (emissionPrice > 0 && !pass.cuts.empty()) {
        pass.cuts.front().constant -=
            yearWeight(m_problem.inputs.economics, task.year) * emissionPrice * *m_problem.emissionCapT;
    }
    return pass;
}

// Finds the price of emissions at which the year just meets its cap, between one that is too low and one too high.
YearEvaluation Evaluator::meetEmissionCap(Task task, Pass loose) const
{
    constexpr int maxPasses = 12;
    const double capT = *m_problem.emissionCapT;
    const double weight = yearWeight(m_problem.inputs.economics, task.year);
    Pass strict = runPass(task, m_penalty / 10);
    YearEvaluation result{strict.value, strict.isWhole && loose.isWhole, strict.isExhaustive, loose.cuts};
    result.cuts.insert(result.cuts.end(), strict.cuts.begin(), strict.cuts.end());
    if (strict.emissionsT > capT) {
        result.value.penalty += weight * strict.emissionPrice * (strict.emissionsT - capT);
        return result;
    }
    const auto looseShare = [&] {
        return std::max(0.0, (capT * (1 - 1e-6) - strict.emissionsT) / (loose.emissionsT - strict.emissionsT));
    };
    for (int round = 0; round < maxPasses; ++round) {
        const double slope =
            (strict.value.merit() - loose.value.merit()) / (weight * (loose.emissionsT - strict.emissionsT));
        Pass pass = runPass(task, std::clamp(slope, loose.emissionPrice, strict.emissionPrice));
        const double gain = loose.value.merit() - pass.value.merit() +
                            weight * pass.emissionPrice * (loose.emissionsT - pass.emissionsT);
        result.cuts.insert(result.cuts.end(), pass.cuts.begin(), pass.cuts.end());
        (pass.emissionsT > capT ? loose : strict) = std::move(pass);
        if (gain < 2e-6 * std::abs(strict.value.cost)) {
            break;
        }
    }
    result.value = strict.value;
    result.value.cost += looseShare() * (loose.value.cost - strict.value.cost);
    if (task.records != nullptr) {
        task.blendPrice = loose.emissionPrice;
        task.blendShare = looseShare();
        if (runPass(task, strict.emissionPrice).emissionsT > capT) {
            task.blendShare = 0;
            result.value = runPass(task, strict.emissionPrice).value;
        }
    }
    return result;
}

YearEvaluation Evaluator::runYear(Task task) const
{
    Pass pass = runPass(task, 0);
    if (pass.emissionsT > m_problem.emissionCapT.value_or(milp::infinity) * (1 + 1e-9)) {
        return meetEmissionCap(task, std::move(pass));
    }
    return {pass.value, pass.isWhole, pass.isExhaustive, std::move(pass.cuts)};
}

std::optional<Evaluation> Evaluator::evaluate(const std::vector<Capacity>& capacities, Depth depth,
                                              const milp::ShouldStop& shouldStop)
{
    if (seen.bytes > maxSeenBytes) {
        seen = {};
    }
    Evaluation evaluation;
    evaluation.years.resize(capacities.size());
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
        if (known != seen.years.end()) {
            evaluation.years[index] = known->second;
        } else {
            fresh.push_back(index);
        }
    }
    m_pool.forEach(count(fresh), [&](int at) {
        const int index = fresh[at];
        const YearNetwork network(m_problem, capacities[index]);
        evaluation.years[index] =
            std::make_shared<YearEvaluation>(runYear({index + 1, capacities[index], network, depth, shouldStop}));
    });
    if (shouldStop && shouldStop()) {
        return std::nullopt;
    }
    for (const int index : fresh) {
        seen.add(std::move(keys[index]), evaluation.years[index]);
    }
    for (const auto& year : evaluation.years) {
        evaluation.value += year->value;
        evaluation.isWhole = evaluation.isWhole && year->isWhole;
        evaluation.isExhaustive = evaluation.isExhaustive && year->isExhaustive;
    }
    return evaluation;
}

std::optional<double> Evaluator::boundOverSwitching(const std::vector<Capacity>& capacities, double goal,
                                                    const milp::ShouldStop& shouldStop)
{
    const auto byGroup = [&](Depth depth) {
        std::vector<double> values(groups(), -milp::infinity);
        for (const auto& year : evaluate(capacities, depth, shouldStop).value_or(Evaluation()).years) {
            for (const Cut& cut : year->cuts) {
                values[cut.group] = std::max(values[cut.group], cut.at(capacities[yearOfGroup(cut.group) - 1]));
            }
        }
        return values;
    };
    std::vector<double> bounds = byGroup(Depth::Transport);
    const std::vector<double> operated = byGroup(Depth::Relaxed);
    const auto raise = [&](int group) {
        const int year = yearOfGroup(group);
        double sum = 0;
        for (const Chunk& chunk : m_chunks[year - 1]) {
            for (int index = chunk.firstDay; chunk.group == group && index < chunk.endDay; ++index) {
                const OperatingDay& day = m_problem.days[index];
                sum +=
                    yearWeight(m_problem.inputs.economics, year) * day.hours *
                    switchingBound(m_problem, capacities[year - 1], day, m_pool, shouldStop).value_or(-milp::infinity);
            }
        }
        bounds[group] = std::max(bounds[group], sum);
    };
    std::vector<int> order(groups());
    std::iota(order.begin(), order.end(), 0);
    const auto stopped = [&] { return shouldStop && shouldStop(); };
    if (!stopped()) {
        std::ranges::stable_sort(order, {}, [&](int group) { return bounds[group] - operated[group]; });
    }
    // In batches of a fixed size, so that the answer does not depend on the number of threads.
    constexpr int batch = 4;
    const auto total = [&] { return std::accumulate(bounds.begin(), bounds.end(), 0.0); };
    for (int first = 0; first < groups() && total() < goal && !stopped(); first += batch) {
        m_pool.forEach(std::min(batch, groups() - first), [&](int at) { raise(order[first + at]); });
    }
    return stopped() ? std::nullopt : std::optional(total());
}

Recording Evaluator::record(const std::vector<Capacity>& capacities, bool withVoltages,
                            const milp::ShouldStop& shouldStop)
{
    Recording recording{std::vector<PeriodRecord>(m_problem.periods.size())};
    std::vector<Value> values(capacities.size());
    m_pool.forEach(count(capacities), [&](int index) {
        const YearNetwork network(m_problem, capacities[index]);
        values[index] =
            runYear({index + 1, capacities[index], network, Depth::Whole, shouldStop, &recording.periods, withVoltages})
                .value;
    });
    for (const Value& value : values) {
        recording.value += value;
    }
    return shouldStop && shouldStop() ? Recording() : std::move(recording);
}

} // namespace feederplan::planning
