#include "core/verify/verify.h"

#include "core/verify/accounts.h"
#include "core/verify/devices.h"
#include "core/verify/limits.h"
#include "core/verify/purchases.h"
#include "core/verify/supply.h"
#include "core/verify/switching.h"

#include <limits>

namespace feederplan::verify {

namespace {

/// What the check of doing nothing hands on to that of the plan.
struct Before {
    Concessions concessions;
    std::set<int> cutOff;
    double emissionsT = 0; ///< In the first year.
};

/// The emission cap in t, as the least and the most that it can be.
/// A relative cap is a share of doing nothing *without* the cap. Where existing devices can be steered, the result's
/// own doing nothing was operated under it, and then shows that figure only within a range.
std::pair<double, double> emissionCap(const Result& result, double beforeT)
{
    const Inputs& inputs = *result.inputs;
    const double absolute = inputs.limits.maxEmissionsT.value_or(std::numeric_limits<double>::infinity());
    if (!inputs.limits.maxEmissionsFraction) {
        return {absolute, absolute};
    }
    const double fraction = *inputs.limits.maxEmissionsFraction;
    // Of a negative figure, a fraction may scale it or say by how much it may rise.
    const double scaled = fraction * beforeT;
    const double risen = beforeT + (fraction - 1) * std::abs(beforeT);
    const bool steers =
        !result.baseline.schedules.empty() || inputs.switching.reconfigure || inputs.economics.lostLoadPerMwh;
    double most = std::max(scaled, risen);
    if (steers) {
        constexpr double steeredPast = 0.02;
        most = std::max(most, beforeT + steeredPast * std::abs(beforeT));
        const std::vector<LimitReport>& missed = result.baseline.violations;
        if (const auto report = std::ranges::find(missed, LimitKind::Emissions, &LimitReport::limit);
            report != missed.end()) {
            most = std::clamp(report->allowed, std::min(scaled, risen), most);
        }
    }
    return {std::min({absolute, scaled, risen}), std::min(absolute, most)};
}

void checkEmissions(const Subject& subject, const Accounts& accounts, std::pair<double, double> capT,
                    Findings& findings)
{
    for (int year = 1; year <= subject.inputs.economics.years; ++year) {
        const double emittedT = accounts.emissionsT(year);
        const double doubtT = 2 * accounts.emissionsToleranceT() + voltageTolerancePu * std::abs(emittedT);
        const bool isReported = std::ranges::any_of(subject.outcome.violations, [&](const LimitReport& report) {
            return report.limit == LimitKind::Emissions && report.year == year;
        });
        if (isReported && emittedT < capT.first - doubtT) {
            findings.add(
                QT_TRANSLATE_NOOP("Text", "Year %1 is reported as over the emission cap, but emits only %2 t."), year,
                emittedT);
        } else if (!isReported && emittedT > capT.second + doubtT) {
            findings.add(
                QT_TRANSLATE_NOOP("Text", "Year %1 emits %2 t, over the cap of %3 t. The result does not say so."),
                year, emittedT, capT.second);
        }
    }
}

/// Doing nothing comes first, and fills in `before`.
std::optional<Verdict> checkOutcome(const Result& result, const Outcome& outcome, Before& before,
                                    const std::function<bool()>& shouldStop)
{
    if (const std::optional<QString> fault = malformation(*result.inputs, outcome)) {
        return Verdict{.discrepancies = {*fault}};
    }
    const bool isBaseline = &outcome == &result.baseline;
    const bool concedes = isBaseline && result.inputs->limits.existingViolations == ExistingViolations::NoWorse;
    const Subject subject(*result.inputs, outcome);
    Findings findings;
    Accounts accounts(subject);
    LimitAudit limits(subject, before.concessions, isBaseline);
    SupplyAudit supply(subject, before.cutOff);
    checkSwitching(subject, findings);
    checkStoredEnergy(subject, findings);
    const auto checkPeriod = [&](const SolvedPeriod& solved) {
        checkDevices(subject, solved, findings);
        accounts.add(solved, findings);
        supply.add(solved, findings);
        for (const Reading& reading : limits.add(solved)) {
            if (concedes && subject.steps[solved.period].year == 1) {
                before.concessions.add(reading);
            }
        }
    };
    if (!solvePeriods(subject, checkPeriod, shouldStop)) {
        return std::nullopt;
    }
    if (isBaseline) {
        before.emissionsT = accounts.emissionsT(1);
        before.cutOff = concedes ? supply.cutOff() : std::set<int>();
    }
    accounts.compare(findings);
    limits.finish(findings);
    supply.finish(findings);
    checkEmissions(subject, accounts, emissionCap(result, before.emissionsT), findings);
    checkBudgets(subject, findings);
    // Only a search leaves a record of its convergence. Any other plan may be a typed one.
    checkSiting(subject, !isBaseline && !result.convergence.empty(), findings);
    return Verdict{accounts.summary(), findings.sentences};
}

} // namespace

std::optional<Verdict> check(const Result& result, const std::function<bool()>& shouldStop)
{
    Before before;
    const std::optional<Verdict> baseline = checkOutcome(result, result.baseline, before, shouldStop);
    std::optional<Verdict> verdict = baseline ? checkOutcome(result, result.planned, before, shouldStop) : std::nullopt;
    if (verdict && baseline) {
        for (const QString& discrepancy : baseline->discrepancies) {
            verdict->discrepancies << Text::tr("Doing nothing: %1").arg(discrepancy);
        }
    }
    return verdict;
}

void checkInto(Result& result, const std::function<bool()>& shouldStop)
{
    const std::optional<Verdict> verdict = check(result, shouldStop);
    if (verdict) {
        result.ac = verdict->ac;
        result.verified = verdict->discrepancies.isEmpty();
        result.discrepancies = verdict->discrepancies;
    }
}

} // namespace feederplan::verify
