// The part of `Moment` that linearises the cost and the limits.

#include "core/planning/operation/effort.h"
#include "core/planning/operation/moment.h"

namespace feederplan::planning {

namespace {

/// Relative to a gradient's largest entry.
constexpr double gradientTolerance = 1e-6;
/// No more limits can bind than there are outputs to choose. This many more may have tangents.
constexpr int spareLimits = 16;
/// Of the typical price. A smaller multiplier is what the interior point method leaves on a limit that does not bind.
constexpr double idleMultiplierShare = 1e-3;
/// In radians. Planes of one rating that are nearer than this differ by less than its tolerance.
constexpr double sameAngle = 2e-3;

powerflow::Sensitivity& scratchSensitivity()
{
    thread_local powerflow::Sensitivity sensitivity;
    return sensitivity;
}

/// The broken limits, worst first. A voltage counts only where it is worse than at the buses next to it.
std::vector<Reading> peaksOf(const Moment& moment)
{
    std::vector<Reading> readings;
    if (std::ranges::none_of(moment.broken, isVoltage, &Reading::limit)) {
        readings = moment.broken;
    } else {
        moment.gauge().scan(excessTolerance(*moment.problem), readings);
        std::vector<double> excess(moment.problem->network.busCount());
        for (const Reading& reading : readings) {
            if (isVoltage(reading.limit)) {
                excess[reading.limit.element] = reading.excess;
            }
        }
        std::vector<bool> outdone(excess.size());
        for (const powerflow::Tree::Link& link : moment.topology->tree().links) {
            outdone[excess[link.bus] > excess[link.parent] ? link.parent : link.bus] = true;
        }
        std::erase_if(readings, [&](const Reading& one) { return isVoltage(one.limit) && outdone[one.limit.element]; });
    }
    std::ranges::stable_sort(readings, std::greater{}, &Reading::excess);
    return readings;
}

} // namespace

int Moment::roomForLimits() const
{
    int room = spareLimits;
    for (const Unit& unit : units) {
        room += unit.isStore || !unit.isFixed() ? 2 : 0;
    }
    for (auto tangent = tangents.begin(); tangent != tangents.end(); ++tangent) {
        room -= std::ranges::find(tangents.begin(), tangent, tangent->limit, &Tangent::limit) == tangent ? 1 : 0;
    }
    return room;
}

// Hundreds of overloads that nothing can cure would otherwise each take a gradient and a row.
void Moment::findUntracked()
{
    untracked.clear();
    if (count(tangents) < spareLimits || roomForLimits() > 0) {
        return;
    }
    std::erase_if(tangents, [&](const Tangent& tangent) {
        return tangent.multiplier < idleMultiplierShare * problem->typicalPrice;
    });
    for (const Reading& reading : roomForLimits() > 0 ? std::span<const Reading>() : broken) {
        const auto group = [&](const Tangent& tangent) { return groupOf(*problem, tangent.limit); };
        if (std::ranges::find(tangents, groupOf(*problem, reading.limit), group) == tangents.end()) {
            untracked.push_back(reading);
        }
    }
}

void Moment::differentiate()
{
    findUntracked();
    powerflow::Sensitivity& sensitivity = scratchSensitivity();
    sensitivity.begin(topology->solver, state);
    for (int source = 0; source < topology->gridSources(); ++source) {
        sensitivity.addSourcePower(source, energyPrice);
    }
    if (const double lossPrice = problem->inputs.economics.lossPricePerMwh; lossPrice != 0) {
        sensitivity.addLoss(lossPrice);
    }
    for (const Reading& reading : untracked) {
        gauge().addGradient(reading.limit, excessPrice, sensitivity);
    }
    sensitivity.gradient(slope, gradientTolerance);
    effort += 0.12 * count(slope) * (1 + count(tangents));
    price = slope;
    for (Tangent& tangent : tangents) {
        if (!isRating(tangent.limit)) {
            touch(tangent);
        }
        for (int bus = 0; bus < count(price); ++bus) {
            price[bus] += tangent.multiplier * tangent.gradient[bus];
        }
    }
}

void Moment::touch(Tangent& tangent) const
{
    tangent.constant = gauge().read(tangent.limit).excess;
    tangent.direction = gauge().direction(tangent.limit);
    powerflow::Sensitivity& sensitivity = scratchSensitivity();
    sensitivity.begin(topology->solver, state);
    gauge().addGradient(tangent.limit, 1, sensitivity);
    sensitivity.gradient(tangent.gradient, gradientTolerance);
    for (const Unit& unit : units) {
        tangent.constant -= dot(felt(tangent, unit), unit.output);
    }
}

// A rating is a circle, whose curvature the steps do not model. So its older planes are kept, which stops zigzags.
void Moment::updateTangents()
{
    std::vector<Limit> wanted;
    for (const Tangent& tangent : tangents) {
        if (isRating(tangent.limit) && std::ranges::find(wanted, tangent.limit) == wanted.end()) {
            wanted.push_back(tangent.limit);
        }
    }
    if (!broken.empty()) {
        int room = untracked.empty() ? roomForLimits() : 0;
        for (const Reading& reading : peaksOf(*this)) {
            const bool isNew = std::ranges::find(tangents, reading.limit, &Tangent::limit) == tangents.end();
            if (isNew && room-- > 0) {
                wanted.push_back(reading.limit);
            }
        }
    }
    std::erase_if(tangents, [&](const Tangent& tangent) {
        return isRating(tangent.limit) && tangent.multiplier < idleMultiplierShare * problem->typicalPrice;
    });
    for (const Limit& limit : wanted) {
        Tangent fresh{limit};
        touch(fresh);
        std::erase_if(tangents, [&](const Tangent& old) {
            const bool isReplaced =
                old.limit == limit && std::norm(old.direction - fresh.direction) < sameAngle * sameAngle;
            fresh.multiplier += isReplaced ? old.multiplier : 0;
            return isReplaced;
        });
        tangents.push_back(std::move(fresh));
    }
}

} // namespace feederplan::planning
