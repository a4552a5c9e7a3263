#pragma once

#include "ui/findings/solved.h"

// What the independent check made of a result.
namespace feederplan::ui {

/// Empty unless the check agreed.
QString checkSentence(const Result& result);
/// Empty unless it disagreed, or a period has no power flow.
QStringList checkWarnings(const Result& result);
Figure checkFigure(const Result& result);
Table checkTable(const Solved& solved);
/// A row for each thing that the check disagreed with.
Table discrepancyTable(const Result& result);

/// "0.00031 pu", "under 0.000001 pu"
QString smallVoltage(double errorPu);

} // namespace feederplan::ui
