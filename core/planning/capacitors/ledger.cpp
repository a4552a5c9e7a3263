#include "core/planning/capacitors/ledger.h"

#include "core/study/named.h"

#include <limits>

namespace feederplan::planning::capacitors {

namespace {

constexpr double workPerBusFlow = 60;
constexpr double unsolvedExcess = 1e6;

} // namespace

Ledger::Ledger(const Choices& choices, AcPricer& pricer, int wanted, std::function<bool()> interrupted)
    : m_choices(choices), m_pricer(pricer), m_wanted(wanted), m_interrupted(std::move(interrupted))
{
}

Pricing Ledger::record(const BySite& kvar, bool withGradient)
{
    spend(m_pricer.work() * workPerBusFlow * (withGradient ? 2 : 1));
    Pricing pricing = m_pricer.price(kvar, withGradient);
    if (pricing.converged) {
        m_samples.push_back({kvar, pricing.cost, pricing.gradient});
    }
    if (pricing.cut) {
        m_cuts.push_back(*pricing.cut);
    }
    return pricing;
}

Merit Ledger::price(const Banks& banks, bool withGradient)
{
    if (const auto known = m_merits.find(banks); known != m_merits.end()) {
        return known->second;
    }
    const Pricing pricing = record(m_choices.kvarBySite(banks), withGradient);
    const Merit merit{pricing.converged ? pricing.excess : unsolvedExcess, pricing.cost + m_choices.cost(banks)};
    m_merits.emplace(banks, merit);
    if (pricing.converged) {
        m_leaders.emplace(merit, banks);
    }
    if (count(m_leaders) > m_wanted) {
        m_leaders.erase(std::prev(m_leaders.end()));
    }
    return merit;
}

std::optional<Sample> Ledger::probe(const BySite& kvar)
{
    return record(kvar, true).converged ? std::optional(m_samples.back()) : std::nullopt;
}

double Ledger::threshold() const
{
    const bool full = count(m_leaders) == m_wanted && m_leaders.rbegin()->first.excess == 0;
    return full ? m_leaders.rbegin()->first.cost : std::numeric_limits<double>::infinity();
}

} // namespace feederplan::planning::capacitors
