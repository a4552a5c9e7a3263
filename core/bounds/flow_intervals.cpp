#include "core/bounds/flow_intervals.h"

#include <cmath>
#include <utility>

namespace feederplan::bounds {

namespace {

/// Each sweep narrows the losses with the flows of the one before. Most feeders settle in three.
constexpr int maxSweeps = 8;
/// A sweep that narrows the flows by less than this share is the last.
constexpr double worthwhileNarrowing = 0.02;
/// In pu. Ends that cross by less than this are rounding, and not a proof that nothing lies between them.
constexpr double crossingTolerance = 1e-7;

/// The range of a segment's data over all its forms.
struct Spread {
    PowerRange impedance;
    Interval impedanceSquared;
    PowerRange shuntDraw; ///< At each end, for each unit of squared voltage.
    Interval ratingMva;

    explicit Spread(const LineForm& form)
        : impedance(exactly(form.impedance)), impedanceSquared(exactly(std::norm(form.impedance))),
          shuntDraw(exactly(std::conj(form.halfShunt))), ratingMva(exactly(form.ratingMva))
    {
    }
};

Spread spreadOf(const Segment& segment)
{
    Spread spread(segment.forms.empty() ? segment.operated : segment.forms.front());
    for (const LineForm& form : segment.forms) {
        const Spread other(form);
        spread.impedance.mw.widen(other.impedance.mw);
        spread.impedance.mvar.widen(other.impedance.mvar);
        spread.impedanceSquared.widen(other.impedanceSquared);
        spread.shuntDraw.mw.widen(other.shuntDraw.mw);
        spread.shuntDraw.mvar.widen(other.shuntDraw.mvar);
        spread.ratingMva.widen(other.ratingMva);
    }
    return spread;
}

/// A bus's squared voltage is at least `start - dot(slope, received)`, however the rest of the feeder is loaded.
struct VoltageFloor {
    double start = 0;
    Complex slope;
};

class Sweeper {
public:
    Sweeper(const RadialNetwork& network, const DemandRanges& demand)
        : m_network(network), m_demand(demand), m_lines(demand.atBus.size()), m_floor(demand.atBus.size()),
          m_sum(demand.atBus.size()), m_beyondLoad(demand.atBus.size())
    {
        result.received.assign(demand.atBus.size(), {{-unlimited, unlimited}, {-unlimited, unlimited}});
        result.besidesDevices = demand.downstreamLoad;
        result.voltageSquared = network.voltageSquared;
        m_spreads.reserve(network.segments.size());
        for (const Segment& segment : network.segments) {
            m_spreads.push_back(spreadOf(segment));
        }
    }

    /// Returns the total width of the flows.
    double sweep()
    {
        result.loadMayReachALimit = false;
        gatherFlows();
        double width = 0;
        for (std::size_t index = 0; index < m_spreads.size() && !result.isEmpty; ++index) {
            const Segment& segment = m_network.segments[index];
            spreadLimits(segment, m_spreads[index]);
            width += result.received[segment.bus].mw.width() + result.received[segment.bus].mvar.width();
        }
        return width;
    }

    FlowIntervals result;

private:
    struct LineRanges {
        Interval currentSquared;
        PowerRange absorbed; ///< By the series impedance and the shunt at the parent's end.
        PowerRange sent;
    };

    void narrow(Interval& interval, Interval by)
    {
        interval.narrow(by);
        if (interval.low > interval.high) {
            result.isEmpty = result.isEmpty || interval.low > interval.high + crossingTolerance;
            std::swap(interval.low, interval.high);
        }
    }

    void narrow(PowerRange& range, const PowerRange& by)
    {
        narrow(range.mw, by.mw);
        narrow(range.mvar, by.mvar);
    }

    /// The power that a rating of 1 MVA allows at a bus.
    [[nodiscard]] Interval ratingFactor(int bus) const
    {
        const Interval squared = result.voltageSquared[bus];
        return m_network.ratesCurrent
                   ? m_network.voltageScale[bus] * Interval{std::sqrt(squared.low), std::sqrt(squared.high)}
                   : exactly(1);
    }

    /// Narrows the power at one end of a line to its rating.
    void applyRating(PowerRange& power, const Spread& spread, int bus)
    {
        if (spread.ratingMva.low == unlimited) {
            return;
        }
        const Interval factor = ratingFactor(bus);
        const Interval mw = power.mw.squared();
        const Interval mvar = power.mvar.squared();
        const double weakest = spread.ratingMva.low * factor.low;
        result.loadMayReachALimit = result.loadMayReachALimit || mw.high + mvar.high >= weakest * weakest;
        const double strongest = spread.ratingMva.high * factor.high;
        const double mostMw = std::sqrt(std::max(0.0, strongest * strongest - mvar.low));
        const double mostMvar = std::sqrt(std::max(0.0, strongest * strongest - mw.low));
        narrow(power, {{-mostMw, mostMw}, {-mostMvar, mostMvar}});
    }

    /// From the ends of the feeder towards its sources.
    void gatherFlows()
    {
        for (std::size_t bus = 0; bus < m_sum.size(); ++bus) {
            m_beyondLoad[bus] = exactly(std::conj(m_network.shunt[bus])) * result.voltageSquared[bus];
            m_sum[bus] = m_demand.atBus[bus] + m_beyondLoad[bus];
        }
        for (std::size_t index = m_spreads.size(); index-- > 0;) {
            const Segment& segment = m_network.segments[index];
            const Spread& spread = m_spreads[index];
            const int bus = segment.bus;
            const PowerRange charging = spread.shuntDraw * result.voltageSquared[bus];
            PowerRange delivered = m_sum[bus];
            narrow(delivered, m_demand.downstream[bus] + m_beyondLoad[bus]);
            narrow(delivered.mw, {-segment.maxReverseMw, unlimited});
            applyRating(delivered, spread, bus);
            m_sum[bus] += charging;
            result.besidesDevices[bus] = m_demand.downstreamLoad[bus] + m_beyondLoad[bus] + charging;
            PowerRange& received = result.received[bus];
            narrow(received, delivered + charging);

            LineRanges& line = m_lines[bus];
            const Interval voltage = result.voltageSquared[bus];
            const Interval powerSquared = received.mw.squared() + received.mvar.squared();
            line.currentSquared = {powerSquared.low / voltage.high, powerSquared.high / voltage.low};
            if (spread.impedanceSquared.low > 0) {
                // No more than both end voltages together can lie across the impedance.
                const double across = 2 * (voltage.high + result.voltageSquared[segment.parent].high);
                narrow(line.currentSquared, {0, across / spread.impedanceSquared.low});
                const double most = std::sqrt(line.currentSquared.high * voltage.high);
                narrow(received, {{-most, most}, {-most, most}});
            }
            line.absorbed =
                spread.impedance * line.currentSquared + spread.shuntDraw * result.voltageSquared[segment.parent];
            line.sent = received + line.absorbed;
            applyRating(line.sent, spread, segment.parent);
            m_sum[segment.parent] += line.sent;
            m_beyondLoad[segment.parent] += m_beyondLoad[bus] + charging + line.absorbed;
        }
        for (const Root& root : m_network.roots) {
            PowerRange supplied = m_sum[root.bus];
            narrow(supplied, m_demand.downstream[root.bus] + m_beyondLoad[root.bus]);
            result.loadMayReachALimit =
                result.loadMayReachALimit ||
                supplied.mw.squared().high + supplied.mvar.squared().high >= root.leastRatingMva * root.leastRatingMva;
            narrow(supplied, root.supply);
            result.received[root.bus] = supplied;
            m_floor[root.bus] = {result.voltageSquared[root.bus].low, 0};
        }
    }

    /// What the limits upstream leave for one segment, and the voltage at its end.
    void spreadLimits(const Segment& segment, const Spread& spread)
    {
        const int bus = segment.bus;
        const int parent = segment.parent;
        const LineRanges& line = m_lines[bus];
        PowerRange& received = result.received[bus];
        // The parent receives this segment's power, and all this besides.
        const PowerRange besides = line.absorbed + PowerRange{withoutTerm(m_sum[parent].mw, line.sent.mw),
                                                              withoutTerm(m_sum[parent].mvar, line.sent.mvar)};
        narrow(received, result.received[parent] - besides);
        Interval& voltage = result.voltageSquared[bus];
        const Interval byCurrent = spread.impedanceSquared * line.currentSquared;
        const Interval drop = 2 * (spread.impedance.mw * received.mw + spread.impedance.mvar * received.mvar);
        const Interval reached = result.voltageSquared[parent] - drop - byCurrent;
        result.loadMayReachALimit = result.loadMayReachALimit || reached.low <= m_network.voltageSquared[bus].low;
        narrow(voltage, reached);

        // Power that flows back raises the voltage along the whole path, so the highest voltage limits it.
        const Complex impedance(spread.impedance.mw.low, spread.impedance.mvar.low);
        const auto most = [](Complex weight, const PowerRange& range) {
            return -range.mw.least(-weight.real()) - range.mvar.least(-weight.imag());
        };
        const double byStrongerForms = 2 * (spread.impedance.mw.width() * std::max(0.0, received.mw.high) +
                                            spread.impedance.mvar.width() * std::max(0.0, received.mvar.high));
        VoltageFloor& floor = m_floor[bus];
        floor.start = m_floor[parent].start - most(m_floor[parent].slope, besides) - byCurrent.high - byStrongerForms;
        floor.slope = m_floor[parent].slope + 2.0 * impedance;
        if (floor.slope.real() > 0 && floor.slope.imag() >= 0) {
            const double excess = floor.start - voltage.high;
            narrow(received.mw, {(excess - floor.slope.imag() * received.mvar.high) / floor.slope.real(), unlimited});
            if (floor.slope.imag() > 0) {
                narrow(received.mvar,
                       {(excess - floor.slope.real() * received.mw.high) / floor.slope.imag(), unlimited});
            }
        }
    }

    const RadialNetwork& m_network;
    const DemandRanges& m_demand;
    std::vector<Spread> m_spreads; ///< By segment.
    // By bus.
    std::vector<LineRanges> m_lines;
    std::vector<VoltageFloor> m_floor;
    std::vector<PowerRange> m_sum;        ///< Of all that the bus draws and sends on, before any limit narrows it.
    std::vector<PowerRange> m_beyondLoad; ///< The losses and shunts at the bus and downstream.
};

} // namespace

FlowIntervals flowIntervals(const RadialNetwork& network, const DemandRanges& demand)
{
    Sweeper sweeper(network, demand);
    double width = unlimited;
    for (int sweep = 0; sweep < maxSweeps && !sweeper.result.isEmpty; ++sweep) {
        const double before = std::exchange(width, sweeper.sweep());
        if (width >= (1 - worthwhileNarrowing) * before) {
            break;
        }
    }
    return std::move(sweeper.result);
}

} // namespace feederplan::bounds
