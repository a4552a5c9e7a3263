#include "core/io/opendss/switched_banks.h"

#include "core/study/named.h"

#include <numbers>

namespace feederplan::io::opendss {

namespace {

using Follows = SwitchedBank::Follows;

/// A control whose settings lie too close together would hunt for ever. Its bank ends as it was defined.
constexpr int mostMoves = 4;

std::optional<Follows> followedBy(const Object& control)
{
    const QString type = control.find("type") != nullptr ? control.need("type").text.left(1).toLower() : "c";
    const qsizetype index = QStringView(u"vck").indexOf(type);
    return index < 0 ? std::nullopt : std::optional(static_cast<Follows>(index));
}

class BankFinder {
public:
    BankFinder(const Circuit& circuit, const Feeder& feeder) : m_circuit(circuit), m_feeder(feeder)
    {
        for (int bus = 0; bus < count(feeder.buses); ++bus) {
            m_buses.insert(feeder.buses[bus].name.toLower(), bus);
        }
        m_lines = indexByName(feeder.lines);
    }

    [[nodiscard]] std::optional<SwitchedBank> bankOf(const Object& control) const
    {
        const Object* capacitor = objectAt(control, "capacitor", QStringLiteral("capacitor."));
        const Object* watched = objectAt(control, "element", {});
        const auto follows = followedBy(control);
        if (capacitor == nullptr || watched == nullptr || !follows || !capacitor->closed() || inSeries(*capacitor) ||
            capacitor->number("numsteps", 1) != 1) {
            return std::nullopt;
        }
        SwitchedBank bank{.name = capacitor->name,
                          .bus = busAt(*capacitor, 1),
                          .closed = passiveOhm(*capacitor, m_circuit.frequencyHz).has_value(),
                          .follows = *follows,
                          .watchedBus = busAt(*watched, control.number("terminal", 1)),
                          .watchedLine = watched->kind == u"line" ? m_lines.value(watched->name, -1) : -1,
                          .onSetting = control.number("onsetting", 300),
                          .offSetting = control.number("offsetting", 200),
                          .delayS = control.number("delay", 15)};
        Object whenClosed = *capacitor;
        std::erase_if(whenClosed.properties, [](const Property& each) { return each.name == u"states"; });
        const auto ohm = passiveOhm(whenClosed, m_circuit.frequencyHz);
        if (!ohm || bank.bus < 0 || bank.watchedBus < 0 || (*follows != Follows::Voltage && bank.watchedLine < 0)) {
            return std::nullopt;
        }
        bank.kvar = shuntKva(*capacitor, *ohm, m_feeder.buses[bank.bus].nominalKv).imag();
        const double kv = m_feeder.buses[bank.watchedBus].nominalKv;
        bank.voltsPerPu = 1e3 * kv / (isDelta(*capacitor) ? 1 : std::numbers::sqrt3) / control.number("ptratio", 60);
        bank.ampsPerKva = std::numbers::sqrt3 / kv / std::min(watched->phases(), 3) / control.number("ctratio", 60);
        if (control.find("voltoverride") != nullptr && control.need("voltoverride").yes()) {
            bank.overrideVolts = {control.number("vmin", 115), control.number("vmax", 126)};
        }
        return bank;
    }

private:
    [[nodiscard]] const Object* objectAt(const Object& control, const char* property, const QString& prefix) const
    {
        const Property* given = control.find(property);
        const int position = given != nullptr ? m_circuit.positions.value(prefix + given->text.toLower(), -1) : -1;
        return position < 0 ? nullptr : &m_circuit.objects[position];
    }

    [[nodiscard]] int busAt(const Object& element, double terminal) const
    {
        const Property* connection = element.find(terminal == 2 ? "bus2" : "bus1");
        return connection != nullptr ? m_buses.value(busOf(connection->text).toLower(), -1) : -1;
    }

    const Circuit& m_circuit;
    const Feeder& m_feeder;
    QHash<QString, int> m_buses;
    QHash<QString, int> m_lines;
};

bool wantsClosed(const Feeder& feeder, const SwitchedBank& bank, const powerflow::Flow& flow)
{
    const double pu = flow.buses[bank.watchedBus].voltagePu;
    const double volts = pu * bank.voltsPerPu;
    if (bank.overrideVolts && (volts < bank.overrideVolts->first || volts > bank.overrideVolts->second)) {
        return volts < bank.overrideVolts->first;
    }
    if (bank.follows == Follows::Voltage) {
        return bank.closed ? volts <= bank.offSetting : volts < bank.onSetting;
    }
    // The flow at the far end is taken as that at the near end: a line's own loss is small beside a control's band.
    const powerflow::LineFlow& line = flow.lines[bank.watchedLine];
    const bool atFromEnd = feeder.lines[bank.watchedLine].from == feeder.buses[bank.watchedBus].name;
    const double seen =
        bank.follows == Follows::Current ? line.currentKva * bank.ampsPerKva : (atFromEnd ? line.kvar : -line.kvar);
    return bank.closed ? seen >= bank.offSetting : seen > bank.onSetting;
}

} // namespace

std::vector<SwitchedBank> findSwitchedBanks(const Circuit& circuit, const Feeder& feeder, Remarks& leftOut)
{
    const BankFinder finder(circuit, feeder);
    std::vector<SwitchedBank> banks;
    for (const Object& control : circuit.objects) {
        if (control.kind != u"capcontrol") {
            continue;
        }
        const auto bank = control.enabled && circuit.controlsAct ? finder.bankOf(control) : std::nullopt;
        if (bank && findNamed(banks, bank->name) == nullptr) {
            banks.push_back(*bank);
        } else {
            leftOut.add(Text::tr("Capacitor controls that are off, or do not switch a whole bank by a voltage or by a "
                                 "line's current or kvar. Their banks stay as they are defined: %1."),
                        control.name);
        }
    }
    std::ranges::stable_sort(banks, {}, &SwitchedBank::delayS);
    return banks;
}

bool switchBank(Feeder& feeder, SwitchedBank& bank, const powerflow::Flow& flow)
{
    if (bank.moves == mostMoves || !flow.buses[bank.watchedBus].energised ||
        wantsClosed(feeder, bank, flow) == bank.closed) {
        return false;
    }
    ++bank.moves;
    bank.closed = !bank.closed;
    feeder.buses[bank.bus].shuntKvar += bank.closed ? bank.kvar : -bank.kvar;
    return true;
}

} // namespace feederplan::io::opendss
