#include "core/planning/capacitors/capacitor_search.h"
#include "core/planning/capacitors/loss_model.h"
#include "core/study/named.h"
#include "tests/capacitors/dense_flow.h"
#include "tests/support/feeders.h"

#include <QTest>

#include <numeric>

using namespace feederplan;
using namespace feederplan::planning;
using namespace feederplan::planning::capacitors;
using test::uniform;

// These tests try to refute the search's proofs with a power flow that shares no code with it.
// FEEDERPLAN_SEEDS sets how many synthetic feeders of each kind they try.
namespace {

constexpr std::array loadFactors{0.4, 1.2};
constexpr std::array pricesPerMwh{30.0, 90.0};
constexpr double lossPricePerMwh = 10;
constexpr double mwhPerKw = 4.38; ///< Each of the two periods stands for half a year.
constexpr double cent = 0.01;

const QStringList feederKinds{"radial",  "meshed",       "taps",        "shunts",    "charging",
                              "infeeds", "held voltage", "two sources", "reactance", "heavy load"};
const QStringList limitKinds{"low voltage",   "high voltage", "current", "apparent power",
                             "source rating", "lagging",      "leading"};

int seeds(int usually)
{
    return qEnvironmentVariableIsSet("FEEDERPLAN_SEEDS") ? qEnvironmentVariableIntValue("FEEDERPLAN_SEEDS") : usually;
}

void addFeature(Feeder& feeder, const QString& kind, std::mt19937& random)
{
    const auto anyBus = [&] { return feeder.buses[1 + random() % (feeder.buses.size() - 1)].name; };
    const auto anyLine = [&]() -> Line& { return feeder.lines[random() % feeder.lines.size()]; };
    if (kind == "meshed") {
        for (const char* from : {"1", "2"}) {
            feeder.lines.push_back({.name = QString("Tie ") + from,
                                    .from = from,
                                    .to = QString::number(3 + random() % (feeder.buses.size() - 2)),
                                    .rOhm = uniform(random, 0.3, 3),
                                    .xOhm = uniform(random, 0.3, 3)});
        }
    } else if (kind == "taps") {
        Line& reversed = anyLine();
        std::swap(reversed.from, reversed.to);
        reversed.tapRatio = uniform(random, 0.95, 1.05);
        feeder.lines.back().tapRatio = uniform(random, 0.95, 1.05);
        anyLine().shiftDeg = uniform(random, -2, 2);
    } else if (kind == "shunts") {
        findNamed(feeder.buses, anyBus())->shuntKvar = uniform(random, -800, 1500);
        findNamed(feeder.buses, anyBus())->shuntKw = uniform(random, 0, 800);
    } else if (kind == "charging") {
        for (Line& line : feeder.lines) {
            line.susceptanceUs = uniform(random, 0, 1500);
            line.conductanceUs = uniform(random, 0, 100);
        }
    } else if (kind == "infeeds") {
        feeder.infeeds.push_back({"Plant", anyBus(), uniform(random, 500, 5000), uniform(random, -800, 400), {}});
    } else if (kind == "held voltage") {
        feeder.infeeds.push_back({"Machine", "3", uniform(random, 0, 1500), 0, uniform(random, 0.97, 1.0)});
    } else if (kind == "two sources") {
        feeder.sources.push_back(
            {"Second", feeder.buses.back().name, uniform(random, 0.98, 1.02), uniform(random, -1, 1), {}});
    } else if (kind == "reactance") {
        anyLine().xOhm *= uniform(random, 2, 6);
        anyLine().rOhm *= uniform(random, 0.02, 0.2);
    } else if (kind == "heavy load") {
        const double factor = uniform(random, 2, 3.2);
        for (Bus& bus : feeder.buses) {
            bus.loadKw *= factor;
            bus.loadKvar *= factor;
        }
    }
}

/// The kind "mixed" has each feature with a chance of one in three.
Inputs randomStudy(int buses, const QString& kind, std::mt19937& random)
{
    Inputs inputs{.feeder = test::randomFeeder(buses, random)};
    for (const QString& feature : feederKinds) {
        if (feature == kind || (kind == "mixed" && random() % 3 == 0)) {
            addFeature(inputs.feeder, feature, random);
        }
    }
    inputs.catalog = {{.name = "Bank",
                       .kind = DeviceKind::Capacitor,
                       .unitSize = 250,
                       .costPerUnit = uniform(random, 20, 150),
                       .maxUnitsPerSite = 4}};
    inputs.profiles.days = {{.name = "Day",
                             .stepHours = 12,
                             .load = {loadFactors.begin(), loadFactors.end()},
                             .pricePerMwh = {pricesPerMwh.begin(), pricesPerMwh.end()}}};
    inputs.economics.investmentBasis = InvestmentBasis::Upfront;
    inputs.economics.lossPricePerMwh = lossPricePerMwh;
    inputs.limits = {.minVoltagePu = {}, .maxVoltagePu = {}, .maxCapacitorBanks = 3};
    return inputs;
}

struct Operation {
    double cost = 0; ///< Without the banks.
    /// The worst value of each of `limitKinds`, as a figure that a limit keeps down.
    std::array<double, 7> worst{-1e9, -1e9, -1e9, -1e9, -1e9, -1e9, -1e9};
};

/// The limits on lines are about the second line, and those on sources about the first source.
std::optional<Operation> operate(const Inputs& inputs, const std::vector<double>& kvarByBus)
{
    Operation operation;
    for (int period = 0; period < 2; ++period) {
        const std::optional<test::DenseFlow> flow = test::denseFlow(inputs.feeder, loadFactors.at(period), kvarByBus,
                                                                    inputs.catalog[0].capacitor.followsVoltage);
        if (!flow || std::ranges::min(flow->voltagePu) < 0.5) {
            return std::nullopt;
        }
        operation.cost += mwhPerKw * (pricesPerMwh.at(period) * flow->gridKw + lossPricePerMwh * flow->lossKw);
        const std::complex<double> source = flow->sourceKva[0];
        const auto beyond = [&](double kvar, const std::optional<double>& factor) {
            return kvar - source.real() * std::tan(std::acos(factor.value_or(1)));
        };
        const std::array values{-std::ranges::min(flow->voltagePu),
                                std::ranges::max(flow->voltagePu),
                                flow->lineCurrentKva[1],
                                flow->lineKva[1],
                                std::abs(source),
                                beyond(source.imag(), inputs.limits.powerFactorLagging),
                                beyond(-source.imag(), inputs.limits.powerFactorLeading)};
        std::ranges::transform(operation.worst, values, operation.worst.begin(), std::ranges::max);
    }
    return operation;
}

/// Sets one limit, and returns the most that its entry of `Operation::worst` may be.
double setLimit(Inputs& inputs, int limit, double worst)
{
    Limits& limits = inputs.limits;
    if (limit == 0) {
        limits.minVoltagePu = -worst;
    } else if (limit == 1) {
        limits.maxVoltagePu = worst;
    } else if (limit <= 3) {
        limits.ratingMeasure = limit == 2 ? RatingMeasure::Current : RatingMeasure::ApparentPower;
        inputs.feeder.lines[1].ratingKva = worst;
    } else if (limit == 4) {
        inputs.feeder.sources[0].ratingKva = worst;
    } else {
        (limit == 5 ? limits.powerFactorLagging : limits.powerFactorLeading) = 0.98;
        worst = 0;
    }
    double peakKva = 0;
    for (const Bus& bus : inputs.feeder.buses) {
        peakKva += loadFactors[1] * std::hypot(bus.loadKw, bus.loadKvar);
    }
    return worst + (limit <= 1 ? 1e-6 : 1e-5 * peakKva);
}

/// Calls `take` with the kvar by bus of every plan.
void forEachPlan(const Inputs& inputs, const std::function<void(const std::vector<double>&)>& take)
{
    const DeviceType& type = inputs.catalog[0];
    std::vector<double> kvar(inputs.feeder.buses.size());
    const std::function<void(int, int)> extend = [&](int firstBus, int banksLeft) {
        take(kvar);
        for (int bus = firstBus; banksLeft > 0 && bus < count(kvar); ++bus) {
            const bool atSource =
                std::ranges::count(inputs.feeder.sources, inputs.feeder.buses[bus].name, &Source::bus) > 0;
            for (int units = 1; !atSource && units <= type.maxUnitsPerSite; ++units) {
                kvar[bus] = units * type.unitSize;
                extend(bus + 1, banksLeft - 1);
            }
            kvar[bus] = 0;
        }
    };
    extend(0, inputs.limits.maxCapacitorBanks.value_or(count(kvar)));
}

double priceOfBanks(const Inputs& inputs, const std::vector<double>& kvar)
{
    return std::accumulate(kvar.begin(), kvar.end(), 0.0) / inputs.catalog[0].unitSize * inputs.catalog[0].costPerUnit;
}

/// The totals of all plans within one limit, in rising order.
std::vector<double> allTotals(const Inputs& inputs, int limit, double allowed)
{
    std::vector<double> totals;
    forEachPlan(inputs, [&](const std::vector<double>& kvar) {
        if (const std::optional<Operation> operation = operate(inputs, kvar);
            operation && operation->worst.at(limit) <= allowed) {
            totals.push_back(operation->cost + priceOfBanks(inputs, kvar));
        }
    });
    std::ranges::sort(totals);
    return totals;
}

void checkClaims(const CapacitorPlans& found, const std::vector<double>& totals)
{
    QVERIFY(!found.withinLimits || !totals.empty());
    QVERIFY(!found.lowerBound || *found.lowerBound <= totals.at(0) + cent);
    if (found.exhaustive) {
        QCOMPARE(found.withinLimits, !totals.empty());
        QVERIFY(totals.empty() || count(found.ranked) == std::min(count(totals), 6));
        for (int rank = 0; found.withinLimits && rank < count(found.ranked); ++rank) {
            COMPARE_NEAR(found.ranked[rank].totalCost, totals[rank], cent);
        }
    }
}

/// A study with one proven sample, and random kvar near it and far from it.
struct Trial {
    Trial(const Inputs& study, std::mt19937& generator) : random(generator), choices(study), pricer(study, choices)
    {
        const BySite centre = moved(BySite(choices.sites.size()), 1200);
        if (const auto weights = pricer.metricWeights(random() % 2 == 0 ? centre : moved(centre, 800))) {
            model.emplace(choices, pricer, *weights);
            sample = pricer.price(centre, true, &model->metric());
        }
    }

    BySite moved(BySite kvar, double mostKvar)
    {
        for (int changes = 1 + static_cast<int>(random() % 4); changes > 0; --changes) {
            double& entry = kvar[random() % kvar.size()];
            entry = std::max(0.0, entry + uniform(random, -mostKvar, mostKvar));
        }
        return kvar;
    }

    /// From tens of kvar away to a hundred Mvar.
    BySite other() { return moved(sample->kvar, std::pow(10, uniform(random, 1.5, 5))); }

    [[nodiscard]] std::vector<double> byBus(const BySite& kvar) const
    {
        std::vector<double> all(pricer.solver().network().busCount());
        for (int site = 0; site < count(kvar); ++site) {
            all[choices.sites[site].bus] = kvar[site];
        }
        return all;
    }

    [[nodiscard]] double distance(const BySite& kvar) const
    {
        double sum = 0;
        for (int a = 0; a < count(kvar); ++a) {
            for (int b = 0; b < count(kvar); ++b) {
                sum += (kvar[a] - sample->kvar[a]) * model->row(a)[b] * (kvar[b] - sample->kvar[b]);
            }
        }
        return std::sqrt(std::max(sum, 0.0));
    }

    std::mt19937& random;
    Choices choices;
    AcPricer pricer;
    std::optional<LossModel> model;
    std::optional<Sample> sample;
};

double valueAt(const Plane& plane, const BySite& kvar)
{
    return std::inner_product(kvar.begin(), kvar.end(), plane.slope.begin(), plane.constant);
}

void addRows(const QStringList& kinds)
{
    QTest::addColumn<QString>("kind");
    for (const QString& kind : kinds) {
        QTest::newRow(qPrintable(kind)) << kind;
    }
}

} // namespace

class CapacitorProofTest : public QObject {
    Q_OBJECT

private slots:
    void noCostLiesBelowAProvenCurve_data() { addRows(feederKinds + QStringList{"mixed"}); }

    void noCostLiesBelowAProvenCurve()
    {
        QFETCH(QString, kind);
        const int trials = seeds(20);
        int proven = 0;
        double tightest = 0;
        for (int seed = 1; seed <= trials; ++seed) {
            std::mt19937 random(seed);
            const Inputs inputs = randomStudy(4 + seed % 5, kind, random);
            Trial trial(inputs, random);
            if (!trial.sample || !trial.sample->curvature) {
                continue;
            }
            ++proven;
            for (int attempt = 0; attempt < 40; ++attempt) {
                const BySite kvar = trial.other();
                if (const std::optional<Operation> operation = operate(inputs, trial.byBus(kvar))) {
                    const double rise = operation->cost - valueAt(trial.model->planeAt(*trial.sample, 0), kvar);
                    const double distance = trial.distance(kvar);
                    const double claimed = distance * distance * trial.sample->curvature->shareWithin(distance);
                    QVERIFY2(claimed <= rise + cent, qPrintable(QString("Seed %1").arg(seed)));
                    QVERIFY(distance <= trial.sample->curvature->reach(rise + cent));
                    tightest = std::max(tightest, claimed / (rise + cent));
                }
            }
        }
        // A proof that is seldom given, or claims little, would pass the rest for nothing.
        QVERIFY(2 * proven > trials);
        QVERIFY(tightest > 0.7);
    }

    void aBankAtAHeldVoltageHasNoSlope()
    {
        std::mt19937 random(1);
        const Inputs inputs = randomStudy(4, "held voltage", random);
        const Trial trial(inputs, random);
        QCOMPARE(inputs.feeder.buses[trial.choices.sites[1].bus].name, inputs.feeder.infeeds[0].bus);
        QVERIFY(trial.sample && trial.sample->gradient[1] == 0);
    }

    void aProvenCutSparesEveryPlanWithinTheLimit_data() { addRows(limitKinds); }

    void aProvenCutSparesEveryPlanWithinTheLimit()
    {
        QFETCH(QString, kind);
        const auto limit = static_cast<int>(limitKinds.indexOf(kind));
        int ruledOut = 0;
        for (int seed = 1; seed <= seeds(60); ++seed) {
            std::mt19937 random(seed);
            Inputs inputs = randomStudy(4 + seed % 5, "mixed", random);
            std::vector<double> some(inputs.feeder.buses.size());
            some[2] = some[3] = uniform(random, 0, 700);
            const std::optional<Operation> typical = operate(inputs, some);
            if (!typical) {
                continue;
            }
            // A power factor applies at every source, and the test reads only the first.
            inputs.feeder.sources.resize(limit >= 5 ? 1 : inputs.feeder.sources.size());
            const double allowed = setLimit(inputs, limit, typical->worst.at(limit));
            Trial trial(inputs, random);
            for (int attempt = 0; trial.sample && trial.sample->cut && trial.sample->cut->bend && attempt < 60;
                 ++attempt) {
                const Cut& cut = *trial.sample->cut;
                const BySite kvar = trial.other();
                if (const std::optional<Operation> operation = operate(inputs, trial.byBus(kvar))) {
                    const double rise = operation->cost - valueAt(trial.model->planeAt(*trial.sample, 0), kvar);
                    // The least excess that the cut claims, beyond what is put up with.
                    const double claimed = valueAt(cut.excess, kvar) - cut.leeway - *cut.bend * (rise + cent);
                    const double excess = (operation->worst.at(limit) - allowed) / (limit <= 1 ? 1 : 1000);
                    QVERIFY2(claimed <= 0 || excess > 0, qPrintable(QString("Seed %1").arg(seed)));
                    // Where the limit is linear in the quadratic that stands for it, the amount holds too.
                    QVERIFY2(limit == 1 || limit == 2 || claimed <= excess + 1e-7,
                             qPrintable(QString("Seed %1").arg(seed)));
                    ruledOut += claimed > 0 ? 1 : 0;
                }
            }
        }
        QVERIFY(ruledOut > seeds(60));
    }

    void theRankingIsThatOfEnumeration_data()
    {
        addRows(feederKinds + limitKinds + QStringList{"mixed", "large caps", "follows voltage"});
    }

    void theRankingIsThatOfEnumeration()
    {
        QFETCH(QString, kind);
        const auto limit = static_cast<int>(limitKinds.indexOf(kind));
        const int trials = seeds(2);
        int exhaustive = 0;
        for (int seed = 1; seed <= trials; ++seed) {
            std::mt19937 random(seed);
            const QString feederKind = limit >= 5 ? "meshed" : feederKinds.contains(kind) ? kind : "mixed";
            Inputs inputs = randomStudy(kind == "large caps" ? 3 : 6, feederKind, random);
            inputs.catalog[0].maxUnitsPerSite = 3;
            inputs.catalog[0].capacitor.followsVoltage = kind == "follows voltage";
            if (kind == "large caps") {
                inputs.catalog[0].maxUnitsPerSite = 50;
                inputs.limits.maxCapacitorBanks = 2;
            }
            double allowed = 0;
            if (limit >= 0) {
                const double kvar = limit == 1 ? 0 : 750;
                const std::optional<Operation> strong = operate(inputs, {0, 0, 0, kvar, kvar, 0});
                if (!strong) {
                    continue;
                }
                allowed = setLimit(inputs, limit, strong->worst.at(limit));
            }
            QVERIFY(suitsCapacitorSearch(inputs));
            const CapacitorPlans found = searchCapacitors(inputs);
            checkClaims(found, allTotals(inputs, std::max(limit, 0), allowed));
            QVERIFY2(!QTest::currentTestFailed(), qPrintable(QString("Seed %1").arg(seed)));
            exhaustive += found.exhaustive ? 1 : 0;
        }
        QVERIFY(2 * exhaustive > trials);
    }

    void theModelLiesBelowEveryPlanUnderItsTarget_data() { addRows({"radial", "meshed", "heavy load", "mixed"}); }

    /// The bounds are the least values of this model, and here the caps are large and the targets loose.
    void theModelLiesBelowEveryPlanUnderItsTarget()
    {
        QFETCH(QString, kind);
        int checked = 0;
        for (int seed = 1; seed <= seeds(4); ++seed) {
            std::mt19937 random(seed);
            Inputs inputs = randomStudy(4, kind, random);
            inputs.catalog[0].unitSize = 700;
            inputs.catalog[0].maxUnitsPerSite = 12;
            inputs.limits.maxCapacitorBanks = 2;
            const Trial trial(inputs, random);
            if (!trial.sample || !trial.sample->curvature) {
                continue;
            }
            const double target = trial.sample->cost * (1 + std::pow(10, uniform(random, -3, -0.5)));
            const double share = trial.model->provenShare(*trial.sample, target);
            const Plane tangent = trial.model->planeAt(*trial.sample, 0);
            const double bound =
                trial.model->relax(trial.model->planeAt(*trial.sample, share), share, trial.sample->kvar).lowerBound;
            QVERIFY(share > 0);
            forEachPlan(inputs, [&](const std::vector<double>& byBus) {
                const std::optional<Operation> operation = operate(inputs, byBus);
                if (!operation || operation->cost + priceOfBanks(inputs, byBus) > target) {
                    return;
                }
                BySite kvar;
                for (const Site& site : trial.choices.sites) {
                    kvar.push_back(byBus[site.bus]);
                }
                ++checked;
                QVERIFY(valueAt(tangent, kvar) + share * std::pow(trial.distance(kvar), 2) <= operation->cost + cent);
                QVERIFY(bound <= operation->cost + priceOfBanks(inputs, byBus) + cent);
            });
        }
        QVERIFY(checked > 20);
    }
};

QTEST_GUILESS_MAIN(CapacitorProofTest)
#include "proof_test.moc"
