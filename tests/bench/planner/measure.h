#pragma once

#include "core/study/study.h"

#include <functional>

namespace feederplan::bench {

/// One solve, in a process of its own so that its memory can be told.
struct Measured {
    Status status = Status::Evaluated;
    Proof proof = Proof::None;
    double totalCost = 0;
    double gap = 1;
    double firstPlanSeconds = 0;
    double seconds = 0;
    double peakMb = 0;
    std::size_t planHash = 0;
};

Measured measure(const std::function<Result()>& solve);
Measured measure(const Inputs& inputs);

/// Its first variant.
Inputs sample(const QString& name);

/// Prints a line of the table, and remembers a miss.
void report(const QString& what, const QString& figures, bool met);
int misses();

} // namespace feederplan::bench
