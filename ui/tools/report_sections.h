#pragma once

#include "ui/report/report.h"

namespace feederplan::ui {

/// For `ReportOptions::extraSections`: "scenarios", "reliability", "reconfiguration", "hosting", "replay", "sweeps".
std::vector<ReportSection> analysisSections();

} // namespace feederplan::ui
