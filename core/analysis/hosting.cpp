#include "core/analysis/hosting.h"

#include "core/analysis/headroom.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <map>
#include <numeric>

namespace feederplan::analysis {

using namespace powerflow;

namespace {

constexpr double unlimitedKw = 1e7;
constexpr double toleranceKw = 0.005;
constexpr double toleratedPu = 1e-7; // Above the flows' own error.
constexpr int busesPerTask = 8;

/// A condition, solved before anything is added.
struct Base {
    const Condition* condition = nullptr;
    const SweepSolver* solver = nullptr;
    LimitGauge gauge;
    State state;
    double output = 1; ///< Put into the bus for each unit of size.
};

double outputOf(Hosted hosted, const Condition& condition)
{
    return std::array{1.0, condition.pv, condition.wind, -1.0}.at(static_cast<std::size_t>(hosted));
}

class Hosting {
public:
    Hosting(const Situation& situation, Hosted hosted) : m_feeder(situation.feeder)
    {
        Limits limits = situation.limits;
        limits.powerFactorLagging.reset();
        limits.powerFactorLeading.reset();
        const LimitGauge gauge(m_feeder, limits);
        const bool onlyOutages = std::ranges::all_of(situation.conditions, &Condition::hasOutage);
        for (const Condition& condition : situation.conditions) {
            if ((onlyOutages || !condition.hasOutage) && outputOf(hosted, condition) != 0) {
                add({&condition, &solverFor(condition.toggledLines), gauge, {}, outputOf(hosted, condition)});
            }
        }
        if (m_bases.empty()) {
            throw InputError(Text::tr("The profiles give %1 no output in any period.").arg(hostedLabel(hosted)));
        }
    }

    /// The likeliest to bind come first, so that the rest take one flow each.
    [[nodiscard]] std::vector<int> firstOrder() const
    {
        std::vector<int> order(m_bases.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [&](int index) {
            const Base& base = m_bases[index];
            return (4 + base.condition->loading.loadFactor) / base.output;
        });
        return order;
    }

    BusHosting at(int bus, std::vector<int>& order) const
    {
        BusHosting found;
        auto binding = order.begin();
        for (auto index = order.begin(); index != order.end() && found.kw != 0.0; ++index) {
            const Base& base = m_bases[*index];
            if (!base.solver->tree().energised(bus)) {
                return {0.0, LimitKind::Supply, m_feeder.buses[bus].name, base.condition->name};
            }
            const auto load = [&](double kw, State& state) {
                state.power[bus] = base.state.power[bus] + base.output * kw / baseKva;
            };
            // Sizes are tried from small to large: far beyond the edge a flow fails slowly and tells nothing.
            Headroom room;
            for (double most = found.kw.value_or(unlimitedKw / 1e4);; most *= 10) {
                room = findHeadroom(*base.solver, base.gauge, base.state, load, most, toleranceKw);
                if (room.limited || found.kw || most >= unlimitedKw) {
                    break;
                }
            }
            if (room.limited) {
                found = describe(base, room);
                binding = index;
            }
        }
        std::rotate(order.begin(), binding, binding + 1);
        return found;
    }

private:
    const SweepSolver& solverFor(const std::vector<int>& toggledLines)
    {
        if (!m_solvers.contains(toggledLines)) {
            Feeder feeder = m_feeder;
            for (const int line : toggledLines) {
                feeder.lines.at(line).closed = !feeder.lines.at(line).closed;
            }
            m_solvers.emplace(toggledLines, compileNetwork(feeder));
        }
        return m_solvers.at(toggledLines);
    }

    void add(Base base)
    {
        base.state.power = busPowers(base.solver->network(), base.condition->loading, base.condition->dispatched);
        if (std::ranges::any_of(m_bases, [&](const Base& other) {
                return other.output == base.output && other.solver == base.solver &&
                       other.state.power == base.state.power;
            })) {
            return;
        }
        if (!solveState(*base.solver, base.state)) {
            throw InputError(Text::tr("The power flow has no solution even before anything is added (%1).")
                                 .arg(base.condition->name));
        }
        base.gauge.tolerate(*base.solver, base.state, toleratedPu);
        m_bases.push_back(std::move(base));
    }

    [[nodiscard]] BusHosting describe(const Base& base, const Headroom& room) const
    {
        if (room.check < 0) {
            return {room.amount, LimitKind::Collapse, {}, base.condition->name};
        }
        const LimitGauge::Check& check = base.gauge.checks()[room.check];
        return {room.amount, check.limit, base.gauge.place(m_feeder, room.check), base.condition->name,
                check.eased > 0};
    }

    const Feeder& m_feeder;
    std::map<std::vector<int>, SweepSolver> m_solvers;
    std::vector<Base> m_bases;
};

} // namespace

QString hostedKey(Hosted hosted)
{
    return std::array{"generation", "pv", "wind", "load"}.at(static_cast<std::size_t>(hosted));
}

QString hostedLabel(Hosted hosted)
{
    return std::array{Text::tr("constant generation"), Text::tr("PV"), Text::tr("wind"), Text::tr("constant load")}.at(
        static_cast<std::size_t>(hosted));
}

QString BusHosting::describeLimit() const
{
    if (!kw) {
        return Text::tr("No limit");
    }
    QString text;
    switch (limit) {
    case LimitKind::Supply:
        return Text::tr("No path to a source");
    case LimitKind::Collapse:
        return limitLabel(limit);
    case LimitKind::MinVoltage:
    case LimitKind::MaxVoltage:
        text = Text::tr("%1 at bus %2");
        break;
    case LimitKind::LineRating:
    case LimitKind::ReverseFlow:
        text = Text::tr("%1 on %2");
        break;
    default:
        text = Text::tr("%1 at %2");
    }
    text = text.arg(limitLabel(limit), place);
    return brokenAlready ? Text::tr("%1, broken already").arg(text) : text;
}

std::vector<BusHosting> hostingCapacity(const Situation& situation, Hosted hosted, const Control& control)
{
    const Hosting hosting(situation, hosted);
    const int buses = count(situation.feeder.buses);
    std::vector<BusHosting> found(buses);
    forEachInParallel((buses + busesPerTask - 1) / busesPerTask, control, [&](int task) {
        std::vector<int> order = hosting.firstOrder();
        const int end = std::min(buses, (task + 1) * busesPerTask);
        for (int bus = task * busesPerTask; bus < end && !control.stop.stop_requested(); ++bus) {
            found[bus] = hosting.at(bus, order);
        }
    });
    return found;
}

} // namespace feederplan::analysis
