#include "core/io/files.h"
#include "core/io/result_tables.h"
#include "core/planning/planner.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/support/feeders.h"
#include "tests/support/messages.h"

#include <QTemporaryDir>
#include <QTest>

#include <zip.h>

using namespace feederplan;
using io::OutputSheet;

namespace {

/// 1,000 kW behind 10 ohm at 10 kV, all year at 100 $/MWh. The plan has 100 kW of PV, at full output half the time.
Study pricedStudy(const QString& bus)
{
    Study study;
    Inputs& inputs = study.base;
    inputs.feeder = {.buses = {{.name = "1", .nominalKv = 10}, {.name = bus, .nominalKv = 10, .loadKw = 1000}},
                     .lines = {{.name = "Line", .from = "1", .to = bus, .rOhm = 10, .xOhm = 0}},
                     .sources = {{.name = "Grid", .bus = "1"}}};
    inputs.catalog = {{.name = "PV", .unitSize = 100, .costPerUnit = 5000}};
    inputs.profiles.days = {{.name = "Day", .stepHours = 12, .load = {1, 1}, .pricePerMwh = {100, 100}, .pv = {0, 1}}};
    inputs.economics.investmentBasis = InvestmentBasis::Upfront;
    inputs.limits.minVoltagePu = 0.8;
    study.variants[0].result =
        std::make_shared<Result>(planning::evaluate(inputs, {{DeviceKind::Pv, "PV", bus, 1, 100}}));
    return study;
}

double voltageAt(double loadKw)
{
    return (1 + std::sqrt(1 - 4 * 0.1 * loadKw / 1000)) / 2;
}

double numberIn(const Study& study, const QString& table, int row, const QString& column)
{
    const OutputSheet sheet = io::resultTables(study, 0, {table}).at(0);
    return std::get<double>(sheet.rows.at(row).at(sheet.columns.indexOf(column)));
}

QString partOf(const QString& workbook, const char* name)
{
    zip_t* archive = zip_open(QFile::encodeName(workbook).constData(), ZIP_RDONLY, nullptr);
    zip_file_t* part = archive == nullptr ? nullptr : zip_fopen(archive, name, 0);
    QByteArray bytes(1 << 20, 0);
    bytes.truncate(part == nullptr ? 0 : zip_fread(part, bytes.data(), bytes.size()));
    if (part != nullptr) {
        zip_fclose(part);
    }
    zip_discard(archive);
    return QString::fromUtf8(bytes);
}

} // namespace

class ResultTablesTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void figuresMatchTheClosedForm()
    {
        const Study study = pricedStudy("2");
        const double nightKw = 1000 / voltageAt(1000);
        const double dayKw = 900 / voltageAt(900);
        COMPARE_NEAR(numberIn(study, "costs", costTermCount, "Doing nothing ($)"), nightKw * 876, 0.1);
        COMPARE_NEAR(numberIn(study, "costs", costTermCount, "With the plan ($)"), (nightKw + dayKw) * 438 + 5000, 0.1);
        COMPARE_NEAR(numberIn(study, "plan", 0, "Price ($)"), 5000, 1e-9);
        COMPARE_NEAR(numberIn(study, "years", 1, "PV (MWh)"), 438, 1e-3);
        COMPARE_NEAR(numberIn(study, "buses", 1, "Lowest voltage, plan (pu)"), voltageAt(1000), 1e-6);
        COMPARE_NEAR(numberIn(study, "buses", 1, "Highest voltage, plan (pu)"), voltageAt(900), 1e-6);
        COMPARE_NEAR(numberIn(study, "buses", 1, "Highest voltage, doing nothing (pu)"), voltageAt(1000), 1e-6);
        COMPARE_NEAR(numberIn(study, "lines", 0, "Peak, plan (A)"), nightKw / 10 / std::sqrt(3), 1e-3);
        COMPARE_NEAR(numberIn(study, "lines", 0, "Losses, plan (MWh a year)"), (nightKw + dayKw - 1900) * 4.38, 1e-2);
        COMPARE_NEAR(numberIn(study, "periods", 1, "Grid, plan (kW)"), dayKw, 1e-3);
        COMPARE_NEAR(numberIn(study, "periods", 1, "Start (h)"), 12, 0);
        COMPARE_NEAR(numberIn(study, "schedules", 1, "PV at bus 2 (kW)"), 100, 1e-3);
    }

    void everyRowHasACellForEachColumn()
    {
        const std::vector<OutputSheet> sheets = io::resultTables(pricedStudy("2"), 0, io::resultTableKeys());
        QCOMPARE(count(sheets), count(io::resultTableKeys()));
        for (const OutputSheet& sheet : sheets) {
            for (const OutputSheet::Row& row : sheet.rows) {
                QCOMPARE(count(row), count(sheet.columns));
            }
        }
    }

    void aResultThatIsOutOfDateSaysSo()
    {
        Study study = pricedStudy("2");
        QVERIFY(!io::csvBytes(io::resultTables(study, 0)).contains("out of date"));
        study.base.feeder.buses[1].loadKw = 1;
        QVERIFY(io::csvBytes(io::resultTables(study, 0, {"summary"})).contains("out of date"));
    }

    void textStaysTextInCsv()
    {
        const OutputSheet sheet{"T",
                                {"=h"},
                                {{"=1+1"},
                                 {"+1"},
                                 {" @x"},
                                 {"a;=1"},
                                 {"a\"b, c"},
                                 {"<b>x</b>"},
                                 {"7-8"},
                                 {-1.5},
                                 {-0.0},
                                 {std::nan("")},
                                 {"two\nlines"}}};
        QCOMPARE(io::csvBytes({sheet}),
                 "\xEF\xBB\xBF'=h\r\n'=1+1\r\n'+1\r\n' @x\r\n\"a;'=1\"\r\n\"a\"\"b, c\"\r\n<b>x</b>\r\n"
                 "7-8\r\n-1.5\r\n0\r\n\r\n\"two\nlines\"\r\n");
    }

    void textStaysTextInXlsx_data()
    {
        QTest::addColumn<QString>("stored");
        QTest::newRow("=1+1") << "<t>=1+1</t>";
        QTest::newRow("<b>x</b>") << "<t>&lt;b&gt;x&lt;/b&gt;</t>";
        QTest::newRow("<r>x</r>") << "<t>&lt;r&gt;x&lt;/r&gt;</t>";
        QTest::newRow("a\"b, c") << "<t>a\"b, c</t>";
        QTest::newRow("_x0041_") << "<t>_x005F_x0041_</t>";
    }

    void textStaysTextInXlsx()
    {
        QFETCH(QString, stored);
        const QString path = m_folder.filePath("tables.xlsx");
        io::writeResultTables(pricedStudy(QTest::currentDataTag()), 0, path, {"plan"});
        VERIFY_CONTAINS(partOf(path, "xl/sharedStrings.xml"), stored);
        const QString cells = partOf(path, "xl/worksheets/sheet1.xml");
        VERIFY_CONTAINS(cells, "<c r=\"C2\" t=\"s\">");
        VERIFY_CONTAINS(cells, "<v>5000</v>");
        QVERIFY(!cells.contains("<f>"));
    }

    void aRefusalLeavesTheOldFile()
    {
        const QString path = m_folder.filePath("old.csv");
        io::writeFile(path, "old");
        QVERIFY_THROWS_EXCEPTION(InputError, io::writeResultTables(Study(), 0, path));
        QVERIFY_THROWS_EXCEPTION(InputError, io::writeResultTables(pricedStudy("2"), 0, path, {"nothing"}));
        QVERIFY_THROWS_EXCEPTION(InputError, io::writeResultTables(pricedStudy("2"), 0, path + ".txt"));
        QCOMPARE(io::readFile(path), "old");
    }
};

QTEST_GUILESS_MAIN(ResultTablesTest)
#include "result_tables_test.moc"
