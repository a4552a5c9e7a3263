#pragma once

#include <functional>
#include <stop_token>

namespace feederplan::analysis {

/// How a caller follows and stops an analysis. After a stop, the result is incomplete.
struct Control {
    std::stop_token stop;
    std::function<void(double fraction)> onProgress; ///< Called on the caller's thread.

    void report(double fraction) const;
    /// The control of a part of the work, which fills the range from `from` to `to`.
    [[nodiscard]] Control part(double from, double to) const;
};

/// Calls `work(0)` to `work(size - 1)` on all cores, until a stop. Rethrows what any of them throws.
void forEachInParallel(int size, const Control& control, const std::function<void(int)>& work);

} // namespace feederplan::analysis
