#include "core/io/tables/headings.h"

#include "core/study/text.h"

#include <QHash>
#include <QRegularExpression>
#include <QStringList>

namespace feederplan::io {

namespace {

std::vector<RoleInfo> makeRoles()
{
    const Unit perUnit{"pu", Text::tr("per unit"), 1, Basis::PerUnit};
    const std::vector<Unit> ohms{{"ohm", "Ω"},
                                 perUnit,
                                 {"ohm_per_km", "Ω/km", 1, Basis::PerKm},
                                 {"ohm_per_m", "Ω/m", 1e3, Basis::PerKm},
                                 {"ohm_per_mi", "Ω/mile", 1 / 1.609344, Basis::PerKm},
                                 {"ohm_per_kft", "Ω/kft", 1 / 0.3048, Basis::PerKm},
                                 {"mohm", "mΩ", 1e-3},
                                 {"mohm_per_m", "mΩ/m", 1, Basis::PerKm},
                                 {"percent", Text::tr("% of base"), 0.01, Basis::PerUnit}};
    const std::vector<Unit> siemens{{"us", "µS"}, {"us_per_km", "µS/km", 1, Basis::PerKm}, {"s", "S", 1e6}, perUnit};
    const std::vector<Unit> lengths{
        {"km", "km"}, {"m", "m", 1e-3}, {"mi", "mile", 1.609344}, {"kft", "kft", 0.3048}, {"ft", "ft", 0.3048e-3}};
    const std::vector<Unit> ratings{
        {"kva", "kVA"}, {"mva", "MVA", 1e3}, {"a", "A", 1, Basis::Current}, {"ka", "kA", 1e3, Basis::Current}};
    const std::vector<Unit> watts{{"kw", "kW"}, {"mw", "MW", 1e3}, {"w", "W", 1e-3}, perUnit};
    const std::vector<Unit> vars{{"kvar", "kvar"}, {"mvar", "Mvar", 1e3}, {"var", "var", 1e-3}, perUnit};
    const QString node = "(bus|node|busbar|nd|end|knoten|barra|nodo)?(no|nr|id|number|name)?";
    const QString line = "(line|branch|series|total)?";
    const QString where = "(at(the)?)?(receiving|to)?(end)?(bus|node)?";
    const QString load = "(nominal|peak|max|total)?" + where + "(load|demand)?" + where;
    const auto end = [&](const QString& words) { return node + '(' + words + ")(end)?" + node; };
    return {
        {Role::None, "", Text::tr("Not used"), "", {}},
        {Role::From,
         "from",
         Text::tr("From bus"),
         end("from|fr|send|sending|start|upstream|parent|origin|von|desde") +
             "|de|barrade|f(bus|node)|(bus|node)(0|a|i)|i",
         {}},
        {Role::To,
         "to",
         Text::tr("To bus"),
         end("to|rec|recv|receive|receiving|downstream|child|destination|target|nach|para|hasta") +
             "|t(bus|node)|(bus|node)(2|b|j)|j|end(bus|node)?",
         {}},
        {Role::Bus,
         "bus",
         Text::tr("Bus"),
         "(load)?(bus|node|busbar|knoten|barra|nodo)(no|nr|num|id|number|name|1)?",
         {}},
        {Role::Name, "name", Text::tr("Name"), "name|id|label|(line|branch|section)(name|id|no|nr|number)?", {}},
        {Role::Closed,
         "closed",
         Text::tr("Closed or open"),
         "(br|line|branch|switch)?(status|state)|closed|inservice",
         {}},
        {Role::Open, "open", Text::tr("Is an open tie"), "(is|normally)?open|(is)?tie(line|switch)?|outofservice", {}},
        {Role::Switch, "has_switch", Text::tr("Has a switch"), "hasswitch|switchable", {}},
        {Role::Type,
         "type",
         Text::tr("Type (source, tie)"),
         "(bus|node|line|branch)?(type|kind)|(is)?(slack|source)",
         {}},
        {Role::Conductor, "conductor", Text::tr("Conductor"), "(conductor|cable)(type)?|linecode|stdtype", {}},
        {Role::Resistance, "r", Text::tr("Resistance"),
         line + "(r|r1|rij|brr|res|resistance|resistancer|widerstand|resistencia)", ohms},
        {Role::Reactance, "x", Text::tr("Reactance"),
         line + "(x|x1|xl|xij|brx|reactance|reactancex|reaktanz|reactancia)", ohms},
        {Role::Susceptance, "b", Text::tr("Charging"), line + "(b|b1|brb|susceptance|charging)", siemens},
        {Role::Length, "length", Text::tr("Length"), line + "(length|len|l|distance|lange|laenge|longitud)", lengths},
        {Role::Rating, "rating", Text::tr("Rating"),
         line + "(thermal|current)?(rating|rate|limit|capacity|ampacity|imax|maxi|smax|maxcurrent|ratedcurrent|snom)",
         ratings},
        {Role::Tap, "tap_ratio", Text::tr("Tap ratio"), "tap|ratio|tapratio", {}},
        {Role::Failures,
         "failures_per_year",
         Text::tr("Failures a year"),
         "(failures|failurerate1?)(peryear|peryr)?",
         {}},
        {Role::Repair, "repair_hours", Text::tr("Repair hours"), "(repair(time)?|mttr)(hours|h)?", {}},
        {Role::Load, "p", Text::tr("Load"),
         load +
             "(p|pl|pd|pj|(active|real)(power|load|demand|powerload|powerdemand)?p?l?|power|load|demand|wirkleistung)"
             "?" +
             load,
         watts},
        {Role::ReactiveLoad, "q", Text::tr("Reactive load"),
         load + "(q|ql|qd|qj|reactive(power|load|demand|powerload|powerdemand)?q?l?|blindleistung)?" + load, vars},
        {Role::ApparentLoad,
         "s",
         Text::tr("Apparent load"),
         load + "(s|sl|apparentpower)?" + load,
         {{"kva", "kVA"}, {"mva", "MVA", 1e3}}},
        {Role::PowerFactor, "power_factor", Text::tr("Power factor"), "pf|powerfactor|cos(phi|φ)", {}},
        {Role::Generation, "generation", Text::tr("Generation"), "pg|pgen|gen|generation", watts},
        {Role::ReactiveGeneration, "reactive_generation", Text::tr("Reactive generation"),
         "qg|qgen|gen|(reactive)?generation", vars},
        {Role::Shunt, "shunt", Text::tr("Capacitor"), "bs|qc|qsh|shunt|cap|(shunt)?capacitor", vars},
        {Role::Voltage,
         "nominal",
         Text::tr("Nominal voltage"),
         "(base|nominal|rated)?(voltage|v|vn|un|u|vnom|vbase|spannung)?(level)?",
         {{"kv", "kV"}, {"v", "V", 1e-3}}},
        {Role::SourceVoltage, "voltage_pu", Text::tr("Source voltage (pu)"), "vm|(v|vm|vset|voltage)pu", {}},
        {Role::Customers, "customers", Text::tr("Customers"), "(no|number)?(of)?(customers|consumers)", {}},
        {Role::East, "east", Text::tr("Map x"), "(xcoord(inate)?|coordx|east(ing)?|lon|lng|longitude)m?|xm", {}},
        {Role::North, "north", Text::tr("Map y"), "(y|ycoord(inate)?|coordy|north(ing)?|lat|latitude)m?", {}}};
}

} // namespace

QString plainHeading(const QString& heading)
{
    static const QHash<QString, QString> synonyms{
        {"ohms", "ohm"}, {"o", "ohm"},   {"mile", "mi"},    {"miles", "mi"},    {"feet", "ft"},      {"meter", "m"},
        {"meters", "m"}, {"metre", "m"}, {"metres", "m"},   {"amp", "a"},       {"amps", "a"},       {"ampere", "a"},
        {"volt", "v"},   {"volts", "v"}, {"kvars", "kvar"}, {"pct", "percent"}, {"milliohm", "mohm"}};
    QString spaced;
    for (const QChar c : heading.left(200).normalized(QString::NormalizationForm_KD).toLower()) {
        if (c == u'ω') {
            spaced += QLatin1String("ohm");
        } else if (c == u'/' || c == u'%') {
            spaced += QLatin1String(c == u'/' ? " per " : " percent ");
        } else if (!c.isMark()) {
            spaced += c == u'μ' ? u'u' : c.isLetterOrNumber() ? c : u' ';
        }
    }
    const QStringList words = spaced.split(u' ', Qt::SkipEmptyParts);
    QString plain;
    for (qsizetype i = 0; i < words.size(); ++i) {
        // "R in ohm" and "R / ohm" only introduce their unit.
        const bool introduces = i > 0 && i + 1 < words.size() &&
                                (words[i] == u"in" || (words[i] == u"per" && words[i + 1].startsWith(u"ohm")));
        plain += introduces ? QString() : synonyms.value(words[i], words[i]);
    }
    return plain.replace("perunit", "pu").replace("per1000ft", "perkft");
}

const std::vector<RoleInfo>& roles()
{
    static const std::vector<RoleInfo> table = makeRoles();
    return table;
}

const RoleInfo& infoOf(Role role)
{
    return roles()[static_cast<size_t>(role)];
}

QString Meaning::key() const
{
    return unit != nullptr ? infoOf(role).key + u'_' + unit->key : infoOf(role).key;
}

Meaning meaningOf(const QString& heading)
{
    static const std::vector<QRegularExpression> patterns = [] {
        std::vector<QRegularExpression> list;
        for (const RoleInfo& info : roles()) {
            list.emplace_back(QRegularExpression::anchoredPattern(info.spellings));
        }
        return list;
    }();
    static const QHash<QString, QString> special{
        {"ratea", "ratingmva"},  {"kvbase", "nominalkv"}, {"ampacity", "ratinga"}, {"bs", "shuntmvar"},
        {"rperkm", "rohmperkm"}, {"xperkm", "xohmperkm"}, {"pperkw", "pkw"},       {"qperkvar", "qkvar"},
        {"ppermw", "pmw"},       {"qpermvar", "qmvar"},   {"kwload", "pkw"},       {"kvarload", "qkvar"}};
    QString plain = plainHeading(heading);
    plain = special.value(plain, plain);
    if (plain.isEmpty() || plain.size() > 60) {
        return {};
    }
    for (size_t i = 1; i < patterns.size(); ++i) {
        const RoleInfo& info = roles()[i];
        for (const Unit& unit : info.units) {
            const QString ending = QString(unit.key).remove(u'_');
            // "kW" alone names a load, but "pu" alone names nothing.
            const bool tooBare = plain == ending && (unit.basis == Basis::PerUnit || ending.size() == 1);
            if (!tooBare && plain.endsWith(ending) && patterns[i].match(plain.chopped(ending.size())).hasMatch()) {
                return {info.role, &unit};
            }
        }
        if (patterns[i].match(plain).hasMatch()) {
            return {info.role, nullptr};
        }
    }
    return {};
}

} // namespace feederplan::io
