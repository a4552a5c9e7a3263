#include "core/io/pandapower/reader.h"

#include <algorithm>
#include <array>
#include <numbers>

namespace feederplan::io::pandapower {

namespace {

constexpr double degree = std::numbers::pi / 180;

/// A winding's voltage as its tap sets it, as a complex factor on the rated one.
Complex tapFactor(const Element& transformer, const QString& side)
{
    Complex factor = 1;
    for (const QString& tap : {QStringLiteral("tap"), QStringLiteral("tap2")}) {
        const auto position = transformer.maybe(tap + "_pos");
        const auto neutral = transformer.maybe(tap + "_neutral");
        const QString type = transformer.text(tap + "_changer_type");
        if (transformer.text(tap + "_side") != side || !position || !neutral ||
            (transformer.hasColumn(tap + "_changer_type") && type.isEmpty())) {
            continue;
        }
        const double steps = *position - *neutral;
        const double rise = steps * transformer.maybe(tap + "_step_percent").value_or(0) / 100;
        const double angle = transformer.maybe(tap + "_step_degree").value_or(0) * degree;
        if (type == u"Ideal" || transformer.flag(tap + "_phase_shifter", false)) {
            factor *= std::exp(Complex(0, angle != 0 ? steps * angle : 2 * std::asin(rise / 2)));
        } else {
            factor *= 1.0 + rise * std::exp(Complex(0, angle));
        }
    }
    return factor;
}

Complex shortCircuitPu(const Element& transformer, const QString& pair)
{
    const double size = transformer.number("vk" + pair + "_percent") / 100;
    const double real = transformer.number("vkr" + pair + "_percent") / 100;
    if (std::abs(real) > std::abs(size)) {
        throw transformer.error(Text::tr("vkr%1_percent is above vk%1_percent").arg(pair));
    }
    return {real, std::copysign(std::sqrt(size * size - real * real), size)};
}

Complex magnetisingPu(const Element& transformer, double mva)
{
    const double real = transformer.maybe("pfe_kw").value_or(0) / 1e3 / mva;
    const double size = transformer.maybe("i0_percent").value_or(0) / 100;
    return {real, -std::sqrt(std::max(size * size - real * real, 0.0))};
}

/// Two windings, with their tapped voltages as complex kV, and the T section between them on `mva`.
struct Windings {
    Complex fromKv;
    Complex toKv;
    double mva = 1;
    Complex seriesPu;
    Complex shuntPu;
    double shiftDeg = 0;
};

Line transformerLine(const QString& name, const Bus& from, const Bus& to, const Windings& windings)
{
    const double baseOhm = std::norm(windings.toKv) / windings.mva;
    const Complex toPi = 1.0 + windings.seriesPu * windings.shuntPu / 4.0;
    const Complex ohm = windings.seriesPu * toPi * baseOhm;
    const Complex us = 1e6 * windings.shuntPu / toPi / baseOhm;
    const Complex ratio = windings.fromKv / windings.toKv * to.nominalKv / from.nominalKv;
    return {.name = name,
            .from = from.name,
            .to = to.name,
            .rOhm = ohm.real(),
            .xOhm = ohm.imag(),
            .susceptanceUs = us.imag(),
            .conductanceUs = us.real(),
            .tapRatio = std::abs(ratio),
            .shiftDeg = std::remainder(windings.shiftDeg + std::arg(ratio) / degree, 360),
            .ratingKva = 1e3 * windings.mva};
}

} // namespace

void NetReader::readSwitches()
{
    for (const Element& each : elements("switch")) {
        const bool closed = each.flag("closed", true);
        if (const QString kind = each.text("et"); kind != u"b") {
            QSet<double>& openAt = m_openEnds[{kind, each.number("element")}];
            if (!closed) {
                openAt += each.number("bus");
            }
            continue;
        }
        const Bus* from = busOf(each, "bus");
        const Bus* to = busOf(each, "element");
        if (from != nullptr && to != nullptr && from != to) {
            // pandapower splits a switch's impedance with R/X = 2.
            const double x = each.maybe("z_ohm").value_or(0) / std::sqrt(5.0);
            m_out.feeder.lines.push_back({.name = each.name(),
                                          .from = from->name,
                                          .to = to->name,
                                          .rOhm = 2 * x,
                                          .xOhm = x,
                                          .closed = closed,
                                          .hasSwitch = true});
        }
    }
}

void NetReader::addBranch(Line line, const Element& element, const QString& kind,
                          const std::array<const char*, 2>& ends)
{
    const auto switches = m_openEnds.constFind({kind, static_cast<double>(element.index)});
    line.hasSwitch = switches != m_openEnds.cend();
    const auto openAt = [&](const char* end) { return line.hasSwitch && switches->contains(element.number(end)); };
    const bool inService = element.flag("in_service", true);
    line.closed = inService && !openAt(ends[0]) && !openAt(ends[1]);
    const Complex half = Complex(line.conductanceUs, line.susceptanceUs) / 2e6;
    if (inService && openAt(ends[0]) != openAt(ends[1]) && half != 0.0) {
        const bool atFrom = openAt(ends[1]);
        const double kv = busOf(element, ends[1])->nominalKv / (atFrom ? line.tapRatio : 1);
        const Complex drawn = 1e3 * kv * kv * (half + half / (1.0 + half * Complex(line.rOhm, line.xOhm)));
        Bus& live = *busOf(element, ends[atFrom ? 0 : 1]);
        live.shuntKw += drawn.real();
        live.shuntKvar += drawn.imag();
        m_assumed.add(
            Text::tr("Branches that are open at one end are open, and their charging is a shunt at the other: %1."),
            element.name());
    }
    if (!inService) {
        m_assumed.add(Text::tr("Branches out of service are open: %1."), element.name());
    }
    m_out.feeder.lines.push_back(std::move(line));
}

void NetReader::readLines()
{
    const double usPerNf = 2 * std::numbers::pi * m_net.frequencyHz() / 1e3;
    for (const Element& row : elements("line")) {
        const Bus* from = busOf(row, "from_bus");
        const Bus* to = busOf(row, "to_bus");
        if (from == nullptr || to == nullptr) {
            continue;
        }
        const double km = row.number("length_km");
        const double parallel = row.maybe("parallel").value_or(1);
        const double perKm = km / parallel * std::pow(to->nominalKv / from->nominalKv, 2);
        const double shuntPerKm = km * parallel * std::pow(from->nominalKv / to->nominalKv, 2);
        const double kvaPerKa = 1e3 * std::numbers::sqrt3 * to->nominalKv * parallel * row.maybe("df").value_or(1);
        addBranch({.name = row.text("name"),
                   .from = from->name,
                   .to = to->name,
                   .rOhm = row.number("r_ohm_per_km") * perKm,
                   .xOhm = row.number("x_ohm_per_km") * perKm,
                   .susceptanceUs = row.maybe("c_nf_per_km").value_or(0) * usPerNf * shuntPerKm,
                   .conductanceUs = row.maybe("g_us_per_km").value_or(0) * shuntPerKm,
                   .ratingKva = rating(row.maybe("max_i_ka").value_or(0), kvaPerKa),
                   .lengthKm = km},
                  row, "l", {"from_bus", "to_bus"});
    }
}

void NetReader::noteCharacteristics(const Element& row)
{
    if (row.flag("tap_dependent_impedance", false) || row.flag("tap_dependency_table", false) ||
        row.flag("tap_at_star_point", false)) {
        m_leftOut.add(
            Text::tr("Tap tables and taps at the star point, for which a plain tap at the terminal stands: %1."),
            row.name());
    }
}

void NetReader::readTransformers()
{
    for (const Element& row : elements("trafo")) {
        const Bus* from = busOf(row, "hv_bus");
        const Bus* to = busOf(row, "lv_bus");
        if (from == nullptr || to == nullptr) {
            continue;
        }
        const double mva = row.positive("sn_mva");
        Line line =
            transformerLine(row.text("name"), *from, *to,
                            {row.positive("vn_hv_kv") * tapFactor(row, "hv"),
                             row.positive("vn_lv_kv") * tapFactor(row, "lv"), mva * row.maybe("parallel").value_or(1),
                             shortCircuitPu(row, ""), magnetisingPu(row, mva), row.maybe("shift_degree").value_or(0)});
        line.ratingKva = rating(*line.ratingKva / 1e3, 1e3 * row.maybe("df").value_or(1));
        noteCharacteristics(row);
        addBranch(line, row, "t", {"hv_bus", "lv_bus"});
    }
}

void NetReader::readThreeWindings()
{
    const std::array<QString, 3> sides{"hv", "mv", "lv"};
    for (const Element& row : elements("trafo3w")) {
        if (std::ranges::any_of(sides, [&](const QString& side) { return busOf(row, side + "_bus") == nullptr; })) {
            continue;
        }
        // Each short-circuit voltage is between a winding and the next, on the smaller rating of the two.
        std::array<double, 3> mva{};
        std::array<Complex, 3> between;
        std::ranges::transform(sides, mva.begin(),
                               [&](const QString& side) { return row.positive("sn_" + side + "_mva"); });
        for (size_t i = 0; i < 3; ++i) {
            between[i] = shortCircuitPu(row, u'_' + sides[i]) / std::min(mva[i], mva[(i + 1) % 3]);
        }
        const double starKv = row.positive("vn_hv_kv");
        const Bus star = addInnerBus(Text::tr("%1 star").arg(row.name()), busOf(row, "hv_bus")->nominalKv);
        const QSet<double> openAt = m_openEnds.value({"t3", static_cast<double>(row.index)});
        for (size_t i = 0; i < 3; ++i) {
            const Bus& end = *busOf(row, sides[i] + "_bus");
            const Complex kv = row.positive("vn_" + sides[i] + "_kv") * tapFactor(row, sides[i]);
            const Complex own = (between[i] + between[(i + 2) % 3] - between[(i + 1) % 3]) / 2.0 * mva[i];
            const QString name = row.name() + u' ' + sides[i];
            Line line = i == 0
                            ? transformerLine(name, end, star, {kv, starKv, mva[i], own, magnetisingPu(row, mva[i]), 0})
                            : transformerLine(
                                  name, star, end,
                                  {starKv, kv, mva[i], own, 0, row.maybe("shift_" + sides[i] + "_degree").value_or(0)});
            line.closed = row.flag("in_service", true) && !openAt.contains(row.number(sides[i] + "_bus"));
            m_out.feeder.lines.push_back(line);
        }
        noteCharacteristics(row);
        m_assumed.add(
            Text::tr("Three-winding transformers (trafo3w) become three branches that meet at a new bus: %1."),
            row.name());
    }
}

void NetReader::readImpedances()
{
    for (const Element& row : elements("impedance")) {
        Bus* from = busOf(row, "from_bus");
        Bus* to = busOf(row, "to_bus");
        if (from == nullptr || to == nullptr) {
            continue;
        }
        const Complex there(row.number("rft_pu"), row.number("xft_pu"));
        const Complex back(row.number("rtf_pu"), row.number("xtf_pu"));
        const double mva = row.positive("sn_mva");
        const Complex ohm = (there + back) / 2.0 * to->nominalKv * to->nominalKv / mva;
        const bool closed = row.flag("in_service", true);
        for (const auto& [bus, end] :
             {std::pair{from, QStringLiteral("f_pu")}, std::pair{to, QStringLiteral("t_pu")}}) {
            bus->shuntKw += closed ? 1e3 * mva * row.maybe(u'g' + end).value_or(0) : 0;
            bus->shuntKvar += closed ? 1e3 * mva * row.maybe(u'b' + end).value_or(0) : 0;
        }
        m_out.feeder.lines.push_back({.name = row.name(),
                                      .from = from->name,
                                      .to = to->name,
                                      .rOhm = ohm.real(),
                                      .xOhm = ohm.imag(),
                                      .closed = closed});
        m_assumed.add(there == back
                          ? Text::tr("Impedance elements become lines: %1.")
                          : Text::tr("Impedance elements that differ by direction become lines with the mean: %1."),
                      row.name());
    }
}

} // namespace feederplan::io::pandapower
