#include "core/analysis/headroom.h"

#include "core/powerflow/newton.h"

#include <algorithm>

namespace feederplan::analysis {

using namespace powerflow;

std::vector<Complex> busPowers(const Network& network, const Loading& loading, const std::vector<Injection>& more)
{
    std::vector<Complex> power;
    network.injections(loading.loadFactor, loading.reactiveLoadFactor, power);
    for (const std::vector<Injection>* injections : {&loading.injections, &more}) {
        for (const Injection& injection : *injections) {
            power.at(injection.bus) += Complex(injection.kw, injection.kvar) / baseKva;
        }
    }
    return power;
}

Headroom findHeadroom(const SweepSolver& solver, const LimitGauge& gauge, const State& start,
                      const std::function<void(double, State&)>& load, double most, double tolerance)
{
    Headroom found{0, true, -1};
    State within = start;
    State trial;
    double beyond = most;
    double excessBeyond = 0;
    // Newton's method is slow to give up, so it is asked only once the sweeps' own edge has been found.
    const auto fits = [&](double amount, bool thorough) {
        trial = within;
        load(amount, trial);
        const bool solved = solver.solve(trial, 1e-9) || (thorough && solveByNewton(solver, trial));
        const LimitGauge::Reading reading = solved ? gauge.worst(solver, trial) : LimitGauge::Reading{};
        if (solved && !reading.broken()) {
            found.amount = amount;
            std::swap(within, trial);
            return true;
        }
        beyond = amount;
        excessBeyond = reading.excess;
        found.check = reading.check;
        return false;
    };
    const auto narrow = [&](bool thorough) {
        // The Illinois method on the check that is broken, with halving where there is none or it makes no headway.
        for (int streak = 0; beyond - found.amount > tolerance + 1e-6 * found.amount;) {
            double share = 0.5;
            if (found.check >= 0 && std::abs(streak) < 3) {
                const double room = std::max(0.0, -gauge.excess(solver, within, found.check)) / (streak < -1 ? 2 : 1);
                share = room / (room + excessBeyond / (streak > 1 ? 2 : 1));
            }
            const double margin = (tolerance + 1e-6 * found.amount) / 2;
            const double guess = found.amount + share * (beyond - found.amount);
            const bool fitted = fits(std::clamp(guess, found.amount + margin, beyond - margin), thorough);
            streak = fitted ? std::max(streak, 0) + 1 : std::min(streak, 0) - 1;
        }
    };
    for (const bool thorough : {false, true}) {
        if (fits(most, thorough)) {
            return {most, false, -1};
        }
        if (!thorough && !fits(0, true)) {
            break;
        }
        narrow(thorough);
        if (found.check >= 0) {
            break;
        }
    }
    return found;
}

} // namespace feederplan::analysis
