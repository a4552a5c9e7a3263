#include "core/bounds/site_terms.h"
#include "core/powerflow/flow.h"
#include "tests/support/feeders.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::bounds;
using test::uniform;

namespace {

constexpr int buses = 7;
/// In pu. The power flow is solved more finely than this.
constexpr double rounding = 1e-6;

/// One solution of the AC flow. Lists are by bus, and segment `bus - 1` feeds a bus.
struct Point {
    std::vector<Complex> injected;
    std::vector<int> form;
    TouchPoint flows;
    std::vector<Complex> intoParentEnd;
    std::vector<Complex> intoBusEnd;
    Complex supply;
    bool keepsLimits = false;
};

/// A synthetic network at 1 kV, where ohms are per unit. Some of its buses may get a device.
class Trial {
public:
    Trial(unsigned seed, bool hasForms) : m_random(seed), m_load(buses), m_device(buses)
    {
        network.roots = {{.supply = {{-any(0, 3), 20}, {-20, 20}}}};
        network.voltageSquared.assign(buses, {std::pow(any(0.85, 0.95), 2), std::pow(any(1.01, 1.08), 2)});
        network.voltageSquared[0] = exactly(1);
        network.voltageScale.assign(buses, 1);
        network.shunt.resize(buses);
        network.ratesCurrent = toss();
        for (int bus = 1; bus < buses; ++bus) {
            m_load[bus] = {any(0, 0.5), any(0, 0.25)};
            m_device[bus] = toss() ? PowerRange{{0, any(0, 1.5)}, {-any(0, 0.2), any(0, 0.6)}} : PowerRange{};
            network.shunt[bus] = toss() ? Complex{any(0, 0.05), any(-0.1, 0.1)} : 0;
            Segment segment{bus, toss() ? bus - 1 : static_cast<int>(m_random() % bus), anyForm()};
            segment.maxReverseMw = toss() ? any(0.3, 2) : unlimited;
            if (hasForms && toss()) {
                segment.forms = {segment.operated, anyForm(), anyForm()};
            }
            network.segments.push_back(segment);
        }
        DemandRanges demand;
        for (int bus = 0; bus < buses; ++bus) {
            demand.atBus.push_back(exactly(m_load[bus]) - m_device[bus]);
            demand.downstreamLoad.push_back(exactly(m_load[bus]));
        }
        demand.downstream = demand.atBus;
        for (int bus = buses - 1; bus > 0; --bus) {
            demand.downstream[network.segments[bus - 1].parent] += demand.downstream[bus];
            demand.downstreamLoad[network.segments[bus - 1].parent] += demand.downstreamLoad[bus];
        }
        intervals = flowIntervals(network, demand);
    }

    double any(double low, double high) { return uniform(m_random, low, high); }
    bool toss() { return m_random() % 2 == 0; }

    /// Bounds fail first at the corners, so most devices are off or at an end of their range.
    Point anyPoint(double scale = 1, bool changesForms = true)
    {
        Point point{std::vector<Complex>(buses), std::vector<int>(buses)};
        const auto within = [&](Interval range) { return range.clamp(range.low + any(-0.5, 1.5) * range.width()); };
        for (int bus = 1; bus < buses; ++bus) {
            point.injected[bus] = toss() ? 0 : scale * Complex{within(m_device[bus].mw), within(m_device[bus].mvar)};
            point.form[bus] = changesForms && !network.segments[bus - 1].forms.empty() ? m_random() % 3 : 0;
        }
        solve(point);
        return point;
    }

    /// Without `bendsBack`, nothing makes losses pay.
    Multipliers anyMultipliers(bool bendsBack)
    {
        Multipliers prices(buses);
        prices.lossPrice = toss() ? any(0, 0.5) : 0;
        prices.onSupply[0] = bendsBack ? Complex{any(-1, 1), any(-0.5, 0.5)} : Complex{any(0.5, 1), any(0, 0.2)};
        for (const Segment& segment : network.segments) {
            prices.onVoltageSquared[segment.bus] = toss() ? 0 : any(-3, bendsBack ? 6 : 0);
            for (EndPrices* end : {&prices.atParentEnd[segment.bus], &prices.atBusEnd[segment.bus]}) {
                if (segment.operated.ratingMva < unlimited && toss()) {
                    end->onRating = any(0, bendsBack ? 1 : 0.02);
                    end->onPower = end->byRating = std::polar(end->onRating, any(0, 6.3));
                }
            }
            prices.atBusEnd[segment.bus].onPower += bendsBack && toss() ? any(0, 0.5) : 0;
        }
        return prices;
    }

    /// What the multipliers charge at a point, straight from their meaning.
    [[nodiscard]] double charges(const Multipliers& prices, const Point& point) const
    {
        double sum = dot(prices.onSupply[0], point.supply);
        for (const Segment& segment : network.segments) {
            const int bus = segment.bus;
            const auto atEnd = [&](const EndPrices& end, Complex power, int at) {
                // A rating's multiplier belongs to the form that was operated.
                const double slack = end.onRating == 0      ? 0
                                     : point.form[bus] == 0 ? end.onRating * allowedMva(segment.operated, point, at)
                                                            : dot(end.byRating, power);
                return dot(prices.lossPrice + end.onPower, power) - slack;
            };
            sum += prices.onVoltageSquared[bus] * point.flows.voltageSquared[bus] +
                   atEnd(prices.atParentEnd[bus], point.intoParentEnd[bus], segment.parent) +
                   atEnd(prices.atBusEnd[bus], point.intoBusEnd[bus], bus);
        }
        return sum;
    }

    [[nodiscard]] RadialBound boundAt(const Point& touched, const Multipliers& prices) const
    {
        return radialBound(network, touched.flows, prices, [this]() -> const FlowIntervals& { return intervals; });
    }

    [[nodiscard]] double valueOf(const RadialBound& bound, const Point& point) const
    {
        double sum = bound.constant;
        for (int bus = 1; bus < buses; ++bus) {
            sum += dot(bound.price[bus], m_load[bus] - point.injected[bus]) +
                   (network.segments[bus - 1].forms.empty() ? 0 : bound.formCosts[bus - 1][point.form[bus]]);
        }
        return sum;
    }

    RadialNetwork network;
    FlowIntervals intervals;

private:
    LineForm anyForm()
    {
        return {{any(0.002, 0.025), any(0, 0.025)},
                toss() ? Complex{any(0, 0.002), any(0, 0.03)} : 0,
                toss() ? any(1, 3) : unlimited};
    }

    [[nodiscard]] const LineForm& formAt(const Point& point, int bus) const
    {
        const Segment& segment = network.segments[bus - 1];
        return segment.forms.empty() ? segment.operated : segment.forms[point.form[bus]];
    }

    [[nodiscard]] double allowedMva(const LineForm& form, const Point& point, int bus) const
    {
        return form.ratingMva * (network.ratesCurrent ? std::sqrt(point.flows.voltageSquared[bus]) : 1);
    }

    [[nodiscard]] Feeder feederAt(const Point& point) const
    {
        Feeder feeder{.buses = {{"0", 1}}, .sources = {{"Grid", "0"}}};
        for (const Segment& segment : network.segments) {
            const QString name = QString::number(segment.bus);
            const Complex kva = 1000.0 * (m_load[segment.bus] - point.injected[segment.bus]);
            const Complex shunt = 1000.0 * network.shunt[segment.bus];
            const LineForm& form = formAt(point, segment.bus);
            feeder.buses.push_back({name, 1, kva.real(), kva.imag(), shunt.real(), shunt.imag()});
            feeder.lines.push_back({name, QString::number(segment.parent), name, form.impedance.real(),
                                    form.impedance.imag(), 2e6 * form.halfShunt.imag(), 2e6 * form.halfShunt.real()});
        }
        return feeder;
    }

    void solve(Point& point) const
    {
        const powerflow::Flow flow = powerflow::solveFlow(feederAt(point));
        std::vector<double>& squared = point.flows.voltageSquared;
        for (const powerflow::BusFlow& bus : flow.buses) {
            squared.push_back(bus.voltagePu * bus.voltagePu);
        }
        point.supply = Complex{flow.gridKw, flow.gridKvar} / 1000.0;
        point.flows.received = point.intoParentEnd = point.intoBusEnd = std::vector<Complex>(buses);
        point.keepsLimits = flow.converged && point.supply.real() >= network.roots[0].supply.mw.low;
        for (const Segment& segment : network.segments) {
            const int bus = segment.bus;
            const LineForm& form = formAt(point, bus);
            const Complex in = point.intoParentEnd[bus] =
                Complex{flow.lines[bus - 1].kw, flow.lines[bus - 1].kvar} / 1000.0;
            const Complex sent = in - std::conj(form.halfShunt) * squared[segment.parent];
            point.flows.received[bus] = sent - form.impedance * std::norm(sent) / squared[segment.parent];
            const Complex back = point.intoBusEnd[bus] =
                std::conj(form.halfShunt) * squared[bus] - point.flows.received[bus];
            point.keepsLimits = point.keepsLimits && network.voltageSquared[bus].clamp(squared[bus]) == squared[bus] &&
                                back.real() <= segment.maxReverseMw && std::abs(back) <= allowedMva(form, point, bus) &&
                                std::abs(in) <= allowedMva(form, point, segment.parent);
        }
    }

    std::mt19937 m_random;
    std::vector<Complex> m_load;
    std::vector<PowerRange> m_device;
};

bool contains(Interval interval, double value)
{
    return value >= interval.low - rounding && value <= interval.high + rounding;
}

bool contains(const PowerRange& range, Complex power)
{
    return contains(range.mw, power.real()) && contains(range.mvar, power.imag());
}

unsigned seeds()
{
    return std::max(200, qEnvironmentVariableIntValue("FEEDERPLAN_SEEDS"));
}

constexpr int pointsPerSeed = 30;

} // namespace

class RadialTest : public QObject {
    Q_OBJECT

private slots:
    void theIntervalsHoldEveryPointWithinTheLimits()
    {
        unsigned checked = 0;
        for (unsigned seed = 1; seed <= seeds(); ++seed) {
            Trial trial(seed, seed % 2 == 0);
            const FlowIntervals& intervals = trial.intervals;
            const QByteArray says = "seed " + QByteArray::number(seed);
            for (int index = 0; index < pointsPerSeed; ++index) {
                const Point point = trial.anyPoint();
                if (!point.keepsLimits) {
                    continue;
                }
                ++checked;
                QVERIFY2(!intervals.isEmpty && contains(intervals.received[0], point.supply), says);
                std::vector<Complex> downstream = point.injected;
                for (int bus = buses - 1; bus > 0; --bus) {
                    const Complex received = point.flows.received[bus];
                    QVERIFY2(contains(intervals.received[bus], received), says);
                    QVERIFY2(contains(intervals.besidesDevices[bus], received + downstream[bus]), says);
                    QVERIFY2(contains(intervals.voltageSquared[bus], point.flows.voltageSquared[bus]), says);
                    downstream[trial.network.segments[bus - 1].parent] += downstream[bus];
                }
            }
        }
        QVERIFY(checked > seeds() * pointsPerSeed / 3);
    }

    void theBoundIsBelowTheChargesForAnyMultipliers()
    {
        unsigned bentBack = 0;
        for (unsigned seed = 1; seed <= seeds(); ++seed) {
            Trial trial(seed, seed % 2 == 0);
            const Multipliers prices = trial.anyMultipliers(seed % 3 != 0);
            const RadialBound bound = trial.boundAt(trial.anyPoint(1, false), prices);
            for (int index = 0; index < pointsPerSeed; ++index) {
                if (const Point point = trial.anyPoint(); point.keepsLimits) {
                    bentBack += std::ranges::min(bound.currentPrices) < 0 ? 1 : 0;
                    QVERIFY2(trial.valueOf(bound, point) <= trial.charges(prices, point) + rounding,
                             "seed " + QByteArray::number(seed));
                }
            }
        }
        QVERIFY(bentBack > seeds());
    }

    void theBoundTouchesWhereNoLossPays()
    {
        for (unsigned seed = 1; seed <= seeds(); ++seed) {
            Trial trial(seed, false);
            const Multipliers prices = trial.anyMultipliers(false);
            const Point point = trial.anyPoint();
            COMPARE_NEAR(trial.valueOf(trial.boundAt(point, prices), point), trial.charges(prices, point), rounding);
        }
    }

    void theSiteTermsKeepTheBoundTrueOfWholeDevices()
    {
        unsigned raised = 0;
        for (unsigned seed = 1; seed <= seeds(); ++seed) {
            Trial trial(seed, seed % 4 == 0);
            const Multipliers prices = trial.anyMultipliers(seed % 3 == 0);
            const double share = trial.any(0.05, 0.5);
            const Point touched = trial.anyPoint(share, false);
            const RadialBound bound = trial.boundAt(touched, prices);
            const auto part = [](Complex power, bool isReactive) { return isReactive ? power.imag() : power.real(); };
            std::array<SiteTerms, 2> terms;
            for (const bool isReactive : {false, true}) {
                SiteUse use;
                for (const Complex power : touched.injected) {
                    use.injected.push_back(part(power, isReactive));
                    use.sites.push_back(power == 0.0 ? 0 : share);
                }
                terms.at(isReactive ? 1 : 0) =
                    siteTerms(trial.network, touched.flows, bound, trial.intervals, use, isReactive);
            }
            for (int index = 0; index < pointsPerSeed; ++index) {
                const Point point = trial.anyPoint();
                double added = terms[0].constant + terms[1].constant;
                for (int bus = 1; bus < buses; ++bus) {
                    const Complex power = point.injected[bus];
                    added += dot({terms[0].perInjection[bus], terms[1].perInjection[bus]}, power) +
                             (power == 0.0 ? 0 : terms[0].perSite[bus] + terms[1].perSite[bus]);
                }
                raised += point.keepsLimits && added > rounding ? 1 : 0;
                QVERIFY2(!point.keepsLimits ||
                             trial.valueOf(bound, point) + added <= trial.charges(prices, point) + rounding,
                         "seed " + QByteArray::number(seed));
            }
        }
        QVERIFY(raised > seeds());
    }
};

QTEST_GUILESS_MAIN(RadialTest)
#include "radial_test.moc"
