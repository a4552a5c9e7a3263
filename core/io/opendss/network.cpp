#include "core/io/opendss/network.h"

#include "core/io/opendss/powers.h"
#include "core/study/named.h"

#include <numbers>
#include <numeric>

namespace feederplan::io::opendss {

namespace {

double nearestBase(double kv, const std::vector<double>& bases, double otherwise)
{
    const auto distance = [kv](double base) { return std::abs(base / kv - 1); };
    const auto nearest = std::ranges::min_element(bases, {}, distance);
    return nearest != bases.end() && distance(*nearest) < 0.12 ? *nearest : otherwise;
}

/// OpenDSS looks at the first letter only.
bool hasStatus(const Object& object, QStringView status)
{
    return object.find("status") != nullptr &&
           object.need("status").text.startsWith(status.front(), Qt::CaseInsensitive);
}

double ratedLineKv(const Object& object)
{
    return lineToLineKv(object.number("kv", 12.47), object.phases(), isDelta(object), object.need("bus1").text);
}

void addLoad(const Circuit& circuit, const Object& load, Bus& bus, Remarks& assumed)
{
    const bool fixed = hasStatus(load, u"fixed");
    const Complex kva = powerOf(load, assumed) * (fixed || hasStatus(load, u"exempt") ? 1 : circuit.loadMultiplier);
    const double model = load.number("model", 1);
    if (fixed && model == 2) {
        const double factor = std::pow(bus.nominalKv / ratedLineKv(load), 2);
        bus.shuntKw += factor * kva.real();
        bus.shuntKvar -= factor * kva.imag();
        return;
    }
    bus.loadKw += kva.real();
    bus.loadKvar += kva.imag();
    bus.customers = static_cast<int>(std::clamp(bus.customers + load.number("numcust", 1), 0.0, 1e8));
    if (model != 1) {
        assumed.add(Text::tr("Loads that depend on the voltage draw constant power: %1."), load.name);
    }
}

Infeed generatorOf(const Circuit& circuit, const Object& object, const Bus& bus, Remarks& assumed)
{
    if (object.kind == u"generator") {
        const Complex kva = powerOf(object, assumed) * (hasStatus(object, u"fixed") ? 1 : circuit.generationMultiplier);
        Infeed infeed{object.name, bus.name, kva.real(), kva.imag(), {}};
        if (object.number("model", 1) == 3) {
            infeed.voltagePu = object.number("vpu", 1) * ratedLineKv(object) / bus.nominalKv;
            assumed.add(Text::tr("Generators hold their voltage without reactive limits: %1."), object.name);
        }
        return infeed;
    }
    const double peak = object.number("pmpp", 500);
    const double kw = std::min(
        {peak * object.number("irradiance", 1), peak * object.number("%pmpp", 100) / 100, object.number("kva", 500)});
    const bool byKvar =
        object.find("kvar") != nullptr && (object.find("pf") == nullptr || object.find("kvar") > object.find("pf"));
    assumed.add(Text::tr("PV systems keep their stated output at all hours. To have them follow the sun, enter them as "
                         "existing devices instead: %1."),
                object.name);
    return {
        object.name, bus.name, kw, byKvar ? object.number("kvar", 0) : kvarAt(kw, object.number("pf", 1), object), {}};
}

} // namespace

int BusList::at(const QString& connection, const Place& place)
{
    if (busOf(connection).isEmpty()) {
        throw place.error(Text::tr("\"%1\" names no bus").arg(connection.left(60)));
    }
    if (find(connection) < 0) {
        checkSize(names.size() + 1, 0, place.file);
        m_positions.insert(busOf(connection).toLower(), count(names));
        names += busOf(connection);
        levels.emplace_back();
        m_links.emplace_back();
    }
    return find(connection);
}

int BusList::find(const QString& connection) const
{
    return m_positions.value(busOf(connection).toLower(), -1);
}

void BusList::link(int from, int to, double fromKv, double toKv, bool splitsPhase)
{
    m_links[from].push_back({to, fromKv, toKv, splitsPhase});
    m_links[to].push_back({from, toKv, fromKv, false});
}

void BusList::spreadVoltages(const std::vector<std::pair<int, double>>& sources, const std::vector<double>& bases)
{
    std::vector<int> reached;
    const auto reach = [&](int bus, double kv, bool splitPhase) {
        if (levels[bus].order == 0) {
            reached.push_back(bus);
            levels[bus] = {kv, splitPhase, count(reached)};
        }
    };
    for (const auto& [bus, kv] : sources) {
        reach(bus, nearestBase(kv, bases, kv), false);
    }
    for (size_t next = 0; next < reached.size();) {
        const int bus = reached[next++];
        const Level level = levels[bus];
        for (const Link& link : m_links[bus]) {
            const double kv = link.ownKv == link.otherKv
                                  ? level.kv
                                  : nearestBase(level.kv * link.otherKv / link.ownKv, bases, link.otherKv);
            reach(link.to, kv, link.ownKv == 0 ? level.splitPhase : link.splitsPhase);
        }
    }
}

Complex sourceOhm(const Object& source, double kv)
{
    const Property* last = nullptr;
    for (const Property& property : source.properties) {
        last = QStringList{"mvasc3", "isc3", "r1", "x1", "z1", "puz1"}.contains(property.name) ? &property : last;
    }
    const QString way = last != nullptr ? last->name : QString();
    if (way == u"r1" || way == u"x1") {
        return {source.number("r1", 1.65), source.number("x1", 6.6)};
    }
    if (way.endsWith(u"z1")) {
        std::vector<double> parts = last->numbers();
        parts.resize(2);
        return Complex(parts[0], parts[1]) * (way == u"z1" ? 1 : kv * kv / source.number("basemva", 100));
    }
    const double mva = way == u"isc3" ? std::numbers::sqrt3 * kv * last->number() / 1e3 : source.number("mvasc3", 2000);
    return kv * kv / mva * std::exp(Complex(0, std::atan(source.number("x1r1", 4))));
}

bool isDelta(const Object& object)
{
    return object.find("conn") != nullptr && saysDelta(object.need("conn").text);
}

Complex shuntKva(const Object& object, Complex ohm, double nominalKv)
{
    return 1e3 * nominalKv * nominalKv * object.phases() / 3 / ohm;
}

bool inSeries(const Object& object)
{
    return (object.kind == u"capacitor" || object.kind == u"reactor") && object.find("bus2") != nullptr &&
           busOf(object.need("bus2").text).compare(busOf(object.need("bus1").text), Qt::CaseInsensitive) != 0;
}

std::optional<Complex> passiveOhm(const Object& object, double hz)
{
    const double omega = 2 * std::numbers::pi * hz;
    const double toStar = isDelta(object) && object.phases() > 1 ? 1.0 / 3 : 1;
    const double ohmKvar = 1e3 * std::pow(ratedLineKv(object), 2) * object.phases() / 3;
    if (const Property* matrix = object.find(object.kind == u"capacitor" ? "cmatrix" : "xmatrix")) {
        throw matrix->place.error(
            Text::tr("%1.%2 is given by a matrix, which is not supported").arg(object.kind, object.name));
    }
    if (object.kind == u"reactor") {
        for (const char* name : {"z1", "z"}) {
            if (const auto parts = object.find(name) != nullptr ? object.need(name).numbers() : std::vector<double>();
                parts.size() == 2) {
                return toStar * Complex(parts[0], parts[1]);
            }
        }
        const bool inOhms = object.find("x") != nullptr || object.find("lmh") != nullptr;
        return Complex(toStar * object.number("r", 0),
                       inOhms ? toStar * object.number("x", omega * object.number("lmh", 0) / 1e3)
                              : ohmKvar / object.number("kvar", 100));
    }
    const Property* size = object.find("cuf") != nullptr ? object.find("cuf") : object.find("kvar");
    std::vector<double> steps = size != nullptr ? size->numbers() : std::vector{1200.0};
    if (const Property* number = object.find("numsteps"); number != nullptr && steps.size() == 1) {
        steps.assign(number->whole(1, 1000), steps[0] / number->number());
    }
    std::vector<double> states =
        object.find("states") != nullptr ? object.need("states").numbers() : std::vector<double>();
    states.resize(steps.size(), 1);
    const double on = std::inner_product(steps.begin(), steps.end(), states.begin(), 0.0);
    if (on == 0) {
        return std::nullopt;
    }
    return Complex(0, object.find("cuf") != nullptr ? -1e6 * toStar / (omega * on) : -ohmKvar / on);
}

bool addShuntElements(const Circuit& circuit, const BusList& buses, Feeder& out, Remarks& assumed, Remarks& leftOut)
{
    static const QStringList kinds{"load", "capacitor", "reactor", "generator", "pvsystem"};
    bool unbalanced = false;
    for (const Object& object : circuit.objects) {
        if (!kinds.contains(object.kind) || inSeries(object)) {
            continue;
        }
        const QString label = object.kind + u'.' + object.name;
        const int at = buses.find(object.need("bus1").text);
        if (!object.closed() || at < 0 || buses.levels[at].order == 0) {
            leftOut.add(object.closed() ? Text::tr("Elements at buses that no line joins to a source: %1.")
                                        : Text::tr("Elements that are disabled or open: %1."),
                        label);
            continue;
        }
        Bus& bus = out.buses[at];
        unbalanced = unbalanced || object.phases() < 3;
        if (object.kind == u"load") {
            addLoad(circuit, object, bus, assumed);
        } else if (object.kind == u"generator" || object.kind == u"pvsystem") {
            out.infeeds.push_back(generatorOf(circuit, object, bus, assumed));
        } else if (object.need("bus1").text.section(u'.', 1, 1).toInt() > 3) {
            leftOut.add(Text::tr("Earthing impedances, which carry no balanced current: %1."), label);
        } else if (const auto ohm = passiveOhm(object, circuit.frequencyHz)) {
            const Complex kva = shuntKva(object, *ohm, bus.nominalKv);
            bus.shuntKw += kva.real();
            bus.shuntKvar += kva.imag();
        }
    }
    return unbalanced;
}

} // namespace feederplan::io::opendss
