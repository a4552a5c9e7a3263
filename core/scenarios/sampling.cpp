#include "core/scenarios/sampling.h"

#include "core/powerflow/tree.h"
#include "core/scenarios/backward_reduction.h"
#include "core/scenarios/random.h"
#include "core/study/named.h"
#include "core/study/text.h"

namespace feederplan::scenarios {

namespace {

constexpr std::array<Quantity, 3> uncertain{&Day::load, &Day::reactiveLoad, &Day::pricePerMwh};
constexpr double maxSampledSteps = 5e6;

// How far apart an outage that cuts nobody off sets two scenarios, on the scale of a relative change in load.
constexpr double harmlessOutageDistance = 0.05;

Day meanOf(const std::vector<Day>& group)
{
    Day mean = group.front();
    double total = 0;
    for (const Day& day : group) {
        if (day.steps() != mean.steps() || day.stepHours != mean.stepHours) {
            throw InputError(Text::tr("The scenarios of group %1 differ in their steps, so they have no mean day to "
                                      "sample around.")
                                 .arg(mean.group));
        }
        total += day.probability;
    }
    for (const Quantity quantity : allQuantities) {
        std::vector<double> series(hasQuantity(group, quantity) ? mean.steps() : 0);
        for (int step = 0; total > 0 && step < count(series); ++step) {
            for (const Day& day : group) {
                series[step] += valueAt(day, quantity, step) * day.probability / total;
            }
            series[step] = rounded(series[step]);
        }
        mean.*quantity = series;
    }
    mean.name = mean.group;
    mean.probability = 1;
    mean.linesOut.clear();
    mean.generatorsOut.clear();
    return mean;
}

std::vector<Day> meanDays(const std::vector<Day>& days)
{
    std::vector<std::vector<Day>> groups;
    for (const Day& day : days) {
        const auto found = std::ranges::find_if(groups, [&](const std::vector<Day>& group) {
            return !day.group.isEmpty() && group.front().group == day.group && group.front().year == day.year;
        });
        (found == groups.end() ? groups.emplace_back() : *found).push_back(day);
    }
    std::vector<Day> means;
    for (const std::vector<Day>& group : groups) {
        Day mean = group.front().group.isEmpty() ? group.front() : meanOf(group);
        mean.name = unusedName(means, mean.name);
        mean.timesPerYear *= mean.probability;
        means.push_back(mean);
    }
    return means;
}

QStringList generatorBuses(const Inputs& inputs)
{
    QStringList buses;
    for (const Bus& bus : inputs.feeder.buses) {
        const auto there = [&](const Device& device) {
            return device.kind == DeviceKind::Generator && device.site == bus.name;
        };
        const auto offered = [&](const DeviceType& type) {
            return type.enabled && type.kind == DeviceKind::Generator &&
                   (type.candidates.isEmpty() || type.candidates.contains(bus.name));
        };
        if (std::ranges::any_of(inputs.existing, there) || std::ranges::any_of(inputs.pinned, there) ||
            std::ranges::any_of(inputs.catalog, offered)) {
            buses << bus.name;
        }
    }
    return buses;
}

class Sampler {
public:
    Sampler(const Inputs& inputs, const SamplingOptions& options)
        : m_feeder(inputs.feeder), m_options(options), m_generatorBuses(generatorBuses(inputs)),
          m_network(powerflow::compileNetwork(inputs.feeder)), m_random(options.seed)
    {
    }

    Day draw(const Day& base)
    {
        Day day = base;
        day.group = base.name;
        day.probability = 1.0 / m_options.samples;
        const double correlation = std::pow(m_options.correlation, base.stepHours);
        for (const Quantity quantity : uncertain) {
            const double deviation = quantity == &Day::pricePerMwh ? m_options.priceDeviation : m_options.loadDeviation;
            double noise = m_random.normal();
            for (double& value : day.*quantity) {
                value *= std::max(0.0, 1 + deviation * noise);
                noise = m_random.normalAfter(noise, correlation);
            }
        }
        for (const Line& line : m_feeder.lines) {
            if (m_random.uniform() < m_options.lineOutageRate && !day.linesOut.contains(line.name)) {
                day.linesOut << line.name;
            }
        }
        for (const QString& bus : m_generatorBuses) {
            if (m_random.uniform() < m_options.generatorOutageRate && !day.generatorsOut.contains(bus)) {
                day.generatorsOut << bus;
            }
        }
        return day;
    }

    /// The squared distance between two points is the mean squared relative difference in load and price, plus the
    /// share of the load that has supply in only one of them, plus a little for each outage that they do not share.
    [[nodiscard]] Point pointOf(const Day& day, const Day& base) const
    {
        Point point;
        for (const Quantity quantity : uncertain) {
            const double size = std::sqrt(squaredDistance(base.*quantity, Point((base.*quantity).size())));
            for (const double value : day.*quantity) {
                point.push_back(size > 0 ? value / size : 0);
            }
        }
        powerflow::Network network = m_network;
        for (int line = 0; line < count(m_feeder.lines); ++line) {
            const bool out = day.linesOut.contains(m_feeder.lines[line].name);
            network.branches[line].inService = network.branches[line].inService && !out;
            point.push_back(out ? harmlessOutageDistance : 0);
        }
        for (const QString& bus : m_generatorBuses) {
            point.push_back(day.generatorsOut.contains(bus) ? harmlessOutageDistance : 0);
        }
        const powerflow::Tree tree(network);
        const double loadKw = std::max(m_feeder.loadKw(), 1e-9);
        for (int bus = 0; bus < count(m_feeder.buses); ++bus) {
            if (const double share = std::min(1.0, m_feeder.buses[bus].loadKw / loadKw); share > 0) {
                point.push_back(tree.energised(bus) ? 0 : std::sqrt(share));
            }
        }
        return point;
    }

private:
    const Feeder& m_feeder;
    const SamplingOptions& m_options;
    QStringList m_generatorBuses;
    powerflow::Network m_network;
    Random m_random;
};

void restoreMeans(std::vector<Day>& scenarios, const Day& base)
{
    for (const Quantity quantity : uncertain) {
        for (int step = 0; step < count(base.*quantity); ++step) {
            const double wanted = (base.*quantity)[step];
            double mean = 0;
            for (const Day& day : scenarios) {
                mean += day.probability * (day.*quantity)[step];
            }
            for (Day& day : scenarios) {
                double& value = (day.*quantity)[step];
                value = rounded(mean != 0 ? value * wanted / mean : wanted);
            }
        }
    }
}

void checkOptions(const SamplingOptions& options, const std::vector<Day>& days)
{
    needInRange(Text::tr("The number of samples"), options.samples, 1, maxSamples);
    needInRange(Text::tr("The number of scenarios to keep"), options.keep, 1, options.samples);
    needInRange(Text::tr("The load deviation"), options.loadDeviation, 0, 1);
    needInRange(Text::tr("The price deviation"), options.priceDeviation, 0, 1);
    needInRange(Text::tr("The correlation"), options.correlation, 0, 1);
    needInRange(Text::tr("The line outage rate"), options.lineOutageRate, 0, 1);
    needInRange(Text::tr("The generator outage rate"), options.generatorOutageRate, 0, 1);
    double steps = 0;
    for (const Day& day : days) {
        steps += static_cast<double>(day.steps()) * options.samples;
    }
    if (steps == 0) {
        throw InputError(Text::tr("The study has no day to sample around. Add one under Profiles."));
    }
    if (steps > maxSampledSteps) {
        throw InputError(Text::tr("That is %1 steps to draw, and the limit is %2. Draw fewer samples, or reduce the "
                                  "study to fewer days first.")
                             .arg(formatNumber(steps, 9), formatNumber(maxSampledSteps, 9)));
    }
}

} // namespace

Reduction sampleScenarios(const Inputs& inputs, const SamplingOptions& options, const std::stop_token& stop)
{
    const std::vector<Day> bases = meanDays(inputs.profiles.days);
    checkOptions(options, bases);
    Sampler sampler(inputs, options);
    Reduction reduction{inputs.profiles, {}};
    reduction.profiles.days.clear();
    for (const Day& base : bases) {
        if (stop.stop_requested()) {
            break;
        }
        const int first = count(reduction.original);
        std::vector<Point> points;
        for (int sample = 0; sample < options.samples; ++sample) {
            points.push_back(sampler.pointOf(reduction.original.emplace_back(sampler.draw(base)), base));
        }
        std::vector<Survivor> survivors = reduceBackward(points, std::vector(points.size(), 1.0), options.keep);
        std::ranges::stable_sort(survivors, std::greater{}, &Survivor::probability);
        std::vector<Day> kept;
        for (const Survivor& survivor : survivors) {
            Day& day = kept.emplace_back(reduction.original[first + survivor.index]);
            day.name = Text::tr("%1, scenario %2").arg(base.name, QString::number(kept.size()));
            day.probability = survivor.probability / options.samples;
        }
        restoreMeans(kept, base);
        reduction.profiles.days.insert(reduction.profiles.days.end(), kept.begin(), kept.end());
    }
    const QString sampled = Text::tr("Synthetic scenarios: ");
    reduction.profiles.origin =
        (inputs.profiles.origin.section(sampled, 0, 0).trimmed() + ' ' + sampled +
         Text::tr("%1 Monte Carlo samples a day cut to %2, with deviations of %3% in load and %4% in price, outage "
                  "rates of %5% for lines and %6% for generators, seed %7.")
             .arg(QString::number(options.samples), QString::number(options.keep),
                  formatNumber(100 * options.loadDeviation), formatNumber(100 * options.priceDeviation),
                  formatNumber(100 * options.lineOutageRate), formatNumber(100 * options.generatorOutageRate),
                  QString::number(options.seed)))
            .trimmed();
    return reduction;
}

} // namespace feederplan::scenarios
