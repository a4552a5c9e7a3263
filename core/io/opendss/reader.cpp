#include "core/io/opendss/phases.h"
#include "core/io/opendss/regulators.h"
#include "core/io/opendss/words.h"
#include "core/study/named.h"

#include <QFileInfo>
#include <QSet>

#include <numbers>

namespace feederplan::io {

namespace {

using namespace opendss;

class CircuitReader {
public:
    CircuitReader(Circuit circuit, QString fileName) : m_circuit(std::move(circuit)), m_file(std::move(fileName)) {}

    ImportedFeeder read()
    {
        m_out.format = Text::tr("OpenDSS script");
        m_out.title = m_circuit.title;
        applySwitchControls();
        findBuses();
        applyTapNumbers();
        addSources();
        addTransformers();
        addLines();
        markThreePhaseBuses();
        m_unbalanced = addShuntElements(m_circuit, m_buses, m_out.feeder, m_assumed, m_circuit.leftOut) || m_unbalanced;
        std::vector<Regulator> regulators = findRegulators();
        dropUnreached(regulators);
        listTheRest();
        fitCoordinates(m_out.feeder);
        finishImport(m_out, m_file);
        if (m_unbalanced) {
            m_out.assumed += Text::tr(
                "This feeder is unbalanced, and becomes its balanced equivalent: the loads of all phases are added up, "
                "and each line gets the impedance that gives its mean voltage drop. Single phases will be higher or "
                "lower "
                "than the results show, and the loss that unbalance causes is missing.");
        }
        if (m_circuit.loadMultiplier != 1) {
            m_out.assumed += Text::tr("Loads are multiplied by the script's LoadMult, %1.")
                                 .arg(formatNumber(m_circuit.loadMultiplier));
        }
        settle(regulators);
        m_out.assumed += m_assumed.sentences();
        m_out.leftOut += m_circuit.leftOut.sentences();
        return std::move(m_out);
    }

private:
    /// Transformers of one phase between the same buses, which make one branch.
    struct Bank {
        int line = 0;
        Complex siemens;
        double tapSum = 0;
        int units = 0;
    };

    static bool isBranch(const Object& object) { return object.kind == u"line" || inSeries(object); }

    static double sourceKv(const Object& source)
    {
        return lineToLineKv(source.number("basekv", 115), source.phases(), false, {});
    }

    static QString sourceConnection(const Object& source)
    {
        return source.find("bus1") != nullptr ? source.need("bus1").text : QStringLiteral("SourceBus");
    }

    int sourceBus(const Object& source) { return m_buses.at(sourceConnection(source), source.place); }

    int end(const Object& branch, const char* which) { return m_buses.at(branch.need(which).text, branch.place); }

    void applySwitchControls()
    {
        for (const Object& control : m_circuit.objects) {
            if (control.kind != u"swtcontrol" || !control.enabled) {
                continue;
            }
            const Property& target = control.need("switchedobj");
            const Object& switched =
                m_circuit.named(target.text.section(u'.', 0, 0).toLower(), target.text.section(u'.', 1), target.place);
            m_switched += &switched;
            for (const char* name : {"state", "action", "normal"}) {
                if (const Property* state = control.find(name)) {
                    m_circuit.objects[&switched - m_circuit.objects.data()].openTerminals =
                        static_cast<int>(state->text.startsWith(u'o', Qt::CaseInsensitive));
                    break;
                }
            }
        }
    }

    void findBuses()
    {
        std::vector<std::pair<int, double>> sources;
        for (const Object& object : m_circuit.objects) {
            if (object.kind == u"vsource" && object.closed()) {
                sources.emplace_back(sourceBus(object), sourceKv(object));
            } else if (isBranch(object)) {
                const int from = end(object, "bus1");
                m_buses.link(from, end(object, "bus2"));
            } else if (object.kind == u"transformer") {
                const Transformer& unit = m_transformers.emplace_back(readTransformer(m_circuit, object));
                const int first = m_buses.at(unit.windings[0].bus, object.place);
                for (size_t i = 1; i < unit.windings.size(); ++i) {
                    m_buses.link(first, m_buses.at(unit.windings[i].bus, object.place), unit.lineKv(0), unit.lineKv(i),
                                 unit.centreTapped());
                }
                if (unit.windings.size() == 3 && !unit.centreTapped()) {
                    m_buses.link(first, m_buses.at(starName(object), object.place));
                }
            } else if (object.kind == u"autotrans") {
                throw object.place.error(
                    Text::tr("autotransformers are not supported. Describe %1 as a transformer").arg(object.name));
            }
        }
        if (sources.empty()) {
            throw InputError(Text::tr("%1 defines no circuit. If it is one part of a model, import the file that has "
                                      "\"New Circuit\", often Master.dss.")
                                 .arg(m_file));
        }
        m_buses.spreadVoltages(sources, m_circuit.voltageBases);
        for (int i = 0; i < m_buses.names.size(); ++i) {
            Bus& bus =
                m_out.feeder.buses.emplace_back(Bus{.name = m_buses.names[i], .nominalKv = m_buses.levels[i].kv});
            if (const auto place = m_circuit.coordinates.constFind(bus.name.toLower());
                place != m_circuit.coordinates.cend()) {
                bus.x = place->x();
                bus.y = place->y();
            }
        }
    }

    void applyTapNumbers()
    {
        for (const Object& control : m_circuit.objects) {
            if (control.kind == u"regcontrol" && control.find("tapnum") != nullptr) {
                // The transformers are in the order of their objects.
                takeTapNumber(control, *std::ranges::lower_bound(m_transformers, &controlledBy(control), {},
                                                                 &Transformer::object));
            }
        }
    }

    [[nodiscard]] const Object& controlledBy(const Object& control) const
    {
        const Property& target = control.need("transformer");
        return m_circuit.named("transformer", target.text, target.place);
    }

    /// No bus of a script can have a blank in its name without quotes.
    static QString starName(const Object& transformer)
    {
        return QString(transformer.name).replace(u'.', u'_') + " star";
    }

    void addSources()
    {
        for (const Object& object : m_circuit.objects) {
            if (object.kind == u"vsource" && object.closed()) {
                const Bus& bus = m_out.feeder.buses[sourceBus(object)];
                const double kv = sourceKv(object);
                const Complex ohm = sourceOhm(object, object.number("basekv", 115)) * (3.0 / object.phases());
                m_phases.addSource(sourceConnection(object), object.phases());
                m_weakSources.push_back({count(m_out.feeder.sources), ohm / (1e3 * bus.nominalKv * bus.nominalKv)});
                m_out.feeder.sources.push_back({object.name == u"source" ? Text::tr("Grid") : object.name,
                                                bus.name,
                                                object.number("pu", 1) * kv / bus.nominalKv,
                                                object.number("angle", 0),
                                                {}});
            }
        }
    }

    /// A pair of windings, or one winding and the star point, which counts as winding -1.
    Line branchOf(const Transformer& unit, int first, int second, Complex pu)
    {
        const auto side = [&](int index) {
            const Bus& bus =
                m_out.feeder.buses[m_buses.find(index < 0 ? starName(*unit.object) : unit.windings[index].bus)];
            return std::pair(&bus, index < 0 ? unit.lineKv(0) : unit.lineKv(index) * unit.windings[index].tap);
        };
        const auto [from, fromKv] = side(first);
        const auto [to, toKv] = side(second);
        const double baseOhm = 1e3 * toKv * toKv / unit.windings[0].kva;
        const Complex us = first == 0 ? 1e4 * unit.percentShunt / baseOhm : 0;
        Line line{.name = unit.object->name,
                  .from = from->name,
                  .to = to->name,
                  .rOhm = pu.real() * baseOhm,
                  .xOhm = pu.imag() * baseOhm,
                  .susceptanceUs = us.imag(),
                  .conductanceUs = us.real(),
                  .tapRatio = fromKv / from->nominalKv * to->nominalKv / toKv,
                  .ratingKva = rating(unit.windings[first < 0 ? second : 0].kva / 1e3, 1e3),
                  .closed = unit.object->closed()};
        if (second > 0 && unit.phases == 3 && unit.windings[0].delta != unit.windings[second].delta) {
            line.shiftDeg = (unit.windings[0].kv >= unit.windings[second].kv) != unit.leads ? 30 : -30;
        }
        return line;
    }

    void addToBank(const Transformer& unit, const Line& line)
    {
        auto& lines = m_out.feeder.lines;
        Bank& bank = m_banks[{line.from, line.to}];
        if (bank.units++ == 0) {
            bank.line = count(lines);
            lines.push_back(line);
        } else {
            Line& joined = lines[bank.line];
            joined.ratingKva =
                joined.ratingKva && line.ratingKva ? std::optional(*joined.ratingKva + *line.ratingKva) : std::nullopt;
            joined.susceptanceUs += line.susceptanceUs;
            joined.conductanceUs += line.conductanceUs;
            m_assumed.add(Text::tr("Banks of single-phase transformers become one branch with their mean tap: %1."),
                          joined.name);
        }
        bank.siemens += 1.0 / Complex(line.rOhm, line.xOhm + 1e-12);
        bank.tapSum += line.tapRatio;
        lines[bank.line].rOhm = (1.0 / bank.siemens).real();
        lines[bank.line].xOhm = (1.0 / bank.siemens).imag();
        lines[bank.line].tapRatio = bank.tapSum / bank.units;
        m_branchOf[unit.object] = {&unit, bank.line};
    }

    void addTransformers()
    {
        auto& lines = m_out.feeder.lines;
        for (const Transformer& unit : m_transformers) {
            m_unbalanced = m_unbalanced || unit.phases < 3;
            if (unit.object->closed()) {
                m_phases.addTransformer(unit);
            }
            if (unit.windings.size() == 3 && !unit.centreTapped()) {
                for (int i = 0; i < 3; ++i) {
                    lines.push_back(i == 0 ? branchOf(unit, 0, -1, unit.ownPu(0))
                                           : branchOf(unit, -1, i, unit.ownPu(i)));
                }
                m_assumed.add(Text::tr("Three-winding transformers become three branches that meet at a new bus: %1."),
                              unit.object->name);
                continue;
            }
            const Line line =
                branchOf(unit, 0, 1,
                         unit.ownPu(0) + (unit.centreTapped() ? (unit.ownPu(1) + unit.ownPu(2)) / 4.0 : unit.ownPu(1)));
            if (line.from == line.to) {
                m_circuit.leftOut.add(Text::tr("Branches with both ends at one bus: %1."), line.name);
            } else if (unit.phases == 1 && line.closed) {
                addToBank(unit, line);
            } else {
                m_branchOf[unit.object] = {&unit, count(lines)};
                lines.push_back(line);
            }
        }
    }

    void addLines()
    {
        LineLibrary library(m_circuit);
        for (const Object& object : m_circuit.objects) {
            if (!isBranch(object)) {
                continue;
            }
            const int to = end(object, "bus2");
            Line line{.name = object.name,
                      .from = m_buses.names[end(object, "bus1")],
                      .to = m_buses.names[to],
                      .closed = object.closed()};
            LineConstants constants{.phases = object.phases(), .defaultImpedance = false};
            if (object.kind == u"line") {
                constants = library.constantsOf(object);
            } else {
                const auto ohm = passiveOhm(object, m_circuit.frequencyHz);
                constants.ohm.own = ohm.value_or(0);
                line.closed = line.closed && ohm;
            }
            if (line.closed) {
                m_phases.addBranch(object.need("bus1").text, object.need("bus2").text, constants.phases);
            }
            if (line.from == line.to) {
                m_circuit.leftOut.add(Text::tr("Branches with both ends at one bus: %1."), line.name);
                continue;
            }
            if (constants.phases < 3 &&
                (m_banks.contains({line.from, line.to}) || m_banks.contains({line.to, line.from}))) {
                m_circuit.leftOut.add(
                    Text::tr("Lines that carry the other phases past a regulator, which takes their place: %1."),
                    line.name);
                continue;
            }
            const double share = std::min(constants.phases, 3) / 3.0;
            const bool split = m_buses.levels[to].splitPhase;
            const Complex ohm = constants.ohm.balanced(constants.phases, split) / share;
            line.rOhm = ohm.real();
            line.xOhm = ohm.imag();
            line.susceptanceUs = 1e6 * constants.siemens.balanced(constants.phases, split).imag() * share;
            line.ratingKva = rating(constants.amps.value_or(0), std::numbers::sqrt3 * m_buses.levels[to].kv * share);
            line.lengthKm = constants.lengthKm;
            line.hasSwitch = constants.isSwitch || m_switched.contains(&object);
            m_unbalanced = m_unbalanced || constants.phases < 3;
            noteLine(object, constants);
            m_out.feeder.lines.push_back(line);
        }
    }

    void markThreePhaseBuses()
    {
        const std::vector<bool> threePhase = m_phases.threePhase();
        // A model that has three phases nowhere but at its sources, such as an earth-return line, keeps all its buses.
        if (std::ranges::count(threePhase, true) > count(m_out.feeder.sources)) {
            for (int bus = 0; bus < count(threePhase); ++bus) {
                m_out.feeder.buses[bus].isCandidate = threePhase[bus];
            }
        }
    }

    void noteLine(const Object& object, const LineConstants& constants)
    {
        if (constants.defaultImpedance) {
            m_assumed.add(Text::tr("Lines without an impedance have OpenDSS's default: %1."), object.name);
        }
        if (constants.switchResetImpedance) {
            m_assumed.add(
                Text::tr("As in OpenDSS, \"switch=yes\" replaces the impedance given before it with 0.001 Ω: %1."),
                object.name);
        }
        if (!constants.amps && !constants.isSwitch && object.kind == u"line") {
            m_assumed.add(Text::tr("Lines without normamps have no rating, rather than OpenDSS's 400 A: %1."),
                          object.name);
        }
        if (constants.phases > 3) {
            m_assumed.add(
                Text::tr("Lines of more than three conductors count as three phases with the mean impedance: %1."),
                object.name);
        }
    }

    std::vector<Regulator> findRegulators()
    {
        std::vector<Regulator> regulators;
        QSet<int> taken;
        for (const Object& control : m_circuit.objects) {
            if (control.kind != u"regcontrol" || !control.enabled) {
                continue;
            }
            const auto [unit, line] = m_branchOf.value(&controlledBy(control));
            if (unit == nullptr || unit->windings.size() > 2 || !m_circuit.controlsAct ||
                control.number("maxtapchange", 16) == 0) {
                m_circuit.leftOut.add(
                    Text::tr("Regulator controls that are switched off, held at their tap or on three windings: %1."),
                    control.name);
                continue;
            }
            if (taken.contains(line)) {
                continue;
            }
            taken += line;
            const Line& branch = m_out.feeder.lines[line];
            const int units = m_banks.value({branch.from, branch.to}, {.units = 1}).units;
            regulators.push_back(regulatorOf(control, *unit, line, units, m_buses));
        }
        std::ranges::stable_sort(regulators, {}, [&](const Regulator& each) { return m_buses.levels[each.bus].order; });
        return regulators;
    }

    /// Parts that nothing joins to a source, even through open switches, have no nominal voltage.
    void dropUnreached(std::vector<Regulator>& regulators)
    {
        Feeder& feeder = m_out.feeder;
        const auto unreached = [&](const QString& bus) { return m_buses.levels[m_buses.find(bus)].order == 0; };
        std::erase_if(regulators, [&](const Regulator& r) {
            return unreached(feeder.lines[r.line].to) || unreached(feeder.buses[r.bus].name);
        });
        std::vector<int> busesBefore{0};
        std::vector<int> linesBefore{0};
        for (const Bus& bus : feeder.buses) {
            busesBefore.push_back(busesBefore.back() + static_cast<int>(!unreached(bus.name)));
            if (unreached(bus.name)) {
                m_circuit.leftOut.add(Text::tr("Buses that no line joins to a source, with their lines: %1."),
                                      bus.name);
            }
        }
        for (const Line& line : feeder.lines) {
            linesBefore.push_back(linesBefore.back() + static_cast<int>(!unreached(line.to)));
        }
        for (Regulator& regulator : regulators) {
            regulator.bus = busesBefore[regulator.bus];
            regulator.line = linesBefore[regulator.line];
        }
        std::erase_if(feeder.buses, [&](const Bus& bus) { return unreached(bus.name); });
        std::erase_if(feeder.lines, [&](const Line& line) { return unreached(line.to); });
        if (feeder.lines.empty() && feeder.buses.size() < m_buses.levels.size()) {
            throw InputError(
                Text::tr("%1: no line starts at the source's bus, %2.").arg(m_file, feeder.sources[0].bus));
        }
    }

    void listTheRest()
    {
        static const QStringList libraries{"spectrum", "tcc_curve",   "xycurve", "tshape",
                                           "monitor",  "energymeter", "sensor"};
        for (const Object& object : m_circuit.objects) {
            if (object.kind.endsWith(u"shape") && !libraries.contains(object.kind)) {
                m_circuit.leftOut.add(Text::tr("Shapes, since profiles belong to the study: %1."), object.name);
            } else if (propertiesOf(object.kind).isEmpty() && !libraries.contains(object.kind)) {
                m_circuit.leftOut.add(Text::tr("Elements of the class %2, which has no counterpart here: %1.")
                                          .replace("%2", QString(object.kind).remove(u'%')),
                                      object.name);
            }
        }
    }

    void settle(std::vector<Regulator>& regulators)
    {
        const std::vector<Source> given = m_out.feeder.sources;
        std::vector<SwitchedBank> banks = findSwitchedBanks(m_circuit, m_out.feeder, m_circuit.leftOut);
        if (!settleVoltages(m_out.feeder, regulators, banks, m_weakSources)) {
            m_circuit.leftOut.add(Text::tr("Source impedances and controls, since the power flow has no solution: %1."),
                                  m_file);
            return;
        }
        for (size_t i = 0; i < given.size(); ++i) {
            const Source& source = m_out.feeder.sources[i];
            if (std::abs(source.voltagePu - given[i].voltagePu) > 1e-5) {
                m_out.assumed +=
                    Text::tr(
                        "The source at bus %1 holds %2 pu, which is what its impedance leaves of %3 pu at this load.")
                        .arg(source.bus, formatNumber(source.voltagePu), formatNumber(given[i].voltagePu));
            }
        }
        for (const Regulator& regulator : regulators) {
            m_assumed.add(
                Text::tr("Regulators keep the tap that their control takes at this load: %1."),
                Text::tr("%1 at %2").arg(m_out.feeder.lines[regulator.line].name, formatNumber(regulator.tap)));
        }
        for (const SwitchedBank& bank : banks) {
            m_assumed.add(bank.closed
                              ? Text::tr("Capacitors that their control has closed at this load stay closed: %1.")
                              : Text::tr("Capacitors that their control has open at this load stay open: %1."),
                          bank.name);
        }
    }

    Circuit m_circuit;
    QString m_file;
    BusList m_buses;
    PhaseTracer m_phases{m_buses};
    std::vector<Transformer> m_transformers;
    QHash<std::pair<QString, QString>, Bank> m_banks;
    QHash<const Object*, std::pair<const Transformer*, int>> m_branchOf;
    QSet<const Object*> m_switched;
    std::vector<WeakSource> m_weakSources;
    bool m_unbalanced = false;
    Remarks m_assumed;
    ImportedFeeder m_out;
};

} // namespace

ImportedFeeder readOpenDss(const QString& text, const QString& path)
{
    return CircuitReader(runScript(text, path), QFileInfo(path).fileName()).read();
}

} // namespace feederplan::io
