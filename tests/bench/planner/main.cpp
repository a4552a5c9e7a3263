#include "core/analysis/sweeps.h"
#include "core/io/defaults.h"
#include "core/io/feeder_import.h"
#include "core/io/files.h"
#include "core/planning/model_view.h"
#include "core/planning/planner.h"
#include "core/powerflow/batch_sweep.h"
#include "core/powerflow/newton.h"
#include "core/study/named.h"
#include "tests/bench/planner/measure.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QCoreApplication>
#include <QElapsedTimer>
#include <QProcess>
#include <QTemporaryDir>

#include <clocale>
#include <cstdio>

using namespace feederplan;
using namespace feederplan::bench;

namespace {

const QStringList largeSamples{"pv-storage-135bus", "multistage-33bus", "automation-69bus", "long-term-33bus"};

/// Each sample as it is, solved once however many sections ask.
const Measured& asShipped(const QString& name)
{
    static QMap<QString, Measured> known;
    return known.contains(name) ? known[name] : known[name] = measure(sample(name));
}

void reportSolve(const QString& what, const Measured& run, bool met)
{
    report(what,
           QString::asprintf("%-15s proof %-6s gap %.2f%%, first plan %.1f s, done %.1f s, %.0f MB",
                             qPrintable(statusKey(run.status)), qPrintable(proofKey(run.proof)), 100 * run.gap,
                             run.firstPlanSeconds, run.seconds, run.peakMb),
           met && run.peakMb <= 1024);
}

double secondsOf(const QElapsedTimer& timer)
{
    return static_cast<double>(timer.nsecsElapsed()) / 1e9;
}

void samples()
{
    for (const QString& name : QStringList{"first-study", "capacitors-33bus", "capacitors-69bus"} + largeSamples) {
        reportSolve(name, asShipped(name), asShipped(name).status == Status::WithinGap);
    }
    const QString path = test::sharedFile("data/matpower/case533mt_hi.m");
    if (!QFileInfo::exists(path)) {
        report("533 buses", "skipped: ../shared is absent", true);
        return;
    }
    Inputs inputs = sample("pv-storage-135bus");
    io::swapFeeder(inputs, io::readFeeder(path));
    const Measured run = measure(inputs);
    reportSolve("pv-storage-135bus on 533 buses", run, run.status != Status::TimeLimit);
}

/// Utility feeders, as `import` and then `solve` have them.
void realFeeders()
{
    for (const QString file : {"epri-ckt5/Master_ckt5.dss", "smartds-urban/Master.dss", "european-lv/Master.dss"}) {
        const QString name = file.section('/', 0, 0);
        const QString path = test::sharedFile("data/feeders/" + file);
        if (!QFileInfo::exists(path)) {
            report(name, "skipped: ../shared is absent", true);
            continue;
        }
        const Inputs inputs = io::newStudy(io::readFeeder(path).feeder).base;
        const Measured run = measure(inputs);
        reportSolve(QStringLiteral("%1, %2 buses").arg(name).arg(count(inputs.feeder.buses)), run,
                    run.status == Status::WithinGap && run.seconds <= 120);
    }
}

void tightGaps()
{
    for (const QString& name : QStringList{"first-study"} + largeSamples) {
        Inputs inputs = sample(name);
        inputs.solver.gap = name == "automation-69bus" ? 0.005 : 0.002;
        const Measured run = measure(inputs);
        reportSolve(name, run, run.status == Status::WithinGap);
    }
}

void threads()
{
    for (const QString& name : largeSamples) {
        Inputs inputs = sample(name);
        inputs.solver.threads = 1;
        const Measured one = measure(inputs);
        inputs.solver.threads = 2;
        const Measured two = measure(inputs);
        const bool same = one.planHash == two.planHash;
        report(name,
               QString::asprintf("%.1f s on one, %.1f s on two: %.2f times, %s plan", one.seconds, two.seconds,
                                 one.seconds / two.seconds, same ? "same" : "another"),
               same && one.seconds >= 1.6 * two.seconds);
    }
}

/// The first sample on a synthetic feeder, with synthetic variations of its day.
Inputs scaledStudy(int buses, int days)
{
    std::mt19937 random(1);
    Inputs inputs = sample("first-study");
    inputs.feeder = test::randomFeeder(buses, random);
    const Day day = inputs.profiles.days.front();
    inputs.profiles.days.clear();
    for (int index = 0; index < days; ++index) {
        Day& next = inputs.profiles.days.emplace_back(day);
        next.name = QString::number(index + 1);
        next.timesPerYear = 365.0 / days;
        for (std::vector<double>* series : {&next.load, &next.pricePerMwh, &next.pv}) {
            std::ranges::for_each(*series, [&](double& value) { value *= test::uniform(random, 0.85, 1.15); });
        }
    }
    return inputs;
}

void scaling()
{
    const Measured base = measure(scaledStudy(50, 4));
    for (const auto& [what, buses, days] :
         {std::tuple{"40 days against 4", 50, 40}, {"500 buses against 50", 500, 4}}) {
        const Measured run = measure(scaledStudy(buses, days));
        report(what,
               QString::asprintf("%.1f s against %.1f s: %.1f times the time, %.1f times the memory", run.seconds,
                                 base.seconds, run.seconds / base.seconds, run.peakMb / base.peakMb),
               run.status == Status::WithinGap && run.seconds <= 15 * base.seconds && run.peakMb <= 10 * base.peakMb);
    }
}

void solvingAgain()
{
    for (const QString& name : largeSamples) {
        const Inputs inputs = sample(name);
        const auto previous = std::make_shared<const Result>(planning::solve(inputs));
        for (const bool budget : {true, false}) {
            if (budget && inputs.budgets.empty()) {
                continue;
            }
            Inputs edited = inputs;
            (budget ? edited.budgets.front().amount : edited.catalog.front().costPerUnit) *= 0.9;
            const auto solved = [&](const std::shared_ptr<const Result>& from, bool explains) {
                return measure([&] { return planning::solve(edited, {.previous = from, .explains = explains}); });
            };
            const Measured cold = solved(nullptr, true);
            const Measured warm = solved(previous, true);
            report(name + (budget ? ", budget" : ", price"),
                   QString::asprintf("%.1f s cold, %.1f s again: %.1f times, %.1f for the plan alone; cost %+.4f%%",
                                     cold.seconds, warm.seconds, cold.seconds / warm.seconds,
                                     solved(nullptr, false).seconds / solved(previous, false).seconds,
                                     100 * (warm.totalCost / cold.totalCost - 1)),
                   warm.status == Status::WithinGap && cold.seconds >= 3 * warm.seconds);
        }
    }
}

void sweep()
{
    const Inputs inputs = sample("pv-storage-135bus");
    const Budget& budget = inputs.budgets.front();
    Sweep points = analysis::newSweep(
        "Budget", "base", inputs,
        {{"budgets." + budget.name + ".amount", analysis::evenValues(0.7 * budget.amount, 1.2 * budget.amount, 6)}});
    QElapsedTimer timer;
    timer.start();
    analysis::solvePoints(inputs, points, analysis::unsolvedPoints(points));
    const double sweepSeconds = secondsOf(timer);
    double coldSeconds = 0;
    double mostAbove = -1;
    for (int point = 0; point < count(points.points); ++point) {
        Inputs varied = inputs;
        applyChange(varied, analysis::changesAt(points, point).front());
        const Result cold = planning::solve(varied, {.explains = false});
        coldSeconds += cold.seconds;
        mostAbove = std::max(mostAbove, points.points[point].figures["total_cost"] / cold.planned.totalCost() - 1);
    }
    report("pv-storage-135bus, 6 budgets",
           QString::asprintf("%.1f s against %.1f s: %.1f times; cost at most %+.4f%%", sweepSeconds, coldSeconds,
                             coldSeconds / sweepSeconds, 100 * mostAbove),
           sweepSeconds < coldSeconds && mostAbove <= inputs.solver.gap);
}

void flows()
{
    constexpr int periods = 1000;
    std::mt19937 random(1);
    const powerflow::SweepSolver solver(powerflow::compileNetwork(test::randomFeeder(1000, random)));
    std::vector<powerflow::State> swept(periods);
    for (powerflow::State& state : swept) {
        const double factor = test::uniform(random, 0.3, 1);
        solver.network().injections(factor, factor, state.power);
    }
    std::vector<powerflow::State> newton = swept;
    QElapsedTimer timer;
    timer.start();
    for (int first = 0; first < periods; first += powerflow::batchSize) {
        powerflow::sweepBatch(solver, std::span(swept).subspan(first, powerflow::batchSize));
    }
    const double sweepSeconds = secondsOf(timer);
    timer.start();
    const bool solved =
        std::ranges::all_of(newton, [&](auto& state) { return powerflow::solveByNewton(solver, state); });
    const double newtonSeconds = secondsOf(timer);
    double differencePu = 0;
    for (int period = 0; period < periods; ++period) {
        for (int bus = 0; bus < solver.network().busCount(); ++bus) {
            differencePu =
                std::max(differencePu, std::abs(swept[period].voltage.at(bus) - newton[period].voltage.at(bus)));
        }
    }
    report("1,000 buses, 1,000 periods",
           QString::asprintf("%.3f s against %.2f s: %.0f times; they differ by %.1g pu", sweepSeconds, newtonSeconds,
                             newtonSeconds / sweepSeconds, differencePu),
           solved && differencePu < 1e-7 && newtonSeconds >= 20 * sweepSeconds);
}

void againstCbc()
{
    constexpr double cutOff = 30;
    const QTemporaryDir folder;
    for (const QString& name : largeSamples) {
        const Inputs inputs = sample(name);
        const double ours = asShipped(name).seconds;
        const QString path = folder.filePath("model.mps");
        io::writeFile(path, planning::exportModel(inputs, planning::ModelFormat::Mps));
        QProcess cbc;
        QElapsedTimer timer;
        timer.start();
        cbc.start("cbc", {path, "-ratioGap", QString::number(inputs.solver.gap), "-solve"});
        const bool started = cbc.waitForStarted();
        const bool ended = cbc.waitForFinished(static_cast<int>(1000 * cutOff * ours));
        const double theirs = secondsOf(timer);
        cbc.kill();
        cbc.waitForFinished();
        const bool solved = cbc.readAll().contains("Result - Optimal solution found");
        report(name,
               !started ? QString("cbc is not installed")
               : !ended ? QString::asprintf("%.1f s; cbc cut off at %.0f s: over %.0f times", ours, theirs, cutOff)
                        : QString::asprintf("%.1f s; cbc %s after %.0f s: %.1f times", ours,
                                            solved ? "solved it" : "failed", theirs, theirs / ours),
               started && !ended);
    }
}

struct Part {
    QString name;
    const char* title;
    void (*run)();
};

const std::vector<Part> parts{
    {"samples", "The samples, in at most 1 GB", samples},
    {"feeders", "Real feeders with the defaults, in at most two minutes and 1 GB", realFeeders},
    {"gaps", "A gap of 0.2% when asked (automation: 0.5%)", tightGaps},
    {"threads", "Two threads against one: at least 1.6 times, and the same plan", threads},
    {"scaling", "Ten times the size: at most 15 times the time and 10 times the memory", scaling},
    {"again", "Solving again with a budget or a device's price 10% lower: 3 times faster", solvingAgain},
    {"sweep", "A sweep against solving each of its points from cold", sweep},
    {"flow", "Sweeps across periods against Newton for each: 20 times faster", flows},
    {"cbc", "The stock cbc on the exported model, at the same gap: 30 times slower", againstCbc}};

} // namespace

int main(int argc, char** argv)
{
    const QCoreApplication application(argc, argv);
    std::setlocale(LC_NUMERIC, "C");
    const QStringList wanted = QCoreApplication::arguments().mid(1);
    for (const QString& name : wanted) {
        if (std::ranges::count(parts, name, &Part::name) == 0) {
            std::puts("The benchmark's parts are:");
            for (const Part& part : parts) {
                std::printf("  %-8s %s\n", qPrintable(part.name), part.title);
            }
            return 2;
        }
    }
    for (const Part& part : parts) {
        if (wanted.isEmpty() || wanted.contains(part.name)) {
            std::puts(part.title);
            std::fflush(stdout);
            part.run();
        }
    }
    return misses() > 0 ? 1 : 0;
}
