#pragma once

#include "core/study/inputs.h"

namespace feederplan::planning::capacitors {

/// So many units of one type.
struct Size {
    int type = 0;
    double kvar = 0;
    double cost = 0; ///< All that it adds to the total, apart from its effect on the flows.
    std::vector<double> budgetUse;
};

struct Site {
    int bus = 0;
    std::vector<int> sizes; ///< Those allowed here, smallest first.
};

struct Bank {
    int site = 0;
    int size = 0;

    auto operator<=>(const Bank&) const = default;
};

/// A plan without its pinned devices, in rising order.
using Banks = std::vector<Bank>;

/// A figure for each site.
using BySite = std::vector<double>;

/// What may be bought and where, once the existing and pinned devices have taken their share.
struct Choices {
    explicit Choices(const Inputs& inputs);

    /// Whether budgets and caps on numbers leave room for one more bank.
    [[nodiscard]] bool hasRoom(const Banks& banks, int size) const;
    [[nodiscard]] bool siteIsFree(const Banks& banks, const Bank& bank) const;
    [[nodiscard]] bool allows(const Banks& banks) const;
    [[nodiscard]] double cost(const Banks& banks) const;
    [[nodiscard]] BySite kvarBySite(const Banks& banks) const;
    [[nodiscard]] Plan plan(const Inputs& inputs, const Banks& banks) const;

    std::vector<Size> sizes; ///< Smallest first.
    std::vector<Site> sites;
    std::vector<double> budgetsLeft;
    std::vector<int> sitesLeft; ///< By type.
    int banksLeft = 0;
    bool oneBankPerSite = true;
    bool followsVoltage = false;
};

/// What a bank's hours of running add to the total.
double runningCost(const Inputs& inputs, const Device& device);

} // namespace feederplan::planning::capacitors
