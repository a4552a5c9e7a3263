// The part of `PeriodBounder` that tells whole devices from fractions.

#include "core/bounds/site_terms.h"
#include "core/bounds/whole_steps.h"
#include "core/planning/operation/effort.h"
#include "core/planning/operation/period_bound.h"

#include <ranges>

namespace feederplan::planning {

void PeriodBounder::addSiteTerms(const Moment& moment, std::span<const double> sites, PricePlane& plane)
{
    if (!moment.topology->isRadial() || moment.carried < 1 || intervalsAt(moment).isEmpty) {
        return;
    }
    std::vector<bounds::PowerRange> outputs;
    for (int type = 0; type < count(m_problem.inputs.catalog); ++type) {
        const DeviceKind kind = m_problem.inputs.catalog[type].kind;
        const bool injects = !sitsOnLine(kind) && kind != DeviceKind::Substation;
        outputs.push_back(injects ? outputPerMw(m_problem, type, *moment.period, bounds::exactly(1))
                                  : bounds::PowerRange());
    }
    for (const bool isReactive : {false, true}) {
        bounds::SiteUse use{std::vector<double>(plane.price.size()), std::vector<double>(plane.price.size())};
        std::vector<int> counted;
        for (int index = 0; index < count(m_problem.resources); ++index) {
            const Resource& resource = m_problem.resources[index];
            const Interval output = isReactive ? outputs[resource.type].mvar : outputs[resource.type].mw;
            if (output == Interval() || resource.role == Role::StorageEnergy || m_range.byResource[index].high <= 0) {
                continue;
            }
            // A bank that follows the voltage is not paid the bus's price, so its lines are left out too.
            const bool isCertain =
                m_range.byResource[index].low > 0 || m_problem.capabilities[resource.type].followsVoltage;
            use.sites[resource.site] += isCertain ? 1 : sites[index];
            counted.push_back(index);
        }
        for (const Unit& unit : moment.units) {
            use.injected[unit.bus] += unit.resource < 0 ? 0 : isReactive ? unit.output.imag() : unit.output.real();
        }
        const bounds::SiteTerms terms = bounds::siteTerms(knownFor(moment).model.network, m_lastPoint, m_lastBound,
                                                          intervalsAt(moment), use, isReactive);
        plane.constant += terms.constant;
        for (int bus = 0; bus < count(plane.price); ++bus) {
            plane.price[bus] -= terms.perInjection[bus] * (isReactive ? Complex(0, 1) : Complex(1));
        }
        for (const int index : counted) {
            plane.slopes.emplace_back(count(sites) + index, terms.perSite[m_problem.resources[index].site]);
        }
    }
    if (m_problem.inputs.limits.maxReverseFlowKw) {
        addCurtailmentTerms(moment, sites, plane);
    }
    plane.isLocal = true;
    effort += 0.15 * m_problem.network.busCount();
}

// A generator on a lateral can give no more than the lateral draws and its stores take, and nothing without a site.
// Tangents would learn that for one lateral at a time.
void PeriodBounder::addCurtailmentTerms(const Moment& moment, std::span<const double> sites, PricePlane& plane)
{
    const auto isGenerator = [&](int index) { return generates(m_problem.typeOf(m_problem.resources[index]).kind); };
    const std::vector<bounds::Segment>& segments = knownFor(moment).model.network.segments;
    std::vector<bool> isInUse(plane.price.size());
    double allSites = 0;
    double allMw = 0;
    for (const Unit& unit : moment.units) {
        if (unit.resource >= 0) {
            isInUse[unit.bus] = isInUse[unit.bus] || unit.isStore || isGenerator(unit.resource);
            allSites += isGenerator(unit.resource) ? sites[unit.resource] : 0;
            allMw += isGenerator(unit.resource) && sites[unit.resource] > 0 ? unit.output.real() : 0;
        }
    }
    for (int index = 0; index < count(sites); ++index) {
        if (isGenerator(index) && m_range.byResource[index].low > 0) {
            isInUse[m_problem.resources[index].site] = true;
        }
    }
    std::vector<double> roomMw(plane.price.size(), milp::infinity);
    double price = milp::infinity;
    for (const bounds::Segment& segment : segments | std::views::reverse) {
        const double room = intervalsAt(moment).besidesDevices[segment.bus].mw.high + segment.maxReverseMw +
                            std::abs(segment.operated.halfShunt.real()) * std::pow(runawayVoltagePu, 2);
        if (!isInUse[segment.bus] && segment.forms.empty() && room * allSites < allMw) {
            roomMw[segment.bus] = std::max(room, 0.0);
            price = std::min(price, plane.price[segment.bus].real());
        }
        isInUse[segment.parent] = isInUse[segment.parent] || isInUse[segment.bus];
    }
    if (price <= 0 || price == milp::infinity) {
        return;
    }
    plane.outputCharge.assign(roomMw.size(), 0);
    std::vector<bool> isBehind(roomMw.size());
    for (const bounds::Segment& segment : segments) {
        plane.outputCharge[segment.bus] = roomMw[segment.bus] < milp::infinity ? price : 0;
        isBehind[segment.bus] = roomMw[segment.bus] < milp::infinity || isBehind[segment.parent];
    }
    for (int index = 0; index < count(sites); ++index) {
        const Resource& resource = m_problem.resources[index];
        if (resource.role == Role::StoragePower && isBehind[resource.site]) {
            plane.slopes.emplace_back(index, -price);
        } else if (isGenerator(index) && roomMw[resource.site] < milp::infinity) {
            plane.slopes.emplace_back(count(sites) + index, -price * roomMw[resource.site]);
        }
    }
}

double PeriodBounder::wholeStepsTerm(const Moment& moment)
{
    const Topology& topology = *moment.topology;
    if (m_problem.reactiveStepMvar <= 0 || m_problem.shedsForLimits || !topology.isRadial() || topology.hasIslands() ||
        moment.carried < 1) {
        return 0;
    }
    std::vector<double> injectedMvar(m_problem.network.busCount());
    for (const Unit& unit : moment.units) {
        injectedMvar[unit.bus] += unit.output.imag();
    }
    effort += 0.15 * m_problem.network.busCount();
    return bounds::wholeStepsTerm(knownFor(moment).model.network, m_lastPoint, m_lastBound, injectedMvar,
                                  m_problem.reactiveStepMvar);
}

} // namespace feederplan::planning
