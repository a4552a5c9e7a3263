#include "core/planning/problem.h"

#include "core/planning/slots.h"
#include "core/powerflow/newton.h"
#include "core/study/checks.h"
#include "core/study/finance.h"
#include "core/study/text.h"

#include <numeric>

namespace feederplan::planning {

namespace {

/// Past this many, the results alone would take gigabytes.
constexpr double maxPeriods = 1e6;
constexpr double maxBusPeriods = 2e8;

void refuseIfTooLarge(const Inputs& inputs)
{
    double periods = 0;
    for (const Day& day : inputs.profiles.days) {
        periods += day.steps() * (day.year ? 1.0 : inputs.economics.years);
    }
    const double most = std::min(maxPeriods, maxBusPeriods / count(inputs.feeder.buses));
    if (periods > most) {
        throw InputError(
            Text::tr("The study has %1 periods, and with %2 buses at most %3 fit in memory. Use fewer years, or reduce "
                     "the profiles to representative days.")
                .arg(formatNumber(periods), formatNumber(count(inputs.feeder.buses)), formatNumber(std::floor(most))));
    }
}

std::vector<int> positionsOf(const QStringList& names, const QHash<QString, int>& index)
{
    std::vector<int> positions;
    for (const QString& name : names) {
        if (index.contains(name)) {
            positions.push_back(index[name]);
        }
    }
    return positions;
}

std::vector<OperatingDay> daysOf(const Inputs& inputs, const std::vector<Period>& periods)
{
    const auto buses = indexByName(inputs.feeder.buses);
    const auto lines = indexByName(inputs.feeder.lines);
    const double meanHours = inputs.profiles.hoursPerYear * inputs.economics.years / count(periods);
    std::vector<OperatingDay> days;
    for (int index = 0; index < count(periods); index += days.back().steps) {
        const Day& day = inputs.profiles.days[periods[index].day];
        const double hours = std::max(day.hoursPerStep(), 1e-5 * meanHours);
        days.push_back({.year = periods[index].year,
                        .day = periods[index].day,
                        .firstPeriod = index,
                        .steps = day.steps(),
                        .hours = hours,
                        .penaltyScale = std::max(1.0, 0.1 * meanHours / hours),
                        .linesOut = positionsOf(day.linesOut, lines),
                        .generatorsOut = positionsOf(day.generatorsOut, buses)});
    }
    return days;
}

void setScales(Problem& problem)
{
    const Economics& economics = problem.inputs.economics;
    double loadMw = 0;
    for (const Complex load : problem.network.load) {
        loadMw += std::abs(load);
    }
    double hours = 0;
    double meanPrice = 0;
    double dearest = 0;
    for (const Period& period : problem.periods) {
        const double price =
            std::abs(period.pricePerMwh) + carbonPricePerT(economics, period.year) * economics.gridEmissionsTPerMwh;
        problem.peakLoadMw = std::max(problem.peakLoadMw, loadMw * period.loadFactor);
        hours += period.hoursPerYear;
        meanPrice += period.hoursPerYear * price;
        dearest = std::max(dearest, price + economics.lossPricePerMwh);
    }
    meanPrice /= hours;
    for (const Resource& resource : problem.resources) {
        dearest = std::max(dearest, problem.capabilities[resource.type].costPerMwh.real());
    }
    problem.peakLoadMw = problem.peakLoadMw > 0 ? problem.peakLoadMw : 1;
    problem.typicalPrice = meanPrice + economics.lossPricePerMwh > 0 ? meanPrice + economics.lossPricePerMwh : 1;
    problem.typicalHourlyCost = problem.peakLoadMw * (0.5 * meanPrice + 0.02 * problem.typicalPrice);
    problem.firstPenalty =
        std::max(100 * std::max(dearest, problem.typicalPrice), 20 * economics.lostLoadPerMwh.value_or(0));
}

void indexResources(Problem& problem)
{
    problem.worksOnLine.resize(problem.network.branches.size());
    for (int index = 0; index < count(problem.resources); ++index) {
        const Resource& resource = problem.resources[index];
        if (resource.role == Role::LineWork) {
            problem.worksOnLine[resource.site].push_back(index);
        } else if (resource.role == Role::Substation) {
            problem.substations.push_back(index);
        } else if (problem.capabilities[resource.type].followsVoltage) {
            problem.voltageFollowers.push_back(index);
        }
    }
    const auto noteSize = [&](const Slot& slot, double kvar) {
        const double steps = kvar / 1000 / problem.capabilities[slot.type].stepMvar;
        bool& comesInSteps = problem.resources[slot.resource].comesInSteps;
        comesInSteps = comesInSteps && std::abs(steps - std::round(steps)) < 1e-9;
    };
    for (const Slot& slot : problem.slotTable) {
        noteSize(slot, slot.buyable() ? slot.units.size : 0);
        problem.buysLineWork =
            problem.buysLineWork || (slot.buyable() && problem.resources[slot.resource].role == Role::LineWork);
    }
    for (const Build* settled : {&problem.existing, &problem.pinned}) {
        for (const Purchase& purchase : *settled) {
            noteSize(problem.slotTable[purchase.slot], purchase.size);
        }
    }
}

double reactiveStepOf(const Problem& problem)
{
    // In var, so that a common divisor can be found.
    std::int64_t step = 0;
    bool hasStep = true;
    const auto divide = [&](double kvar) {
        hasStep = hasStep && std::abs(std::remainder(1000 * kvar, 1)) < 1e-6;
        step = std::gcd(step, std::llround(1000 * kvar));
    };
    for (const Slot& slot : problem.slotTable) {
        const Capability& capability = problem.capabilities[slot.type];
        const DeviceType& type = problem.inputs.catalog[slot.type];
        if (type.kind != DeviceKind::Capacitor) {
            hasStep = hasStep && std::ranges::all_of(capability.corners, [](Complex at) { return at.imag() == 0; });
            continue;
        }
        hasStep = hasStep && type.capacitor.control != CapacitorControl::Continuous && !capability.followsVoltage;
        divide(slot.buyable() ? slot.units.size : 0);
        divide(1000 * capability.stepMvar);
    }
    for (const Build* settled : {&problem.existing, &problem.pinned}) {
        for (const Purchase& purchase : *settled) {
            const bool isBank =
                problem.inputs.catalog[problem.slotTable[purchase.slot].type].kind == DeviceKind::Capacitor;
            divide(isBank ? purchase.size : 0);
        }
    }
    return hasStep ? 1e-6 * static_cast<double>(step) : 0;
}

void readNetwork(Problem& problem)
{
    const powerflow::SweepSolver solver(problem.network);
    powerflow::State state;
    problem.network.injections(0.5, 0.5, state.power);
    if (!solver.tree().chords.empty() && !solver.solve(state) && powerflow::solveByNewton(solver, state)) {
        throw InputError(Text::tr("This network has %1 loops and %2 generators holding a voltage, and is too tightly "
                                  "meshed to plan. Its power flow can still be solved.")
                             .arg(count(solver.tree().chords))
                             .arg(count(solver.network().held)));
    }
    problem.zone.assign(problem.network.busCount(), 0);
    for (const powerflow::Tree::Link& link : solver.tree().links) {
        problem.zone[link.bus] = solver.tree().linkOf[link.parent] < 0 ? link.bus : problem.zone[link.parent];
    }

    const std::vector<Line>& lines = problem.inputs.feeder.lines;
    const auto has = [&](Role role) {
        return std::ranges::find(problem.resources, role, &Resource::role) != problem.resources.end();
    };
    const bool canOpen =
        has(Role::Switch) || std::ranges::any_of(lines, [](const Line& line) { return line.closed && line.hasSwitch; });
    const bool newPaths = std::ranges::any_of(problem.resources, [&](const Resource& resource) {
        return resource.role == Role::LineWork && !lines[resource.site].built;
    });
    const bool hasTies = std::ranges::any_of(lines, [](const Line& line) { return line.built && !line.closed; });
    powerflow::Network allBuilt = problem.network;
    for (int line = 0; line < count(lines); ++line) {
        allBuilt.branches[line].inService = lines[line].closed;
    }
    const powerflow::Tree builtOut(allBuilt);
    const bool meshed = !builtOut.chords.empty();
    // Lines side by side are no real loop, so only work on those changes how power divides.
    std::vector<bool> inLoop(lines.size());
    for (const powerflow::Tree::Chord& chord : builtOut.chords) {
        const int link = std::max(builtOut.linkOf[chord.from], builtOut.linkOf[chord.to]);
        if (link < 0 ||
            std::minmax(builtOut.links[link].bus, builtOut.links[link].parent) != std::minmax(chord.from, chord.to)) {
            inLoop.assign(lines.size(), true);
            break;
        }
        inLoop[chord.branch] = inLoop[builtOut.links[link].branch] = true;
    }
    problem.reconfigures = problem.inputs.switching.reconfigure && canOpen && (hasTies || newPaths || meshed);
    problem.networkVaries = problem.reconfigures;
    problem.staysRadial = !meshed;
    for (Resource& resource : problem.resources) {
        resource.shapesNetwork =
            resource.role == Role::Switch ||
            (resource.role == Role::LineWork && (!lines[resource.site].built || inLoop[resource.site]));
        problem.networkVaries = problem.networkVaries || resource.shapesNetwork;
        const DeviceType& type = problem.typeOf(resource);
        problem.islandsPossible =
            problem.islandsPossible || (type.kind == DeviceKind::Generator && type.generation.carriesIsland);
    }
}

} // namespace

Problem::Problem(const Inputs& study, const Plan& given) : inputs(study)
{
    throwOnErrors(checkInputs(inputs));
    for (int index = 0; index < count(given); ++index) {
        if (const auto refusal = deviceRefusal(inputs, given[index])) {
            throw InputError(Text::tr("Device %1 of the plan: %2").arg(QString::number(index + 1), *refusal));
        }
    }
    refuseIfTooLarge(inputs);
    network = powerflow::compileNetwork(inputs.feeder);
    normalTree = powerflow::Tree(network);
    periods = operatingPeriods(inputs);
    days = daysOf(inputs, periods);
    for (const DeviceType& type : inputs.catalog) {
        capabilities.push_back(generates(type.kind)                 ? generationCapability(type)
                               : type.kind == DeviceKind::Capacitor ? capacitorCapability(type)
                                                                    : Capability());
    }
    addSlots(*this, given);
    indexResources(*this);
    reactiveStepMvar = reactiveStepOf(*this);
    setScales(*this);
    readNetwork(*this);
    limits = statedLimits = OperatingLimits(inputs);
    shedsForLimits = inputs.economics.lostLoadPerMwh.has_value();
    emissionCapT = inputs.limits.maxEmissionsT;
}

double Problem::available(const Resource& resource, const OperatingDay& day, const Period& period) const
{
    const DeviceType& type = typeOf(resource);
    if (type.kind == DeviceKind::Generator &&
        std::ranges::find(day.generatorsOut, resource.site) != day.generatorsOut.end()) {
        return 0;
    }
    return availability(type, period);
}

double typicalMerit(const Problem& problem)
{
    double hours = 0;
    for (const OperatingDay& day : problem.days) {
        hours += yearWeight(problem.inputs, day.year) * day.hours * day.steps;
    }
    return hours * problem.typicalHourlyCost;
}

double Problem::energyPrice(const Period& period) const
{
    return period.pricePerMwh + carbonPricePerT(inputs.economics, period.year) * inputs.economics.gridEmissionsTPerMwh;
}

double Problem::wearPrice(const StorageTraits& traits) const
{
    return traits.dischargeCostPerMwh + 1e-4 * typicalPrice;
}

} // namespace feederplan::planning
