#include "core/verify/switching.h"

#include <numeric>
#include <set>

namespace feederplan::verify {

namespace {

/// Sets of buses that are joined. One more, the last, stands for the grid behind all sources.
class Joined {
public:
    explicit Joined(int buses) : m_leader(buses + 1) { std::iota(m_leader.begin(), m_leader.end(), 0); }

    /// False where they were joined already.
    bool join(int a, int b)
    {
        a = leaderOf(a);
        b = leaderOf(b);
        m_leader[a] = b;
        return a != b;
    }

    bool joinToGrid(int bus) { return join(bus, count(m_leader) - 1); }

private:
    int leaderOf(int bus)
    {
        while (m_leader[bus] != bus) {
            m_leader[bus] = m_leader[m_leader[bus]];
            bus = m_leader[bus];
        }
        return bus;
    }

    std::vector<int> m_leader;
};

/// A mesh of lines that cannot move may stay. No loop may run through a line that operation chose to have closed.
void checkRadial(const Subject& subject, const Feeder& feeder, const std::vector<bool>& closed, int period,
                 Findings& findings)
{
    Joined joined(count(feeder.buses));
    for (const Source& source : feeder.sources) {
        joined.joinToGrid(subject.buses[source.bus]);
    }
    for (const bool chosen : {false, true}) {
        for (int index = 0; index < count(closed); ++index) {
            const Line& line = feeder.lines[index];
            const bool isChosen = !line.closed || (subject.inputs.switching.reconfigure && line.hasSwitch);
            if (closed[index] && isChosen == chosen && !joined.join(subject.buses[line.from], subject.buses[line.to]) &&
                chosen) {
                findings.add(QT_TRANSLATE_NOOP("Text", "Line %1 closes a loop (%2)."), line.name, subject.when(period));
            }
        }
    }
    for (const int bus : subject.outcome.periods[period].islandBuses) {
        if (!joined.joinToGrid(bus)) {
            findings.add(QT_TRANSLATE_NOOP("Text", "Bus %1 holds an island (%2), but has another supply."),
                         feeder.buses[bus].name, subject.when(period));
        }
    }
}

void checkState(const Subject& subject, const Feeder& feeder, int period, Findings& findings)
{
    const QStringList& linesOut = subject.steps[period].day->linesOut;
    const bool reconfigures = subject.inputs.switching.reconfigure;
    std::vector<bool> closed;
    for (const Line& line : feeder.lines) {
        closed.push_back(line.inService());
    }
    for (const int index : subject.outcome.periods[period].toggledLines) {
        const Line& line = feeder.lines[index];
        const bool mayMove = line.closed ? linesOut.contains(line.name) || (reconfigures && line.hasSwitch)
                                         : reconfigures || !linesOut.isEmpty();
        if (!line.built || !mayMove) {
            findings.add(QT_TRANSLATE_NOOP("Text", "Line %1 is switched (%2), but cannot be."), line.name,
                         subject.when(period));
        }
        closed[index] = line.built && !closed[index];
    }
    for (const QString& name : linesOut) {
        if (const int line = subject.lines.value(name, -1); line >= 0 && closed[line]) {
            findings.add(QT_TRANSLATE_NOOP("Text", "Line %1 is in service (%2), but is out on that day."), name,
                         subject.when(period));
        }
    }
    checkRadial(subject, feeder, closed, period, findings);
}

/// Over a day that repeats.
int operationsOfDay(const Subject& subject, int first)
{
    const int steps = subject.steps[first].day->steps();
    int operations = 0;
    for (int step = 0; step < steps; ++step) {
        const std::vector<int>& now = subject.outcome.periods[first + step].toggledLines;
        const std::vector<int>& next = subject.outcome.periods[first + (step + 1) % steps].toggledLines;
        std::set<int> either(now.begin(), now.end());
        either.insert(next.begin(), next.end());
        operations += 2 * count(either) - count(now) - count(next);
    }
    return operations;
}

} // namespace

void checkSwitching(const Subject& subject, Findings& findings)
{
    const std::optional<int> most = subject.inputs.switching.maxOperationsPerDay;
    Feeder feeder;
    std::set<std::tuple<QStringList, std::vector<int>, std::vector<int>>> checked;
    for (int period = 0; period < count(subject.steps); ++period) {
        const Step& step = subject.steps[period];
        const PeriodState& state = subject.outcome.periods[period];
        if (period == 0 || step.year != subject.steps[period - 1].year) {
            feeder = subject.feederIn(step.year);
            checked.clear();
        }
        if (checked.emplace(step.day->linesOut, state.toggledLines, state.islandBuses).second) {
            checkState(subject, feeder, period, findings);
        }
        if (const int operations = step.ofDay == 0 ? operationsOfDay(subject, period) : 0; most && operations > *most) {
            findings.add(QT_TRANSLATE_NOOP("Text", "%1 of year %2 has %3 switch operations, where %4 are allowed."),
                         step.day->name, step.year, operations, *most);
        }
    }
}

} // namespace feederplan::verify
