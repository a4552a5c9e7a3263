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
    for (const Source& source : feeder.sources) {
        const QString held = formatVoltage(source.voltagePu);
        text += u' ' + (source.ratingKva
                            ? Text::tr("The source at bus %1 holds %2 and is rated %3.")
                                  .arg(source.bus, held, formatQuantity(*source.ratingKva, QStringLiteral("kVA")))
                            : Text::tr("The source at bus %1 holds %2.").arg(source.bus, held));
    }
    return text;
}

QString profilesSentence(const Profiles& profiles)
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
        text += u' ' + Text::tr("A MWh costs from %1 to %2.")
                           .arg(formatValue(std::ranges::min(prices)), formatValue(std::ranges::max(prices)));
    }
    return profiles.origin.isEmpty() ? text : text + u' ' + Text::tr("Origin: %1").arg(profiles.origin);
}

/// Label and value of each field that is set, and that is either common or not at its default.
std::vector<std::pair<QString, QString>> settingsOf(const Inputs& inputs, const Section& section, int row)
{
    std::vector<std::pair<QString, QString>> settings;
    for (int index = 0; index < count(section.fields); ++index) {
        const Field& field = section.fields[index];
        const QJsonValue value = section.get(inputs, row, index);
        const bool usual = value == section.defaultValue(index);
        const bool silent = section.isList && (field.key == u"name" || field.key == u"kind" ||
                                               field.key == u"enabled" || (usual && value == 0));
        if (section.applies(inputs, row, index) && !value.isNull() && !(field.rare && usual) && !silent) {
            settings.emplace_back(field.label, readableValue(field, value, inputs.economics.currency));
        }
    }
    return settings;
}

/// Two settings to a row, since they are many and short.
Table formTable(const Inputs& inputs, const QString& path)
{
    const Section& form = section(path);
    const auto settings = settingsOf(inputs, form, 0);
    Table table{form.label, {{Text::tr("Setting")}, {Text::tr("Value")}, {Text::tr("Setting")}, {Text::tr("Value")}}};
    table.rows.resize((settings.size() + 1) / 2);
    for (std::size_t index = 0; index < settings.size(); ++index) {
        table.rows[index % table.rows.size()].cells << settings[index].first << settings[index].second;
    }
    return table;
}

Table catalogTable(const Inputs& inputs)
{
    Table table{Text::tr("Devices on offer"), {{Text::tr("Type")}, {Text::tr("Kind")}, {Text::tr("Data")}}};
    for (int row = 0; row < count(inputs.catalog); ++row) {
        const DeviceType& type = inputs.catalog[row];
        QStringList data;
        for (const auto& [label, value] : settingsOf(inputs, section(QStringLiteral("catalog")), row)) {
            data << Text::tr("%1: %2").arg(label, value);
        }
        if (type.enabled) {
            table.rows.push_back({{type.name, kindLabel(type.kind), data.join(QStringLiteral(" · "))}});
        }
    }
    return table;
}

Table givenTable(const Inputs& inputs)
{
    Table table{Text::tr("Given beforehand"), {{Text::tr("State")}, {Text::tr("Device")}}};
    for (const Device& device : inputs.existing) {
        table.rows.push_back({{Text::tr("Existing"), deviceText(device, device.year > 1)}});
    }
    for (const Device& device : inputs.pinned) {
        table.rows.push_back({{Text::tr("Pinned"), deviceText(device, inputs.economics.years > 1)}});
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
    Blocks blocks{Paragraph{feederSentence(inputs)}, Paragraph{profilesSentence(inputs.profiles)},
                  formTable(inputs, QStringLiteral("economics")), formTable(inputs, QStringLiteral("limits"))};
    if (inputs.switching != Switching{}) {
        blocks.emplace_back(formTable(inputs, QStringLiteral("switching")));
    }
    blocks.emplace_back(catalogTable(inputs));
    blocks.emplace_back(givenTable(inputs));
    return blocks;
}

} // namespace feederplan::ui
