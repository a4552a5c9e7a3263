// What must hold of every study. FEEDERPLAN_SEEDS asks for more of them, and FEEDERPLAN_FAILURES names a folder in
// which each study that fails is saved.

#include "core/io/study_file.h"
#include "tests/planning/random_studies.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::test;

namespace {

/// Of the total. A dispatch ends this near to its optimum, and two such prices are compared.
constexpr double priceTolerance = 2e-5;
/// Of the total. A priced plan may lean on a limit's tolerance, and so cost this much less than a true bound.
constexpr double boundTolerance = 2e-6;

/// With these a bound has to allow for ways to operate that do not exist, and may stay far below every plan.
const QStringList weakeningFeatures{"negative-price", "cheap-lost-load", "held-voltage", "mesh",         "two-sources",
                                    "route",          "reconfiguration", "switch",       "switched-bank"};

unsigned seeds(int least)
{
    return std::max(least, qEnvironmentVariableIntValue("FEEDERPLAN_SEEDS"));
}

void addColumns()
{
    QTest::addColumn<QStringList>("features");
    QTest::addColumn<unsigned>("seed");
}

void addRow(const QStringList& features, unsigned seed)
{
    QTest::addRow("%u_%s", seed, qPrintable(features.join('+'))) << features << seed;
}

void addMixes(unsigned first, unsigned number)
{
    for (unsigned seed = first; seed < first + number; ++seed) {
        std::mt19937 random(seed);
        addRow(randomFeatures(random), seed);
    }
}

/// Exports can cancel the costs, so a total alone is no measure of its rounding.
double scaleOf(const Result& result)
{
    return std::max(std::abs(result.planned.totalCost()), std::abs(result.baseline.totalCost()));
}

QByteArray describe(const Result& result, std::optional<double> known)
{
    return QString::asprintf("%s, %s: %.2f, bound %.2f, known plan %.2f. ", qPrintable(statusKey(result.status)),
                             qPrintable(proofKey(result.proof)), result.planned.totalCost(),
                             result.lowerBound.value_or(NAN), known.value_or(NAN))
        .append((result.discrepancies + result.notes).join(' '))
        .toUtf8();
}

/// `known` is the cost of some plan that keeps the limits.
void checkClaims(const Result& result, std::optional<double> known)
{
    const QByteArray says = describe(result, known);
    QVERIFY2(result.verified == true, says);
    QVERIFY2(result.notes.filter("audit").isEmpty(), says);
    if (known) {
        QVERIFY2(result.planned.violations.empty(), says);
        QVERIFY2(result.lowerBound && *result.lowerBound <= *known + boundTolerance * scaleOf(result), says);
    }
}

void loosenLimits(Inputs& inputs)
{
    Limits& limits = inputs.limits;
    const auto move = [](std::optional<double>& limit, double by) {
        if (limit) {
            *limit += by;
        }
    };
    move(limits.minVoltagePu, -0.004);
    move(limits.maxVoltagePu, 0.004);
    move(limits.maxReverseFlowKw, 150);
    move(limits.maxExportKw, 150);
    // A lower power factor is no looser while the feeder exports, so these limits go altogether.
    limits.powerFactorLagging = limits.powerFactorLeading = std::nullopt;
    move(limits.maxEmissionsFraction, 0.1);
    for (Line& line : inputs.feeder.lines) {
        move(line.ratingKva, 150);
    }
}

void raiseCaps(Inputs& inputs, int factor)
{
    for (DeviceType& type : inputs.catalog) {
        type.maxUnitsPerSite *= sitsOnLine(type.kind) ? 1 : factor;
        type.storage.maxKw *= factor;
        type.storage.maxKwh *= factor;
    }
}

} // namespace

class PropertiesTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup()
    {
        const QString folder = qEnvironmentVariable("FEEDERPLAN_FAILURES");
        if (QTest::currentTestFailed() && !folder.isEmpty()) {
            io::writeStudy({.title = "Synthetic", .base = m_solved}, folder + '/' + QTest::currentDataTag() + ".fplan");
        }
    }

    void thePlanIsTheCheapestOfAllAndTheBoundIsBelowIt_data()
    {
        addColumns();
        unsigned seed = 0;
        // A false bound shows in about one study in a hundred, so it takes this many to catch one.
        const unsigned mixes = seeds(300);
        for (unsigned round = 0; round < mixes / 20; ++round) {
            for (const Feature& feature : offers) {
                addRow({feature.name}, ++seed);
            }
            for (const Feature& feature : circumstances) {
                addRow({feature.name, "firm-pv", "fixed-bank", "lowest-voltage"}, ++seed);
            }
            for (const Feature& feature : limits) {
                addRow({"firm-pv", "fixed-bank", feature.name}, ++seed);
                addRow({"wind", "switched-bank", feature.name}, ++seed);
            }
        }
        addMixes(10001, mixes);
    }

    void thePlanIsTheCheapestOfAllAndTheBoundIsBelowIt()
    {
        QFETCH(QStringList, features);
        QFETCH(unsigned, seed);
        const auto [inputs, options] = studyWith(features, seed);
        const Result result = solve(inputs);
        const std::optional<double> cheapest = cheapestOf(inputs, options);
        checkClaims(result, cheapest);
        const QByteArray says = describe(result, cheapest);
        QVERIFY2(result.planned.violations.empty() == cheapest.has_value(), says);
        QVERIFY2(!cheapest || std::abs(result.planned.totalCost() - *cheapest) <= priceTolerance * scaleOf(result),
                 says);
        // With no lowest voltage, the flow's second solution can burn any surplus, and the bound has to allow for it.
        const bool mayBurnSurplus =
            !inputs.limits.minVoltagePu && inputs.limits.powerFactorLagging && inputs.limits.powerFactorLeading;
        const bool mayStayOpen = mayBurnSurplus || std::ranges::any_of(weakeningFeatures, [&](auto& name) {
                                     return features.contains(name);
                                 });
        QVERIFY2(!cheapest || mayStayOpen ||
                     *cheapest - result.lowerBound.value_or(-1e30) <= SolverSettings().gap * scaleOf(result),
                 says);
    }

    void looseningNeverWorsensTheAnswer_data()
    {
        addColumns();
        addMixes(20001, seeds(40));
    }

    void looseningNeverWorsensTheAnswer()
    {
        checkLoosening({loosenLimits, [](Inputs& inputs) { inputs.budgets.clear(); },
                        [](Inputs& inputs) { raiseCaps(inputs, 2); }});
    }

    void aHugeCapNeverWorsensTheAnswer_data()
    {
        addColumns();
        unsigned seed = 30000;
        for (const Feature& feature : offers) {
            addRow({feature.name, "highest-voltage"}, ++seed);
        }
        // A mix can take minutes, so these are tried only when asked for.
        addMixes(20001, seeds(0));
    }

    void aHugeCapNeverWorsensTheAnswer()
    {
        checkLoosening({[](Inputs& inputs) { raiseCaps(inputs, 500); }});
    }

private:
    /// Solves the row's study as it is, and again after each step.
    void checkLoosening(std::vector<void (*)(Inputs&)> steps)
    {
        QFETCH(QStringList, features);
        QFETCH(unsigned, seed);
        // Load is shed only to keep a limit. Where that is cheaper than serving it, a looser limit rightly costs more.
        features.removeAll("cheap-lost-load");
        Inputs inputs = studyWith(features, seed).inputs;
        inputs.solver.gap = 0.002;
        steps.insert(steps.begin(), [](Inputs&) {});
        std::optional<double> known;
        for (const auto loosen : steps) {
            loosen(inputs);
            const Result result = solve(inputs);
            checkClaims(result, known);
            if (QTest::currentTestFailed()) {
                return;
            }
            const double total = result.planned.totalCost();
            QVERIFY2(!known || total <= *known + inputs.solver.gap * scaleOf(result), describe(result, known));
            if (result.planned.violations.empty()) {
                known = std::min(total, known.value_or(total));
            }
        }
    }

    Result solve(const Inputs& inputs)
    {
        m_solved = inputs;
        return planning::solve(inputs, {.explains = false});
    }

    Inputs m_solved;
};

QTEST_GUILESS_MAIN(PropertiesTest)
#include "properties_test.moc"
