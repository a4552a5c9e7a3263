#pragma once

#include "core/analysis/before_after.h"
#include "core/analysis/reconfiguration.h"
#include "core/analysis/year_replay.h"
#include "core/scenarios/quantities.h"
#include "core/study/sweep.h"
#include "ui/diagram/overlay.h"
#include "ui/plots/table.h"

// What each analysis has to say, as plain values that both the window and the report show.
namespace feederplan::ui {

struct Finding {
    QString summary;
    Table table;
    Chart chart;
};

using ReliabilityFound = analysis::BeforeAfter<analysis::Reliability>;
using HostingFound = analysis::BeforeAfter<std::vector<analysis::BusHosting>>;

/// The lines in service before or after, the one that costs most energy first. They are the finding's rows and bars.
std::vector<int> linesByUnservedEnergy(const ReliabilityFound& found);
Finding reliabilityFinding(const Inputs& inputs, const ReliabilityFound& found);
Overlay reliabilityOverlay(const Feeder& feeder, const analysis::Reliability& reliability);
Overlay outageOverlay(const Feeder& feeder, const analysis::Outage& outage);
/// Null where the line is not in service.
const analysis::Outage* outageOf(const analysis::Reliability& reliability, int line);

/// A row and a point for each bus.
Finding hostingFinding(const Inputs& inputs, const HostingFound& found, analysis::Hosted hosted);
Overlay hostingOverlay(const Feeder& feeder, const std::vector<analysis::BusHosting>& buses, analysis::Hosted hosted);

/// The finding's rows: the lines to close, those to open, and those that stay open.
std::vector<int> switchedLines(const analysis::Reconfiguration& found);
Finding reconfigurationFinding(const Limits& limits, const analysis::Reconfiguration& found);
Overlay reconfigurationOverlay(const analysis::Reconfiguration& found);

/// The spread of cost across the study's days and, where `replay` is not null, the whole year beside them.
Finding replayFinding(const Result& result, int year, const analysis::YearReplay* replay);
Table replayViolations(const analysis::YearReplay& replay);

/// The original beside the reduced set, for each series that it has.
std::vector<Chart> durationCharts(const std::vector<Day>& original, const std::vector<Day>& reduced,
                                  const QString& currency);
Table reductionTable(const std::vector<Day>& original, const std::vector<Day>& reduced);
/// The load of every day, or of every scenario of one step, with `chosen` picked out unless it is -1.
Chart daysChart(const std::vector<Day>& days, int chosen);
Table daysTable(const std::vector<Day>& days);

/// A row for each point, and a curve for each value of the second parameter. `figure` is a `SweepFigure::key`.
Finding sweepFinding(const Sweep& sweep, const QString& figure, const QString& currency);
/// "Emission cap"; with the row's name, such as that of a type, where it has one.
QString parameterLabel(const QString& path);
/// "Emission cap 0.9, Carbon price 40"
QString describePoint(const Sweep& sweep, int point);

} // namespace feederplan::ui
