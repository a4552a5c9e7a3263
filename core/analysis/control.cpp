#include "core/analysis/control.h"

#include <QThread>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace feederplan::analysis {

void Control::report(double fraction) const
{
    if (onProgress) {
        onProgress(fraction);
    }
}

Control Control::part(double from, double to) const
{
    return {stop, [whole = *this, from, to](double fraction) { whole.report(from + fraction * (to - from)); }};
}

void forEachInParallel(int size, const Control& control, const std::function<void(int)>& work)
{
    std::atomic<int> next = 0;
    const auto run = [&](bool reports) {
        int reported = -1;
        for (int index = next++; index < size && !control.stop.stop_requested(); index = next++) {
            if (const int percent = 100 * index / size; reports && percent > reported) {
                reported = percent;
                control.report(percent / 100.0);
            }
            work(index);
        }
    };
    std::vector<std::future<void>> helpers;
    for (int thread = 1; thread < std::min(QThread::idealThreadCount(), size); ++thread) {
        helpers.push_back(std::async(std::launch::async, run, false));
    }
    run(true);
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

} // namespace feederplan::analysis
