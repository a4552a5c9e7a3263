#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "ui/diagram/geometry.h"
#include "ui/diagram/layout.h"

#include <QTest>

using namespace feederplan;

namespace {

/// A synthetic tree in which each bus hangs on one of the last `span` before it: long for few, bushy for many.
Feeder randomTree(int buses, int span, std::mt19937& random)
{
    Feeder feeder;
    feeder.buses.push_back({"0"});
    feeder.sources.push_back({"Substation", "0"});
    for (int bus = 1; bus < buses; ++bus) {
        const int back = random() % 3 == 0 ? static_cast<int>(random() % std::min(span, bus)) : 0;
        const QString name = QString::number(bus);
        feeder.buses.push_back({name});
        feeder.lines.push_back({.name = name, .from = QString::number(bus - 1 - back), .to = name});
    }
    return feeder;
}

bool touch(const QLineF& a, const QLineF& b)
{
    const auto box = [](const QLineF& run) {
        return QRectF(run.p1(), run.p2()).normalized().adjusted(-0.1, -0.1, 0.1, 0.1);
    };
    return box(a).intersects(box(b));
}

/// The first place where a line meets a foreign bar, or a line that it shares no bus with.
QString firstCollision(const ui::Geometry& shape)
{
    std::vector<std::pair<int, QLineF>> runs;
    for (int line = 0; line < count(shape.routes); ++line) {
        for (int end = 1; end < shape.routes[line].size(); ++end) {
            runs.emplace_back(line, QLineF(shape.routes[line][end - 1], shape.routes[line][end]));
        }
    }
    for (const auto& [line, run] : runs) {
        const auto& ends = shape.topology.ends[line];
        if (run.dx() != 0 && run.dy() != 0) {
            return QString("Line %1 is slanted").arg(line);
        }
        for (int bus = 0; bus < count(shape.places); ++bus) {
            if (bus != ends.from && bus != ends.to && touch(run, shape.barLine(bus))) {
                return QString("Line %1 meets bus %2").arg(line).arg(bus);
            }
        }
        for (const auto& [other, otherRun] : runs) {
            const auto& far = shape.topology.ends[other];
            if (far.from != ends.from && far.from != ends.to && far.to != ends.from && touch(run, otherRun)) {
                return QString("Line %1 meets line %2").arg(line).arg(other);
            }
        }
    }
    return {};
}

} // namespace

class LayoutTest : public QObject {
    Q_OBJECT

private slots:
    void drawsATreeWithoutCrossingsInTheShapeOfAScreen_data()
    {
        QTest::addColumn<int>("buses");
        QTest::addColumn<int>("span");
        for (const int buses : {2, 33, 136, 533}) {
            for (const int span : {8, 60, 1000}) {
                QTest::addRow("%d buses, span %d", buses, span) << buses << span;
            }
        }
    }

    void drawsATreeWithoutCrossingsInTheShapeOfAScreen()
    {
        QFETCH(int, buses);
        QFETCH(int, span);
        std::mt19937 random(buses + span);
        const ui::Geometry shape(randomTree(buses, span, random));
        QCOMPARE(firstCollision(shape), QString());
        QVERIFY(buses < 100 || shape.bounds().width() > 1.5 * shape.bounds().height());
    }

    void leavesRoomForLongNames()
    {
        Feeder feeder;
        feeder.buses = {{"Hillside SS"}, {"Pump house"}};
        feeder.lines.push_back({.name = "Line", .from = "Hillside SS", .to = "Pump house"});
        QVERIFY(ui::Geometry(feeder).bounds().width() >= 100);
    }

    void keepsTheTrunkStraight()
    {
        Feeder feeder = test::oneLineFeeder(1, 1, 0, 0);
        for (const auto& [from, to] : {std::pair{"2", "spur"}, {"2", "3"}, {"3", "4"}}) {
            feeder.buses.push_back({to});
            feeder.lines.push_back({.name = to, .from = from, .to = to});
        }
        const std::vector<QPointF> expected{{0, 0}, {60, 0}, {120, 100}, {120, 0}, {180, 0}};
        QCOMPARE(ui::Geometry(feeder).places, expected);
    }
};

QTEST_GUILESS_MAIN(LayoutTest)
#include "layout_test.moc"
