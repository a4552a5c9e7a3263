#pragma once

#include "ui/findings/solved.h"

// What is known of the best plan that could exist. Every view words it from here, so that none claims more.
namespace feederplan::ui {

/// The most by which a plan within the limits can be cheaper. None without a true bound, or where the plan itself
/// breaks a limit.
std::optional<double> gapInMoney(const Result& result);

/// The status together with the proof: "Proven within the gap", "Proof open".
QString standingLabel(const Result& result);

/// What is proven and what is not, with the gap in money beside the investment.
QStringList proofSentences(const Solved& solved);

/// What more search could still bring. Empty unless the proof is open.
QString openProofText(const Result& result);

Figure gapFigure(const Solved& solved);
Table searchTable(const Solved& solved);
Chart convergenceChart(const Solved& solved);

} // namespace feederplan::ui
