#include "core/study/sweep.h"

#include "core/study/inputs_json.h"
#include "core/study/named.h"
#include "core/study/text.h"

namespace feederplan {

namespace {

void need(bool holds, const QString& place, const QString& cause)
{
    if (!holds) {
        throw InputError(place + QLatin1String(": ") + cause);
    }
}

Status statusFrom(const QJsonValue& json, const QString& place)
{
    for (const Status status :
         {Status::WithinGap, Status::TimeLimit, Status::Cancelled, Status::LimitsViolated, Status::Evaluated}) {
        if (json.toString() == statusKey(status)) {
            return status;
        }
    }
    throw InputError(Text::tr("%1.status: \"%2\" is not a status").arg(place, json.toString()));
}

SweepAxis axisFrom(const QJsonValue& json, const QString& place)
{
    SweepAxis axis{json["path"].toString(), {}};
    for (const auto& value : json["values"].toArray()) {
        need(value.isDouble(), place, Text::tr("the values must be numbers"));
        axis.values.push_back(value.toDouble());
    }
    need(!axis.path.isEmpty() && !axis.values.empty(), place, Text::tr("a parameter needs a path and values"));
    return axis;
}

Sweep sweepFrom(const QJsonValue& json, const QString& place)
{
    Sweep sweep{json["name"].toString(), json["variant"].toString(), json["fingerprint"].toString(), {}, {}};
    sweep.figure = json["figure"].toString(sweep.figure);
    need(!sweep.name.isEmpty(), place, Text::tr("a sweep needs a name"));
    const QJsonArray parameters = json["parameters"].toArray();
    need(parameters.size() == 1 || parameters.size() == 2, place, Text::tr("a sweep has one or two parameters"));
    qsizetype size = 1;
    for (const auto& parameter : parameters) {
        sweep.axes.push_back(axisFrom(parameter, place + ".parameters"));
        size *= count(sweep.axes.back().values);
    }
    need(size <= maxSweepPoints, place, Text::tr("a sweep has at most %1 points").arg(maxSweepPoints));
    const QJsonArray points = json["points"].toArray();
    need(points.size() == size, place,
         Text::tr("has %1 points, but its parameters make %2").arg(points.size()).arg(size));
    for (const auto& point : points) {
        sweep.points.push_back(
            sweepPointFromJson(point, place + ".points." + QString::number(sweep.points.size() + 1)));
    }
    return sweep;
}

} // namespace

QJsonObject sweepPointToJson(const SweepPoint& point)
{
    QJsonObject json;
    if (point.status) {
        QJsonObject figures;
        for (auto figure = point.figures.cbegin(); figure != point.figures.cend(); ++figure) {
            figures.insert(figure.key(), figure.value());
        }
        json = {{"status", statusKey(*point.status)},
                {"figures", figures},
                {"plan", listToJson(section("pinned"), Inputs{.pinned = point.plan})}};
    }
    if (!point.remark.isEmpty()) {
        json.insert("remark", point.remark);
    }
    return json;
}

SweepPoint sweepPointFromJson(const QJsonValue& json, const QString& place)
{
    need(json.isObject(), place, Text::tr("must be an object"));
    SweepPoint point{.remark = json["remark"].toString()};
    if (json["status"].isUndefined()) {
        return point;
    }
    point.status = statusFrom(json["status"], place);
    const QJsonObject figures = json["figures"].toObject();
    for (auto figure = figures.begin(); figure != figures.end(); ++figure) {
        need(figure.value().isDouble(), place + ".figures." + figure.key(), Text::tr("must be a number"));
        point.figures.insert(figure.key(), figure.value().toDouble());
    }
    try {
        Inputs holder;
        readList(section("pinned"), holder, json["plan"]);
        point.plan = std::move(holder.pinned);
    } catch (const InputError& error) {
        throw InputError(place + ".plan" + error.message().mid(section("pinned").path.size()));
    }
    return point;
}

QJsonArray sweepsToJson(const std::vector<Sweep>& sweeps)
{
    QJsonArray list;
    for (const Sweep& sweep : sweeps) {
        QJsonArray parameters;
        for (const SweepAxis& axis : sweep.axes) {
            QJsonArray values;
            std::ranges::for_each(axis.values, [&](double value) { values.append(value); });
            parameters.append(QJsonObject{{"path", axis.path}, {"values", values}});
        }
        QJsonArray points;
        for (const SweepPoint& point : sweep.points) {
            points.append(sweepPointToJson(point));
        }
        list.append(QJsonObject{{"name", sweep.name},
                                {"variant", sweep.variant},
                                {"fingerprint", sweep.fingerprint},
                                {"figure", sweep.figure},
                                {"parameters", parameters},
                                {"points", points}});
    }
    return list;
}

std::vector<Sweep> sweepsFromJson(const QJsonValue& json)
{
    need(json.isUndefined() || json.isArray(), "sweeps", Text::tr("must be a list"));
    std::vector<Sweep> sweeps;
    for (const auto& item : json.toArray()) {
        sweeps.push_back(sweepFrom(item, "sweeps." + QString::number(sweeps.size() + 1)));
    }
    need(indexByName(sweeps).size() == count(sweeps), "sweeps", Text::tr("each sweep needs a name of its own"));
    return sweeps;
}

} // namespace feederplan
