#pragma once

#include "core/study/catalog.h"
#include "core/study/feeder.h"
#include "core/study/profiles.h"
#include "core/study/settings.h"

namespace feederplan {

/// Everything that the planner reads.
struct Inputs {
    Feeder feeder;
    std::vector<Conductor> conductors;
    Catalog catalog;
    Plan existing; ///< Already there: operated and kept up, but not bought.
    Plan pinned;   ///< Bought in every plan, exactly so. The site gets no more of that type.
    std::vector<Ban> forbidden;
    Profiles profiles;
    std::vector<Budget> budgets;
    Limits limits;
    Switching switching;
    Economics economics;
    SolverSettings solver;

    bool operator==(const Inputs&) const = default;
};

/// Whether a result for one holds for the other: places on the diagram and solver settings do not count.
bool sameProblem(const Inputs& a, const Inputs& b);

/// The line as it is after a purchase of a line or switch type.
Line lineAfter(const Inputs& inputs, const Line& line, const DeviceType& type);

/// The feeder with the lines, switches and substation capacity that `existing` and `plan` have by `year`.
Feeder feederInYear(const Inputs& inputs, const Plan& plan, int year);

} // namespace feederplan
