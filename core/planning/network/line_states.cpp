#include "core/planning/network/line_states.h"

#include "core/planning/whole/families.h"
#include "core/powerflow/tree.h"

namespace feederplan::planning {

using milp::Expression;
using milp::Variable;

namespace {

bool isZero(const Expression& expression)
{
    return expression.isConstant() && expression.constant == 0;
}

/// The lines of one day, with what the investments of its year make of them.
class DayLines {
public:
    DayLines(milp::Model& model, const Problem& problem, const Investments& investments, const OperatingDay& day)
        : m_model(model), m_problem(problem), m_lines(problem.inputs.feeder.lines), m_forms(m_lines.size()),
          m_switch(m_lines.size()), m_holdsIsland(problem.network.busCount()),
          m_tiesMayClose(problem.reconfigures || !day.linesOut.empty())
    {
        for (int index = 0; index < count(problem.resources); ++index) {
            const Resource& resource = problem.resources[index];
            const DeviceType& type = problem.typeOf(resource);
            const Expression there = investments.capacity(day.year, index);
            if (resource.role == Role::LineWork && !isZero(there)) {
                m_forms[resource.site].push_back({resource.branch, resource.ratingMva, there});
            } else if (resource.role == Role::Switch) {
                m_switch[resource.site] += there;
            } else if (type.kind == DeviceKind::Generator && type.generation.carriesIsland && !day.linesOut.empty()) {
                const double available = problem.available(resource, day, problem.periods[day.firstPeriod]);
                m_holdsIsland[resource.site].add(available * 1000 / type.unitSize, there);
            }
        }
        for (int line = 0; line < count(m_lines); ++line) {
            addUnchangedForm(line);
        }
        for (const int line : day.linesOut) {
            m_forms[line].clear();
        }
        const powerflow::Tree tree(problem.network);
        m_mayCutOff = !day.linesOut.empty() || std::ranges::count(tree.source, -1) > 0;
    }

    LineStates addStates()
    {
        LineStates states;
        for (int line = 0; line < count(m_lines); ++line) {
            beginFamily(m_model, Family::LineState);
            addLine(line, states);
        }
        if (m_tiesMayClose) {
            addRadiality(states);
        }
        if (m_mayCutOff) {
            addSupply(states);
        }
        return states;
    }

private:
    void addUnchangedForm(int line)
    {
        Expression unchanged = m_lines[line].built ? 1 : 0;
        for (const Circuit& form : m_forms[line]) {
            unchanged.add(m_lines[line].built ? -1 : 0, form.on);
        }
        if (m_lines[line].built && !isZero(unchanged)) {
            m_forms[line].push_back(
                {m_problem.network.branches[line], m_lines[line].ratingKva.value_or(milp::infinity) / 1000, unchanged});
        }
    }

    [[nodiscard]] bool staysClosed(int line) const
    {
        return m_lines[line].closed &&
               (!m_problem.reconfigures || (!m_lines[line].hasSwitch && isZero(m_switch[line])));
    }

    void addLine(int line, LineStates& states)
    {
        Expression& closed = states.closed.emplace_back();
        std::vector<Circuit>& circuits = states.circuits.emplace_back();
        if (m_forms[line].empty() || (!m_lines[line].closed && !m_tiesMayClose)) {
            return;
        }
        circuits = m_forms[line];
        Expression built;
        for (Circuit& circuit : circuits) {
            built += circuit.on;
            if (!staysClosed(line)) {
                const Variable on = m_model.addInteger("closed", 0, 1);
                if (!circuit.on.isConstant()) {
                    m_model.add(on <= circuit.on);
                }
                circuit.on = on;
            }
            closed += circuit.on;
        }
        if (staysClosed(line) && m_lines[line].built) {
            closed = 1;
        } else if (!staysClosed(line) && m_lines[line].closed && !m_lines[line].hasSwitch) {
            m_model.add(closed >= built - m_switch[line]);
        }
    }

    /// A loop of lines that might have no switch is allowed, by leaving out one line of it.
    [[nodiscard]] std::vector<bool> linesOfFixedLoops() const
    {
        powerflow::Network network = m_problem.network;
        for (int line = 0; line < count(m_lines); ++line) {
            network.branches[line].inService =
                m_lines[line].closed && !m_forms[line].empty() && !(m_problem.reconfigures && m_lines[line].hasSwitch);
        }
        // Give every part a root, so that the tree finds its loops too.
        for (int bus = 0; bus >= 0;) {
            const std::vector<int> source = powerflow::Tree(network).source;
            const auto dead = std::ranges::find_if(network.branches, [&](const powerflow::Branch& branch) {
                return branch.inService && source[branch.from] < 0;
            });
            bus = dead == network.branches.end() ? -1 : network.slacks.emplace_back(dead->from, 1).bus;
        }
        std::vector<bool> inLoop(m_lines.size());
        for (const powerflow::Tree::Chord& chord : powerflow::Tree(network).chords) {
            inLoop[chord.branch] = true;
        }
        return inLoop;
    }

    void addRadiality(const LineStates& states)
    {
        if (m_inFixedLoop.empty()) {
            m_inFixedLoop = linesOfFixedLoops();
        }
        beginFamily(m_model, Family::Radiality);
        std::vector<Expression> parents(m_problem.network.busCount());
        for (int line = 0; line < count(m_lines); ++line) {
            if (!isZero(states.closed[line]) && !m_inFixedLoop[line]) {
                const Variable forward = m_model.addBetween("feeds", 0, states.closed[line]);
                parents[m_problem.network.branches[line].to] += forward;
                parents[m_problem.network.branches[line].from] += states.closed[line] - forward;
            }
        }
        for (const powerflow::Slack& slack : m_problem.network.slacks) {
            parents[slack.bus] += 1;
        }
        for (Expression& sum : parents) {
            m_model.add(std::move(sum) <= 1);
        }
    }

    /// Each bus with supply takes one unit of a token that only sources give and only closed lines carry.
    void addSupply(LineStates& states)
    {
        beginFamily(m_model, Family::Supply);
        const int buses = m_problem.network.busCount();
        std::vector<Expression> tokens;
        for (int bus = 0; bus < buses; ++bus) {
            states.supplied.emplace_back(m_model.addInteger("supplied", 0, 1));
            tokens.push_back(buses * m_holdsIsland[bus] - states.supplied[bus]);
        }
        for (const powerflow::Slack& slack : m_problem.network.slacks) {
            m_model.add(states.supplied[slack.bus] == 1);
            tokens[slack.bus] += buses;
        }
        for (int line = 0; line < count(m_lines); ++line) {
            const Expression& closed = states.closed[line];
            const powerflow::Branch& branch = m_problem.network.branches[line];
            if (!isZero(closed)) {
                const Variable carried = m_model.addBetween("token", -buses * closed, buses * closed);
                tokens[branch.from] -= carried;
                tokens[branch.to] += carried;
                m_model.add(states.supplied[branch.from] - states.supplied[branch.to] <= 1 - closed);
                m_model.add(states.supplied[branch.to] - states.supplied[branch.from] <= 1 - closed);
            }
        }
        for (Expression& left : tokens) {
            m_model.add(std::move(left) >= 0);
        }
    }

    milp::Model& m_model;
    const Problem& m_problem;
    const std::vector<Line>& m_lines;
    std::vector<std::vector<Circuit>> m_forms; ///< By line. Here `on` says only that the line has the form.
    std::vector<Expression> m_switch;          ///< By line: whether one is bought.
    std::vector<Expression> m_holdsIsland;     ///< By bus: the generators that could.
    std::vector<bool> m_inFixedLoop;
    bool m_tiesMayClose;
    bool m_mayCutOff = false;
};

void limitOperations(milp::Model& model, const std::vector<LineStates>& steps, int most)
{
    beginFamily(model, Family::Operations);
    Expression openings;
    for (int step = 0; step < count(steps); ++step) {
        const LineStates& next = steps[(step + 1) % count(steps)];
        for (int line = 0; line < count(next.closed); ++line) {
            if (!next.closed[line].isConstant()) {
                const Variable opens = model.addVariable("opens", 0, 1);
                model.add(opens >= steps[step].closed[line] - next.closed[line]);
                openings += opens;
            }
        }
    }
    // The day repeats, so each opening has its closing.
    model.add(2 * openings <= most);
}

} // namespace

std::vector<LineStates> addLineStates(milp::Model& model, const Problem& problem, const Investments& investments,
                                      const OperatingDay& day)
{
    DayLines lines(model, problem, investments, day);
    std::vector<LineStates> steps(problem.reconfigures ? day.steps : 1);
    std::ranges::generate(steps, [&] { return lines.addStates(); });
    if (const auto most = problem.inputs.switching.maxOperationsPerDay; most && count(steps) > 1) {
        limitOperations(model, steps, *most);
    }
    return steps;
}

} // namespace feederplan::planning
