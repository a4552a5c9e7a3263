#include "core/study/checks.h"

#include "core/study/fields.h"
#include "core/study/finance.h"
#include "core/study/problem_list.h"

#include <cmath>

namespace feederplan {

namespace {

/// Inputs built in code have not passed through a reader or a form.
void checkRanges(const Inputs& inputs, ProblemList& problems)
{
    for (const Section* section : sections()) {
        const int rows = section->path == QLatin1String("profiles.history") ? 0 : section->rowCount(inputs);
        for (int row = 0; row < rows; ++row) {
            for (int index = 0; index < count(section->fields); ++index) {
                const Field& field = section->fields[index];
                const auto refusal = field.refusal(section->get(inputs, row, index));
                if (refusal && section->applies(inputs, row, index)) {
                    const QString place =
                        section->label + (section->isList ? ", " + section->rowName(inputs, row) : QString());
                    problems.found.push_back({Severity::Error, section->path, row, field.key,
                                              Text::tr("%1: %2 %3.").arg(place, field.label, *refusal)});
                }
            }
        }
    }
}

void checkLineWork(const Inputs& inputs, int row, ProblemList& problems)
{
    const DeviceType& type = inputs.catalog[row];
    const QString& conductor = type.line.conductor;
    const bool reconductors = type.line.work == LineWork::Reconductor;
    if (reconductors && findNamed(inputs.conductors, conductor) == nullptr) {
        problems.error("catalog", row, "conductor",
                       Text::tr("%1: choose the conductor type that it puts in.").arg(type.name) +
                           (conductor.isEmpty() ? QString() : ' ' + Text::tr("There is no \"%1\".").arg(conductor)));
    } else if (!reconductors && type.enabled && !conductor.isEmpty()) {
        problems.warning(
            "catalog", row, "conductor",
            Text::tr("%1 names the conductor \"%2\", but only reconductoring puts one in.").arg(type.name, conductor));
    }
}

void checkTraits(const Inputs& inputs, int row, ProblemList& problems)
{
    const DeviceType& type = inputs.catalog[row];
    const auto error = [&](const char* field, const QString& message) {
        problems.error("catalog", row, field, message.arg(type.name));
    };
    if (type.kind == DeviceKind::Storage) {
        const StorageTraits& storage = type.storage;
        if (storage.minKw > storage.maxKw) {
            error("min_kw", Text::tr("%1: its least power is above its most."));
        }
        if (!storage.durationHours && storage.minKwh > storage.maxKwh) {
            error("min_kwh", Text::tr("%1: its least energy is above its most."));
        }
    } else if (type.kind == DeviceKind::Capacitor && type.capacitor.control == CapacitorControl::Switched) {
        const double steps = type.unitSize / type.capacitor.stepKvar;
        if (std::abs(steps - std::round(steps)) > 1e-6) {
            error("step_kvar", Text::tr("%1: its unit size is not a whole number of switching steps."));
        }
    } else if (type.kind == DeviceKind::Line) {
        checkLineWork(inputs, row, problems);
    } else if (type.kind == DeviceKind::Pv || type.kind == DeviceKind::Wind) {
        if (std::min(type.generation.powerFactorSupplying, type.generation.powerFactorAbsorbing) < 0.1) {
            error("power_factor_supplying", Text::tr("%1: the power factors of PV and wind must be 0.1 or more."));
        }
    }
}

void checkCatalog(const Inputs& inputs, ProblemList& problems)
{
    problems.needUniqueNames("catalog", inputs.catalog);
    problems.needUniqueNames("conductors", inputs.conductors);
    for (int row = 0; row < count(inputs.catalog); ++row) {
        checkTraits(inputs, row, problems);
    }
}

/// Whether they all pass.
bool checkDevices(const Inputs& inputs, const char* section, const Plan& devices, ProblemList& problems)
{
    bool pass = true;
    for (int row = 0; row < count(devices); ++row) {
        if (const auto refusal = deviceRefusal(inputs, devices[row])) {
            problems.error(section, row, "site",
                           Text::tr("Row %1 of %2: %3").arg(QString::number(row + 1), section, *refusal));
            pass = false;
        } else if (devices[row].kind == DeviceKind::Storage && devices[row].size > 0 && devices[row].kwh == 0) {
            problems.warning(
                section, row, "kwh",
                Text::tr("%1 at bus %2 has 0 kWh, so it stores nothing.").arg(devices[row].type, devices[row].site));
        }
    }
    return pass;
}

void checkPinnedSpending(const Inputs& inputs, ProblemList& problems)
{
    for (int row = 0; row < count(inputs.budgets); ++row) {
        const Budget& budget = inputs.budgets[row];
        const double most = budgetUse(inputs, budget, inputs.pinned);
        if (most > budget.amount * (1 + 1e-9)) {
            problems.error("budgets", row, "amount",
                           Text::tr("The pinned devices take %1 from budget %2, which is %3 more than it has.")
                               .arg(formatNumber(most), budget.name, formatNumber(most - budget.amount)));
        }
    }
}

/// A whole subsidy against a few annuities can make a device pay that does nothing.
void checkSubsidies(const Inputs& inputs, ProblemList& problems)
{
    const Economics& economics = inputs.economics;
    const auto outlasts = [&](const DeviceType& type) {
        return type.enabled && type.subsidyFraction > 0 && type.lifetimeYears > economics.years;
    };
    if (economics.subsidyPaid == SubsidyPaid::AtPurchase && economics.investmentBasis == InvestmentBasis::Annuity &&
        !economics.perpetualTail && std::ranges::any_of(inputs.catalog, outlasts)) {
        problems.warning(
            "economics", 0, "subsidy_paid",
            Text::tr("Subsidies count in full, but prices only for the years of the horizon. That flatters "
                     "subsidised devices. To spread both alike, set subsidy_paid to with_price."));
    }
}

void checkSettings(const Inputs& inputs, ProblemList& problems)
{
    const Limits& limits = inputs.limits;
    problems.needUniqueNames("budgets", inputs.budgets);
    if (limits.minVoltagePu && limits.maxVoltagePu && *limits.minVoltagePu >= *limits.maxVoltagePu) {
        problems.error("limits", 0, "min_voltage_pu", Text::tr("The lowest voltage must be below the highest."));
    }
    for (int row = 0; row < count(inputs.feeder.sources); ++row) {
        const Source& source = inputs.feeder.sources[row];
        if (source.voltagePu < limits.minVoltagePu.value_or(0) || source.voltagePu > limits.maxVoltagePu.value_or(2)) {
            problems.warning("feeder.sources", row, "voltage_pu",
                             Text::tr("Source %1 holds %2 pu, which is outside the voltage limits.")
                                 .arg(source.name, formatNumber(source.voltagePu)));
        }
    }
    if (inputs.economics.perpetualTail && inputs.economics.discountRate <= 0) {
        problems.error("economics", 0, "discount_rate", Text::tr("A perpetual tail needs a discount rate above 0."));
    }
    checkSubsidies(inputs, problems);
}

std::optional<QString> lineRefusal(const Inputs& inputs, const DeviceType& type, const Device& device)
{
    const Line* line = findNamed(inputs.feeder.lines, device.site);
    if (line == nullptr) {
        return Text::tr("%1 is on line \"%2\", which does not exist.").arg(type.name, device.site);
    }
    if (type.kind == DeviceKind::Line && line->built == (type.line.work == LineWork::Build)) {
        return (line->built ? Text::tr("%1 builds line %2, which is built already.")
                            : Text::tr("%1 reinforces line %2, which is not built."))
            .arg(type.name, device.site);
    }
    return std::nullopt;
}

} // namespace

std::optional<QString> deviceRefusal(const Inputs& inputs, const Device& device)
{
    const DeviceType* type = findNamed(inputs.catalog, device.type);
    if (type == nullptr) {
        return Text::tr("The catalog has no type \"%1\".").arg(device.type);
    }
    if (type->kind != device.kind) {
        return Text::tr("%1 is of the kind %2, not %3.").arg(type->name, kindKey(type->kind), kindKey(device.kind));
    }
    if (device.year < 1 || device.year > inputs.economics.years) {
        return Text::tr("%1 at %2 starts in year %3, outside the horizon of %4.")
            .arg(type->name, device.site, QString::number(device.year), QString::number(inputs.economics.years));
    }
    if (sitsOnLine(device.kind)) {
        return lineRefusal(inputs, *type, device);
    }
    if (findNamed(inputs.feeder.buses, device.site) == nullptr) {
        return Text::tr("%1 is at bus \"%2\", which does not exist.").arg(type->name, device.site);
    }
    if (!(device.size >= 0 && device.size <= largestDevice && device.kwh >= 0 && device.kwh <= largestDevice)) {
        return Text::tr("%1 at bus %2 has the size %3, which is out of range.")
            .arg(type->name, device.site, describeSize(device));
    }
    const auto& sources = inputs.feeder.sources;
    if (device.kind == DeviceKind::Substation &&
        std::ranges::find(sources, device.site, &Source::bus) == sources.end()) {
        return Text::tr("%1 is at bus %2, which has no source.").arg(type->name, device.site);
    }
    return std::nullopt;
}

std::vector<Problem> checkInputs(const Inputs& inputs)
{
    ProblemList problems;
    checkRanges(inputs, problems);
    const bool inRange = problems.found.empty();
    checkNetwork(inputs.feeder, problems);
    checkCatalog(inputs, problems);
    checkDevices(inputs, "existing", inputs.existing, problems);
    if (checkDevices(inputs, "pinned", inputs.pinned, problems) && inRange) {
        checkPinnedSpending(inputs, problems);
    }
    checkProfiles(inputs, problems);
    checkSettings(inputs, problems);
    checkNames(inputs, problems);
    std::ranges::stable_partition(problems.found,
                                  [](const Problem& problem) { return problem.severity == Severity::Error; });
    return problems.found;
}

void throwOnErrors(const std::vector<Problem>& problems)
{
    constexpr int shown = 10;
    QStringList messages;
    for (const Problem& problem : problems) {
        if (problem.severity == Severity::Error) {
            messages << problem.message;
        }
    }
    if (messages.size() > shown) {
        const qsizetype more = messages.size() - shown;
        messages = messages.mid(0, shown) << Text::tr("And %1 more.").arg(more);
    }
    if (!messages.isEmpty()) {
        throw InputError(messages.join('\n'));
    }
}

} // namespace feederplan
