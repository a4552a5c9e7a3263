#include "core/io/opendss/script.h"
#include "core/io/opendss/words.h"

#include <cmath>

namespace feederplan::io::opendss {

InputError Place::error(const QString& cause) const
{
    return InputError(Text::tr("%1, line %2: %3.").arg(file, QString::number(line), cause));
}

double Property::number() const
{
    const auto value = evaluateNumber(text);
    if (!value) {
        throw place.error(Text::tr("%1 must be a number, not \"%2\"").arg(name, text.left(60)));
    }
    return *value;
}

int Property::whole(int least, int most) const
{
    const double value = number();
    if (value < least || value > most || value != std::floor(value)) {
        throw place.error(Text::tr("%1 must be a whole number from %2 to %3").arg(name).arg(least).arg(most));
    }
    return static_cast<int>(value);
}

std::vector<double> Property::numbers() const
{
    std::vector<double> values;
    for (const QString& item : splitArray(text)) {
        values.push_back(Property{name, item, place}.number());
    }
    return values;
}

bool Property::yes() const
{
    return text.startsWith(u'y', Qt::CaseInsensitive) || text.startsWith(u't', Qt::CaseInsensitive);
}

double Property::metres() const
{
    // OpenDSS looks at two letters only.
    static const QHash<QString, double> units{{"no", 0}, {"mi", 1609.344}, {"kf", 304.8},  {"km", 1000}, {"m", 1},
                                              {"me", 1}, {"ft", 0.3048},   {"in", 0.0254}, {"cm", 0.01}, {"mm", 0.001}};
    const auto found = units.constFind(text.left(2).toLower());
    if (found == units.cend()) {
        throw place.error(
            Text::tr("%1 must be mi, kft, km, m, ft, in, cm, mm or none, not \"%2\"").arg(name, text.left(60)));
    }
    return *found;
}

const Property* Object::find(const char* property) const
{
    const auto found = std::find_if(properties.rbegin(), properties.rend(),
                                    [&](const Property& each) { return each.name == QLatin1String(property); });
    return found == properties.rend() ? nullptr : &*found;
}

const Property& Object::need(const char* property) const
{
    const Property* found = find(property);
    if (found == nullptr) {
        throw place.error(Text::tr("%1.%2 has no %3").arg(kind, name, QLatin1String(property)));
    }
    return *found;
}

double Object::number(const char* property, double otherwise) const
{
    const Property* found = find(property);
    return found != nullptr ? found->number() : otherwise;
}

int Object::phases() const
{
    const Property* found = find("phases");
    return found != nullptr ? found->whole(1, 12) : 3;
}

const Object& Circuit::named(const QString& kind, const QString& name, const Place& place) const
{
    const int position = positions.value(kind + u'.' + name.toLower(), -1);
    if (position < 0) {
        throw place.error(Text::tr("%1.%2 is not defined").arg(kind, name.left(60)));
    }
    return objects[position];
}

} // namespace feederplan::io::opendss
