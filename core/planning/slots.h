#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

/// Fills a problem's slots, resources, rules, and existing and pinned purchases.
void addSlots(Problem& problem, const Plan& given);

/// Why the catalog and the bans do not allow a type at a site, if they do not.
std::optional<QString> siteRefusal(const Inputs& inputs, const DeviceType& type, const QString& site);

} // namespace feederplan::planning
