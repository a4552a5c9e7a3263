// Every expected figure here is worked out by hand, in the comment above it.
#include "core/study/finance.h"
#include "tests/support/feeders.h"

#include <QTest>

using namespace feederplan;

namespace {

/// A unit of PV costs 1,000 and lasts 4 years. It counts in full, over 10 years without discount.
Inputs study()
{
    Inputs inputs{.feeder = test::oneLineFeeder(3, 4, 100, 0)};
    inputs.catalog = {{.name = "PV", .unitSize = 1, .costPerUnit = 1000, .lifetimeYears = 4}};
    inputs.economics = {.years = 10, .investmentBasis = InvestmentBasis::Upfront, .interestRate = 0};
    return inputs;
}

Device unit(int year, const QString& type = "PV")
{
    return {DeviceKind::Pv, type, "2", year, 1};
}

/// `savings` are by year, and the last carries on.
std::optional<double> payback(const Inputs& inputs, const Plan& plan, const std::vector<double>& savings)
{
    Result result{.inputs = std::make_shared<const Inputs>(inputs), .planned = {.plan = plan}};
    for (int year = 1; year <= inputs.economics.years; ++year) {
        result.baseline.years.push_back(
            {.year = year, .runningCost = savings[std::min<std::size_t>(year, savings.size()) - 1]});
        result.planned.years.push_back({.year = year});
    }
    for (const Device& device : plan) {
        result.planned.years[device.year - 1].capital += outlayOf(inputs, device).capital;
    }
    return result.paybackYears();
}

} // namespace

class FinanceTest : public QObject {
    Q_OBJECT

private slots:
    void aSubsidyIsSpreadAsThePriceIs()
    {
        Inputs inputs = study();
        inputs.catalog[0].subsidyFraction = 0.2;
        // Bought in years 1, 5 and 9, each time for 800.
        COMPARE_NEAR(ownershipCost(inputs, unit(1)), 2400, 1e-9);
        inputs.economics.subsidyPaid = SubsidyPaid::AtPurchase;
        COMPARE_NEAR(ownershipCost(inputs, unit(1)), 2800, 1e-9);
        // One annuity of 250, less the whole subsidy or a fifth of it.
        inputs.economics.investmentBasis = InvestmentBasis::Annuity;
        COMPARE_NEAR(ownershipCost(inputs, unit(10)), 50, 1e-9);
        inputs.economics.subsidyPaid = SubsidyPaid::WithPrice;
        COMPARE_NEAR(ownershipCost(inputs, unit(10)), 200, 1e-9);
    }

    void salvageCreditsTheLifeThatIsLeft()
    {
        Inputs inputs = study();
        inputs.economics.salvageValue = true;
        // Each year of service uses up 250, whenever the unit is bought.
        for (int year = 1; year <= 10; ++year) {
            COMPARE_NEAR(ownershipCost(inputs, unit(year)), 250 * (11 - year), 1e-9);
        }
        // A unit that others paid for cannot be cashed in.
        inputs.catalog[0].subsidyFraction = 1;
        COMPARE_NEAR(ownershipCost(inputs, unit(10)), 0, 1e-9);
        // At 25%, the 750 that are left a year later are worth 600.
        inputs.catalog[0].subsidyFraction = 0;
        inputs.economics.years = 1;
        inputs.economics.discountRate = 0.25;
        COMPARE_NEAR(ownershipCost(inputs, unit(1)), 400, 1e-9);
        // Nothing is left of an endless series, 1,000 / (1 - 0.8^4), nor of an annuity.
        inputs.economics.perpetualTail = true;
        COMPARE_NEAR(ownershipCost(inputs, unit(1)), 1000 / 0.5904, 1e-9);
        inputs.economics.perpetualTail = false;
        inputs.economics.investmentBasis = InvestmentBasis::Annuity;
        COMPARE_NEAR(ownershipCost(inputs, unit(1)), 250, 1e-9);
    }

    void budgetsCountReplacements()
    {
        Inputs inputs = study();
        inputs.economics.discountRate = 1;
        const auto budget = [](BudgetMeasure measure) { return Budget{.measure = measure}; };
        // From year 2 it is bought in 2, 6 and 10. From year 3 it is bought in 3 and 7, and lasts to the end.
        QCOMPARE(budgetUse(inputs, budget(BudgetMeasure::Total), unit(2)), 3000);
        QCOMPARE(budgetUse(inputs, budget(BudgetMeasure::Total), unit(3)), 2000);
        QCOMPARE(budgetUse(inputs, budget(BudgetMeasure::DiscountedTotal), unit(3)), 1000.0 / 4 + 1000.0 / 64);
        QCOMPARE(budgetUse(inputs, budget(BudgetMeasure::YearlyPayments), unit(3)), 250);
        QCOMPARE(budgetUse(inputs, budget(BudgetMeasure::EachYear), Plan{unit(1), unit(4)}), 1000);
        QCOMPARE(budgetUse(inputs, budget(BudgetMeasure::EachYear), Plan{unit(1), unit(5)}), 2000);
    }

    void lineWorkHasOnePrice()
    {
        Inputs inputs = study();
        Line& line = inputs.feeder.lines[0];
        for (const LineWork work : {LineWork::Build, LineWork::AddCircuit, LineWork::Reconductor}) {
            const auto price = [&](double perKm, double perOhm, std::optional<double> km) {
                inputs.catalog = {
                    {.name = "Work", .kind = DeviceKind::Line, .costPerUnit = 1, .line = {work, {}, perKm, perOhm}}};
                line.lengthKm = km;
                return outlayOf(inputs, {DeviceKind::Line, "Work", line.name}).capital;
            };
            // The line has 5 ohms.
            QCOMPARE(price(100, 10, 2), 201);
            QCOMPARE(price(100, 10, {}), 51);
            QCOMPARE(price(0, 10, 2), 51);
            QCOMPARE(price(100, 0, {}), 101);
        }
    }

    void theDailyBasisDividesByTheDaysOfTheStudy()
    {
        Inputs inputs = study();
        inputs.economics.costBasis = CostBasis::PerDay;
        inputs.profiles.hoursPerYear = 100 * 24;
        QCOMPARE(yearWeight(inputs, 1), 1.0 / 1000);
        QCOMPARE(ownershipCost(inputs, unit(1)), 3.0);
    }

    void paybackFollowsTheCashFlow()
    {
        Inputs inputs = study();
        QCOMPARE(payback(inputs, {unit(1)}, {400}), 2.5);
        QCOMPARE(payback(inputs, {unit(1)}, {100, 300, 1200}), 2.5);
        // The years before the purchase do not count, and the last year's saving goes on.
        QCOMPARE(payback(inputs, {unit(10)}, {0, 0, 0, 0, 0, 0, 0, 0, 0, 400}), 2.5);
        // 400 are owed after year 1, and 1,400 once the second unit is bought.
        QCOMPARE(payback(inputs, {unit(1), unit(2)}, {600, 700}), 3.0);
        QCOMPARE(payback(inputs, {unit(1)}, {249}), std::nullopt);
        QCOMPARE(payback(inputs, {unit(1)}, {-5}), std::nullopt);
        QCOMPARE(payback(inputs, {}, {400}), std::nullopt);
        // A cheap part that lasts does not stretch the life of a dear one that must be bought again.
        inputs.catalog.push_back({.name = "Frame", .unitSize = 1, .costPerUnit = 1, .lifetimeYears = 40});
        QCOMPARE(payback(inputs, {unit(1), unit(1, "Frame")}, {249}), std::nullopt);
        inputs.catalog[0].subsidyFraction = 0.2;
        QCOMPARE(payback(inputs, {unit(1)}, {400}), 2.0);
    }
};

QTEST_GUILESS_MAIN(FinanceTest)
#include "finance_test.moc"
