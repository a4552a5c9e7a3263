#include "core/io/series/profile_table.h"
#include "core/io/tables/catalog_table.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "tests/readers/reading.h"
#include "tests/support/feeders.h"

#include <QStringEncoder>

#include <xlsxwriter.h>

using namespace feederplan;

namespace {

const QString clean = "from,to,r_ohm,x_ohm,p_kw,q_kvar\n1,2,0.5,0.25,1250,60\n2,3,1.125,0.75,90,40\n";

Feeder read(const QString& text, io::ImportOptions options = {})
{
    options.kv = options.kv.value_or(10);
    return io::readFeederText(text, options).feeder;
}

void compareWithClean(const Feeder& feeder)
{
    QCOMPARE(count(feeder.buses), 3);
    QCOMPARE(count(feeder.lines), 2);
    QCOMPARE(feeder.sources.at(0).bus, "1");
    const Line& line = *std::ranges::find(feeder.lines, "3", &Line::to);
    COMPARE_NEAR(line.rOhm, 1.125, 1e-9);
    COMPARE_NEAR(line.xOhm, 0.75, 1e-9);
    COMPARE_NEAR(feeder.buses[1].loadKw, 1250, 1e-9);
    COMPARE_NEAR(feeder.loadKw(), 1340, 1e-9);
    COMPARE_NEAR(feeder.loadKvar(), 100, 1e-9);
    QCOMPARE(feeder.buses[2].nominalKv, 10);
}

io::ImportedCatalog catalogOf(const QByteArray& text)
{
    return io::catalogFromTables(io::readTables(text, "prices.csv"));
}

} // namespace

class TablesTest : public QObject {
    Q_OBJECT

private slots:
    void readsOrdinaryTablesLikeCleanOnes_data()
    {
        QTest::addColumn<QString>("text");
        const auto add = [](const char* name, const QString& text) { QTest::newRow(name) << text; };
        add("clean", clean);
        add("German", "Von;Nach;R [Ω];X [Ω];P [kW];Q [kvar]\n1;2;0,5;0,25;1.250;60\n2;3;1,125;0,75;90;40\n");
        add("quoted decimal commas",
            "from,to,r_ohm,x_ohm,p_kw,q_kvar\n1,2,\"0,5\",\"0,25\",1250,60\n2,3,\"1,125\",\"0,75\",90,40\n");
        add("thousands",
            "from\tto\tr_ohm\tx_ohm\tp_kw\tq_kvar\n1\t2\t0.5\t0.25\t1,250\t60\n2\t3\t1.125\t0.75\t90\t40\n");
        add("blanks", "from to   r_ohm x_ohm p_kw q_kvar\n 1   2   0.5  0.25 1250 60\n 2 3 1.125 0.75 90 40\n");
        add("title and footer",
            "Feeder North, 2024\n\n,,,\n" + clean + "\nTotal,,,,1340,100\nSource: our survey, 1999\n");
        add("units below", "Sending bus,Receiving "
                           "bus,R,X,P,Q\n,,(ohm),(ohm),(MW),(MVAr)\n1,2,.5,.25,1.25,.06\n2,3,1.125,.75,.09,.04\n");
        add("newest first", "to,from,q_kvar,p_kw,x_ohm,r_ohm\n3,2,40,90,0.75,1.125\n2.0,1.0,60,1250,0.25,0.5\n");
        add("by length", "From Bus,To Bus,Length (m),R (ohm/km),X "
                         "(ohm/km),kW,kVAr\n1,2,500,1,0.5,1250,60\n2,3,1500,0.75,0.5,90,40\n");
        add("per unit", "Base 10 MVA\nfrom,to,r (p.u.),x (p.u.),P (pu),Q "
                        "(pu)\n1,2,0.05,0.025,0.125,0.006\n2,3,0.1125,0.075,0.009,0.004\n");
        add("buses above lines",
            "bus,p_kw,q_kvar\n1,,\n2,1250,60\n3,90,40\n\nLines\nfrom,to,r_ohm,x_ohm\n1,2,0.5,0.25\n2,3,1.125,0.75\n");
        add("side by side",
            "bus,p_kw,q_kvar,,from,to,r_ohm,x_ohm\n1,0,0,,1,2,0.5,0.25\n2,1250,60,,2,3,1.125,0.75\n3,90,40\n");
        add("parents", "node,parent,r_ohm,x_ohm,p_kw,q_kvar\n1,,,,0,0\n2,1,0.5,0.25,1250,60\n3,2,1.125,0.75,90,40\n");
        add("repeated headings", "from,to,r_ohm,x_ohm,p_kw,q_kvar\n1,2,0.5,0.25,1250,60\nfrom,to,r_ohm,x_ohm,p_kw,q_"
                                 "kvar\n2,3,1.125,0.75,90,40");
        add("Excel's hint", "sep=,\r\n" + clean);
    }

    void readsOrdinaryTablesLikeCleanOnes()
    {
        QFETCH(const QString, text);
        compareWithClean(read(text));
    }

    void readsEveryEncoding()
    {
        test::Folder folder;
        const QString text = QString(clean).replace("\n1,", "\nSüd €,").replace('\n', "\r\n");
        for (const char* name : {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"}) {
            for (const auto flag : {QStringConverter::Flag::Default, QStringConverter::Flag::WriteBom}) {
                const QByteArray bytes =
                    QStringEncoder(name, name[0] == 'w' ? QStringConverter::Flag::Default : flag)(text);
                QCOMPARE(io::readFeeder(folder.write("a.csv", bytes), {.kv = 10}).feeder.sources[0].bus, "Süd €");
            }
        }
        const QByteArray stray = text.toUtf8() + "Drawn at 20 \xB0\n";
        QCOMPARE(io::readFeeder(folder.write("a.csv", stray), {.kv = 10}).feeder.sources[0].bus, "Süd €");
    }

    void readsAWorkbook()
    {
        test::Folder folder;
        lxw_workbook* book = workbook_new(qPrintable(folder.path("a.xlsx")));
        const auto addSheet = [&](const char* name, const QStringList& rows) {
            lxw_worksheet* sheet = workbook_add_worksheet(book, name);
            for (int row = 0; row < rows.size(); ++row) {
                const QStringList cells = rows[row].split(u',');
                for (int column = 0; column < cells.size(); ++column) {
                    bool number = false;
                    const double value = cells[column].toDouble(&number);
                    number ? worksheet_write_number(sheet, row + 2, column + 1, value, nullptr)
                           : worksheet_write_string(sheet, row + 2, column + 1, qPrintable(cells[column]), nullptr);
                }
            }
        };
        addSheet("Notes", {"Surveyed in spring"});
        addSheet("Buses", {"Bus,Base kV,P (kW),Q (kvar),Type", "1,10,0,0,slack", "2,10,1250,60,", "3,10,90,40,"});
        addSheet("Lines", {"From,To,R (ohm),X (ohm)", "1,2,0.5,0.25", "2,3,1.125,0.75"});
        workbook_close(book);
        compareWithClean(io::readFeeder(folder.path("a.xlsx")).feeder);
        VERIFY_REFUSED(io::readFeeder(folder.write("cut.xlsx", io::readFile(folder.path("a.xlsx")).left(2000))),
                       "damaged");

        // The sizes that the archive's directory states are checked before anything is unpacked.
        QByteArray huge = io::readFile(folder.path("a.xlsx"));
        for (qsizetype at = 0; (at = huge.indexOf("PK\x01\x02", at + 1)) > 0;) {
            huge[at + 27] = 0x7F;
        }
        VERIFY_REFUSED(io::readFeeder(folder.write("huge.xlsx", huge)), "400 MB");
    }

    void tellsTheNumbersOfASheetFromItsText()
    {
        test::Folder folder;
        const auto loadWith = [&](const char* typed) {
            lxw_workbook* book = workbook_new(qPrintable(folder.path("a.xlsx")));
            lxw_worksheet* sheet = workbook_add_worksheet(book, nullptr);
            worksheet_write_string(sheet, 0, 0, "load", nullptr);
            worksheet_write_number(sheet, 1, 0, 1.125, nullptr);
            worksheet_write_string(sheet, 2, 0, typed, nullptr);
            workbook_close(book);
            return io::SeriesFile(folder.path("a.xlsx"), {.stepMinutes = 60}).series({});
        };
        QCOMPARE(loadWith("0,5").values, (std::vector{1.125, 0.5}));
        VERIFY_CONTAINS(loadWith("1.250").notes.join(u' '), "\"1.250\" and its like are read as 1.25");
    }

    void quotesASkippedRowByItsFirstCell()
    {
        VERIFY_CONTAINS(io::readFeederText(clean + "Total,,,,1340,100\n", {.kv = 10}).summary(),
                        "\"Total\" (The clipboard, line 4)");
    }

    void pointsOutANameThatIsSpeltTwice()
    {
        const QString text = "from,to,r_ohm,x_ohm\nGrid,OLD MILL,1,1\nOld Mill,Farm,1,1\n";
        VERIFY_CONTAINS(io::readFeederText(text, {.kv = 10}).summary(), "\"OLD MILL\" and \"Old Mill\"");
    }

    void findsTheOtherTable()
    {
        test::Folder folder;
        folder.write("North Buses.csv", "bus,p_kw,q_kvar\n2,1250,60\n3,90,40\n");
        folder.write("North Lines.csv", "from,to,r_ohm,x_ohm\n1,2,0.5,0.25\n2,3,1.125,0.75\n");
        for (const char* name : {"North Buses.csv", "North Lines.csv"}) {
            const io::ImportedFeeder imported = io::readFeeder(folder.path(name), {.kv = 10});
            compareWithClean(imported.feeder);
            VERIFY_CONTAINS(imported.summary(), "in the same folder");
        }
    }

    void readsStatesAndRatings()
    {
        const Feeder feeder =
            read("from,to,r_ohm,x_ohm,status,rating_a\n1,2,1,1,closed,100\n2,3,1,1,1,0\n1,3,1,1,N.O.,99999\n");
        QVERIFY(feeder.lines[0].closed && feeder.lines[1].closed && !feeder.lines[2].closed);
        COMPARE_NEAR(*feeder.lines[0].ratingKva, 1732.05, 0.01);
        QVERIFY(!feeder.lines[1].ratingKva && !feeder.lines[2].ratingKva);
        QVERIFY(!read(clean + "Tie lines\n1,3,2,2\n").lines[2].closed);
    }

    void keepsNamesAsText()
    {
        const Feeder feeder = read("from,to,r_ohm,x_ohm,p_kw\n=1+1,<b>x</b>,1,1,10\n<b>x</b>,\"a\"\"b, c\",1,1,10\n");
        QCOMPARE(feeder.buses[0].name + feeder.buses[1].name + feeder.buses[2].name, "=1+1<b>x</b>a\"b, c");
    }

    void asksWhereItWouldHaveToGuess()
    {
        VERIFY_REFUSED(io::readFeederText(clean), "does not give the nominal voltage");
        VERIFY_REFUSED(read("from,to,r_pu,x_pu\n1,2,0.1,0.1\n"), "base power");
        VERIFY_REFUSED(read("from,to,r,x,p,q\n1,2,1,1,0.1,0.06\n"), "may not be in kW");
        VERIFY_REFUSED(read("from,to,r_ohm,x_ohm,p_kw,load (kW)\n1,2,1,1,5,6\n"), "both");
        VERIFY_REFUSED(read("from,to,r_ohm,x_ohm,winter kW\n1,2,1,1,5\n"), "is the load");
        VERIFY_REFUSED(read("from,to,r_ohm_per_km,x_ohm_per_km,length\n1,2,1,1,500\n"), "length with its unit");
        const QString doubtful = "from\tto\tr_ohm\tx_ohm\n1\t2\t1,125\t2\n";
        VERIFY_REFUSED(read(doubtful), "decimal mark");
        QCOMPARE(read(doubtful, {.decimalMark = u','}).lines[0].rOhm, 1.125);
        const QString bare = clean.section(u'\n', 1);
        VERIFY_REFUSED(read(bare), "no headings");
        compareWithClean(read(
            bare,
            {.columns = {{"1", "from"}, {"2", "to"}, {"3", "r_ohm"}, {"4", "x_ohm"}, {"5", "p_kw"}, {"6", "q_kvar"}}}));
    }

    void namesThePlaceOfAFault()
    {
        VERIFY_REFUSED(read(clean + "3,4,0.5x,1,0,0\n"), "line 4, column \"r_ohm\": \"0.5x\" is not a number");
        VERIFY_REFUSED(read(clean + "3,4\n"), "line 4: the line from 3 to 4 has no resistance");
        VERIFY_REFUSED(read(clean + "3,4,0,5,0,25,10,5\n"), "line 4: there are more values");
        VERIFY_REFUSED(read(clean + "3,\"4,1,1,0,0\n"), "line 4: a quote opens");
        VERIFY_REFUSED(read(clean + "3,4,1,1,1e999,0\n"), "not a number");
        VERIFY_REFUSED(read(" \n"), "is empty");
        VERIFY_REFUSED(read(QString(20'000, u',') + "x"), "16384 columns");
    }

    void swapsTheNetworkAndKeepsTheRest()
    {
        Inputs inputs;
        inputs.feeder = read(clean + "3,4,1,1,10,5\n");
        inputs.feeder.sources[0].voltagePu = 1.03;
        inputs.feeder.sources[0].ratingKva = 5000;
        inputs.catalog = {
            {.name = "anywhere"}, {.name = "some", .candidates = {"3", "4"}}, {.name = "gone", .candidates = {"4"}}};
        inputs.existing = {{.type = "anywhere", .site = "4", .size = 100}};
        test::Folder folder;
        const QStringList notes =
            io::swapFeeder(inputs, io::readFeederFor(inputs.feeder, folder.write("a.csv", clean.toUtf8())));
        compareWithClean(inputs.feeder);
        QCOMPARE(inputs.feeder.sources[0].voltagePu, 1.03);
        QCOMPARE(inputs.feeder.sources[0].ratingKva, 5000);
        QVERIFY(inputs.catalog[0].candidates.isEmpty() && inputs.catalog[0].enabled);
        QCOMPARE(inputs.catalog[1].candidates, QStringList{"3"});
        QVERIFY(!inputs.catalog[2].enabled);
        QVERIFY(inputs.existing.empty());
        VERIFY_CONTAINS(notes.join(u' '), "anywhere at 4");
    }

    void readsPriceLists()
    {
        const Catalog banks = catalogOf("kvar,usd_per_kvar_year\n150,0.5\n300,0.35\n").types;
        QCOMPARE(banks[1].kind, DeviceKind::Capacitor);
        QCOMPARE(banks[1].unitSize, 300);
        COMPARE_NEAR(banks[1].upkeepPerUnitYear, 105, 1e-9);
        const io::ImportedCatalog mixed = catalogOf(
            "Offer 12\nName;Type;Size (kW);Energy (kWh);Price (€/kW);Price (€/kWh);Charge efficiency;Lifetime;Colour\n"
            "Roof;Solar;50;;1.200;;;25;blue\nBox;Battery;100;200;150;250,5;90%;12;grey\n");
        QCOMPARE(mixed.types[0].costPerUnit, 60000);
        QCOMPARE(mixed.types[0].lifetimeYears, 25);
        const StorageTraits& box = mixed.types[1].storage;
        QCOMPARE(box.costPerKw, 150);
        QCOMPARE(box.costPerKwh, 250.5);
        QCOMPARE(box.durationHours, 2);
        COMPARE_NEAR(box.chargeEfficiency, 0.9, 1e-12);
        VERIFY_CONTAINS(mixed.leftOut.join(u' '), "Colour");
        QCOMPARE(catalogOf("name,kind,unit_kva,cost_per_unit\nG,generator,250,9000\n").types[0].costPerUnit, 9000);
        VERIFY_REFUSED(catalogOf("name,kind,unit_kw\nA,pv,-5\n"), "line 2: unit_kw must be");
        VERIFY_REFUSED(catalogOf("kvar,usd_per_kvar_year\n,0.5\n"), "line 2: the size");
        VERIFY_REFUSED(catalogOf("name,unit_kw\nA,5\n"), "the kind must be");
    }

    void readsAPriceListHoweverItIsSaved()
    {
        const QString text = "name,kind,unit_kw,cost_per_unit,lifetime_years\nDach "
                             "Süd,pv,12.5,15000.25,25\nTurbine,wind,800,1200000,20\n";
        const Catalog expected{{.name = "Dach Süd", .unitSize = 12.5, .costPerUnit = 15000.25, .lifetimeYears = 25},
                               {.name = "Turbine", .kind = DeviceKind::Wind, .unitSize = 800, .costPerUnit = 1200000}};
        const QString german = QString(text).replace(u',', u';').replace(u'.', u',').replace("1200000", "1.200.000 €");
        const QString labelled = "Prices, 2025\n\nName,Kind,Unit size (kW),Price,Lifetime (years)\n" +
                                 text.section(u'\n', 1) + "Total,,,1215000.25\n";
        for (const QByteArray& bytes :
             {text.toUtf8(), labelled.toUtf8(), QByteArray(QStringEncoder("windows-1252")(german)),
              QByteArray(QStringEncoder(QStringConverter::Utf16LE)(QString(text).replace(u',', u'\t')))}) {
            QVERIFY(catalogOf(bytes).types == expected);
        }
    }

    void convertsTheUnitsOfProfiles()
    {
        const auto dayOf = [](const QString& heading) {
            const auto file = io::SeriesFile::fromText("load," + heading + QString("\n1,0.5").repeated(24), "day.csv");
            return io::daysFromSeries(file, io::guessProfileColumns(file), {}).days.at(0);
        };
        for (const char* heading : {"Price (GBP/kWh)", "price_per_kwh", "Price PHP/kWh"}) {
            QCOMPARE(dayOf(heading).pricePerMwh.at(0), 500);
        }
        for (const char* heading :
             {"Price (p/kWh)", "Price (¢/kWh)", "price_ct_kwh", "Price in pence per kWh", "Price [øre/kWh]"}) {
            QCOMPARE(dayOf(heading).pricePerMwh.at(0), 5);
        }
        QCOMPARE(dayOf("Solar (kW/m²)").pv.at(0), 0.5);
        QCOMPARE(dayOf("Solar (Wh/m²)").pv.at(0), 0.0005);
        VERIFY_REFUSED(dayOf("Wind (km/h)"), "is a wind speed");
    }

    void readsDays()
    {
        QString text = "season,hour,load_mw,Price (EUR/kWh),times_per_year\n";
        for (int step = 0; step < 48; ++step) {
            text += QString("%1,%2,%3,0.25,%4\n")
                        .arg(step < 24 ? "Winter" : "Summer")
                        .arg(step % 24)
                        .arg(step < 24 ? 2 : 1)
                        .arg(step < 24 ? 165 : 200);
        }
        const auto file = io::SeriesFile::fromText(text, "days.csv");
        const Profiles present{.origin = "Made up.", .days = {{.load = {1, 1}, .pv = {0, 0.5}}}};
        const io::ImportedDays imported = io::daysFromSeries(file, io::guessProfileColumns(file), present);
        QCOMPARE(imported.origin, "days.csv. For PV: Made up.");
        const std::vector<Day>& days = imported.days;
        QCOMPARE(count(days), 2);
        QCOMPARE(days[1].name, "Summer");
        QCOMPARE(days[1].timesPerYear, 200);
        QCOMPARE(days[1].load, std::vector(24, 0.5));
        QCOMPARE(days[1].pricePerMwh, std::vector(24, 250.0));
        QCOMPARE(days[0].pv[11], 0);
        QCOMPARE(days[0].pv[12], 0.5);
    }
};

QTEST_GUILESS_MAIN(TablesTest)
#include "tables_test.moc"
