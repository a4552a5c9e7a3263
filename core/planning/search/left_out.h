#pragma once

#include "core/planning/search/master.h"
#include "core/planning/search/plan_book.h"

#include <set>

namespace feederplan::planning {

/// The builds that have left the master although their switching was not searched in full. Each has a bound of its own.
class LeftOut {
public:
    /// `known` has such bounds on operation alone, from earlier searches too. This one adds to them.
    LeftOut(PlanBook& book, Master& master, std::map<Build, double>& known)
        : m_book(book), m_master(master), m_known(known)
    {
    }

    /// Whether the build now has a bound better than the master's, so that the caller may exclude it.
    bool bound(const Build& build, double byMaster);
    /// Excludes those whose known bound proves the gap.
    void leaveOutKnown();
    /// Bounds and excludes the best build, if the master's cuts fall short there.
    void leaveOutBest();

    /// No build that has left has less merit.
    [[nodiscard]] double least() const { return m_least; }
    /// Some build that looks cheap to the master has no better bound, so the gap cannot close.
    [[nodiscard]] bool hasUnbounded() const { return !m_unbounded.empty(); }

private:
    PlanBook& m_book;
    Master& m_master;
    std::map<Build, double>& m_known;
    std::set<Build> m_gone;
    std::set<Build> m_unbounded;
    double m_least = milp::infinity;
};

} // namespace feederplan::planning
