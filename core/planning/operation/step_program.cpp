#include "core/planning/operation/step_program.h"

#include "core/planning/operation/effort.h"

#include <numeric>
#include <ranges>

namespace feederplan::planning {

namespace {

using Cell = milp::TreeProgram::Cell;

/// How far from the present output towards the middle of its range a unit starts.
constexpr double inset = 0.3;
/// Stored energy may be out of balance by this much in a step, which is rounding.
constexpr double energyToleranceMwh = 2e-7;

/// The second derivative of the cost with respect to the power through an impedance, with the limits' multipliers.
double curvatureOf(const Moment& moment, Complex impedance, int bus, const StepSettings& settings)
{
    const double surcharge = moment.problem->inputs.economics.lossPricePerMwh;
    const double price = std::max(std::abs(dot(impedance, surcharge - moment.price[bus])),
                                  settings.leastPrice * std::abs(impedance.real()));
    // Each MW also moves the voltage under all other flows, which adds about one more power of 1/V.
    const double squared = std::norm(moment.state.voltage[bus]);
    return 2 * settings.damping * price * std::sqrt(std::norm(moment.topology->tree().noLoad[bus]) / squared) / squared;
}

int directionOf(const Store& store, int step)
{
    return store.direction.empty() ? 0 : store.direction[step];
}

/// What a store's two variables are, as charge and discharge. With a settled direction there is only one.
std::pair<Complex, Complex> storeAxes(int direction)
{
    return direction == 0  ? std::pair{Complex(1, 0), Complex(0, 1)}
           : direction < 0 ? std::pair{Complex(1, 0), Complex()}
                           : std::pair{Complex(), Complex(1, 0)};
}

} // namespace

void StepProgram::solve(std::span<Moment> moments, std::span<const Store> stores, const StepSettings& settings)
{
    m_program.clear();
    m_places.resize(std::max(m_places.size(), moments.size()));
    for (int step = 0; step < count(moments); ++step) {
        const Moment& moment = moments[step];
        Place& place = m_places[step];
        m_program.beginStage();
        addTree(moment, settings);
        addRows(moment, place, count(stores));
        addUnits(moment, place);
        for (int index = 0; index < count(stores); ++index) {
            addStore(moment, step, place, stores[index], place.firstStoreRow + index);
        }
        addExcesses(moment, place);
        addLoops(moment, place, settings);
    }
    for (int index = 0; index < count(stores); ++index) {
        addEnergy(moments, stores[index], index);
    }
    const Problem& problem = *moments.front().problem;
    effort += (0.2 + 0.002 * count(stores) * count(stores)) *
              m_program.solve(0.03 * settings.tolerance, 1e-7 * problem.typicalPrice / problem.peakLoadMw);
    // Where the method has stalled, the stores keep their last schedule, which does add up.
    const auto isKept = [&](int row) { return std::abs(m_program.missed(row)) < energyToleranceMwh; };
    for (const Place& place : std::span(m_places).first(moments.size())) {
        if (!std::ranges::all_of(std::views::iota(0, count(stores)),
                                 [&](int at) { return isKept(place.firstStoreRow + at); })) {
            stores = {};
        }
    }
    for (int step = 0; step < count(moments); ++step) {
        read(moments[step], step, stores);
    }
}

/// A node for each bus with a unit or a loop, and for each fork between them. The lines in between add up.
void StepProgram::addTree(const Moment& moment, const StepSettings& settings)
{
    const powerflow::Tree& tree = moment.topology->tree();
    m_branches.assign(tree.linkOf.size(), 0);
    for (const Unit& unit : moment.units) {
        m_branches[unit.bus] += unit.isStore || !unit.isFixed() ? 2 : 0;
    }
    for (const powerflow::Tree::Chord& chord : tree.chords) {
        m_branches[chord.from] = m_branches[chord.to] = 2;
    }
    for (const auto& link : tree.links | std::views::reverse) {
        m_branches[link.parent] += m_branches[link.bus] > 0 ? 1 : 0;
    }
    m_nodeOf.assign(tree.linkOf.size(), -1);
    m_weightAbove.assign(tree.linkOf.size(), 0);
    for (const powerflow::Tree::Link& link : tree.links) {
        if (m_branches[link.bus] > 0) {
            const double weight = m_weightAbove[link.parent] + curvatureOf(moment, link.impedance, link.bus, settings);
            m_nodeOf[link.bus] =
                m_branches[link.bus] > 1 ? m_program.addNode(m_nodeOf[link.parent], weight) : m_nodeOf[link.parent];
            m_weightAbove[link.bus] = m_branches[link.bus] > 1 ? 0 : weight;
        }
    }
}

void StepProgram::addRows(const Moment& moment, Place& place, int stores)
{
    place.firstRow = m_program.rowCount();
    for (const Tangent& tangent : moment.tangents) {
        double atPresent = tangent.constant;
        for (const Unit& unit : moment.units) {
            atPresent += dot(moment.felt(tangent, unit), unit.output);
        }
        m_program.addRow(-atPresent, tangent.multiplier);
    }
    for (int row = 0; row < 2 * count(moment.topology->tree().chords); ++row) {
        m_program.addRow(0);
    }
    place.firstStoreRow = m_program.rowCount();
    for (int row = 0; row < stores; ++row) {
        m_program.addRow(0);
    }
}

/// The unit's output is `origin` plus what the cell injects.
int StepProgram::addUnitCell(const Moment& moment, const Place& place, const Unit& unit, Cell cell, Complex origin)
{
    const auto inCell = [&](Complex gradient) {
        return Complex(dot(gradient, cell.alongX), dot(gradient, cell.alongY));
    };
    cell.node = m_nodeOf[unit.bus];
    cell.cost += inCell(moment.felt(moment.slope, unit.bus, unit.capability) + unit.cost);
    const int index = m_program.addCell(cell);
    m_program.inject(cell.node, origin - unit.output);
    for (int at = 0; at < count(moment.tangents); ++at) {
        const Complex gradient = moment.felt(moment.tangents[at], unit);
        m_program.addEntry(place.firstRow + at, inCell(gradient));
        m_program.addToRight(place.firstRow + at, dot(gradient, unit.output - origin));
    }
    return index;
}

void StepProgram::addUnits(const Moment& moment, Place& place)
{
    place.cells.assign(moment.units.size(), -1);
    place.energyCells.clear();
    for (int index = 0; index < count(moment.units); ++index) {
        const Unit& unit = moment.units[index];
        if (unit.hasPolygon()) {
            const std::vector<Complex>& corners = unit.capability->corners;
            const Complex middle =
                unit.size * std::reduce(corners.begin(), corners.end()) / static_cast<double>(corners.size());
            place.cells[index] =
                addUnitCell(moment, place, unit, {.value = unit.output + inset * (middle - unit.output)}, 0);
            Complex from = corners.back();
            for (const Complex to : corners) {
                m_program.addEdge(outwardNormal(from, to), unit.size * dot(outwardNormal(from, to), from));
                from = to;
            }
        } else if (!unit.isFixed()) {
            const double length = std::sqrt(std::norm(unit.to - unit.from));
            const Complex along = (unit.to - unit.from) / length;
            const double present = dot(unit.output - unit.from, along);
            place.cells[index] = addUnitCell(
                moment, place, unit,
                {.alongX = along, .alongY = 0, .value = present + inset * (length / 2 - present), .isFlat = true},
                unit.from);
            m_program.addEdge(-1, 0);
            m_program.addEdge(1, length);
        }
    }
}

void StepProgram::addStore(const Moment& moment, int step, Place& place, const Store& store, int row)
{
    const int direction = directionOf(store, step);
    const auto [charge, discharge] = storeAxes(direction);
    const Complex output = discharge - charge;
    const Cell cell{.alongX = output.real(),
                    .alongY = output.imag(),
                    .cost = moment.problem->wearPrice(*store.traits) * discharge,
                    .value = 0.25 * store.mw * (charge + discharge),
                    .isFlat = direction != 0};
    place.cells[store.unit] = addUnitCell(moment, place, moment.units[store.unit], cell, 0);
    m_program.addEntry(row, moment.period->stepHours * (store.traits->chargeEfficiency * charge -
                                                        discharge / store.traits->dischargeEfficiency));
    m_program.addEdge(-1, 0);
    m_program.addEdge(charge + discharge, store.mw);
    if (direction == 0) {
        m_program.addEdge({0, -1}, 0);
    }
}

/// Energy carries over from step to step, and the day ends where it began. The cells hold what is above the least.
void StepProgram::addEnergy(std::span<const Moment> moments, const Store& store, int index)
{
    const double usableMwh = std::max((1 - store.traits->minStateOfCharge) * store.mwh, 1e-9);
    for (int step = 0; step < count(moments); ++step) {
        m_places[step].energyCells.push_back(m_program.addCell({.value = usableMwh / 2, .isFlat = true}));
        m_program.addEdge(-1, 0);
        m_program.addEdge(1, usableMwh);
        const int own = m_places[step].firstStoreRow + index;
        const int next = m_places[(step + 1) % count(moments)].firstStoreRow + index;
        if (own != next) {
            m_program.addEntry(std::min(own, next), own < next ? -1 : 1);
            m_program.addEntry(std::max(own, next), own < next ? 1 : -1);
        }
    }
}

/// Each tangent has room below its limit, and each group of them an excess above it, which pays the penalty.
void StepProgram::addExcesses(const Moment& moment, const Place& place)
{
    const Problem& problem = *moment.problem;
    const auto groupAt = [&](int at) { return groupOf(problem, moment.tangents[at].limit); };
    for (int at = 0; at < count(moment.tangents); ++at) {
        m_program.addCell({.value = 0.1 * inset * problem.peakLoadMw, .isFlat = true});
        m_program.addEdge(-1, 0);
        m_program.addEntry(place.firstRow + at, 1);
        int first = 0;
        while (groupAt(first) != groupAt(at)) {
            ++first;
        }
        if (first < at) {
            continue;
        }
        const double price = moment.excessPrice;
        m_program.addCell({.cost = price, .value = 0.01 * problem.typicalHourlyCost / price, .isFlat = true});
        m_program.addEdge(-1, 0);
        for (int other = at; other < count(moment.tangents); ++other) {
            if (groupAt(other) == groupAt(at)) {
                m_program.addEntry(place.firstRow + other, -1);
            }
        }
    }
}

/// Power may go round a loop wherever that lowers the curvature: out at one end of its chord, and in at the other.
void StepProgram::addLoops(const Moment& moment, const Place& place, const StepSettings& settings)
{
    const Problem& problem = *moment.problem;
    int row = place.firstRow + count(moment.tangents);
    for (const powerflow::Tree::Chord& chord : moment.topology->tree().chords) {
        const double curvature = std::max(curvatureOf(moment, chord.impedance, chord.to, settings) / 2,
                                          1e-5 * problem.typicalPrice / problem.peakLoadMw);
        for (const int bus : {chord.from, chord.to}) {
            m_program.addCell({.node = m_nodeOf[bus], .curvature = curvature});
            m_program.addEntry(row, {1, 0});
            m_program.addEntry(row + 1, {0, 1});
        }
        row += 2;
    }
}

void StepProgram::read(Moment& moment, int step, std::span<const Store> stores) const
{
    const Place& place = m_places[step];
    for (int index = 0; index < count(moment.units); ++index) {
        Unit& unit = moment.units[index];
        if (!unit.isFixed()) {
            const Complex value = m_program.value(place.cells[index]);
            unit.output = unit.nearest(
                unit.hasPolygon()
                    ? value
                    : unit.from + (unit.to - unit.from) * (value.real() / std::sqrt(std::norm(unit.to - unit.from))));
        }
    }
    for (int index = 0; index < count(stores); ++index) {
        const Store& store = stores[index];
        const auto [charge, discharge] = storeAxes(directionOf(store, step));
        const Complex value = m_program.value(place.cells[store.unit]);
        Unit& unit = moment.units[store.unit];
        unit.dischargeMw = dot(discharge, value);
        unit.storedMwh = store.traits->minStateOfCharge * store.mwh + m_program.value(place.energyCells[index]).real();
        unit.from = unit.to = unit.output = dot(discharge - charge, value);
    }
    for (int at = 0; at < count(moment.tangents); ++at) {
        Tangent& tangent = moment.tangents[at];
        tangent.multiplier = std::clamp(m_program.price(place.firstRow + at), 0.0, moment.excessPrice);
    }
}

} // namespace feederplan::planning
