#pragma once

#include "core/milp/coin.h"
#include "core/planning/operation/day_bound.h"
#include "core/planning/operation/record.h"
#include "core/planning/thread_pool.h"

#include <atomic>
#include <map>

namespace feederplan::planning {

/// The search minimises `merit`.
struct Value {
    double cost = 0;
    double penalty = 0;

    [[nodiscard]] double merit() const { return cost + penalty; }
    [[nodiscard]] bool feasible() const { return penalty == 0; }
    Value& operator+=(const Value& other);
};

enum class Depth {
    Relaxed,   ///< With tangent cuts.
    Whole,     ///< As it can really be operated.
    Transport, ///< With the cuts that hold however lines are switched. Its value means nothing.
    Bounding   ///< Only true bounds. Its value means nothing.
};

/// Asks for true bounds beside an evaluation.
struct BoundRequest {
    std::span<const CapacityRange> ranges; ///< By year.
    Thoroughness thoroughness = Thoroughness::Quick;
    /// By year, then resource: how many sites it takes, in fractions. Without them, no cut has slopes for sites.
    std::vector<std::vector<double>> sites;
};

struct YearEvaluation {
    Value value;
    bool isWhole = true;      ///< No rounding was needed, or it is done.
    bool isExhaustive = true; ///< No configuration was left untried.
    std::vector<Cut> cuts;
};

struct Evaluation {
    Value value; ///< Of operation alone.
    bool isWhole = true;
    bool isExhaustive = true;
    std::vector<std::shared_ptr<const YearEvaluation>> years;
    std::vector<Bounds> bounds; ///< By year, where they were asked for.
};

struct Recording {
    std::vector<PeriodRecord> periods; ///< Empty after a stop.
    Value value;
};

/// Whether limits are missed by so much that no higher penalty would help.
bool isHopeless(const Problem& problem, const Value& value);

/// The years that have been operated at one penalty, by year, depth and the capacities that are not 0.
struct SeenYears {
    using Key = std::tuple<int, Depth, std::vector<std::pair<int, double>>>;

    std::map<Key, std::shared_ptr<const YearEvaluation>> years;
    std::size_t bytes = 0;

    void add(Key key, std::shared_ptr<const YearEvaluation> year);
};

/// Operates all years on all cores. Days are split into fixed chunks, so the answer does not depend on the number of
/// threads. A year that has been seen with the same capacities is not operated again.
class Evaluator {
public:
    Evaluator(const Problem& problem, ThreadPool& pool);

    /// `capacities` is by year. The last two depths need a request. None after a stop.
    std::optional<Evaluation> evaluate(const std::vector<Capacity>& capacities, Depth depth,
                                       const milp::ShouldStop& shouldStop, const BoundRequest* request = nullptr);
    /// The whole operation period by period.
    Recording record(const std::vector<Capacity>& capacities, const milp::ShouldStop& shouldStop);

    /// The days of a group, as positions in the problem's.
    [[nodiscard]] std::pair<int, int> daysOfGroup(int group) const;

    [[nodiscard]] ThreadPool& threads() const { return m_pool; }
    /// The `effort` spent so far, on all threads.
    [[nodiscard]] double work() const { return static_cast<double>(m_work); }
    [[nodiscard]] double penalty() const { return m_penalty; }
    /// Cuts made before stay valid if it rises.
    void setPenalty(double penalty);

    /// Each cut bounds one group of days.
    [[nodiscard]] int groups() const { return count(m_groupYear); }
    [[nodiscard]] int yearOfGroup(int group) const { return m_groupYear[group]; }

    SeenYears seen; ///< It may be given those of another study with the same operation.

private:
    struct Chunk {
        int firstDay = 0;
        int endDay = 0;
        int group = 0;
    };
    struct Task;
    struct Pass;

    [[nodiscard]] Pass runChunk(const Task& task, const Chunk& chunk, double emissionPrice) const;
    [[nodiscard]] Pass runPass(const Task& task, double emissionPrice) const;
    [[nodiscard]] Pass runYear(const Task& task) const;
    [[nodiscard]] Pass meetEmissionCap(Task task, Pass loose) const;

    const Problem& m_problem;
    ThreadPool& m_pool;
    double m_penalty;
    mutable std::atomic<std::int64_t> m_work = 0;
    std::vector<std::vector<Chunk>> m_chunks; ///< By year less 1.
    std::vector<int> m_groupYear;
};

/// Emissions may be this far above a cap, which is rounding.
double emissionToleranceT(double capT);

/// By year, with the existing devices.
std::vector<Capacity> capacitiesOf(const Problem& problem, const Build& build);

} // namespace feederplan::planning
