#include "core/planning/devices/capability.h"

#include <numbers>

namespace feederplan::planning {

namespace {

/// A kVA limit is a circle. Corners this far apart keep within 0.9% inside it.
constexpr double cornerAngle = std::numbers::pi / 12;

/// An inverter's reactive range grows with its active output.
std::vector<Complex> renewableCorners(double absorbingAngle, double supplyingAngle)
{
    return {{1, -std::tan(absorbingAngle)}, {1, std::tan(supplyingAngle)}};
}

std::vector<Complex> generatorCorners(double absorbingAngle, double supplyingAngle)
{
    const auto piecesOf = [](double angle) { return static_cast<int>(std::ceil(angle / cornerAngle - 1e-9)); };
    std::vector<Complex> corners;
    for (int piece = piecesOf(absorbingAngle); piece > 0; --piece) {
        corners.push_back(std::polar(1.0, -absorbingAngle * piece / piecesOf(absorbingAngle)));
    }
    corners.emplace_back(1);
    for (int piece = 1; piece <= piecesOf(supplyingAngle); ++piece) {
        corners.push_back(std::polar(1.0, supplyingAngle * piece / piecesOf(supplyingAngle)));
    }
    for (Complex& corner : corners) {
        corner.real(corner.real() < 1e-12 ? 0 : corner.real());
    }
    return corners;
}

} // namespace

Capability generationCapability(const DeviceType& type)
{
    const GenerationTraits& traits = type.generation;
    const bool dispatchable = type.kind == DeviceKind::Generator;
    const double absorbing = std::acos(traits.powerFactorAbsorbing);
    const double supplying = std::acos(traits.powerFactorSupplying);
    std::vector<Complex> corners =
        dispatchable ? generatorCorners(absorbing, supplying) : renewableCorners(absorbing, supplying);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    const bool zeroIsOnAnEdge = corners.front().real() == 0 && corners.back().real() == 0;
    if ((dispatchable || traits.curtailable) && !zeroIsOnAnEdge) {
        corners.insert(corners.begin(), 0);
    }
    return {.corners = corners,
            .costPerMwh = traits.costPerMwh,
            .idleCostPerMwh = dispatchable ? 0 : traits.curtailmentCostPerMwh,
            .emissionsTPerMwh = traits.emissionsTPerMwh};
}

double availability(const DeviceType& type, const Period& period)
{
    return type.kind == DeviceKind::Pv ? period.pv : type.kind == DeviceKind::Wind ? period.wind : 1;
}

} // namespace feederplan::planning
