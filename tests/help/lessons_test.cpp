#include "core/analysis/hosting.h"
#include "core/analysis/sweeps.h"
#include "core/io/files.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/support/paths.h"
#include "ui/document/document.h"
#include "ui/document/moment.h"
#include "ui/findings/solved.h"
#include "ui/help/lesson_pane.h"
#include "ui/theme/format.h"

#include <QAction>
#include <QMainWindow>
#include <QPushButton>
#include <QRegularExpression>
#include <QSignalSpy>
#include <QTest>
#include <QTextBrowser>

#include <cmath>

using namespace feederplan;
using namespace feederplan::ui;

namespace {

/// A lesson's sample, opened as the window opens it, and the bold figures of its answers.
class Lesson {
public:
    explicit Lesson(const QString& name)
        : m_page(QString::fromUtf8(io::readFile(test::projectFile("docs/" + name + ".md"))))
    {
        document.reset(io::readStudy(test::projectFile("samples/" + name + ".fplan")));
    }

    [[nodiscard]] QStringList answer(int number) const
    {
        const QString text = m_page.section("## Answers", 1).section(QRegularExpression(R"(\n\d\. )"), number, number);
        QStringList bold;
        for (const auto& match : QRegularExpression(R"(\*\*(.+?)\*\*)").globalMatch(text.simplified())) {
            bold << match.captured(1);
        }
        return bold;
    }

    void change(const QString& path, double value)
    {
        if (const auto refusal = document.edit(path, [&](Inputs& inputs) { applyChange(inputs, {path, value}); })) {
            throw InputError(*refusal);
        }
    }

    Result solve(const QString& variant, Status expected = Status::WithinGap)
    {
        document.setVariantIndex(indexByName(document.study().variants).value(variant, -1));
        Result result = planning::solve(document.inputs());
        if (document.variant().name != variant || result.status != expected) {
            throw InputError(variant + " ended as: " + statusLabel(result.status));
        }
        return result;
    }

    Document document;

private:
    QString m_page;
};

QString money(double amount)
{
    return formatMoney(amount, "$");
}

QString kw(double value, int decimals = 0)
{
    return formatFixed(value, decimals) + " kW";
}

QString bought(const Result& result, DeviceKind kind)
{
    return installedText(result.planned.plan, kind);
}

QString onlyDevice(const Result& result)
{
    const Plan& plan = result.planned.plan;
    return plan.size() == 1 ? sizeText(plan[0]) + " at " + siteText(plan[0]) : QString();
}

} // namespace

class LessonsTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QLocale::setDefault(QLocale(QLocale::English, QLocale::UnitedKingdom)); }

    void voltageDrop()
    {
        Lesson lesson("lesson-1-voltage-drop");
        const auto flow = [&] { return lesson.document.moment().flow; };
        const powerflow::Flow peak = flow();
        QCOMPARE(lesson.answer(1), (QStringList{formatVoltage(1 - 21 * (0.6 * 400 + 0.8 * 200) / 121000),
                                                formatVoltage(peak.buses[6].voltagePu)}));

        QStringList falls;
        for (const QString bus : {"6", "1"}) {
            lesson.change("feeder.buses." + bus + ".load_kw", 800);
            // A student subtracts the rounded figures of the diagram.
            const auto shown = [](const powerflow::Flow& one) { return std::round(1000 * one.buses[6].voltagePu); };
            falls << formatVoltage((shown(peak) - shown(flow())) / 1000);
            lesson.change("feeder.buses." + bus + ".load_kw", 400);
        }
        QCOMPARE(lesson.answer(2), falls);

        lesson.document.setPeriod(0);
        QCOMPARE(lesson.answer(3),
                 (QStringList{kw(peak.lossKw, 1), kw(flow().lossKw, 1), formatFixed(peak.lossKw / flow().lossKw)}));

        const Result fixed = lesson.solve("fixed");
        QCOMPARE(lesson.answer(4), (QStringList{onlyDevice(fixed), formatVoltage(fixed.planned.minVoltagePu())}));

        const Result free = lesson.solve("no-limit");
        QCOMPARE(lesson.answer(5), (QStringList{onlyDevice(free), formatVoltage(free.planned.minVoltagePu()),
                                                money(fixed.planned.totalCost() - free.planned.totalCost())}));

        const Result switched = lesson.solve("switched");
        const std::vector<double>& kvar = switched.planned.schedules.at(0).kvar;
        QCOMPARE(lesson.answer(6),
                 (QStringList{onlyDevice(switched), formatFixed(kvar[0]) + ", " + formatFixed(kvar[1]) + " and " +
                                                        formatFixed(kvar[2]) + " kvar"}));
    }

    void pvHosting()
    {
        Lesson lesson("lesson-2-pv-hosting");
        const double noonKw = (0.03 * 121000 + 21 * (1.8 * 50 + 1.0 * 15)) / (6 * 1.8);
        QCOMPARE(lesson.answer(1), QStringList{kw(noonKw / 0.9)});

        const Result firm = lesson.solve("firm");
        const auto room =
            analysis::hostingCapacity(analysis::situationOf(*firm.inputs, firm.baseline, 1), analysis::Hosted::Pv);
        const auto capacity = [&](int bus) { return kw(room[bus].kw.value_or(0)); };
        QCOMPARE(lesson.answer(2), (QStringList{capacity(6), limitLabel(room[6].limit).toLower(), capacity(1),
                                                limitLabel(room[1].limit).toLower()}));
        QCOMPARE(lesson.answer(3), (QStringList{bought(firm, DeviceKind::Pv), money(firm.saving()),
                                                formatVoltage(firm.planned.periods.at(12).maxVoltagePu)}));

        const Result curtailed = lesson.solve("curtailed");
        const YearFigures& year = curtailed.planned.years.at(0);
        QCOMPARE(lesson.answer(4), (QStringList{bought(curtailed, DeviceKind::Pv),
                                                formatPercent(year.curtailedMwh / (year.curtailedMwh + year.pvMwh), 0),
                                                money(curtailed.saving())}));

        // A battery holds the highest voltage here, and a true bound cannot reach the lesson's gap of 0.01%.
        const Result battery = lesson.solve("battery", Status::TimeLimit);
        QCOMPARE(battery.proof, Proof::Open);
        QVERIFY(battery.gap().value_or(1) < SolverSettings().gap);
        const auto store = std::ranges::find(battery.planned.schedules, DeviceKind::Storage, &Schedule::kind);
        QVERIFY(store != battery.planned.schedules.end());
        std::vector<int> charging;
        for (int hour = 0; hour < 24; ++hour) {
            if (store->kw[hour] < -20) {
                charging.push_back(hour);
            }
        }
        const YearFigures& stored = battery.planned.years.at(0);
        QCOMPARE(lesson.answer(5),
                 (QStringList{bought(battery, DeviceKind::Pv), bought(battery, DeviceKind::Storage),
                              "from " + formatClock(charging.at(0)) + " to " + formatClock(charging.back() + 1),
                              formatPercent(stored.dischargedMwh / stored.chargedMwh, 0)}));

        QVERIFY(battery.saving() > curtailed.saving() && curtailed.saving() > firm.saving());
        QVERIFY(battery.paybackYears() > curtailed.paybackYears() && curtailed.paybackYears() > firm.paybackYears());
        QCOMPARE(lesson.answer(6), (QStringList{"battery", money(battery.saving()), "firm",
                                                paybackText(firm.paybackYears().value_or(0))}));
    }

    void uncertainty()
    {
        Lesson lesson("lesson-3-uncertainty");
        const auto unserved = [](const Result& result) {
            return formatQuantity(result.planned.sum(&YearFigures::unservedMwh), "MWh", 3);
        };
        const auto generation = [](const Result& result) { return bought(result, DeviceKind::Generator); };
        const double annuity = 60000 * 0.06 / (1 - std::pow(1.06, -20));

        const Result average = lesson.solve("average");
        QCOMPARE(formatFixed(average.planned.costs[CostTerm::Investment]), "5,231");
        QCOMPARE(unserved(average), "0 MWh");
        QCOMPARE(lesson.answer(1), (QStringList{kw(0.6 * 1800 + 0.37 * 2350 + 0.03 * 2950), generation(average),
                                                money(average.planned.totalCost())}));

        const Result tried = lesson.solve("average-plan");
        QCOMPARE(tried.planned.plan, average.planned.plan);
        QCOMPARE(lesson.answer(2), (QStringList{money(tried.planned.totalCost()), unserved(tried)}));
        QCOMPARE(lesson.answer(3), QStringList{formatPercent(annuity / (1460 * 0.1 * (1000 - 200)))});

        const Result best = lesson.solve("three-futures");
        QCOMPARE(lesson.answer(4), (QStringList{generation(best), unserved(best),
                                                money(tried.planned.totalCost() - best.planned.totalCost())}));

        const Result safe = lesson.solve("never-short");
        QCOMPARE(lesson.answer(5),
                 (QStringList{generation(safe), money(safe.planned.totalCost() - best.planned.totalCost())}));

        QStringList turn;
        lesson.document.setVariantIndex(0);
        for (const double value : {1300, 1500}) {
            lesson.change("economics.lost_load_per_mwh", value);
            turn << generation(lesson.solve("three-futures"));
        }
        QCOMPARE(lesson.answer(6), turn << formatFixed(200 + annuity / (0.03 * 146)) + " $/MWh");

        const Inputs& inputs = lesson.document.inputs();
        Sweep sweep =
            analysis::newSweep({}, {}, inputs, {analysis::parseAxis("economics.lost_load_per_mwh=500:3000:6")});
        analysis::solvePoints(inputs, sweep, analysis::unsolvedPoints(sweep));
        const auto served = std::ranges::find_if(
            sweep.points, [](const SweepPoint& point) { return point.figures.value("unserved_mwh", 1) < 1e-6; });
        const double tenth = 200 + annuity / (0.03 * 1460 * 0.055);
        QCOMPARE(lesson.answer(7),
                 (QStringList{formatFixed(sweep.axes[0].values.at(served - sweep.points.begin())) + " $/MWh",
                              formatFixed(100 * std::round(tenth / 100)) + " $/MWh"}));
    }

    void paneRevealsOneAnswerAtATime()
    {
        QMainWindow window;
        window.setCentralWidget(new QWidget);
        auto* pane = new LessonPane(window);
        window.resize(1366, 768);
        window.show();
        auto* browser = pane->findChild<QTextBrowser*>();
        const auto text = [&] { return browser->toPlainText(); };
        QVERIFY(!pane->isVisible());
        pane->follow(Lesson("lesson-1-voltage-drop").document.study().title);
        QVERIFY(pane->isVisible());
        QVERIFY(text().contains("Double a load") && !text().contains("0.931") && !text().contains("0.014"));

        QTest::keyClick(browser, Qt::Key_Tab);
        QTest::keyClick(browser, Qt::Key_Return);
        QVERIFY(text().contains("0.931") && !text().contains("0.014"));
        QVERIFY(text().indexOf("0.931") < text().indexOf("Double a load"));
        QTest::keyClick(browser, Qt::Key_Return);
        QTest::keyClick(browser, Qt::Key_Tab);
        QTest::keyClick(browser, Qt::Key_Return);
        QVERIFY(!text().contains("0.931") && text().contains("0.014"));

        auto* next = pane->findChild<QPushButton*>("nextLesson");
        const QSignalSpy wanted(pane, &LessonPane::lessonWanted);
        for (const QString sample : {"lesson-2-pv-hosting", "lesson-3-uncertainty"}) {
            QTest::mouseClick(next, Qt::LeftButton);
            QCOMPARE(wanted.constLast().at(0).toString(), sample);
            const QString title = Lesson(sample).document.study().title;
            pane->follow(title);
            QVERIFY(text().startsWith(title) && !text().contains("Hide"));
        }
        QVERIFY(!next->isVisible());

        pane->close();
        pane->toggleViewAction()->trigger();
        QVERIFY(pane->isVisible());
        pane->follow("Lessons learnt");
        QVERIFY(!pane->isVisible() && !pane->toggleViewAction()->isEnabled());
    }
};

QTEST_MAIN(LessonsTest)
#include "lessons_test.moc"
