#pragma once

#include "core/study/result.h"

#include <QJsonArray>
#include <QJsonObject>
#include <QMap>

namespace feederplan {

inline constexpr int maxSweepPoints = 10000;

struct SweepAxis {
    QString path; ///< Of a numeric field, as in a `Change`.
    std::vector<double> values;

    bool operator==(const SweepAxis&) const = default;
};

/// What is kept of one solve. Its schedules follow from operating the plan again.
struct SweepPoint {
    std::optional<Status> status; ///< None until it is solved.
    Plan plan;
    QMap<QString, double> figures; ///< By key, such as "total_cost".
    QString remark;                ///< The worst violation, or why it could not be solved.

    bool operator==(const SweepPoint&) const = default;
};

/// One variant, solved at every combination of the values of one or two parameters.
struct Sweep {
    QString name;
    QString variant;
    QString fingerprint; ///< Of the variant's inputs when the sweep was set up.
    std::vector<SweepAxis> axes;
    std::vector<SweepPoint> points;                ///< The first axis runs fastest.
    QString figure = QStringLiteral("total_cost"); ///< The one that is charted.

    bool operator==(const Sweep&) const = default;
};

// The readers throw `InputError` naming the place and the cause.

QJsonObject sweepPointToJson(const SweepPoint& point);
SweepPoint sweepPointFromJson(const QJsonValue& json, const QString& place);
QJsonArray sweepsToJson(const std::vector<Sweep>& sweeps);
/// An undefined value gives none.
std::vector<Sweep> sweepsFromJson(const QJsonValue& json);

} // namespace feederplan
