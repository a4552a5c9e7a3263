#include "core/analysis/reconfiguration.h"

#include "core/analysis/configurations.h"
#include "core/scenarios/random.h"
#include "core/study/checks.h"
#include "core/study/named.h"

namespace feederplan::analysis {

namespace {

// Work is counted in buses times flows, so that the answer does not depend on the machine.
constexpr int listingWork = 2'000'000;
constexpr int searchWork = 15'000'000;
constexpr int kicksPerLoop = 200;
constexpr int kicksPerRestart = 250;
constexpr int triesPerStep = 3;

bool improves(const Configuration& trial, const Configuration& on)
{
    return trial.score < on.score - 1e-9;
}

class Search {
public:
    Search(Configurations& all, int buses, const Control& control)
        : m_all(all), m_maxFlows(searchWork / buses), m_control(control)
    {
    }

    Configuration run(Configuration start)
    {
        Configuration best = descend(std::move(start), false);
        Configuration current = descend(m_all.solve(m_all.leastUsed()), false);
        const int loops = count(best.open);
        const int kicks = kicksPerLoop * loops;
        for (int kick = 0; kick < kicks && m_all.solved() < m_maxFlows && !stopped(); ++kick) {
            if (improves(current, best)) {
                best = current;
            }
            if (kick % kicksPerRestart == kicksPerRestart - 1) {
                m_control.report(std::max(1.0 * kick / kicks, 1.0 * m_all.solved() / m_maxFlows));
                current = descend(shaken(best, loops), false);
            }
            Configuration trial = descend(shaken(current, 2 + m_random.below(3)), false);
            if (!improves(current, trial)) {
                current = std::move(trial);
            }
        }
        return descend(improves(current, best) ? current : best, true);
    }

private:
    [[nodiscard]] bool stopped() const { return m_control.stop.stop_requested(); }

    /// Takes exchanges while they help: the few that promise most, or when `thorough`, any.
    Configuration descend(Configuration from, bool thorough)
    {
        for (bool moved = true; moved && !stopped();) {
            moved = false;
            std::vector<Exchange> exchanges = m_all.exchanges(from);
            if (!thorough && !from.breaksLimits) {
                std::erase_if(exchanges, [](const Exchange& exchange) { return exchange.lossChangePu >= 0; });
            }
            std::ranges::stable_sort(exchanges, {}, &Exchange::lossChangePu);
            const int tries = thorough ? count(exchanges) : triesPerStep + (from.breaksLimits ? count(from.open) : 0);
            for (int index = 0; index < std::min(tries, count(exchanges)) && !moved && !stopped(); ++index) {
                Configuration trial = m_all.after(from, exchanges[index]);
                if (improves(trial, from)) {
                    from = std::move(trial);
                    moved = true;
                }
            }
        }
        return from;
    }

    /// Random exchanges, mostly of the milder half, that leave a flow with a solution.
    Configuration shaken(Configuration from, int moves)
    {
        for (int move = 0; move < moves; ++move) {
            const std::vector<Exchange> exchanges = m_all.exchanges(from);
            if (exchanges.empty()) {
                break;
            }
            const Exchange& first = exchanges[m_random.below(count(exchanges))];
            const Exchange& second = exchanges[m_random.below(count(exchanges))];
            Configuration trial = m_all.after(from, first.lossChangePu < second.lossChangePu ? first : second);
            if (std::isfinite(trial.score) || !std::isfinite(from.score)) {
                from = std::move(trial);
            }
        }
        return from;
    }

    Configurations& m_all;
    int m_maxFlows;
    const Control& m_control;
    scenarios::Random m_random{1};
};

} // namespace

Reconfiguration reconfigure(const Feeder& feeder, const powerflow::Loading& loading,
                            const ReconfigurationOptions& options, const Control& control)
{
    throwOnErrors(checkFeeder(feeder));
    Configurations all(feeder, loading, options);
    Configuration best = all.solve(all.present());
    const std::vector<std::vector<int>> listed = all.listAll(best, std::max(1, listingWork / count(feeder.buses)));
    if (listed.empty()) {
        best = Search(all, count(feeder.buses), control).run(best);
    }
    for (int index = 0; index < count(listed) && !control.stop.stop_requested(); ++index) {
        if (index % 1024 == 0) {
            control.report(1.0 * index / count(listed));
        }
        if (Configuration trial = all.solve(listed[index]); improves(trial, best)) {
            best = std::move(trial);
        }
    }

    Reconfiguration found{.feeder = feeder,
                          .before = powerflow::solveFlow(feeder, loading),
                          .withinLimits = !best.breaksLimits,
                          .exhaustive = !listed.empty() && !control.stop.stop_requested(),
                          .tried = listed.empty() ? all.solved() : all.solved() - 1};
    for (int index = 0; index < count(feeder.lines); ++index) {
        Line& line = found.feeder.lines[index];
        if (all.inPlay(index) && line.closed == std::ranges::binary_search(best.open, index)) {
            (line.closed ? found.toOpen : found.toClose).push_back(index);
            line.closed = !line.closed;
        }
        if (line.built && !line.closed) {
            found.open.push_back(index);
        }
    }
    found.after = powerflow::solveFlow(found.feeder, loading);
    return found;
}

void applyReconfiguration(const Reconfiguration& found, Feeder& feeder)
{
    for (const std::vector<int>* lines : {&found.toOpen, &found.toClose}) {
        for (const int index : *lines) {
            feeder.lines.at(index).closed = found.feeder.lines[index].closed;
            feeder.lines.at(index).hasSwitch = true;
        }
    }
}

} // namespace feederplan::analysis
