#include "tests/bench/planner/measure.h"

#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "tests/support/paths.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>

namespace feederplan::bench {

namespace {

int missed = 0;

Measured figuresOf(const Result& result)
{
    Measured measured{result.status,           result.proof,  result.planned.totalCost(), result.gap().value_or(1),
                      result.firstPlanSeconds, result.seconds};
    for (const Device& device : result.planned.plan) {
        measured.planHash =
            qHashMulti(measured.planHash, device.type, device.site, device.year, device.size, device.kwh);
    }
    return measured;
}

} // namespace

Measured measure(const std::function<Result()>& solve)
{
    std::array<int, 2> ends{};
    const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
    if (child == 0) {
        const Measured measured = figuresOf(solve());
        _exit(write(ends[1], &measured, sizeof measured) > 0 ? 0 : 1);
    }
    close(ends[1]);
    Measured measured;
    rusage usage{};
    if (child < 0 || read(ends[0], &measured, sizeof measured) <= 0 || wait4(child, nullptr, 0, &usage) != child) {
        qFatal("A solve did not finish.");
    }
    close(ends[0]);
    measured.peakMb = static_cast<double>(usage.ru_maxrss) / 1024;
    return measured;
}

Measured measure(const Inputs& inputs)
{
    return measure([&] { return planning::solve(inputs); });
}

Inputs sample(const QString& name)
{
    const Study study = io::readStudy(test::projectFile("samples/" + name + ".fplan"));
    return study.inputsOf(study.variants.front());
}

void report(const QString& what, const QString& figures, bool met)
{
    missed += met ? 0 : 1;
    std::printf("  %-34s %s%s\n", qPrintable(what), qPrintable(figures), met ? "" : "  MISSED");
    std::fflush(stdout);
}

int misses()
{
    return missed;
}

} // namespace feederplan::bench
