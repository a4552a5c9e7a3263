#include "core/verify/readings.h"

#include <cmath>

namespace feederplan::verify {

namespace {

/// Where a study sets no voltage limit, a result may still report a voltage beyond these.
constexpr double collapsedPu = 0.5;
constexpr double runAwayPu = 1.5;

bool isPowerFactor(LimitKind kind)
{
    return kind == LimitKind::PowerFactorLagging || kind == LimitKind::PowerFactorLeading;
}

/// How bad a reading is, to compare it with one of another period or year. A rating may have been raised since, so it
/// is the value itself. What a power factor allows moves with the active power, so there it is the kvar past that.
double badnessOf(const Reading& reading)
{
    return isPowerFactor(reading.kind)             ? reading.excess()
           : reading.kind == LimitKind::MinVoltage ? -reading.value
                                                   : reading.value;
}

} // namespace

bool isVoltage(LimitKind kind)
{
    return kind == LimitKind::MinVoltage || kind == LimitKind::MaxVoltage;
}

bool isOfNetwork(LimitKind kind)
{
    return kind <= LimitKind::Export;
}

QString placeOf(const Feeder& feeder, const Reading& reading)
{
    const bool ofLine = reading.kind == LimitKind::LineRating || reading.kind == LimitKind::ReverseFlow;
    return isVoltage(reading.kind) ? feeder.buses[reading.element].name
           : ofLine                ? feeder.lines[reading.element].name
                                   : feeder.sources[reading.element].name;
}

std::vector<Reading> readLimits(const Subject& subject, const SolvedPeriod& solved, double near)
{
    const Limits& limits = subject.inputs.limits;
    const Feeder& feeder = solved.network.feeder;
    std::vector<Reading> readings;
    const auto read = [&](LimitKind kind, int element, double value, std::optional<double> allowed) {
        const double tolerance = isVoltage(kind) ? voltageTolerancePu : subject.powerToleranceKw;
        const Reading reading{kind, element, solved.period, value, allowed.value_or(0), tolerance};
        if (allowed && reading.excess() > -near * tolerance) {
            readings.push_back(reading);
        }
    };
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        if (solved.flow.buses[bus].energised) {
            read(LimitKind::MinVoltage, bus, solved.flow.buses[bus].voltagePu,
                 limits.minVoltagePu.value_or(collapsedPu));
            read(LimitKind::MaxVoltage, bus, solved.flow.buses[bus].voltagePu, limits.maxVoltagePu.value_or(runAwayPu));
        }
    }
    for (int line = 0; line < count(feeder.lines); ++line) {
        const powerflow::LineFlow& flow = solved.flow.lines[line];
        read(LimitKind::LineRating, line, limits.ratingMeasure == RatingMeasure::Current ? flow.currentKva : flow.kva,
             feeder.lines[line].ratingKva);
        // Reverse flow is what enters a line at its far end.
        if (const int farBus = solved.network.farBusOf[line]; farBus >= 0 && limits.maxReverseFlowKw) {
            const bool atFrom = feeder.buses[farBus].name == feeder.lines[line].from;
            read(LimitKind::ReverseFlow, line, atFrom ? flow.kw : flow.lossKw - flow.kw, limits.maxReverseFlowKw);
        }
    }
    for (int source = 0; source < count(subject.inputs.feeder.sources); ++source) {
        const double kw = solved.flow.sources[source].kw;
        const double kvar = solved.flow.sources[source].kvar;
        const auto kvarAt = [kw](std::optional<double> powerFactor) {
            return powerFactor ? std::optional(kw * std::tan(std::acos(*powerFactor))) : std::nullopt;
        };
        read(LimitKind::SourceRating, source, std::hypot(kw, kvar), feeder.sources[source].ratingKva);
        read(LimitKind::PowerFactorLagging, source, kvar, kvarAt(limits.powerFactorLagging));
        read(LimitKind::PowerFactorLeading, source, -kvar, kvarAt(limits.powerFactorLeading));
        read(LimitKind::Export, source, -kw, limits.maxExportKw);
    }
    return readings;
}

void Concessions::add(const Reading& reading)
{
    Reading& worst = m_worst.try_emplace({reading.kind, reading.element}, reading).first->second;
    if (badnessOf(reading) > badnessOf(worst)) {
        worst = reading;
    }
}

bool Concessions::covers(const Reading& reading) const
{
    return m_worst.contains({reading.kind, reading.element});
}

double Concessions::excessOf(const Reading& reading) const
{
    const auto worst = m_worst.find({reading.kind, reading.element});
    return worst == m_worst.end() ? reading.excess()
                                  : std::min(reading.excess(), badnessOf(reading) - badnessOf(worst->second));
}

} // namespace feederplan::verify
