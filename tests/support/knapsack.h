#pragma once

#include "core/milp/model.h"
#include "tests/support/feeders.h"

namespace feederplan::test {

struct Knapsack {
    milp::Model model;
    std::vector<double> costs; ///< Of every subset that fits, least first.
};

inline Knapsack randomKnapsack(unsigned seed)
{
    constexpr int items = 10;
    std::mt19937 random(seed);
    Knapsack knapsack;
    milp::Expression weight;
    for (int item = 0; item < items; ++item) {
        const milp::Variable taken = knapsack.model.addInteger("taken", 0, 1);
        weight.add(uniform(random, 1, 10), taken);
        knapsack.model.addCost(-uniform(random, 1, 10), taken);
    }
    knapsack.model.add(weight <= 22);
    knapsack.model.addCost(1, 7);
    for (unsigned subset = 0; subset < 1U << items; ++subset) {
        std::vector<double> values;
        for (int item = 0; item < items; ++item) {
            values.push_back(subset >> item & 1U);
        }
        if (weight.valueAt(values) <= 22) {
            knapsack.costs.push_back(knapsack.model.objective(values));
        }
    }
    std::ranges::sort(knapsack.costs);
    return knapsack;
}

} // namespace feederplan::test
