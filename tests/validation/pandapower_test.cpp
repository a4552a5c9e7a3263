#include "core/io/feeder_import.h"
#include "core/io/files.h"
#include "core/powerflow/flow.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QTest>

#include <map>

using namespace feederplan;

namespace {

QJsonObject inside(const QJsonObject& wrapper)
{
    const QJsonValue object = wrapper["_object"];
    return object.isString()   ? QJsonDocument::fromJson(object.toString().toUtf8()).object()
           : object.isObject() ? object.toObject()
                               : wrapper;
}

/// A column of the results that pandapower stored, by index.
std::map<int, double> stored(const QString& path, const QString& table, const QString& column)
{
    QFile file(path);
    file.open(QIODevice::ReadOnly);
    const QJsonObject net = inside(QJsonDocument::fromJson(file.readAll()).object());
    const QJsonObject frame = inside(net[table].toObject());
    const auto position = frame["columns"].toArray().toVariantList().indexOf(column);
    std::map<int, double> values;
    for (int row = 0; row < frame["index"].toArray().size(); ++row) {
        values[frame["index"][row].toInt()] = frame["data"][row][position].toDouble();
    }
    return values;
}

QString fileNamed(const QString& name)
{
    return test::sharedFile("data/pandapower/" + name);
}

} // namespace

class PandapowerTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void givesTheStoredResults_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("results");
        QTest::newRow("33 buses, old") << "v1.6.1/case33bw.json"
                                       << "v1.6.1/case33bw.json";
        QTest::newRow("33 buses") << "v3.3.2/case33bw.json"
                                  << "v1.6.1/case33bw.json";
        QTest::newRow("Oberrhein") << "v3.3.2/mv_oberrhein.json"
                                   << "v3.3.2/mv_oberrhein.json";
        QTest::newRow("Oberrhein, old") << "v1.6.1/mv_oberrhein_substations.json"
                                        << "v1.6.1/mv_oberrhein_substations.json";
    }

    void givesTheStoredResults()
    {
        QFETCH(const QString, name);
        QFETCH(const QString, results);
        const powerflow::Flow flow = powerflow::solveFlow(io::readFeeder(fileNamed(name)).feeder);
        const auto expected = stored(fileNamed(results), "res_bus", "vm_pu");
        QCOMPARE(flow.buses.size(), expected.size());
        double worstPu = 0;
        auto bus = flow.buses.begin();
        for (const auto& [index, pu] : expected) {
            worstPu = std::max(worstPu, std::abs((bus++)->voltagePu - pu));
        }
        qInfo("voltages within %.1e pu", worstPu);
        QVERIFY(worstPu < 1e-5);
    }

    void namesWhatBecameOfEachElement()
    {
        const QString path = fileNamed("v3.3.2/example_2.14.11.json");
        const io::ImportedFeeder imported = io::readFeeder(path);
        for (const char* element :
             {"HV-MV-MV-Trafo", "XWard 1", "XWard 2", "Impedance", "controller 0", "Gas turbine"}) {
            QVERIFY2(imported.summary().contains(element), element);
        }
    }

    void givesTheStoredResultsOfTheOtherElements()
    {
        // Tap tables are left out, so the 0.4 kV transformer is given what its table holds for its tap: 3.5%.
        const QString path = fileNamed("v3.3.2/example_2.14.11.json");
        QString text = QString::fromUtf8(io::readFile(path));
        QCOMPARE(text.count("0.4,4.0,1.325"), 1);
        const powerflow::Flow flow =
            powerflow::solveFlow(io::readFeederText(text.replace("0.4,4.0,1.325", "0.4,3.5,1.325")).feeder);
        double worstPu = 0;
        auto bus = flow.buses.begin();
        for (const auto& [index, pu] : stored(path, "res_bus", "vm_pu")) {
            worstPu = std::max(worstPu, std::abs((bus++)->voltagePu - pu));
        }
        qInfo("voltages within %.1e pu", worstPu);
        QVERIFY(worstPu < 1e-5);
    }
};

QTEST_GUILESS_MAIN(PandapowerTest)
#include "pandapower_test.moc"
