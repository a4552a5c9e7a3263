#pragma once

#include "core/milp/model.h"

namespace feederplan::planning {

/// The convex constraints of a model, held as tangent planes. More can be added where a solution lies outside.
class Curves {
public:
    /// `keep` remembers them for `refine`.
    explicit Curves(bool keep) : m_keep(keep) {}

    /// `square >= flow² / voltageSquared`, with planes at the currents in `points`.
    void addParabola(milp::Model& model, milp::Variable square, milp::Variable flow,
                     const milp::Expression& voltageSquared, std::span<const double> points);
    /// `mw² + mvar² <= radius²`, with planes that lie closest together where the power factor is usual.
    void addCircle(milp::Model& model, const milp::Expression& mw, const milp::Expression& mvar,
                   const milp::Expression& radius);

    /// Adds a plane to each curve that `values` misses by more than `tolerance` of its size. Returns how many.
    int refine(milp::Model& model, std::span<const double> values, double tolerance) const;

private:
    struct Parabola {
        milp::Variable square;
        milp::Variable flow;
        milp::Expression voltageSquared;
    };

    struct Circle {
        milp::Expression mw;
        milp::Expression mvar;
        milp::Expression radius;
    };

    static void addPlane(milp::Model& model, const Parabola& parabola, double point);
    static void addPlane(milp::Model& model, const Circle& circle, double angle);

    bool m_keep;
    std::vector<Parabola> m_parabolas;
    std::vector<Circle> m_circles;
};

} // namespace feederplan::planning
