#include "core/study/changes.h"
#include "core/study/checks.h"
#include "core/study/edits.h"
#include "core/study/inputs_json.h"
#include "core/study/named.h"
#include "core/study/periods.h"
#include "core/study/text.h"
#include "tests/support/feeders.h"

#include <QTest>

using namespace feederplan;

namespace {

Inputs validInputs()
{
    std::mt19937 random(1);
    Inputs inputs{.feeder = test::randomFeeder(5, random)};
    inputs.profiles.days = {{.name = "Day", .stepHours = 12, .load = {0.5, 1}, .pricePerMwh = {40, 80}}};
    inputs.catalog = {{.name = "PV", .candidates = {"3", "4"}}, {.name = "Battery", .kind = DeviceKind::Storage}};
    inputs.pinned = {{DeviceKind::Pv, "PV", "3", 1, 100}};
    inputs.budgets = {{.name = "All", .amount = 1000}};
    return inputs;
}

QString errorOf(const std::function<void()>& action)
{
    try {
        action();
    } catch (const InputError& error) {
        return error.message();
    }
    return {};
}

QString problemsOf(const Inputs& inputs)
{
    return errorOf([&] { throwOnErrors(checkInputs(inputs)); });
}

/// Sets a number or flag of some row to a value within its range.
void editAtRandom(Inputs& inputs, std::mt19937& random)
{
    const Section& part = *sections()[random() % sections().size()];
    const int rows = part.rowCount(inputs);
    const int row = static_cast<int>(random() % std::max(rows, 1));
    const int index = static_cast<int>(random() % part.fields.size());
    const Field& field = part.fields[index];
    const double number = test::uniform(random, std::max(field.min, -9.0), std::min(field.max, 99.0));
    const QJsonValue value = field.type == FieldType::Flag      ? QJsonValue(random() % 2 == 0)
                             : field.type == FieldType::Integer ? QJsonValue(std::round(number))
                                                                : QJsonValue(number);
    if (rows > 0 && part.applies(inputs, row, index) && !field.refusal(value)) {
        part.set(inputs, row, index, value);
    }
}

} // namespace

#define VERIFY_SAYS(text, words)                                                                                       \
    do {                                                                                                               \
        const QString said = (text);                                                                                   \
        QVERIFY2(said.contains(words), qPrintable(said));                                                              \
    } while (false)

class InputsTest : public QObject {
    Q_OBJECT

private slots:
    void probabilitiesAndHoursSayByHowMuchTheyAreOff()
    {
        Inputs inputs = validInputs();
        QCOMPARE(problemsOf(inputs), QString());
        inputs.profiles.days[0].timesPerYear = 360;
        VERIFY_SAYS(problemsOf(inputs), "120 too few");
        inputs.profiles.days[0].timesPerYear = 365;
        inputs.profiles.days[0].group = "Weather";
        inputs.profiles.days[0].probability = 0.75;
        inputs.profiles.days.push_back(inputs.profiles.days[0]);
        inputs.profiles.days[1].name = "Other";
        VERIFY_SAYS(problemsOf(inputs), "group Weather add up to 1.5, not 1: 0.5 too much");
    }

    void storageOnUnorderedScenariosIsRefusedWithTheWayOut()
    {
        Inputs inputs = validInputs();
        inputs.profiles.chronological = false;
        VERIFY_SAYS(problemsOf(inputs), "representative days");
        inputs.catalog[1].enabled = false;
        QCOMPARE(problemsOf(inputs), QString());
    }

    void periodsCarryGrowthAndWeight()
    {
        Inputs inputs = validInputs();
        inputs.economics.years = 3;
        inputs.economics.demandGrowth = 0.1;
        inputs.economics.priceFactors = {1, 2};
        const std::vector<Period> periods = operatingPeriods(inputs);
        QCOMPARE(count(periods), 6);
        QCOMPARE(periods[4].loadFactor, 0.605);
        QCOMPARE(periods[5].pricePerMwh, 160.0);
        QCOMPARE(periods[5].hoursPerYear, 4380.0);
    }

    void aBadChangeNamesItsPathAndChangesNothing()
    {
        Inputs inputs = validInputs();
        for (const QString path : {"economics.discount_rate", "catalog.Wind.unit_size", "limits.nothing"}) {
            VERIFY_SAYS(errorOf([&] { applyChange(inputs, parseChange(path + "=-7")); }), path);
        }
        QVERIFY(inputs == validInputs());
    }

    void aNewNameIsCarriedToAllThatUsesIt()
    {
        Inputs inputs = validInputs();
        editField(inputs, section("feeder.buses"), 2, 0, "Mill.North");
        QCOMPARE(problemsOf(inputs), QString());
        QCOMPARE(inputs.pinned[0].site, "Mill.North");
        QCOMPARE(inputs.catalog[0].candidates, QStringList({"Mill.North", "4"}));
        applyChange(inputs, parseChange("feeder.buses.Mill.North.load_kw=12.5"));
        QCOMPARE(inputs.feeder.buses[2].loadKw, 12.5);
        VERIFY_SAYS(errorOf([&] { editField(inputs, section("feeder.buses"), 2, 0, "4"); }), "in use");
    }

    void removingTheLastCandidateDoesNotOpenEveryBus()
    {
        Inputs inputs = validInputs();
        removeWithDependents(inputs, section("feeder.buses"), 3);
        removeWithDependents(inputs, section("feeder.buses"), 2);
        QVERIFY(inputs.pinned.empty());
        QVERIFY(!inputs.catalog[0].enabled);
    }

    void anyEditsSurviveJsonAndAListOfChanges()
    {
        for (unsigned seed = 1; seed <= 60; ++seed) {
            std::mt19937 random(seed);
            Inputs edited = validInputs();
            for (int edit = 0; edit < 40; ++edit) {
                editAtRandom(edited, random);
            }
            if (seed % 3 == 0) {
                removeWithDependents(edited, section("feeder.buses"), 1 + static_cast<int>(random() % 4));
            } else if (seed % 3 == 1) {
                std::ranges::reverse(edited.catalog);
            }
            QVERIFY(edited != validInputs());
            QVERIFY(inputsFromJson(inputsToJson(edited)) == edited);
            Inputs rebuilt = validInputs();
            for (const Change& change : changesBetween(rebuilt, edited)) {
                applyChange(rebuilt, change);
            }
            QVERIFY(rebuilt == edited);
        }
    }
};

QTEST_GUILESS_MAIN(InputsTest)
#include "inputs_test.moc"
