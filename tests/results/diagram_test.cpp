#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "ui/diagram/painting.h"

#include <QImage>
#include <QPainter>
#include <QTest>

using namespace feederplan;
using namespace feederplan::ui;

namespace {

/// A synthetic feeder with ties and a plan, some of whose devices share a bus.
struct Drawing {
    Drawing(int buses, int devices, unsigned seed)
    {
        std::mt19937 random(seed);
        inputs.feeder = test::randomFeeder(buses, random);
        const auto anyBus = [&] { return inputs.feeder.buses[random() % buses].name; };
        for (int tie = 0; tie < buses / 8; ++tie) {
            inputs.feeder.lines.push_back(
                {.name = QString("tie %1").arg(tie), .from = anyBus(), .to = anyBus(), .closed = false});
        }
        std::erase_if(inputs.feeder.lines, [](const Line& line) { return line.from == line.to; });
        moment = liveMoment(inputs, {}, 0, {});
        for (int device = 0; device < devices; ++device) {
            const QString site = device % 4 == 3 ? moment.plan.back().site : anyBus();
            moment.plan.push_back({DeviceKind::Pv, "Panel", site, 1, 100.0 * (device + 1)});
        }
        geometry = Geometry(inputs.feeder);
    }

    [[nodiscard]] Scene scene(Colouring colouring, const Overlay* overlay = nullptr,
                              const powerflow::Flow* counterpart = nullptr) const
    {
        return buildScene(inputs, geometry.topology, moment, colouring, overlay, Colours::paper(), counterpart);
    }

    Lettering paint(const QSize& size, Colouring colouring, double closer = 1)
    {
        viewport.area = QRectF({}, size);
        viewport.fit(geometry.bounds());
        viewport.zoom *= closer;
        viewport.centreOn(geometry.bounds().center());
        QImage image(size, QImage::Format_RGB32);
        QPainter painter(&image);
        return paintDiagram(painter, {geometry, scene(colouring), viewport, {}});
    }

    Inputs inputs;
    Moment moment;
    Geometry geometry;
    Viewport viewport;
};

// The diagram's room in windows of 1366x768 and 1920x1080.
constexpr std::array rooms{QSize(909, 320), QSize(1460, 500)};

QString firstOverlap(const Lettering& lettering, const QRectF& area)
{
    std::vector<std::pair<QString, QRectF>> boxes;
    for (const Lettering::Label& label : lettering.labels) {
        boxes.emplace_back(label.text, label.box);
    }
    for (const QRectF& box : lettering.badgeBoxes) {
        if (!box.isEmpty()) {
            boxes.emplace_back("A badge", box);
        }
    }
    for (int index = 0; index < count(boxes); ++index) {
        if (!area.contains(boxes[index].second)) {
            return boxes[index].first + " is clipped";
        }
        for (int other = 0; other < index; ++other) {
            if (boxes[index].second.intersects(boxes[other].second)) {
                return boxes[index].first + " overlaps " + boxes[other].first;
            }
        }
    }
    return {};
}

} // namespace

class DiagramTest : public QObject {
    Q_OBJECT

private slots:
    void noLabelOrBadgeOverlapsAnotherOrIsClipped_data()
    {
        QTest::addColumn<int>("buses");
        QTest::addColumn<int>("devices");
        for (const auto& [buses, devices] : {std::pair(33, 24), {136, 12}, {136, 60}, {533, 12}}) {
            QTest::addRow("%d buses, %d devices", buses, devices) << buses << devices;
        }
    }

    void noLabelOrBadgeOverlapsAnotherOrIsClipped()
    {
        QFETCH(int, buses);
        QFETCH(int, devices);
        for (const unsigned seed : {1, 2, 3}) {
            Drawing drawing(buses, devices, seed);
            for (const QSize& room : rooms) {
                for (const double closer : {1.0, 1.7, 3.0}) {
                    for (const Colouring colouring : {Colouring::Voltage, Colouring::Loss}) {
                        const Lettering lettering = drawing.paint(room, colouring, closer);
                        QVERIFY(closer > 1 || !lettering.labels.empty());
                        QVERIFY(closer > 1 || std::ranges::none_of(lettering.badgeBoxes, &QRectF::isEmpty));
                        QCOMPARE(firstOverlap(lettering, drawing.viewport.area), QString());
                    }
                }
            }
        }
    }

    void aPlanHidesNoNameOrVoltageWhereThereIsRoom()
    {
        for (const unsigned seed : {1, 2, 3}) {
            const auto bare = Drawing(33, 0, seed).paint({1460, 900}, Colouring::Voltage).labels.size();
            QVERIFY(bare > 60);
            QCOMPARE(Drawing(33, 12, seed).paint({1460, 900}, Colouring::Voltage).labels.size(), bare);
        }
    }

    void everyBadgeIsOnALeaderFromItsOwnBus()
    {
        Drawing drawing(136, 12, 1);
        const Lettering lettering = drawing.paint(rooms[0], Colouring::Voltage);
        const Scene scene = drawing.scene(Colouring::Voltage);
        QCOMPARE(count(scene.badges), 12);
        for (int badge = 0; badge < count(scene.badges); ++badge) {
            const QLineF bar = drawing.viewport.toView(drawing.geometry.barLine(scene.badges[badge].bus));
            QVERIFY(std::ranges::any_of(lettering.leaders, [&](const Lettering::Leader& leader) {
                const QRectF end = QRectF(leader.path[1], leader.path[2]).normalized().adjusted(-1, 0, 1, 0);
                return (leader.path[0] == bar.p1() || leader.path[0] == bar.p2()) &&
                       end.intersects(lettering.badgeBoxes[badge]);
            }));
        }
    }

    void beforeAndAfterShareTheScaleOfLosses()
    {
        const Drawing drawing(33, 0, 1);
        powerflow::Flow heavier = drawing.moment.flow;
        heavier.lines[0].lossKw = 750;
        QCOMPARE(drawing.scene(Colouring::Loss, nullptr, &heavier).legend.high, "750");
        QVERIFY(drawing.scene(Colouring::Loss).legend.high != "750");
    }

    void voltageColoursSpanTheLimits()
    {
        Drawing drawing(33, 0, 1);
        drawing.inputs.limits.minVoltagePu = 0.9;
        drawing.inputs.limits.maxVoltagePu = 1.06;
        const std::array voltages{0.9, 0.92, 1.02, 1.04, 1.06};
        for (std::size_t bus = 0; bus < voltages.size(); ++bus) {
            drawing.moment.flow.buses[bus].voltagePu = voltages.at(bus);
        }
        const Scene scene = drawing.scene(Colouring::Voltage);
        QCOMPARE(scene.legend.high, "1.06");
        for (std::size_t bus = 1; bus < voltages.size(); ++bus) {
            QVERIFY(scene.buses[bus].colour != scene.buses[bus - 1].colour);
        }
    }

    void oneValueEverywhereHasNoScale()
    {
        Overlay overlay;
        overlay.title = "Room";
        overlay.busValues = {{"1", 0}, {"2", 0}};
        const Legend legend = Drawing(33, 0, 1).scene(Colouring::None, &overlay).legend;
        QCOMPARE(legend.title, QString());
        QCOMPARE(legend.entries.front().label, "Room: 0 everywhere");
    }
};

QTEST_MAIN(DiagramTest)
#include "diagram_test.moc"
