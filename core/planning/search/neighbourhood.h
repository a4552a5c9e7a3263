#pragma once

#include "core/planning/search/moves.h"
#include "core/planning/search/plan_book.h"

namespace feederplan::planning {

/// The moves from one build that could bring its merit below a goal, the most promising first.
class Neighbourhood {
public:
    /// The pool must be centred on `from`. It may learn between calls of `next`.
    /// A move that could save no more than `trustedSaving` must also be expected to reach the goal.
    Neighbourhood(const PlanBook& book, const CutPool& pool, const Priced& from, double goal, double trustedSaving);
    std::optional<Move> next();

private:
    struct Candidate {
        double estimate = 0; ///< Of the merit after it.
        Move move;
        int order = 0;
        int lookedAt = -1; ///< The turn in which the estimate was made.

        /// For a heap with the lowest estimate on top.
        bool operator<(const Candidate& other) const
        {
            return std::tie(estimate, order) > std::tie(other.estimate, other.order);
        }
    };

    [[nodiscard]] double quickChange(const Move& move) const;
    [[nodiscard]] bool promises(double change) const { return m_owned + m_pool.boundAtCentre() + change < m_goal; }
    [[nodiscard]] bool surelyBreaksRule(const Move& move);
    [[nodiscard]] bool allows(const Move& move) const;
    void consider(const Move& move, double change);
    void makeRoomFor(const Purchase& addition);
    void payFor(const Move& wanted);
    void addPairs(std::vector<Candidate> moves);
    Candidate pop();
    void lookAtNextBatch(int size);

    const Problem& m_problem;
    ThreadPool& m_threads;
    const CutPool& m_pool;
    const Build& m_build;
    double m_goal;
    double m_trustedSaving;
    double m_owned;
    double m_slack;             ///< What whole capacitor steps add to the cuts here, and so about as much after a move.
    std::vector<double> m_used; ///< By rule.
    std::vector<double> m_extra; ///< Scratch for the same, all 0 between moves.
    std::vector<Candidate> m_heap;
    std::vector<Move> m_reshapings;
    int m_turn = 0;
};

} // namespace feederplan::planning
