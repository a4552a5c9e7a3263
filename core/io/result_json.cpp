#include "core/io/result_json.h"

#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/periods.h"
#include "core/study/text.h"

#include <cmath>

namespace feederplan::io {

namespace {

template <class T, class Of>
concept Is = std::same_as<std::remove_const_t<T>, Of>;

// Each `members` lists a type's keys once, for both writing and reading. A key that is `added` came after version 1 of
// the format: it is always written, and keeps its default where a file lacks it.

void members(Is<Costs> auto& v, auto&& key)
{
    for (int term = 0; term < costTermCount; ++term) {
        const auto which = static_cast<CostTerm>(term);
        which == CostTerm::Salvage ? key.added(costKey(which), v[which]) : key(costKey(which), v[which]);
    }
}

void members(Is<Device> auto& v, auto&& key)
{
    key("kind", v.kind), key("type", v.type), key(sitsOnLine(v.kind) ? "branch" : "bus", v.site), key("year", v.year);
    if (!sitsOnLine(v.kind)) {
        key(sizeUnit(v.kind).toLower(), v.size);
    }
    if (v.kind == DeviceKind::Storage) {
        key("kwh", v.kwh);
    }
}

void members(Is<LimitReport> auto& v, auto&& key)
{
    key("limit", v.limit), key("place", v.place), key("year", v.year), key("period", v.period);
    key("periods", v.periods), key("value", v.value), key("allowed", v.allowed), key("shortfall", v.shortfall);
    key("unit", v.unit), key("text", v.text);
}

void members(Is<Schedule> auto& v, auto&& key)
{
    key("kind", v.kind), key("type", v.type), key("bus", v.bus);
    key("kw", v.kw), key("kvar", v.kvar), key("stored_kwh", v.storedKwh);
}

void members(Is<Shedding> auto& v, auto&& key)
{
    key("bus_index", v.bus), key("fraction", v.fraction);
}

void members(Is<PeriodState> auto& v, auto&& key)
{
    key("load_kw", v.loadKw), key("grid_kw", v.gridKw), key("grid_kvar", v.gridKvar), key("loss_kw", v.lossKw);
    key("min_voltage_pu", v.minVoltagePu), key("max_voltage_pu", v.maxVoltagePu);
    key.unless(true, "converged", v.converged), key.unless(1, "carried_fraction", v.carriedFraction);
    key.unless(0, "unserved_kw", v.unservedKw), key.unless(0, "curtailed_kw", v.curtailedKw);
    key.unless({}, "toggled_line_indices", v.toggledLines), key.unless({}, "island_bus_indices", v.islandBuses);
    key.unless({}, "shedding", v.shedding);
}

void members(Is<YearFigures> auto& v, auto&& key)
{
    key("year", v.year), key("costs", v.costs), key("capital", v.capital), key("running_cost", v.runningCost);
    key("demand_mwh", v.demandMwh), key("grid_mwh", v.gridMwh), key("pv_mwh", v.pvMwh), key("wind_mwh", v.windMwh);
    key("generator_mwh", v.generatorMwh), key("charged_mwh", v.chargedMwh), key("discharged_mwh", v.dischargedMwh);
    key("loss_mwh", v.lossMwh), key("curtailed_mwh", v.curtailedMwh), key("unserved_mwh", v.unservedMwh);
    key("emissions_t", v.emissionsT), key("min_voltage_pu", v.minVoltagePu), key("max_voltage_pu", v.maxVoltagePu);
}

void members(Is<DayCost> auto& v, auto&& key)
{
    key("year", v.year), key("day_index", v.day), key("cost", v.cost);
}

void members(Is<Outcome> auto& v, auto&& key)
{
    key("devices", v.plan), key("costs", v.costs), key("years", v.years), key("day_costs", v.dayCosts);
    key("violations", v.violations), key("periods", v.periods), key("schedules", v.schedules);
    key.added("existing_violations", v.existingViolations);
}

void members(Is<AcCheck> auto& v, auto&& key)
{
    key("total_cost", v.totalCost), key("max_voltage_error_pu", v.maxVoltageErrorPu);
    key("periods", v.periods), key("unsolved_periods", v.unsolvedPeriods);
}

void members(Is<Alternative> auto& v, auto&& key)
{
    key("total_cost", v.totalCost), key("devices", v.plan);
}

void members(Is<DeviceWorth> auto& v, auto&& key)
{
    key("capital", v.capital), key("removal_cost", v.removalCost), key("needed_for_limits", v.neededForLimits);
}

void members(Is<ConvergencePoint> auto& v, auto&& key)
{
    key("seconds", v.seconds), key("best_cost", v.bestCost), key("lower_bound", v.lowerBound);
}

void members(Is<Result> auto& v, auto&& key)
{
    key("status", v.status), key("planned", v.planned), key("baseline", v.baseline), key("ac", v.ac);
    key("lower_bound", v.lowerBound), key("first_plan_seconds", v.firstPlanSeconds), key("seconds", v.seconds);
    key("alternatives", v.alternatives), key("binding", v.binding), key("worth", v.worth);
    key("convergence", v.convergence), key("notes", v.notes);
    key.added("proof", v.proof), key.added("verified", v.verified), key.added("discrepancies", v.discrepancies);
    key.added("log", v.log);
}

QString keyOf(DeviceKind kind)
{
    return kindKey(kind);
}

QString keyOf(LimitKind kind)
{
    return limitKey(kind);
}

QString keyOf(Status status)
{
    return statusKey(status);
}

QString keyOf(Proof proof)
{
    return proofKey(proof);
}

template <class Enum>
constexpr int valueCount = std::same_as<Enum, DeviceKind>  ? std::ssize(allDeviceKinds)
                           : std::same_as<Enum, LimitKind> ? limitKindCount
                           : std::same_as<Enum, Proof>     ? static_cast<int>(Proof::Proven) + 1
                                                           : static_cast<int>(Status::Evaluated) + 1;

template <class T>
concept Plain = std::is_arithmetic_v<T> || std::same_as<T, QString>;

template <class T>
concept Optional = std::same_as<T, std::optional<typename T::value_type>>;

template <class T>
QJsonValue toJson(const T& value);

struct Writer {
    QJsonObject object;

    void operator()(const QString& key, const auto& value) { object.insert(key, toJson(value)); }
    void added(const QString& key, const auto& value) { (*this)(key, value); }

    template <class T>
    void unless(const std::type_identity_t<T>& usual, const QString& key, const T& value)
    {
        if (value != usual) {
            (*this)(key, value);
        }
    }
};

template <class T>
QJsonValue toJson(const T& value)
{
    if constexpr (Plain<T>) {
        return value;
    } else if constexpr (std::is_enum_v<T>) {
        return keyOf(value);
    } else if constexpr (Optional<T>) {
        return value ? QJsonValue(*value) : QJsonValue();
    } else if constexpr (std::ranges::range<T>) {
        QJsonArray list;
        for (const auto& item : value) {
            list.append(toJson(item));
        }
        return list;
    } else {
        Writer writer;
        members(value, writer);
        return writer.object;
    }
}

/// The path to a value, which is only spelt out for a fault.
struct Place {
    const Place* parent = nullptr;
    QString key;
    qsizetype number = 0;

    [[nodiscard]] QString text() const
    {
        return (parent == nullptr ? QString() : parent->text() + '.') + (number > 0 ? QString::number(number) : key);
    }

    void need(bool holds, const char* cause) const
    {
        if (!holds) {
            throw InputError(text() + QLatin1String(": ") + Text::tr(cause));
        }
    }
};

template <class T>
void read(const QJsonValue& json, T& value, const Place& place);

struct Reader {
    QJsonObject object;
    const Place* place = nullptr;

    void operator()(const QString& key, auto& value) const
    {
        const Place inner{place, key};
        const QJsonValue json = object[key];
        inner.need(!json.isUndefined(), QT_TRANSLATE_NOOP("Text", "is missing"));
        read(json, value, inner);
    }

    void added(const QString& key, auto& value) const
    {
        if (object.contains(key)) {
            (*this)(key, value);
        }
    }

    template <class T>
    void unless(const std::type_identity_t<T>& /*usual*/, const QString& key, T& value) const
    {
        added(key, value);
    }
};

template <class Enum>
Enum enumFrom(const QJsonValue& json, const Place& place)
{
    QStringList keys;
    for (int index = 0; index < valueCount<Enum>; ++index) {
        keys << keyOf(static_cast<Enum>(index));
    }
    if (!keys.contains(json.toString())) {
        throw InputError(Text::tr("%1: must be one of %2").arg(place.text(), keys.join(", ")));
    }
    return static_cast<Enum>(keys.indexOf(json.toString()));
}

template <class T>
void read(const QJsonValue& json, T& value, const Place& place)
{
    if constexpr (std::same_as<T, bool>) {
        place.need(json.isBool(), QT_TRANSLATE_NOOP("Text", "must be true or false"));
        value = json.toBool();
    } else if constexpr (std::same_as<T, int>) {
        place.need(json.toInt(0) == json.toInt(1), QT_TRANSLATE_NOOP("Text", "must be a whole number"));
        value = json.toInt();
    } else if constexpr (std::same_as<T, double>) {
        // JSON has null for a number that is not finite.
        place.need(json.isDouble() || json.isNull(), QT_TRANSLATE_NOOP("Text", "must be a number"));
        value = json.toDouble(std::nan(""));
    } else if constexpr (std::same_as<T, QString>) {
        place.need(json.isString(), QT_TRANSLATE_NOOP("Text", "must be a text in quotes"));
        value = json.toString();
    } else if constexpr (std::is_enum_v<T>) {
        value = enumFrom<T>(json, place);
    } else if constexpr (Optional<T>) {
        if (!json.isNull()) {
            read(json, value.emplace(), place);
        }
    } else if constexpr (std::ranges::range<T>) {
        place.need(json.isArray(), QT_TRANSLATE_NOOP("Text", "must be a list"));
        for (const auto& item : json.toArray()) {
            auto& target = value.emplace_back();
            read(item, target, Place{&place, {}, std::ssize(value)});
        }
    } else {
        place.need(json.isObject(), QT_TRANSLATE_NOOP("Text", "must be an object"));
        members(value, Reader{json.toObject(), &place});
    }
}

bool within(int index, int size)
{
    return index >= 0 && index < size;
}

bool limitsFit(const std::vector<LimitReport>& limits, const Inputs& inputs, int periods)
{
    return std::ranges::all_of(limits, [&](const LimitReport& limit) {
        return limit.period >= -1 && limit.period < periods && within(limit.year, inputs.economics.years + 1);
    });
}

bool planFits(const Plan& plan, const Inputs& inputs)
{
    return std::ranges::none_of(plan, [&](const Device& device) { return deviceRefusal(inputs, device).has_value(); });
}

/// Views index the inputs by what an outcome holds, so none of it may point outside them.
bool fits(const Outcome& outcome, const Inputs& inputs, int periods)
{
    using std::ranges::all_of;
    const auto isBus = [&](int bus) { return within(bus, count(inputs.feeder.buses)); };
    const auto isLine = [&](int line) { return within(line, count(inputs.feeder.lines)); };
    const auto isYear = [&](int year) { return year >= 1 && year <= inputs.economics.years; };
    const auto buses = indexByName(inputs.feeder.buses);
    const auto types = indexByName(inputs.catalog);
    const auto periodFits = [&](const PeriodState& state) {
        return all_of(state.toggledLines, isLine) && all_of(state.islandBuses, isBus) &&
               all_of(state.shedding, isBus, &Shedding::bus);
    };
    const auto scheduleFits = [&](const Schedule& schedule) {
        return buses.contains(schedule.bus) && types.contains(schedule.type) && count(schedule.kw) == periods &&
               count(schedule.kvar) == periods &&
               count(schedule.storedKwh) == (schedule.kind == DeviceKind::Storage ? periods : 0);
    };
    const auto dayFits = [&](const DayCost& cost) {
        return isYear(cost.year) && within(cost.day, count(inputs.profiles.days));
    };
    return count(outcome.periods) == periods && count(outcome.years) == inputs.economics.years &&
           all_of(outcome.years, isYear, &YearFigures::year) && all_of(outcome.periods, periodFits) &&
           all_of(outcome.schedules, scheduleFits) && all_of(outcome.dayCosts, dayFits) &&
           limitsFit(outcome.violations, inputs, periods) && limitsFit(outcome.existingViolations, inputs, periods) &&
           planFits(outcome.plan, inputs);
}

} // namespace

QJsonArray devicesToJson(const Plan& plan)
{
    return toJson(plan).toArray();
}

QJsonArray limitsToJson(const std::vector<LimitReport>& limits)
{
    return toJson(limits).toArray();
}

QJsonObject costsToJson(const Costs& costs)
{
    return toJson(costs).toObject();
}

QJsonObject resultToJson(const Result& result)
{
    return toJson(result).toObject();
}

Plan devicesFromJson(const QJsonValue& json, const QString& place)
{
    Plan plan;
    read(json, plan, Place{.key = place});
    return plan;
}

Result resultFromJson(const QJsonValue& json, std::shared_ptr<const Inputs> inputs, const QString& place)
{
    const Place root{.key = place};
    Result result;
    read(json, result, root);
    // Pinned devices may have kept a budget when they were solved, before budgets counted replacements.
    const auto isError = [](const Problem& problem) {
        return problem.severity == Severity::Error && problem.section != QLatin1String("budgets");
    };
    bool sound = std::ranges::none_of(checkInputs(*inputs), isError);
    if (sound) {
        const int periods = count(operatingPeriods(*inputs));
        sound = fits(result.planned, *inputs, periods) && fits(result.baseline, *inputs, periods) &&
                limitsFit(result.binding, *inputs, periods) &&
                (result.worth.empty() || result.worth.size() == result.planned.plan.size()) &&
                std::ranges::all_of(result.alternatives,
                                    [&](const Alternative& other) { return planFits(other.plan, *inputs); });
    }
    root.need(sound, QT_TRANSLATE_NOOP("Text", "does not fit the inputs that it was solved for. If the file was "
                                               "edited by hand, remove this result and solve again"));
    result.inputs = std::move(inputs);
    return result;
}

} // namespace feederplan::io
