#include "ui/report/assumptions.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/field_values.h"
#include "ui/findings/solved.h"
#include "ui/theme/format.h"

#include <QLocale>

namespace feederplan::ui {
namespace {

QString feederSentence(const Inputs& inputs)
{
    const Feeder& feeder = inputs.feeder;
    QStringList levels;
    for (const Bus& bus : feeder.buses) {
        if (const QString level = formatValue(bus.nominalKv); !levels.contains(level)) {
            levels << level;
        }
    }
    const auto inService = static_cast<int>(std::ranges::count_if(feeder.lines, &Line::inService));
    QString text = Text::tr("The feeder has %1 buses at %2 kV and a nominal load of %3 and %4. Lines in service: %5 of "
                            "%6. It is modelled as a balanced three-phase network.")
                       .arg(formatFixed(count(feeder.buses)), QLocale().createSeparatedList(levels),
                            formatQuantity(feeder.loadKw(), QStringLiteral("kW")),
                            formatQuantity(feeder.loadKvar(), QStringLiteral("kvar")), formatFixed(inService),
                            formatFixed(count(feeder.lines)));
    if (const auto sites = std::ranges::count(feeder.buses, true, &Bus::isCandidate); sites < count(feeder.buses)) {
        text += u' ' + Text::tr("Buses that are candidate sites: %1.").arg(formatFixed(static_cast<double>(sites)));
    }
    for (const Source& source : feeder.sources) {
        const QString held = formatVoltage(source.voltagePu);
        text += u' ' + (source.ratingKva
                            ? Text::tr("The source at bus %1 holds %2 and is rated %3.")
                                  .arg(source.bus, held, formatQuantity(*source.ratingKva, QStringLiteral("kVA")))
                            : Text::tr("The source at bus %1 holds %2.").arg(source.bus, held));
    }
    return text;
}

QString profilesSentence(const Profiles& profiles, const QString& currency)
{
    int steps = 0;
    std::vector<double> loads;
    std::vector<double> prices;
    for (const Day& day : profiles.days) {
        steps += day.steps();
        loads.insert(loads.end(), day.load.begin(), day.load.end());
        prices.insert(prices.end(), day.pricePerMwh.begin(), day.pricePerMwh.end());
    }
    if (loads.empty()) {
        return Text::tr("The study has no profiles.");
    }
    QString text =
        Text::tr("Days or scenarios that stand for a year: %1. Steps in all: %2. Load runs from %3 to %4 of nominal.")
            .arg(formatFixed(count(profiles.days)), formatFixed(steps), formatPercent(std::ranges::min(loads), 0),
                 formatPercent(std::ranges::max(loads), 0));
    if (!prices.empty()) {
        text +=
            u' ' + Text::tr("A MWh costs from %1 to %2.")
                       .arg(formatValue(std::ranges::min(prices)), formatQuantity(std::ranges::max(prices), currency));
    }
    return profiles.origin.isEmpty() ? text : text + u' ' + Text::tr("Origin: %1").arg(profiles.origin);
}

using Settings = std::vector<std::pair<QString, QString>>;

/// A field is worth printing where it is set, and is either common or not at its default.
bool isTelling(const Inputs& inputs, const Section& section, int row, int index)
{
    const Field& field = section.fields[index];
    const QJsonValue value = section.get(inputs, row, index);
    const bool usual = value == section.defaultValue(index);
    const bool silent = section.isList && (field.key == u"name" || field.key == u"kind" || field.key == u"enabled" ||
                                           (usual && (value == 0 || value == QString())));
    return section.applies(inputs, row, index) && !value.isNull() && !(field.rare && usual) && !silent;
}

QString valueOf(const Inputs& inputs, const Section& section, int row, int index)
{
    return readableValue(section.fields[index], section.get(inputs, row, index), inputs.economics.currency);
}

/// Two settings to a row, since they are many and short.
Table settingsTable(const QString& title, const Settings& settings)
{
    Table table{title, {{Text::tr("Setting")}, {Text::tr("Value")}, {Text::tr("Setting")}, {Text::tr("Value")}}};
    table.rows.resize((settings.size() + 1) / 2);
    for (std::size_t index = 0; index < settings.size(); ++index) {
        table.rows[index % table.rows.size()].cells << settings[index].first << settings[index].second;
    }
    return table;
}

Table formTable(const Inputs& inputs, const QString& path)
{
    const Section& form = section(path);
    Settings settings;
    for (int index = 0; index < count(form.fields); ++index) {
        if (isTelling(inputs, form, 0, index)) {
            settings.emplace_back(form.fields[index].label, valueOf(inputs, form, 0, index));
        }
    }
    return settingsTable(form.label, settings);
}

/// What all types of a kind share, then a row for each with what they do not.
void addOffers(Blocks& blocks, const Inputs& inputs, DeviceKind kind)
{
    const Section& catalog = section(QStringLiteral("catalog"));
    std::vector<int> rows;
    Table types{Text::tr("%1: what differs between the types").arg(kindLabel(kind)), {{Text::tr("Type")}}};
    for (int row = 0; row < count(inputs.catalog); ++row) {
        if (inputs.catalog[row].kind == kind && inputs.catalog[row].enabled) {
            rows.push_back(row);
            types.rows.push_back({{inputs.catalog[row].name}});
        }
    }
    Settings shared;
    for (int index = 0; index < count(catalog.fields); ++index) {
        if (std::ranges::none_of(rows, [&](int row) { return isTelling(inputs, catalog, row, index); })) {
            continue;
        }
        const Field& field = catalog.fields[index];
        QStringList values;
        for (const int row : rows) {
            values << valueOf(inputs, catalog, row, index);
        }
        if (values.count(values.front()) == values.size()) {
            shared.emplace_back(field.label, values.front());
            continue;
        }
        types.columns.push_back({field.label, field.type == FieldType::Number || field.type == FieldType::Integer});
        for (int at = 0; at < count(rows); ++at) {
            types.rows[at].cells << values[at];
        }
    }
    if (rows.size() == 1) {
        blocks.emplace_back(settingsTable(Text::tr("On offer: %1").arg(inputs.catalog[rows[0]].name), shared));
    } else if (!rows.empty()) {
        const QString title = Text::tr("On offer: %1, in %2 types").arg(kindLabel(kind), formatFixed(count(rows)));
        blocks.insert(blocks.end(), {settingsTable(title, shared), types});
    }
}

Table givenTable(const Inputs& inputs)
{
    Table table{Text::tr("Given beforehand"), {{Text::tr("State")}, {Text::tr("Device")}}};
    for (const Device& device : inputs.existing) {
        table.rows.push_back({{Text::tr("Existing"), deviceText(device, device.year > 1)}});
    }
    for (const Device& device : inputs.pinned) {
        table.rows.push_back({{Text::tr("Pinned"), deviceText(device, device.year > 1)}});
    }
    for (const Ban& ban : inputs.forbidden) {
        table.rows.push_back(
            {{Text::tr("Forbidden"),
              Text::tr("%1 at %2").arg(ban.type.isEmpty() ? Text::tr("Any device") : ban.type, ban.site)}});
    }
    return table;
}

} // namespace

Blocks assumptionBlocks(const Inputs& inputs)
{
    Blocks blocks{Paragraph{feederSentence(inputs)},
                  Paragraph{profilesSentence(inputs.profiles, inputs.economics.currency)},
                  formTable(inputs, QStringLiteral("economics")), formTable(inputs, QStringLiteral("limits"))};
    if (inputs.switching != Switching{}) {
        blocks.emplace_back(formTable(inputs, QStringLiteral("switching")));
    }
    for (const DeviceKind kind : allDeviceKinds) {
        addOffers(blocks, inputs, kind);
    }
    blocks.emplace_back(givenTable(inputs));
    return blocks;
}

} // namespace feederplan::ui
