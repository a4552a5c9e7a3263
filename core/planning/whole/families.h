#pragma once

#include "core/milp/model.h"
#include "core/planning/model_view.h"

namespace feederplan::planning {

/// The families of constraints of the whole MILP.
enum class Family {
    Investment,
    Output,
    Storage,
    Balance,
    VoltageDrop,
    Angle,
    Loss,
    LineRating,
    LineState,
    Radiality,
    Supply,
    Operations,
    Substation,
    Emissions
};

/// Puts the rows added from now on into a family.
inline void beginFamily(milp::Model& model, Family family)
{
    model.family = static_cast<int>(family);
}

/// The names of the rows in exported files, by family.
std::span<const char* const> familyKeys();

/// By family, with no rows counted.
std::vector<ConstraintFamily> describeFamilies();

} // namespace feederplan::planning
