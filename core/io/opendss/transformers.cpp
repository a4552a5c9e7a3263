#include "core/io/opendss/transformers.h"

#include "core/io/opendss/words.h"
#include "core/study/named.h"

#include <numbers>

namespace feederplan::io::opendss {

namespace {

void setWinding(Transformer& transformer, size_t index, const QString& name, const Property& value)
{
    static const QHash<QString, double Winding::*> numbers{{"kv", &Winding::kv},           {"kva", &Winding::kva},
                                                           {"tap", &Winding::tap},         {"%r", &Winding::percentR},
                                                           {"mintap", &Winding::minTap},   {"maxtap", &Winding::maxTap},
                                                           {"numtaps", &Winding::tapSteps}};
    Winding& winding = transformer.windings[index];
    if (name == u"bus") {
        winding.bus = value.text;
    } else if (name == u"conn") {
        winding.delta = saysDelta(value.text);
    } else if (numbers.contains(name)) {
        winding.*numbers[name] = value.number();
        if (name != u"%r" && value.number() <= 0) {
            throw value.place.error(Text::tr("%1 must be above 0").arg(value.name));
        }
    }
    // The first winding's rating is the default of all, and two windings always share one.
    if (name == u"kva" && (index == 0 || transformer.windings.size() == 2)) {
        for (Winding& other : transformer.windings) {
            other.kva = value.number();
        }
    }
}

void applyProperties(const Circuit& circuit, const Object& object, Transformer& out)
{
    static const QHash<QString, int> reactances{{"xhl", 0}, {"x12", 0}, {"xht", 1}, {"x13", 1}, {"xlt", 2}, {"x23", 2}};
    static const QHash<QString, QString> arrays{{"buses", "bus"}, {"conns", "conn"}, {"kvs", "kv"},
                                                {"kvas", "kva"},  {"taps", "tap"},   {"%rs", "%r"}};
    size_t active = 0;
    for (const Property& property : object.properties) {
        const QString& name = property.name;
        if (name == u"xfmrcode") {
            applyProperties(circuit, circuit.named(name, property.text, property.place), out);
            active = 0;
        } else if (name == u"phases") {
            out.phases = property.whole(1, 3);
        } else if (name == u"windings") {
            out.windings.resize(property.whole(2, 3));
            active = 0;
        } else if (name == u"wdg") {
            active = property.whole(1, count(out.windings)) - 1;
        } else if (reactances.contains(name)) {
            out.percentX[reactances[name]] = property.number();
        } else if (name == u"xscarray") {
            const std::vector<double> values = property.numbers();
            std::copy_n(values.begin(), std::min<size_t>(values.size(), 3), out.percentX.begin());
        } else if (name == u"%loadloss") {
            out.windings[0].percentR = out.windings[1].percentR = property.number() / 2;
        } else if (name == u"%noloadloss" || name == u"%imag") {
            name == u"%imag" ? out.percentShunt.imag(-property.number()) : out.percentShunt.real(property.number());
        } else if (name == u"leadlag") {
            out.leads = property.text.startsWith(u"le", Qt::CaseInsensitive) ||
                        property.text.startsWith(u'e', Qt::CaseInsensitive);
        } else if (arrays.contains(name)) {
            const QStringList items = splitArray(property.text);
            for (int i = 0; i < std::min(count(items), count(out.windings)); ++i) {
                setWinding(out, i, arrays[name], {name, items[i], property.place});
            }
            active = out.windings.size() - 1;
        } else {
            setWinding(out, active, name, property);
        }
    }
}

} // namespace

QString busOf(const QString& connection)
{
    return connection.section(u'.', 0, 0);
}

bool saysDelta(const QString& text)
{
    return text.startsWith(u'd', Qt::CaseInsensitive) || text.startsWith(u"ll", Qt::CaseInsensitive);
}

double lineToLineKv(double kv, int phases, bool delta, const QString& connection)
{
    const QStringList nodes = connection.split(u'.').mid(1, 2);
    const auto isPhase = [](const QString& node) { return node.toInt() >= 1 && node.toInt() <= 3; };
    const bool betweenPhases = nodes.size() == 2 ? std::ranges::all_of(nodes, isPhase) : delta && nodes.isEmpty();
    return phases > 1 || betweenPhases ? kv : kv * std::numbers::sqrt3;
}

double Transformer::lineKv(size_t winding) const
{
    const Winding& own = windings[winding];
    return lineToLineKv(own.kv, phases, own.delta, own.bus);
}

Complex Transformer::ownPu(size_t winding) const
{
    const double sum = (percentX[0] + percentX[1] + percentX[2]) / 2;
    const double x = windings.size() == 2 ? percentX[0] / 2 : sum - percentX[2 - winding];
    return Complex(windings[winding].percentR, x) / 100.0;
}

bool Transformer::centreTapped() const
{
    return phases == 1 && windings.size() == 3 &&
           busOf(windings[1].bus).compare(busOf(windings[2].bus), Qt::CaseInsensitive) == 0;
}

Transformer readTransformer(const Circuit& circuit, const Object& object)
{
    Transformer transformer{.object = &object};
    applyProperties(circuit, object, transformer);
    if (std::ranges::any_of(transformer.windings,
                            [](const Winding& winding) { return busOf(winding.bus).isEmpty(); })) {
        throw object.place.error(Text::tr("a winding of transformer.%1 has no bus").arg(object.name));
    }
    return transformer;
}

} // namespace feederplan::io::opendss
