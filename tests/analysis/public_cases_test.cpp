#include "core/analysis/reconfiguration.h"
#include "core/io/feeder_import.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QTest>

using namespace feederplan;

class PublicCasesTest : public QObject {
    Q_OBJECT

private slots:
    /// The best known configurations, as rows of each case, with MATPOWER's loss for them.
    void leastLoss_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<double>("lossKw");
        QTest::addColumn<QList<int>>("rows");
        QTest::newRow("33") << "case33bw" << 139.5513 << QList{7, 9, 14, 32, 37};
        QTest::newRow("136") << "case136ma" << 280.1932 << QList{7,   35,  51,  90,  96,  106, 118, 126, 135, 137, 138,
                                                                 141, 142, 144, 145, 146, 147, 148, 150, 151, 155};
    }

    void leastLoss()
    {
        SKIP_WITHOUT_SHARED();
        QFETCH(QString, name);
        QFETCH(double, lossKw);
        QFETCH(QList<int>, rows);
        const Feeder feeder = io::readFeeder(test::sharedFile("data/matpower/" + name + ".m")).feeder;
        const analysis::Reconfiguration found = analysis::reconfigure(feeder);
        COMPARE_NEAR(found.after.lossKw, lossKw, 1e-4);
        QList<int> open;
        for (const int line : found.open) {
            open << line + 1;
        }
        QCOMPARE(open, rows);
    }
};

QTEST_GUILESS_MAIN(PublicCasesTest)
#include "public_cases_test.moc"
