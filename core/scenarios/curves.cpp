#include "core/scenarios/curves.h"

#include "core/scenarios/quantities.h"
#include "core/study/text.h"

#include <algorithm>
#include <cmath>

namespace feederplan::scenarios {

double OutputCurve::at(double input) const
{
    const auto above = std::ranges::upper_bound(knots, input, {}, &Knot::input);
    if (above == knots.begin()) {
        return knots.empty() ? 0 : above->output;
    }
    const Knot& below = *std::prev(above);
    if (above == knots.end()) {
        return below.output;
    }
    return std::lerp(below.output, above->output, (input - below.input) / (above->input - below.input));
}

void OutputCurve::check(const QString& name) const
{
    if (knots.size() < 2) {
        throw InputError(Text::tr("%1 needs at least two points.").arg(name));
    }
    for (std::size_t index = 0; index < knots.size(); ++index) {
        const QString point = Text::tr("%1, point %2").arg(name, QString::number(index + 1));
        needInRange(Text::tr("%1: the input").arg(point), knots[index].input, index > 0 ? knots[index - 1].input : 0,
                    10000);
        needInRange(Text::tr("%1: the output").arg(point), knots[index].output, 0, 2);
    }
}

OutputCurve defaultTurbineCurve()
{
    return {{{3, 0}, {12, 1}, {25, 1}, {25, 0}}};
}

OutputCurve defaultPvCurve()
{
    return {{{0, 0}, {1000, 1}}};
}

OutputCurve parseCurve(const QString& text, const QString& name)
{
    OutputCurve curve;
    for (const QString& point : text.split(',')) {
        bool hasInput = false;
        bool hasOutput = false;
        curve.knots.push_back(
            {point.section(':', 0, 0).toDouble(&hasInput), point.section(':', 1).toDouble(&hasOutput)});
        if (!hasInput || !hasOutput) {
            throw InputError(Text::tr("%1: \"%2\" is not a point such as 12:1.").arg(name, point));
        }
    }
    curve.check(name);
    return curve;
}

double hubSpeedFactor(double measuredAtM, double hubHeightM)
{
    needInRange(Text::tr("The height of the wind measurement"), measuredAtM, 1, 300);
    needInRange(Text::tr("The hub height"), hubHeightM, 1, 300);
    return std::pow(hubHeightM / measuredAtM, 1.0 / 7);
}

} // namespace feederplan::scenarios
