#include "core/analysis/sweeps.h"

#include "core/planning/planner.h"
#include "core/study/claims.h"
#include "core/study/inputs_json.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QCryptographicHash>
#include <QJsonDocument>

#include <cmath>

namespace feederplan::analysis {

namespace {

// Beside its figures, a point keeps the settings that it was solved under.
constexpr auto askedGap = "asked_gap";
constexpr auto askedGapOfInvestment = "asked_gap_of_investment";
constexpr auto askedTime = "asked_time_limit_s";

bool isNumber(const Field& field)
{
    return field.type == FieldType::Number || field.type == FieldType::Integer;
}

double numberIn(const QString& text, const QString& path)
{
    bool read = false;
    const double value = text.toDouble(&read);
    if (!read || !std::isfinite(value)) {
        throw InputError(Text::tr("%1: \"%2\" is not a number.").arg(path, text));
    }
    return value;
}

void checkAxis(Inputs inputs, const SweepAxis& axis)
{
    const Field* field = fieldAt(axis.path);
    if (field != nullptr && !isNumber(*field)) {
        throw InputError(Text::tr("%1 is not a number, so it cannot be swept. Use variants for it.").arg(axis.path));
    }
    if (axis.values.empty()) {
        throw InputError(Text::tr("%1 has no values to sweep.").arg(axis.path));
    }
    for (const double value : axis.values) {
        applyChange(inputs, {axis.path, value});
        if (std::ranges::count(axis.values, value) > 1) {
            throw InputError(Text::tr("%1 has the value %2 more than once.").arg(axis.path, formatNumber(value)));
        }
    }
}

/// Leaves out the fields that came after version 1 of the file wherever they mean what that version meant. A sweep
/// that it saved then keeps its fingerprint.
QJsonObject withoutLaterDefaults(const Inputs& inputs, const std::vector<SweepAxis>& axes)
{
    QJsonObject json = inputsToJson(inputs);
    const auto change = [&](const char* part, const char* key, const QJsonValue& value) {
        QJsonObject fields = json[QLatin1String(part)].toObject();
        fields.insert(QLatin1String(key), value);
        json.insert(QLatin1String(part), fields);
    };
    const QJsonValue leftOut(QJsonValue::Undefined);
    change("solver", "gap_of_investment", leftOut);
    if (inputs.limits.existingViolations == ExistingViolations::MustFix) {
        change("limits", "existing_violations", leftOut);
    }
    if (!inputs.economics.salvageValue) {
        change("economics", "salvage_value", leftOut);
    }
    const bool subsidises =
        std::ranges::any_of(inputs.catalog, [](const DeviceType& type) { return type.subsidyFraction > 0; }) ||
        std::ranges::any_of(axes, [](const SweepAxis& axis) { return axis.path.endsWith(".subsidy_fraction"); });
    change("economics", "subsidy_paid",
           subsidises && inputs.economics.subsidyPaid == SubsidyPaid::WithPrice ? QJsonValue("with_price") : leftOut);
    return json;
}

/// Changes with everything that a plan depends on, but not with places on the diagram or solver settings.
QString fingerprintOf(const Inputs& inputs, const std::vector<SweepAxis>& axes)
{
    Inputs problem = inputs;
    problem.solver = {};
    problem.profiles.history.clear();
    for (Bus& bus : problem.feeder.buses) {
        bus.x.reset();
        bus.y.reset();
    }
    const QByteArray text = QJsonDocument(withoutLaterDefaults(problem, axes)).toJson(QJsonDocument::Compact);
    return QCryptographicHash::hash(text, QCryptographicHash::Sha256).toHex().left(16);
}

SweepFigure yearlySum(const QString& key, const QString& label, const QString& unit, double YearFigures::*figure)
{
    return {key, label, unit, [figure](const Result& result) {
                return result.planned.sum(figure) / std::max(1, count(result.planned.years));
            }};
}

SweepFigure installed(const QString& key, const QString& label, const QString& unit, DeviceKind kind,
                      double Device::*amount = &Device::size)
{
    return {key, label, unit, [kind, amount](const Result& result) {
                double sum = 0;
                for (const Device& device : result.planned.plan) {
                    sum += device.kind != kind ? 0 : (sitsOnLine(kind) ? 1 : device.*amount);
                }
                return sum;
            }};
}

std::vector<SweepFigure> listFigures()
{
    const QString money = QStringLiteral("¤");
    using Kind = DeviceKind;
    std::vector<SweepFigure> figures{
        {"total_cost", Text::tr("Total cost"), money, [](const Result& r) { return r.planned.totalCost(); }},
        {"baseline_cost", Text::tr("Cost of doing nothing"), money,
         [](const Result& r) { return r.baseline.totalCost(); }},
        {"saving", Text::tr("Saving"), money, &Result::saving},
        {"capital", Text::tr("Capital spent"), money,
         [](const Result& r) { return r.planned.sum(&YearFigures::capital); }},
        {"payback_years", Text::tr("Payback"), Text::tr("years"), &Result::paybackYears},
        yearlySum("emissions_t", Text::tr("Emissions"), Text::tr("t/year"), &YearFigures::emissionsT),
        yearlySum("loss_mwh", Text::tr("Losses"), Text::tr("MWh/year"), &YearFigures::lossMwh),
        yearlySum("unserved_mwh", Text::tr("Unserved energy"), Text::tr("MWh/year"), &YearFigures::unservedMwh),
        yearlySum("curtailed_mwh", Text::tr("Curtailed energy"), Text::tr("MWh/year"), &YearFigures::curtailedMwh),
        yearlySum("grid_mwh", Text::tr("Energy from the grid"), Text::tr("MWh/year"), &YearFigures::gridMwh),
        {"min_voltage_pu", Text::tr("Lowest voltage"), "pu", [](const Result& r) { return r.planned.minVoltagePu(); }},
        installed("pv_kw", Text::tr("PV"), "kW", Kind::Pv),
        installed("wind_kw", Text::tr("Wind"), "kW", Kind::Wind),
        installed("generator_kw", Text::tr("Generators"), sizeUnit(Kind::Generator), Kind::Generator),
        installed("storage_kw", Text::tr("Storage power"), "kW", Kind::Storage),
        installed("storage_kwh", Text::tr("Storage energy"), "kWh", Kind::Storage, &Device::kwh),
        installed("capacitor_kvar", Text::tr("Capacitors"), "kvar", Kind::Capacitor),
        installed("substation_kva", Text::tr("Substation added"), "kVA", Kind::Substation),
        installed("lines", Text::tr("Lines built or reinforced"), {}, Kind::Line),
        installed("switches", Text::tr("Switches added"), {}, Kind::Switch)};
    for (int index = 0; index < costTermCount; ++index) {
        const auto term = static_cast<CostTerm>(index);
        figures.push_back({"cost_" + costKey(term), Text::tr("Cost: %1").arg(costLabel(term)), money,
                           [term](const Result& result) { return result.planned.costs[term]; }});
    }
    figures.push_back({"gap", Text::tr("Gap"), {}, provenGap});
    figures.push_back({"seconds", Text::tr("Solving time"), "s", [](const Result& r) { return r.seconds; }});
    return figures;
}

SweepPoint pointOf(const Result& result)
{
    SweepPoint point{.status = result.status, .plan = result.planned.plan};
    for (const SweepFigure& figure : sweepFigures()) {
        if (const std::optional<double> value = figure.of(result); value && std::isfinite(*value)) {
            point.figures.insert(figure.key, *value);
        }
    }
    const SolverSettings& asked = result.inputs->solver;
    point.figures.insert(askedGap, asked.gap);
    point.figures.insert(askedTime, asked.timeLimitS);
    if (asked.gapOfInvestment) {
        point.figures.insert(askedGapOfInvestment, *asked.gapOfInvestment);
    }
    if (!result.planned.violations.empty()) {
        point.remark = result.planned.violations.front().text;
    }
    return point;
}

} // namespace

std::vector<Parameter> sweepParameters(const Inputs& inputs)
{
    std::vector<Parameter> found;
    for (const char* path : {"budgets", "limits", "economics", "switching", "catalog", "feeder.sources"}) {
        const Section& part = section(path);
        for (int row = 0; row < part.rowCount(inputs); ++row) {
            const QString prefix = part.isList ? part.path + '.' + part.rowName(inputs, row) : part.path;
            for (int field = 0; field < count(part.fields); ++field) {
                if (isNumber(part.fields[field]) && part.applies(inputs, row, field)) {
                    found.push_back({prefix + '.' + part.fields[field].key, &part.fields[field]});
                }
            }
        }
    }
    return found;
}

const Field* fieldAt(const QString& path)
{
    const Field* found = nullptr;
    for (const Section* part : sections()) {
        if (path.startsWith(part->path + '.')) {
            const int field = part->fieldIndex(path.section('.', -1));
            found = field < 0 ? nullptr : &part->fields[field];
        }
    }
    return found;
}

std::vector<double> evenValues(double first, double last, int values)
{
    std::vector<double> found;
    for (int index = 0; index < values; ++index) {
        const double share = values == 1 ? 0 : 1.0 * index / (values - 1);
        const double value = first + share * (last - first);
        const bool isZero = std::abs(value) < 1e-12 * std::abs(last - first);
        found.push_back(isZero ? 0 : QString::number(value, 'g', 12).toDouble());
    }
    return found;
}

SweepAxis parseAxis(const QString& text)
{
    const qsizetype sign = text.lastIndexOf('=');
    SweepAxis axis{text.left(std::max<qsizetype>(sign, 0)).trimmed(), {}};
    const QStringList range = text.mid(sign + 1).split(':');
    if (axis.path.isEmpty() || (range.size() != 1 && range.size() != 3)) {
        throw InputError(Text::tr("\"%1\" should read path=1,2,5 or path=FIRST:LAST:COUNT.").arg(text));
    }
    if (range.size() == 1) {
        for (const QString& value : range[0].split(',')) {
            axis.values.push_back(numberIn(value, axis.path));
        }
        return axis;
    }
    const double values = numberIn(range[2], axis.path);
    if (values != std::floor(values) || values < 2 || values > maxSweepPoints) {
        throw InputError(Text::tr("%1: in FIRST:LAST:COUNT, the count is a whole number from 2 to %2, not %3.")
                             .arg(axis.path, QString::number(maxSweepPoints), range[2]));
    }
    axis.values = evenValues(numberIn(range[0], axis.path), numberIn(range[1], axis.path), static_cast<int>(values));
    return axis;
}

Sweep newSweep(const QString& name, const QString& variant, const Inputs& inputs, std::vector<SweepAxis> axes)
{
    if (axes.empty() || axes.size() > 2) {
        throw InputError(Text::tr("A sweep varies one or two parameters, not %1.").arg(axes.size()));
    }
    if (axes.size() == 2 && axes[0].path == axes[1].path) {
        throw InputError(Text::tr("Both parameters are %1.").arg(axes[0].path));
    }
    const std::size_t points = axes[0].values.size() * (axes.size() == 2 ? axes[1].values.size() : 1);
    if (points > maxSweepPoints) {
        throw InputError(Text::tr("The sweep would have %1 points; the most is %2.").arg(points).arg(maxSweepPoints));
    }
    QStringList labels;
    for (SweepAxis& axis : axes) {
        checkAxis(inputs, axis);
        std::ranges::sort(axis.values);
        labels << describePath(axis.path);
    }
    Sweep sweep{name.isEmpty() ? labels.join(QStringLiteral(" × ")) : name, variant, fingerprintOf(inputs, axes),
                std::move(axes), std::vector<SweepPoint>(points)};
    if (sweep.axes.front().path == QLatin1String("economics.lost_load_per_mwh")) {
        sweep.figure = QStringLiteral("unserved_mwh");
    }
    return sweep;
}

bool sameSweep(const Sweep& a, const Sweep& b)
{
    return a.fingerprint == b.fingerprint && a.axes == b.axes;
}

bool isOutOfDate(const Sweep& sweep, const Study& study)
{
    const Variant* variant = findNamed(study.variants, sweep.variant);
    try {
        return variant == nullptr || fingerprintOf(study.inputsOf(*variant), sweep.axes) != sweep.fingerprint;
    } catch (const InputError&) {
        return true;
    }
}

void keepSweep(Study& study, Sweep sweep)
{
    if (Sweep* kept = findNamed(study.sweeps, sweep.name)) {
        *kept = std::move(sweep);
    } else {
        study.sweeps.push_back(std::move(sweep));
    }
}

std::vector<double> valuesAt(const Sweep& sweep, int point)
{
    std::vector<double> values;
    for (const SweepAxis& axis : sweep.axes) {
        values.push_back(axis.values[point % count(axis.values)]);
        point /= count(axis.values);
    }
    return values;
}

std::vector<Change> changesAt(const Sweep& sweep, int point)
{
    std::vector<Change> changes;
    for (const double value : valuesAt(sweep, point)) {
        changes.push_back({sweep.axes[changes.size()].path, value});
    }
    return changes;
}

std::vector<int> unsolvedPoints(const Sweep& sweep)
{
    const int width = count(sweep.axes.front().values);
    std::vector<int> points;
    for (int index = 0; index < count(sweep.points); ++index) {
        const int row = index / width;
        const int point = row % 2 == 0 ? index : row * width + (width - 1 - index % width);
        if (!sweep.points[point].status) {
            points.push_back(point);
        }
    }
    return points;
}

bool isFinished(const Sweep& sweep, int point, const SolverSettings& solver)
{
    const SweepPoint& answer = sweep.points[point];
    const QMap<QString, double>& figures = answer.figures;
    // Inputs that were refused stay so. A point of version 1 kept no settings, and its gap was no proof.
    if (!answer.status || !figures.contains(askedGap)) {
        return !answer.status && !answer.remark.isEmpty();
    }
    Inputs here{.solver = solver};
    for (const Change& change : changesAt(sweep, point)) {
        if (change.path.startsWith("solver.")) {
            applyChange(here, change);
        }
    }
    constexpr double none = std::numeric_limits<double>::infinity();
    const SolverSettings& wanted = here.solver;
    const double gap = figures.value("gap", none);
    const double gapInMoney = gap * std::abs(figures.value("total_cost"));
    const bool isProven = answer.status == Status::WithinGap && gap <= wanted.gap &&
                          (!wanted.gapOfInvestment || gap <= finestGap ||
                           gapInMoney <= *wanted.gapOfInvestment * figures.value("cost_investment"));
    return isProven || (figures[askedGap] <= wanted.gap && figures[askedTime] >= wanted.timeLimitS &&
                        figures.value(askedGapOfInvestment, none) <= wanted.gapOfInvestment.value_or(none));
}

void dropUnfinishedPoints(Sweep& sweep, const SolverSettings& solver)
{
    for (int point = 0; point < count(sweep.points); ++point) {
        if (!isFinished(sweep, point, solver)) {
            sweep.points[point] = {};
        }
    }
}

const std::vector<SweepFigure>& sweepFigures()
{
    static const std::vector<SweepFigure> figures = listFigures();
    return figures;
}

void solvePoints(const Inputs& inputs, Sweep& sweep, const std::vector<int>& points, const Control& control,
                 const std::function<void(int point)>& onPoint)
{
    planning::SolveOptions options{.stop = control.stop, .explains = false};
    for (int done = 0; done < count(points) && !control.stop.stop_requested(); ++done) {
        const int point = points[done];
        options.onProgress = [&](const planning::Progress& progress) {
            control.report((done + progress.fraction) / count(points));
        };
        try {
            Inputs varied = inputs;
            for (const Change& change : changesAt(sweep, point)) {
                applyChange(varied, change);
            }
            options.previous = std::make_shared<Result>(planning::solve(varied, options));
            if (control.stop.stop_requested()) {
                return;
            }
            sweep.points.at(point) = pointOf(*options.previous);
        } catch (const InputError& error) {
            sweep.points.at(point) = {.remark = error.message()};
        }
        if (onPoint) {
            onPoint(point);
        }
    }
}

} // namespace feederplan::analysis
