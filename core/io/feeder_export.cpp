#include "core/io/feeder_export.h"

#include "core/io/files.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QFileInfo>
#include <QSet>

#include <cmath>
#include <numbers>

namespace feederplan::io {

namespace {

constexpr double baseMva = 10;
/// Neither program can invert an impedance of zero.
constexpr double leastOhm = 1e-7;

QString number(double value)
{
    return QString::number(value + 0.0, 'g', 15);
}

/// Fit for a comment or a quoted text, which a line break would end.
QString oneLine(QString text)
{
    for (QChar& c : text) {
        c = c.isPrint() && (c == u' ' || !c.isSpace()) ? c : c.isSurrogate() ? c : u' ';
    }
    return text;
}

QString identifier(const QString& name, QStringView alsoAllowed = {})
{
    QString plain = name.left(60);
    for (QChar& c : plain) {
        c = (c.unicode() < 128 && c.isLetterOrNumber()) || alsoAllowed.contains(c) ? c : u'_';
    }
    return plain;
}

bool isTransformer(const Line& line, const Bus& from, const Bus& to)
{
    return from.nominalKv != to.nominalKv || line.tapRatio != 1 || line.shiftDeg != 0;
}

/// Only what is built, and with the shunts that a format's branches cannot hold moved to the buses.
Feeder prepared(Feeder feeder, bool transformersHoldCharging)
{
    // A bus without supply is for the other program to judge; a broken reference is not.
    std::vector<Problem> problems = checkFeeder(feeder);
    std::erase_if(problems,
                  [&](const Problem& p) { return p.section == u"feeder.buses" && p.row >= 0 && p.field.isEmpty(); });
    throwOnErrors(problems);
    std::erase_if(feeder.lines, [](const Line& line) { return !line.built; });
    const auto index = indexByName(feeder.buses);
    for (Line& line : feeder.lines) {
        Bus& from = feeder.buses[index[line.from]];
        Bus& to = feeder.buses[index[line.to]];
        const double halfKwPerUs = line.closed ? to.nominalKv * to.nominalKv / 2e3 : 0;
        const double movedUs = transformersHoldCharging || !isTransformer(line, from, to) ? 0 : line.susceptanceUs;
        for (const auto& [bus, factor] : {std::pair{&from, 1 / (line.tapRatio * line.tapRatio)}, std::pair{&to, 1.0}}) {
            bus->shuntKw += line.conductanceUs * halfKwPerUs * factor;
            bus->shuntKvar += movedUs * halfKwPerUs * factor;
        }
        if (std::hypot(line.rOhm, line.xOhm) < leastOhm) {
            line.xOhm = leastOhm;
        }
    }
    return feeder;
}

std::vector<bool> supplied(const Feeder& feeder, const QHash<QString, int>& index)
{
    std::vector<std::vector<int>> neighbours(feeder.buses.size());
    for (const Line& line : feeder.lines) {
        if (line.closed) {
            neighbours[index[line.from]].push_back(index[line.to]);
            neighbours[index[line.to]].push_back(index[line.from]);
        }
    }
    std::vector<int> waiting;
    for (const Source& source : feeder.sources) {
        waiting.push_back(index[source.bus]);
    }
    std::vector<bool> reached(feeder.buses.size());
    while (!waiting.empty()) {
        const int bus = waiting.back();
        waiting.pop_back();
        if (!reached[bus]) {
            reached[bus] = true;
            waiting.insert(waiting.end(), neighbours[bus].begin(), neighbours[bus].end());
        }
    }
    return reached;
}

QString matrixRow(std::initializer_list<double> values)
{
    QString row;
    for (const double value : values) {
        row += u'\t' + number(value);
    }
    return row + ";\n";
}

template <class List>
QString cellArray(const QString& field, const List& list)
{
    QString text = "\nmpc." + field + " = {\n";
    for (const auto& item : list) {
        text += "\t'" + oneLine(item.name).replace(u'\'', QLatin1String("''")) + "';\n";
    }
    return text + "};\n";
}

/// Buses keep their numbers where all have one.
std::vector<double> busNumbers(const Feeder& feeder)
{
    const bool numbered = std::ranges::all_of(feeder.buses, [](const Bus& bus) {
        return bus.name.toInt() > 0 && bus.name.toInt() < 10'000'000 && QString::number(bus.name.toInt()) == bus.name;
    });
    std::vector<double> numbers;
    for (const Bus& bus : feeder.buses) {
        numbers.push_back(numbered ? bus.name.toInt() : count(numbers) + 1);
    }
    return numbers;
}

/// OpenDSS ignores case, and reads dots, blanks, quotes and brackets as syntax.
class DssNames {
public:
    template <class List>
    DssNames(const List& list, const QString& kind, QString& script)
    {
        QSet<QString> taken;
        for (const auto& item : list) {
            const QString wanted = identifier(item.name, u"-");
            QString name = wanted;
            for (int suffix = count(m_names); taken.contains(name.toLower()); ++suffix) {
                name = wanted + u'_' + QString::number(suffix);
            }
            taken += name.toLower();
            m_names.insert(item.name, name);
            if (name != item.name) {
                script += QStringLiteral("! %1 %2 is \"%3\"\n").arg(kind, name, oneLine(item.name));
            }
        }
    }

    QString operator[](const QString& name) const { return m_names[name]; }

private:
    QHash<QString, QString> m_names;
};

QString dssBranch(const Line& line, const QString& name, const Bus& from, const Bus& to, const DssNames& buses)
{
    const QString state = line.closed ? QString() : QStringLiteral(" enabled=no");
    if (!isTransformer(line, from, to)) {
        const double amps = line.ratingKva ? *line.ratingKva / (std::numbers::sqrt3 * to.nominalKv) : 0;
        return QStringLiteral("New Line.%1 bus1=%2 bus2=%3 phases=3 r1=%4 x1=%5 r0=%4 x0=%5 b1=%6 b0=%6 length=1 "
                              "units=none normamps=%7 emergamps=%7%8\n")
            .arg(name, buses[from.name], buses[to.name], number(line.rOhm), number(line.xOhm),
                 number(line.susceptanceUs), number(amps), state);
    }
    const double kva = line.ratingKva.value_or(1e5);
    const double percentPerOhm = kva / (10 * to.nominalKv * to.nominalKv);
    const QString shift =
        line.shiftDeg == 0 ? QString() : QStringLiteral(" ! without its shift of %1 degrees").arg(line.shiftDeg);
    return QStringLiteral(
               "New Transformer.%1 phases=3 windings=2 buses=[%2 %3] conns=[wye wye] kvs=[%4 %5] kvas=[%6 %6]")
               .arg(name, buses[from.name], buses[to.name], number(from.nominalKv), number(to.nominalKv), number(kva)) +
           QStringLiteral(" taps=[%1 1] %loadloss=%2 xhl=%3 ppm_antifloat=0%4%5\n")
               .arg(number(line.tapRatio), number(line.rOhm * percentPerOhm),
                    number((line.xOhm == 0 ? leastOhm : line.xOhm) * percentPerOhm), state, shift);
}

QString dssLoads(const Bus& bus, const QString& name)
{
    const QString at = QStringLiteral(" bus1=%1 phases=3 kv=%2").arg(name, number(bus.nominalKv));
    QString text;
    if (bus.loadKw != 0 || bus.loadKvar != 0) {
        text += QStringLiteral("New Load.load_%1%2 model=1 kw=%3 kvar=%4 vminpu=0.3 vlowpu=0.2 vmaxpu=2 numcust=%5\n")
                    .arg(name, at, number(bus.loadKw), number(bus.loadKvar), number(bus.customers));
    }
    if (bus.shuntKw != 0) {
        text += QStringLiteral("New Load.shunt_%1%2 model=2 kw=%3 kvar=0 status=fixed numcust=0\n")
                    .arg(name, at, number(bus.shuntKw));
    }
    if (bus.shuntKvar != 0) {
        text += QStringLiteral("New %1.%2%3 kvar=%4\n")
                    .arg(bus.shuntKvar > 0 ? "Capacitor" : "Reactor", name, at, number(std::abs(bus.shuntKvar)));
    }
    return text;
}

} // namespace

Feeder frozen(powerflow::Snapshot snapshot)
{
    Feeder& feeder = snapshot.feeder;
    for (Bus& bus : feeder.buses) {
        bus.loadKw *= snapshot.loading.loadFactor;
        bus.loadKvar *= snapshot.loading.reactiveLoadFactor;
    }
    for (const powerflow::Injection& injection : snapshot.loading.injections) {
        const QString& bus = feeder.buses.at(injection.bus).name;
        feeder.infeeds.push_back({unusedName(feeder.infeeds, "device " + bus), bus, injection.kw, injection.kvar, {}});
    }
    return feeder;
}

QByteArray matpowerCase(const Feeder& feeder, const QString& title, const QString& function)
{
    const Feeder built = prepared(feeder, true);
    const auto index = indexByName(built.buses);
    const std::vector<double> numbers = busNumbers(built);
    std::vector<double> types;
    for (const bool reached : supplied(built, index)) {
        types.push_back(reached ? 1 : 4);
    }
    std::vector<double> angles(types.size());
    QString generators;
    const auto addGenerator = [&](int bus, double mw, double mvar, double pu, double most) {
        generators += matrixRow(
            {numbers[bus], mw, mvar, 9999, -9999, pu, baseMva, 1, most, -most, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
    };
    for (const Source& source : built.sources) {
        const int bus = index[source.bus];
        types[bus] = 3;
        angles[bus] = source.angleDeg;
        addGenerator(bus, 0, 0, source.voltagePu, source.ratingKva.value_or(9999e3) / 1e3);
    }
    for (const Infeed& infeed : built.infeeds) {
        if (const int bus = index[infeed.bus]; infeed.voltagePu && types[bus] <= 2) {
            types[bus] = 2;
        }
    }
    std::vector<Bus> buses = built.buses;
    for (const Infeed& infeed : built.infeeds) {
        const int bus = index[infeed.bus];
        // A generator at a bus whose voltage is held would take part in holding it.
        if (types[bus] == 3 || (types[bus] == 2 && !infeed.voltagePu)) {
            buses[bus].loadKw -= infeed.kw;
            buses[bus].loadKvar -= infeed.kvar;
        } else {
            addGenerator(bus, infeed.kw / 1e3, infeed.kvar / 1e3, infeed.voltagePu.value_or(1),
                         std::abs(infeed.kw) / 1e3);
        }
    }

    const QString name = identifier(function);
    QString text =
        QStringLiteral("function mpc = %1\n% %2, written by FeederPlan.\n\nmpc.version = '2';\nmpc.baseMVA = %3;\n")
            .arg(name.isEmpty() || !name[0].isLetter() ? "case" + name + u'_' : name, oneLine(title), number(baseMva));
    text += "\n%\tbus_i\ttype\tPd\tQd\tGs\tBs\tarea\tVm\tVa\tbaseKV\tzone\tVmax\tVmin\nmpc.bus = [\n";
    for (int i = 0; i < count(buses); ++i) {
        const Bus& bus = buses[i];
        text += matrixRow({numbers[i], types[i], bus.loadKw / 1e3, bus.loadKvar / 1e3, bus.shuntKw / 1e3,
                           bus.shuntKvar / 1e3, 1, 1, angles[i], bus.nominalKv, 1, 1.1, 0.9});
    }
    text += "];\n\n%\tbus\tPg\tQg\tQmax\tQmin\tVg\tmBase\tstatus\tPmax\tPmin\nmpc.gen = [\n" + generators;
    text += "];\n\n%\tfbus\ttbus\tr\tx\tb\trateA\trateB\trateC\tratio\tangle\tstatus\tangmin\tangmax\nmpc.branch = [\n";
    for (const Line& line : built.lines) {
        const int from = index[line.from];
        const int to = index[line.to];
        const double baseOhm = buses[to].nominalKv * buses[to].nominalKv / baseMva;
        text += matrixRow({numbers[from], numbers[to], line.rOhm / baseOhm, line.xOhm / baseOhm,
                           line.susceptanceUs * baseOhm / 1e6, line.ratingKva.value_or(0) / 1e3, 0, 0,
                           isTransformer(line, buses[from], buses[to]) ? line.tapRatio : 0, line.shiftDeg,
                           line.closed ? 1.0 : 0.0, -360, 360});
    }
    text += "];\n" + cellArray("bus_name", buses) + cellArray("branch_name", built.lines);
    return (text + "\n% FeederPlan reads these names in place of the numbers.\nmpc.use_names = 1;\n").toUtf8();
}

QByteArray openDssScript(const Feeder& feeder, const QString& title)
{
    const Feeder built = prepared(feeder, false);
    const auto index = indexByName(built.buses);
    QString text =
        QStringLiteral("! %1, written by FeederPlan as a balanced three-phase circuit.\n").arg(oneLine(title));
    const DssNames buses(built.buses, "Bus", text);
    const DssNames lines(built.lines, "Branch", text);
    const DssNames infeeds(built.infeeds, "Generator", text);
    text += "\nClear\n";
    for (int i = 0; i < count(built.sources); ++i) {
        const Source& source = built.sources[i];
        text += QStringLiteral("New %1 bus1=%2 phases=3 basekv=%3 pu=%4 angle=%5 r1=0 x1=%6 r0=0 x0=%6\n")
                    .arg(i == 0 ? "Circuit." + identifier(title.isEmpty() ? "feeder" : title)
                                : "Vsource.grid" + QString::number(i + 1),
                         buses[source.bus], number(built.buses[index[source.bus]].nominalKv), number(source.voltagePu),
                         number(source.angleDeg), number(leastOhm));
    }
    text += u'\n';
    for (const Line& line : built.lines) {
        text += dssBranch(line, lines[line.name], built.buses[index[line.from]], built.buses[index[line.to]], buses);
    }
    text += u'\n';
    QStringList levels;
    QString places;
    for (const Bus& bus : built.buses) {
        text += dssLoads(bus, buses[bus.name]);
        levels += number(bus.nominalKv);
        if (bus.x && bus.y) {
            places +=
                QStringLiteral("SetBusXY bus=%1 x=%2 y=%3\n").arg(buses[bus.name], number(*bus.x), number(-*bus.y));
        }
    }
    for (const Infeed& infeed : built.infeeds) {
        const QString limit = number(std::max(1e3, 2 * std::abs(built.loadKw())));
        text +=
            QStringLiteral("New Generator.%1 bus1=%2 phases=3 kv=%3 kw=%4 kvar=%5 vminpu=0.3 vmaxpu=2 %6\n")
                .arg(infeeds[infeed.name], buses[infeed.bus], number(built.buses[index[infeed.bus]].nominalKv),
                     number(infeed.kw), number(infeed.kvar),
                     infeed.voltagePu
                         ? QStringLiteral("model=3 vpu=%1 maxkvar=%2 minkvar=-%2").arg(number(*infeed.voltagePu), limit)
                         : QStringLiteral("model=1"));
    }
    levels.removeDuplicates();
    text += "\nSet VoltageBases=[" + levels.join(u' ') + "]\nCalcVoltageBases\n" + places;
    return (text + "Set MaxIterations=500 Tolerance=1e-8\nSolve\n").toUtf8();
}

void writeFeeder(const Feeder& feeder, const QString& title, const QString& path)
{
    const QFileInfo file(path);
    const QString ending = file.suffix().toLower();
    if (ending != u"m" && ending != u"dss") {
        throw InputError(Text::tr("%1: a feeder is written as MATPOWER (.m) or OpenDSS (.dss).").arg(file.fileName()));
    }
    writeFile(path,
              ending == u"m" ? matpowerCase(feeder, title, file.completeBaseName()) : openDssScript(feeder, title));
}

} // namespace feederplan::io
