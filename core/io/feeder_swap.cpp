#include "core/io/feeder_readers.h"
#include "core/io/grouped.h"
#include "core/study/named.h"

#include <map>
#include <utility>

namespace feederplan::io {

namespace {

/// Each new source takes what the file left open from the old one at its bus, or else from the only old one.
void keepSourceSettings(const Feeder& old, Feeder& feeder, bool givesVoltage, QStringList& notes)
{
    for (Source& source : feeder.sources) {
        auto before = std::ranges::find(old.sources, source.bus, &Source::bus);
        if (before == old.sources.end() && old.sources.size() == 1) {
            before = old.sources.begin();
        }
        if (before == old.sources.end()) {
            continue;
        }
        if (feeder.sources.size() == 1) {
            source.name = before->name;
        }
        if (!givesVoltage) {
            source.voltagePu = before->voltagePu;
            notes += Text::tr("The source at bus %1 keeps the study's %2 pu.")
                         .arg(source.bus, formatNumber(source.voltagePu));
        }
        if (!source.ratingKva && before->ratingKva) {
            source.ratingKva = before->ratingKva;
            notes += Text::tr("The source at bus %1 keeps the study's rating of %2 kVA.")
                         .arg(source.bus, grouped(*source.ratingKva));
        }
    }
}

/// The new name of each old line: its own if that is still there, or else that of the line between the same buses.
QHash<QString, QString> matchLines(const Feeder& old, const Feeder& feeder)
{
    QHash<std::pair<QString, QString>, QString> byEnds;
    for (const Line& line : feeder.lines) {
        QString& first = byEnds[std::minmax(line.from, line.to)];
        first = first.isEmpty() ? line.name : first;
    }
    const auto present = indexByName(feeder.lines);
    QHash<QString, QString> names;
    for (const Line& line : old.lines) {
        const QString name = present.contains(line.name) ? line.name : byEnds.value(std::minmax(line.from, line.to));
        if (!name.isEmpty()) {
            names.insert(line.name, name);
        }
    }
    return names;
}

class Sites {
public:
    Sites(const Feeder& old, const Feeder& feeder)
        : m_buses(indexByName(feeder.buses)), m_lines(matchLines(old, feeder))
    {
    }

    /// Empty where the site is gone.
    [[nodiscard]] QString find(const QString& site, bool onLine) const
    {
        return onLine ? m_lines.value(site) : m_buses.contains(site) ? site : QString();
    }

    /// Returns the sites that are gone.
    QStringList carry(QStringList& sites, bool onLine) const
    {
        QStringList kept;
        QStringList gone;
        for (const QString& site : std::as_const(sites)) {
            const QString now = find(site, onLine);
            now.isEmpty() ? gone.append(site) : kept.append(now);
        }
        sites = kept;
        return gone;
    }

private:
    QHash<QString, int> m_buses;
    QHash<QString, QString> m_lines;
};

void carryCandidates(Catalog& catalog, const Sites& sites, QStringList& notes)
{
    for (DeviceType& type : catalog) {
        const QStringList gone = sites.carry(type.candidates, sitsOnLine(type.kind));
        if (gone.isEmpty()) {
            continue;
        }
        // An empty list would mean every site, which is the opposite of what is left.
        type.enabled = type.enabled && !type.candidates.isEmpty();
        notes += type.candidates.isEmpty()
                     ? Text::tr("\"%1\" is turned off: the new feeder has none of its candidate sites.").arg(type.name)
                     : Text::tr("\"%1\" loses the candidate sites %2.").arg(type.name, listed(gone));
    }
}

void carryDevices(Inputs& inputs, const Sites& sites, Remarks& remarks)
{
    for (Plan* plan : {&inputs.existing, &inputs.pinned}) {
        for (Device& device : *plan) {
            const QString site = sites.find(device.site, sitsOnLine(device.kind));
            if (site.isEmpty()) {
                remarks.add(Text::tr("Existing or pinned devices are dropped with their sites: %1."),
                            Text::tr("%1 at %2").arg(device.type, device.site));
            }
            device.site = site;
        }
        std::erase_if(*plan, [](const Device& device) { return device.site.isEmpty(); });
    }
    for (Ban& ban : inputs.forbidden) {
        const QString bus = sites.find(ban.site, false);
        const QString site = bus.isEmpty() ? sites.find(ban.site, true) : bus;
        if (site.isEmpty()) {
            remarks.add(Text::tr("Forbidden sites that the new feeder lacks are dropped: %1."), ban.site);
        }
        ban.site = site;
    }
    std::erase_if(inputs.forbidden, [](const Ban& ban) { return ban.site.isEmpty(); });
}

} // namespace

QStringList swapFeeder(Inputs& inputs, const ImportedFeeder& imported)
{
    QStringList notes;
    const Feeder old = std::exchange(inputs.feeder, imported.feeder);
    keepSourceSettings(old, inputs.feeder, imported.givesSourceVoltage, notes);
    const Sites sites(old, inputs.feeder);
    carryCandidates(inputs.catalog, sites, notes);
    Remarks remarks;
    carryDevices(inputs, sites, remarks);
    for (auto* days : {&inputs.profiles.days, &inputs.profiles.history}) {
        for (Day& day : *days) {
            const QStringList gone = sites.carry(day.linesOut, true) + sites.carry(day.generatorsOut, false);
            if (!gone.isEmpty()) {
                remarks.add(Text::tr("Outages of elements that the new feeder lacks are dropped from the days %1."),
                            day.name);
            }
        }
    }
    return notes + remarks.sentences();
}

QStringList swapFeeder(Study& study, const ImportedFeeder& imported)
{
    Study swapped = study;
    QStringList notes = swapFeeder(swapped.base, imported);
    for (Variant& variant : swapped.variants) {
        variant.result.reset();
        if (variant.changes.empty()) {
            continue;
        }
        try {
            // The variant's own sites are carried over as the base's are. Its changes to the network end here.
            Inputs inputs = study.inputsOf(variant);
            const bool changedNetwork =
                inputs.feeder.buses != study.base.feeder.buses || inputs.feeder.lines != study.base.feeder.lines;
            swapFeeder(inputs, imported);
            variant.changes = changesBetween(swapped.base, inputs);
            if (changedNetwork) {
                notes += Text::tr("Variant \"%1\" loses its changes to the old buses and lines.").arg(variant.name);
            }
        } catch (const InputError& error) {
            notes += Text::tr("Variant \"%1\" is left as it was: %2").arg(variant.name, error.message());
        }
    }
    study = std::move(swapped);
    return notes;
}

ImportedFeeder readFeederFor(const Feeder& present, const QString& path, const ImportOptions& options)
{
    try {
        return readFeeder(path, options);
    } catch (const ImportQuestion& question) {
        const auto kv = usualKv(present);
        if (question.needs != ImportQuestion::Needs::Kv || !kv) {
            throw;
        }
        ImportOptions answered = options;
        answered.kv = kv;
        ImportedFeeder imported = readFeeder(path, answered);
        imported.assumed += Text::tr("The nominal voltage is that of the study.");
        return imported;
    }
}

std::optional<double> usualKv(const Feeder& feeder)
{
    std::map<double, int> buses;
    for (const Bus& bus : feeder.buses) {
        ++buses[bus.nominalKv];
    }
    const auto most = std::ranges::max_element(buses, {}, [](const auto& level) { return level.second; });
    return most == buses.end() ? std::nullopt : std::optional(most->first);
}

} // namespace feederplan::io
