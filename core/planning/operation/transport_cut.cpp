#include "core/planning/operation/cuts.h"

namespace feederplan::planning {

namespace {

using powerflow::Branch;

/// No bus is above this in a plan within the limits.
double ceilingPu(const Problem& problem)
{
    double ceiling = problem.inputs.limits.maxVoltagePu.value_or(1.1);
    for (const powerflow::Slack& slack : problem.network.slacks) {
        ceiling = std::max(ceiling, std::abs(slack.voltage));
    }
    return ceiling;
}

Configuration closableLines(const Problem& problem, const OperatingDay& day)
{
    Configuration closable;
    for (const Line& line : problem.inputs.feeder.lines) {
        closable.push_back(line.closed || problem.reconfigures || !day.linesOut.empty());
    }
    for (const int line : day.linesOut) {
        closable[line] = false;
    }
    return closable;
}

/// Prices every part of the network on its own, against what power is worth at each bus.
class TransportPricer {
public:
    TransportPricer(const Moment& moment, std::span<const Complex> price, double reachMva, bool mayBeOff)
        : m_moment(moment), m_problem(*moment.problem), m_price(price), m_reachMva(reachMva), m_mayBeOff(mayBeOff),
          m_highest(std::pow(ceilingPu(m_problem), 2)),
          m_lowest(std::pow(m_problem.inputs.limits.minVoltagePu.value_or(0.5), 2)),
          m_surcharge(m_problem.lossPrice(moment.energyPrice) - moment.energyPrice)
    {
    }

    /// Loads, fixed generation, shunts, and the allowances of the sources.
    [[nodiscard]] double buses() const
    {
        double sum = 0;
        for (int bus = 0; bus < count(m_price); ++bus) {
            const Complex load = m_moment.loadAt(bus) / m_moment.carried;
            const double served = -dot(m_price[bus], load);
            const double shedPrice = m_problem.inputs.economics.lostLoadPerMwh.value_or(m_moment.penaltyPrice / 20);
            sum += load.real() > 0 ? std::min(served, shedPrice * load.real()) : optional(served);
            sum += optional(dot(m_price[bus], m_problem.network.infeed[bus]));
            sum += optional(shunt(bus, m_problem.network.shunt[bus], 0));
        }
        for (const Tangent& tangent : m_moment.tangents) {
            if (tangent.limit.kind == LimitKind::SourceRating || tangent.limit.kind == LimitKind::Export) {
                sum -= tangent.multiplier * m_moment.gauge().read(tangent.limit).allowed;
            }
        }
        return sum;
    }

    /// The least cost of a line that may carry whatever pays, or be open.
    [[nodiscard]] double line(const Branch& branch, double ratingMva) const
    {
        const double gain = std::sqrt(std::norm(m_price[branch.from] - m_price[branch.to]));
        const double reach = std::min(m_reachMva, ratingMva * m_highest);
        const auto sentFrom = [&](int receiver, double squared) {
            const double currentPrice = dot(branch.impedance, m_surcharge - m_price[receiver]);
            const double flow = currentPrice > 0 ? std::min(reach, gain * squared / (2 * currentPrice)) : reach;
            return -gain * flow + currentPrice * flow * flow / (currentPrice > 0 ? squared : m_lowest);
        };
        // Either end may be taken as the sending one, and the higher of the two bounds holds too.
        const double series =
            std::max(sentFrom(branch.to, m_highest / std::norm(branch.tap)), sentFrom(branch.from, m_highest));
        const double shunts = shunt(branch.from, branch.halfShunt / std::norm(branch.tap), m_surcharge) +
                              shunt(branch.to, branch.halfShunt, m_surcharge);
        return std::min(0.0, series + shunts);
    }

private:
    [[nodiscard]] double optional(double cost) const { return m_mayBeOff ? std::min(cost, 0.0) : cost; }

    [[nodiscard]] double shunt(int bus, Complex admittance, double surcharge) const
    {
        const double perSquare = dot(surcharge - m_price[bus], std::conj(admittance));
        return perSquare * (perSquare < 0 ? m_highest : m_lowest);
    }

    const Moment& m_moment;
    const Problem& m_problem;
    std::span<const Complex> m_price;
    double m_reachMva;
    bool m_mayBeOff;
    double m_highest;
    double m_lowest;
    double m_surcharge;
};

} // namespace

TopologyPtr transportTopology(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                              const std::vector<int>& islands)
{
    powerflow::Network network = year.network;
    network.held.clear();
    for (Branch& branch : network.branches) {
        branch.impedance = std::abs(branch.impedance.real());
        branch.tap = 1;
    }
    for (powerflow::Slack& slack : network.slacks) {
        slack.voltage = ceilingPu(problem);
    }
    Configuration closed = closableLines(problem, day);
    for (int line = 0; line < count(closed); ++line) {
        closed[line] = closed[line] && year.built[line];
    }
    auto topology = std::make_shared<Topology>(year, std::move(network), closed, islands);
    topology->sourceLimitsOnly = true;
    return topology;
}

void addTransportCut(const Problem& problem, const PricedDay& priced, Cut& cut)
{
    const std::vector<Line>& lines = problem.inputs.feeder.lines;
    const Configuration closable = closableLines(problem, priced.day);
    const bool mayBeOff = !priced.day.linesOut.empty() ||
                          std::ranges::any_of(lines, [](const Line& line) { return line.closed && !line.built; });
    std::vector<std::vector<Complex>> prices;
    for (const Moment& moment : priced.moments) {
        std::vector<Complex>& price = prices.emplace_back(moment.price);
        for (int bus = 0; bus < count(price); ++bus) {
            price[bus] = moment.topology->tree().energised(bus) ? price[bus] : -moment.sheddingPrice(bus);
        }
        for (const powerflow::HeldVoltage& held : problem.network.held) {
            price[held.bus].imag(0);
        }
        const TransportPricer pricer(moment, price, 3 * problem.peakLoadMw, mayBeOff);
        std::vector<double> asItIs(lines.size());
        cut.constant += priced.weight * pricer.buses();
        for (int line = 0; line < count(lines); ++line) {
            if (closable[line] && lines[line].built) {
                asItIs[line] =
                    pricer.line(problem.network.branches[line], lines[line].ratingKva.value_or(milp::infinity) / 1000);
                cut.constant += priced.weight * asItIs[line];
            }
        }
        for (int index = 0; index < count(problem.resources); ++index) {
            const Resource& work = problem.resources[index];
            if (work.role == Role::LineWork && closable[work.site]) {
                cut.slope[index] += priced.weight * (pricer.line(work.branch, work.ratingMva) - asItIs[work.site]);
            }
        }
    }
    addDeviceSlopes(problem, priced, prices, mayBeOff, cut);
}

} // namespace feederplan::planning
