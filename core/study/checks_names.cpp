#include "core/study/problem_list.h"

#include <QSet>

// A name that matches nothing has no effect. That is seldom what was meant, so each is warned of.
namespace feederplan {

namespace {

constexpr int namesShown = 10;

void checkCandidates(const Inputs& inputs, ProblemList& problems)
{
    const auto buses = indexByName(inputs.feeder.buses);
    const auto lines = indexByName(inputs.feeder.lines);
    const std::vector<Source>& sources = inputs.feeder.sources;
    for (int row = 0; row < count(inputs.catalog); ++row) {
        const DeviceType& type = inputs.catalog[row];
        QStringList unknown;
        QStringList withoutSource;
        for (const QString& site : type.enabled ? type.candidates : QStringList()) {
            if (!(sitsOnLine(type.kind) ? lines : buses).contains(site)) {
                unknown << site;
            } else if (type.kind == DeviceKind::Substation && std::ranges::count(sources, site, &Source::bus) == 0) {
                withoutSource << site;
            }
        }
        for (const auto& [sites, message] :
             {std::pair{unknown, Text::tr("%1: the feeder does not have the candidate sites %2.")},
              std::pair{withoutSource, Text::tr("%1: there is no source at the candidate sites %2.")}}) {
            if (!sites.isEmpty()) {
                problems.warning("catalog", row, "candidates",
                                 message.arg(type.name, sites.mid(0, namesShown).join(QLatin1String(", "))));
            }
        }
    }
}

void checkBans(const Inputs& inputs, ProblemList& problems)
{
    for (int row = 0; row < count(inputs.forbidden); ++row) {
        const Ban& ban = inputs.forbidden[row];
        const DeviceType* type = findNamed(inputs.catalog, ban.type);
        const bool isBus = findNamed(inputs.feeder.buses, ban.site) != nullptr;
        const bool isLine = findNamed(inputs.feeder.lines, ban.site) != nullptr;
        if (const bool siteKnown = isBus || isLine; !siteKnown || (!ban.type.isEmpty() && type == nullptr)) {
            problems.warning(
                "forbidden", row, siteKnown ? "type" : "site",
                Text::tr("A forbidden site names \"%1\", which does not exist.").arg(siteKnown ? ban.type : ban.site));
        } else if (type != nullptr && !(sitsOnLine(type->kind) ? isLine : isBus)) {
            problems.warning("forbidden", row, "site",
                             (isBus ? Text::tr("%1 is forbidden at %2, which is a bus. It goes on lines.")
                                    : Text::tr("%1 is forbidden at %2, which is a line. It goes at buses."))
                                 .arg(ban.type, ban.site));
        }
    }
}

void checkOutages(const Inputs& inputs, ProblemList& problems)
{
    const auto buses = indexByName(inputs.feeder.buses);
    const auto lines = indexByName(inputs.feeder.lines);
    const auto mayHaveGenerator = [&](const QString& bus) {
        const auto standsThere = [&](const Device& device) {
            return device.kind == DeviceKind::Generator && device.site == bus;
        };
        const auto mayGoThere = [&](const DeviceType& type) {
            return type.kind == DeviceKind::Generator && (type.candidates.isEmpty() || type.candidates.contains(bus));
        };
        return std::ranges::any_of(inputs.existing, standsThere) || std::ranges::any_of(inputs.pinned, standsThere) ||
               std::ranges::any_of(inputs.catalog, mayGoThere);
    };
    for (int row = 0; row < count(inputs.profiles.days); ++row) {
        const Day& day = inputs.profiles.days[row];
        const auto warn = [&](const char* field, const QString& message, const QString& name) {
            problems.warning("profiles.days", row, field, message.arg(day.name, name));
        };
        for (const QString& line : day.linesOut) {
            if (!lines.contains(line)) {
                warn("lines_out", Text::tr("Day %1 takes out line \"%2\", which does not exist."), line);
            }
        }
        for (const QString& bus : day.generatorsOut) {
            if (!buses.contains(bus)) {
                warn("generators_out", Text::tr("Day %1 takes out the generators at bus \"%2\", which does not exist."),
                     bus);
            } else if (!mayHaveGenerator(bus)) {
                warn("generators_out", Text::tr("Day %1 takes out the generators at bus %2, which can have none."),
                     bus);
            }
        }
    }
}

void checkConductorNames(const Inputs& inputs, ProblemList& problems)
{
    QSet<QString> seen{QString()};
    for (int row = 0; row < count(inputs.feeder.lines); ++row) {
        const Line& line = inputs.feeder.lines[row];
        if (!seen.contains(line.conductor) && findNamed(inputs.conductors, line.conductor) == nullptr) {
            problems.warning(
                "feeder.lines", row, "conductor",
                Text::tr("Line %1 names the conductor \"%2\", which does not exist. The line keeps its own "
                         "impedance and rating.")
                    .arg(line.name, line.conductor));
        }
        seen.insert(line.conductor);
    }
}

} // namespace

void checkNames(const Inputs& inputs, ProblemList& problems)
{
    checkConductorNames(inputs, problems);
    checkCandidates(inputs, problems);
    checkBans(inputs, problems);
    checkOutages(inputs, problems);
}

std::vector<Problem> checkFeederOf(const Inputs& inputs)
{
    ProblemList problems;
    checkNetwork(inputs.feeder, problems);
    checkConductorNames(inputs, problems);
    return problems.found;
}

} // namespace feederplan
