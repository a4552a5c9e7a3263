#pragma once

#include "core/powerflow/flow.h"
#include "core/study/result.h"
#include "ui/plots/table.h"

// Variants side by side, a column or a series each. Differences are measured from the first.
namespace feederplan::ui {

struct Contender {
    QString name;
    Inputs inputs;
    std::shared_ptr<const Result> result; ///< Null while it is not solved.
    bool outOfDate = false;
    std::vector<double> lowestVoltagePu; ///< With the plan, by bus of the result's inputs.
    int colour = 0;
};

using Contenders = std::vector<Contender>;

Table figureComparison(const Contenders& variants);
/// Only the inputs that are not the same in all.
Table inputComparison(const Contenders& variants);
/// A row for each type and site that any plan has. Those that are the same in all come last, and muted.
Table deviceComparison(const Contenders& variants);

/// The lowest voltage of each bus, on the buses of the first variant that is solved.
Chart voltageComparison(const Contenders& variants);
Chart savingComparison(const Contenders& variants);
Chart investmentComparison(const Contenders& variants);

/// Which solved variant costs least, among those that keep their limits; empty where fewer than two are solved.
QString comparisonVerdict(const Contenders& variants);

} // namespace feederplan::ui
