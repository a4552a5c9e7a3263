#include "core/planning/capacitors/ledger.h"

#include "core/study/named.h"

#include <limits>

namespace feederplan::planning::capacitors {

namespace {

constexpr double workPerBusFlow = 60;

} // namespace

Ledger::Ledger(const Choices& choices, AcPricer& pricer, int wanted, std::function<bool()> interrupted)
    : m_choices(choices), m_pricer(pricer), m_wanted(wanted), m_interrupted(std::move(interrupted))
{
}

double Ledger::pricingWork() const
{
    return m_pricer.work() * workPerBusFlow;
}

std::optional<Sample> Ledger::record(const BySite& kvar, bool withGradient)
{
    spend(pricingWork() * (withGradient ? 2 : 1));
    std::optional<Sample> sample = m_pricer.price(kvar, withGradient, m_metric);
    if (sample && withGradient) {
        m_samples.push_back(*sample);
    }
    if (sample && sample->cut) {
        m_cuts.push_back(*sample->cut);
    }
    return sample;
}

Merit Ledger::price(const Banks& banks, bool withGradient)
{
    if (const auto known = m_merits.find(banks); known != m_merits.end()) {
        return known->second;
    }
    const std::optional<Sample> sample = record(m_choices.kvarBySite(banks), withGradient);
    const Merit merit = sample ? Merit{sample->excess, sample->cost + m_choices.cost(banks)} : Merit{Merit::unsolved};
    m_merits.emplace(banks, merit);
    if (sample) {
        m_leaders.emplace(merit, banks);
    }
    if (count(m_leaders) > m_wanted) {
        m_leaders.erase(std::prev(m_leaders.end()));
    }
    return merit;
}

std::optional<Sample> Ledger::probe(const BySite& kvar)
{
    return record(kvar, true);
}

double Ledger::bestCost() const
{
    const Merit& merit = m_leaders.begin()->first;
    return merit.excess == 0 ? merit.cost : std::numeric_limits<double>::infinity();
}

double Ledger::threshold() const
{
    const bool full = count(m_leaders) == m_wanted && m_leaders.rbegin()->first.excess == 0;
    return full ? m_leaders.rbegin()->first.cost : std::numeric_limits<double>::infinity();
}

} // namespace feederplan::planning::capacitors
