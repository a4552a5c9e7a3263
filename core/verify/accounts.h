#pragma once

#include "core/verify/findings.h"
#include "core/verify/flows.h"

namespace feederplan::verify {

/// The check's own books of energy, emissions and money.
class Accounts {
public:
    /// Starts with what the devices cost to own.
    explicit Accounts(const Subject& subject);

    /// Books a period, and compares its figures with the result's.
    void add(const SolvedPeriod& solved, Findings& findings);
    /// Once all periods are booked: compares each year's figures, each term and the total.
    void compare(Findings& findings) const;

    [[nodiscard]] AcCheck summary() const;
    [[nodiscard]] double emissionsT(int year) const { return m_years[year - 1].emissionsT; }
    /// What rounding in the powers can make of a year's emissions.
    [[nodiscard]] double emissionsToleranceT() const;

private:
    [[nodiscard]] PeriodState stateOf(const SolvedPeriod& solved) const;
    void compareState(int period, const PeriodState& found, Findings& findings);
    void book(const SolvedPeriod& solved, const PeriodState& state);

    const Subject& m_subject;
    std::vector<YearFigures> m_years;
    Costs m_costs;
    Costs m_tolerance; ///< What rounding in the powers can make of each term.
    std::vector<double> m_runningTolerance;
    AcCheck m_check;
};

} // namespace feederplan::verify
