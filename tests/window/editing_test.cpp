#include "core/io/study_file.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/window/workbench.h"
#include "ui/editors/rows.h"
#include "ui/theme/banner.h"

#include <QApplication>
#include <QClipboard>
#include <QDropEvent>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QTableView>
#include <QTest>
#include <QUndoStack>

using namespace feederplan;
using namespace feederplan::test;

namespace {

/// The receiving end of one line, in pu, from the quartic that has its exact solution.
double voltageBehind(double rOhm, double xOhm, double mw, double mvar)
{
    const double kv = 12.66;
    const double half = kv * kv / 2 - (rOhm * mw + xOhm * mvar);
    return std::sqrt(half + std::sqrt(half * half - (rOhm * rOhm + xOhm * xOhm) * (mw * mw + mvar * mvar))) / kv;
}

void editAtRandom(Workbench& bench, std::mt19937& random)
{
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    const auto anyPoint = [&] { return QPoint(30 + below(600), 30 + below(200)); };
    const auto anyBus = [&] {
        const auto& buses = bench.document.inputs().feeder.buses;
        const QPoint point = buses.empty() ? anyPoint() : bench.at(buses[below(count(buses))].name);
        return bench.canvas().rect().contains(point) ? point : anyPoint();
    };
    const auto dragWith = [&](const char* tool, const QPoint& from, const QPoint& to) {
        bench.press(tool);
        drag(bench.canvas(), from, to);
    };
    bench.canvas().setFocus();
    const int kind = below(12);
    const QPoint bus = anyBus();
    if (kind < 4) {
        dragWith(std::array{"B", "B", "L", "V"}.at(kind), bus, kind == 2 ? anyBus() : anyPoint());
    } else if (kind == 4) {
        dragWith("V", bus, bus);
        bench.press("Del");
    } else if (kind == 5) {
        dragWith("V", {2, 2}, anyPoint());
        bench.press("Ctrl+C");
        bench.press("Ctrl+V");
        bench.press("Ctrl+0");
    } else if (kind == 6) {
        bench.clickRow("palette", below(2) == 0 ? "Bank" : "Panels");
        click(bench.canvas(), bus);
    } else if (kind == 7) {
        bench.press(below(3) == 0 ? "Ctrl+D" : "F6");
        bench.press("Esc");
    } else if (kind == 8) {
        bench.press("Ctrl+Z");
    } else if (dragWith("V", bus, bus); bench.document.selection().buses.size() == 1) {
        const bool renames = kind == 9;
        bench.enter(renames ? "feeder.buses.name" : "feeder.buses.load_kw",
                    (renames ? "n" : "") + QString::number(below(300)));
    }
}

/// A study with a row in every list, and a type of every kind.
Study studyWithEverything()
{
    Study study = smallStudy();
    Inputs& inputs = study.base;
    for (const Section* list : sections()) {
        if (list->isList && list->rowCount(inputs) == 0) {
            ui::appendRow(inputs, *list);
        }
    }
    for (const DeviceKind kind : allDeviceKinds) {
        inputs.catalog.push_back({.name = kindKey(kind), .kind = kind});
        inputs.existing.push_back({kind, kindKey(kind), sitsOnLine(kind) ? "1-2" : "1", 1, 100, 100});
    }
    inputs.pinned = inputs.existing;
    return study;
}

/// Whether the keyboard has arrived where that field can be changed.
bool isReadyFor(const Section& section, int field)
{
    const QWidget* focus = QApplication::focusWidget();
    if (const auto* table = qobject_cast<const QTableView*>(focus)) {
        const QModelIndex cell = table->currentIndex();
        return table->isVisible() && cell.flags().testAnyFlags(Qt::ItemIsEditable | Qt::ItemIsUserCheckable) &&
               !table->isColumnHidden(cell.column()) &&
               table->model()
                   ->headerData(cell.column(), Qt::Horizontal)
                   .toString()
                   .startsWith(section.fields[field].label);
    }
    return focus != nullptr && focus->isVisible() && !focus->toolTip().isEmpty() &&
           focus->objectName() == section.path + '.' + section.fields[field].key;
}

} // namespace

class EditingTest : public QObject {
    Q_OBJECT

private slots:
    void init()
    {
        m_desktop = std::make_unique<PrivateDesktop>();
        m_bench = std::make_unique<Workbench>();
        m_bench->load(smallStudy());
    }

    void cleanup() { m_bench.reset(); }

    void showsTheNewVoltageAfterAnEdit()
    {
        Study study = smallStudy();
        study.base.feeder = oneLineFeeder(5, 3, 100, 400);
        m_bench->load(study);
        click(canvas(), m_bench->at("2"));
        m_bench->enter("feeder.buses.load_kw", "1000");
        const QString expected = QString::number(voltageBehind(5, 3, 1, 0.4), 'f', 3);
        QCOMPARE(canvas().scene().buses[1].value, expected);
        QCOMPARE(m_bench->find<QLabel>("reading1").text().left(6),
                 QString::number(voltageBehind(5, 3, 1, 0.4), 'f', 4));
    }

    void dropsADragThatIsInterrupted_data()
    {
        QTest::addColumn<QByteArray>("tool");
        QTest::addColumn<QByteArray>("keys");
        QTest::addColumn<int>("buses");
        for (const char* tool : {"V", "B", "L"}) {
            QTest::addRow("%s, undo", tool) << QByteArray(tool) << QByteArray("Ctrl+Z") << 6;
            QTest::addRow("%s, delete", tool) << QByteArray(tool) << QByteArray("Del") << 6;
            QTest::addRow("%s, escape", tool) << QByteArray(tool) << QByteArray("Esc") << 7;
        }
    }

    void dropsADragThatIsInterrupted()
    {
        QFETCH(QByteArray, tool);
        QFETCH(QByteArray, keys);
        QFETCH(int, buses);
        click(canvas(), m_bench->at("3"));
        m_bench->press("Ins");
        m_bench->press("Ctrl+0");
        m_bench->press(tool);
        const QPoint start = m_bench->at("7");
        hold(canvas(), start, start + QPoint(70, -40));
        QVERIFY(canvas().isDragging());
        m_bench->press(keys);
        QVERIFY(!canvas().isDragging());
        const Inputs interrupted = inputs();
        release(canvas(), start + QPoint(90, -40));
        QVERIFY(inputs() == interrupted);
        QCOMPARE(count(inputs().feeder.buses), buses);
    }

    void undoesAnySeriesOfEdits_data()
    {
        QTest::addColumn<int>("seed");
        for (int seed = 1; seed <= 4; ++seed) {
            QTest::addRow("seed %d", seed) << seed;
        }
    }

    void undoesAnySeriesOfEdits()
    {
        QFETCH(int, seed);
        std::mt19937 random(seed);
        const QString path = m_desktop->path("study.fplan");
        const QUndoStack& steps = m_bench->document.undoStack();
        const auto saved = [&] {
            m_bench->press("Ctrl+S");
            return contentsOf(path);
        };
        m_bench->onFileDialog(path);
        const QByteArray first = saved();
        for (int edit = 0; edit < 50; ++edit) {
            editAtRandom(*m_bench, random);
        }
        const int made = steps.index();
        QVERIFY(made >= 15);
        const QByteArray last = saved();
        QVERIFY(last != first);
        QVERIFY(io::readStudy(path).base == m_bench->document.study().base);
        canvas().setFocus();
        for (int step = 0; step < made; ++step) {
            m_bench->press("Ctrl+Z");
        }
        QCOMPARE(saved(), first);
        for (int step = 0; step < made; ++step) {
            m_bench->press("Ctrl+Shift+Z");
        }
        QCOMPARE(saved(), last);
    }

    void movesCopiesAndDeletesWhatABandSelects()
    {
        drag(canvas(), m_bench->at("5") - QPoint(30, 70), m_bench->at("6") + QPoint(30, 70));
        QVERIFY(m_bench->document.selection() == ui::Selection({{"5", "6"}, {"5-6"}}));
        const std::vector<QPointF> before = canvas().shape().places;
        const int down = qRound(43 * canvas().viewport().zoom);
        drag(canvas(), m_bench->at("5"), m_bench->at("5") + QPoint(0, down));
        QCOMPARE(canvas().shape().places[5], before[5] + QPointF(0, 40));
        QCOMPARE(canvas().shape().places[3], before[3]);
        m_bench->press("Ctrl+C");
        m_bench->press("Ctrl+V");
        QCOMPARE(inputs().feeder.lines.back().name, "7-8");
        QCOMPARE(inputs().feeder.loadKw(), 7 * 400);
        m_bench->press("Del");
        QCOMPARE(count(inputs().feeder.buses), 6);
        QCOMPARE(count(inputs().feeder.lines), 5);
    }

    void splitsALineWhereABusIsPutOnIt()
    {
        Study study = smallStudy();
        for (int bus = 0; bus < 6; ++bus) {
            study.base.feeder.buses[bus].x = 160 * bus;
            study.base.feeder.buses[bus].y = 0;
        }
        m_bench->load(study);
        const double lowestPu = m_bench->document.moment().flow.minVoltagePu;
        m_bench->click("busToolButton");
        click(m_bench->canvas(), (m_bench->at("2") + m_bench->at("3")) / 2);
        const Feeder& feeder = m_bench->document.inputs().feeder;
        QCOMPARE(feeder.lines.at(1).name, "2-7");
        QCOMPARE(feeder.lines.at(5).name, "7-3");
        QCOMPARE(feeder.lines[5].rOhm, 0.35);
        QVERIFY(m_bench->document.moment().flow.buses.at(6).energised);
        QVERIFY(std::abs(m_bench->document.moment().flow.minVoltagePu - lowestPu) < 1e-8);
    }

    void zoomsAtThePointer()
    {
        const QPoint point = m_bench->at("5");
        const double zoom = canvas().viewport().zoom;
        QWheelEvent wheel(point, canvas().mapToGlobal(point), {}, {0, 360}, {}, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(&canvas(), &wheel);
        QVERIFY(canvas().viewport().zoom > 1.5 * zoom);
        QVERIFY((m_bench->at("5") - point).manhattanLength() <= 2);
    }

    void takesADeviceDroppedOnABus()
    {
        QMimeData mime;
        mime.setData(ui::deviceTypeMime, "Bank");
        QDragEnterEvent enter(m_bench->at("4"), Qt::CopyAction, &mime, Qt::LeftButton, {});
        QDropEvent drop(m_bench->at("4"), Qt::CopyAction, &mime, Qt::LeftButton, {});
        QApplication::sendEvent(&canvas(), &enter);
        QApplication::sendEvent(&canvas(), &drop);
        QVERIFY(inputs().pinned == Plan({{DeviceKind::Capacitor, "Bank", "4", 1, 600}}));
        drag(canvas(), m_bench->badge(ui::Badge::Role::Pinned).first, m_bench->at("2"));
        m_bench->solve();
        QVERIFY(std::ranges::count(m_bench->document.result()->planned.plan,
                                   Device{DeviceKind::Capacitor, "Bank", "2", 1, 600}) == 1);
    }

    void deletesAClickedDeviceAndNotItsBus()
    {
        m_bench->clickRow("palette", "Panels");
        click(canvas(), m_bench->at("2"));
        m_bench->press("Esc");
        m_bench->solve();
        const auto [point, planned] = m_bench->badge(ui::Badge::Role::Planned);
        click(canvas(), point);
        m_bench->press("Del");
        QVERIFY(inputs().forbidden == std::vector<Ban>({{planned.type, planned.site}}));
        click(canvas(), m_bench->badge(ui::Badge::Role::Pinned).first);
        m_bench->press("Del");
        QVERIFY(inputs().pinned.empty());
        QCOMPARE(count(inputs().feeder.buses), 6);
    }

    void takesMoneyAsPeopleWriteIt()
    {
        m_bench->clickRow("pages", "Catalog");
        for (const auto& [text, value] :
             {std::pair{"500k", 5e5}, {"1.5 M$", 1.5e6}, {"$2,500", 2500}, {"30 000", 3e4}}) {
            m_bench->enter("catalog.cost_per_unit", text);
            QCOMPARE(inputs().catalog.front().costPerUnit, value);
        }
        m_bench->enter("catalog.unit_kvar", "5k");
        QCOMPARE(inputs().catalog.front().unitSize, 600);
    }

    void entersOneValueInEverySelectedBus()
    {
        click(canvas(), m_bench->at("2"));
        click(canvas(), m_bench->at("5"), Qt::ShiftModifier);
        type("75");
        m_bench->press("Return");
        QCOMPARE(inputs().feeder.loadKw(), 3 * 400 + 2 * 75);
    }

    void worksByKeyboardAlone()
    {
        m_bench->press("Ctrl+F");
        type("6");
        m_bench->press("Return");
        m_bench->press("Left");
        QCOMPARE(m_bench->document.selection().buses, QStringList{"5"});
        m_bench->press("Ins");
        type("123");
        // Solve takes what is still being typed.
        m_bench->solve();
        QCOMPARE(m_bench->document.result()->inputs->feeder.buses.back().loadKw, 123);
        QCOMPARE(inputs().feeder.lines.back().name, "5-7");
    }

    void selectsABusEverywhere()
    {
        click(canvas(), m_bench->at("4"));
        m_bench->clickRow("pages", "Feeder");
        QCOMPARE(m_bench->find<QTableView>("feeder.buses").currentIndex().row(), 3);
        m_bench->clickCell("feeder.buses", 1, 0);
        QCOMPARE(m_bench->find<QLabel>("inspectorTitle").text(), "Bus 2");
    }

    void refusesAValueAtItsFieldAndKeepsTheRest()
    {
        m_bench->clickRow("pages", "Economics");
        m_bench->enter("economics.interest_rate", "8%");
        m_bench->enter("economics.years", "0");
        m_bench->enter("economics.carbon_price_per_t", "30");
        QCOMPARE(inputs().economics.interestRate, 0.08);
        QCOMPARE(inputs().economics.years, 1);
        QCOMPARE(inputs().economics.carbonPricePerT, 30);
        const QString refusal = m_bench->find<QLabel>("economics.years.refusal").text();
        QVERIFY2(refusal.contains("from 1 to 100"), qPrintable(refusal));
    }

    void keepsTheGoodCellsOfAPaste()
    {
        m_bench->clickRow("pages", "Feeder");
        m_bench->clickCell("feeder.buses", 1, section("feeder.buses").fieldIndex("load_kw"));
        QApplication::clipboard()->setText("10\t11\r\nlots\t21\r\n30\t31\r\n");
        m_bench->press("Ctrl+V");
        const auto& buses = inputs().feeder.buses;
        QCOMPARE((QList{buses[1].loadKw, buses[2].loadKw, buses[2].loadKvar, buses[3].loadKw}),
                 (QList<double>{10, 400, 21, 30}));
        QVERIFY(m_bench->find<ui::Banner>("feeder.buses.refusal").message().startsWith("Row 3"));
        m_bench->press("Ctrl+Z");
        QVERIFY(inputs() == smallStudy().base);
    }

    void takesADecimalComma()
    {
        QLocale::setDefault(QLocale(QLocale::German));
        click(canvas(), m_bench->at("2"));
        m_bench->enter("feeder.buses.load_kw", "12,5");
        m_bench->enter("feeder.buses.load_kvar", "0.25");
        QCOMPARE(inputs().feeder.buses[1].loadKw, 12.5);
        QCOMPARE(m_bench->find<QLineEdit>("feeder.buses.load_kvar").text(), "0,25");
    }

    void keepsOddNamesAsText()
    {
        for (const QString name : {"=1+1", "<b>x</b>", "a\"b, c"}) {
            m_bench->clickRow("pages", "Diagram");
            click(canvas(), m_bench->at(inputs().feeder.buses[1].name));
            m_bench->enter("feeder.buses.name", name);
            QCOMPARE(inputs().feeder.lines[0].to, name);
            QCOMPARE(m_bench->find<QLabel>("inspectorTitle").textFormat(), Qt::PlainText);
            m_bench->clickRow("pages", "Feeder");
            m_bench->clickCell("feeder.buses", 1, 0);
            m_bench->press("Ctrl+C");
            QVERIFY(!QApplication::clipboard()->text().startsWith('='));
            m_bench->press("Ctrl+V");
            QCOMPARE(inputs().feeder.buses[1].name, name);
        }
    }

    void goesFromAProblemToItsPlace()
    {
        click(canvas(), (m_bench->at("5") + m_bench->at("6")) / 2);
        m_bench->press("Del");
        m_bench->press("F5");
        QVERIFY(!m_bench->window.queue().isBusy());
        m_bench->clickRow("problems", "6");
        QCOMPARE(m_bench->find<QTableView>("feeder.buses").currentIndex().row(), 5);
    }

    void reachesEveryField()
    {
        m_bench->load(studyWithEverything());
        for (const Section* section : sections()) {
            for (int field = 0; field < count(section->fields); ++field) {
                int row = 0;
                while (row < section->rowCount(inputs()) && !section->applies(inputs(), row, field)) {
                    ++row;
                }
                const QString& key = section->fields[field].key;
                emit m_bench->document.editorRequested(section->path, row, key);
                QCoreApplication::processEvents();
                QVERIFY2(isReadyFor(*section, field), qPrintable(section->path + '.' + key));
            }
        }
    }

    void carriesACatalogToAnotherStudy()
    {
        const Catalog catalog = inputs().catalog;
        const QString path = m_desktop->path("prices.fpcat");
        m_bench->clickRow("pages", "Catalog");
        m_bench->onFileDialog(path);
        m_bench->click("saveCatalog");
        m_bench->press("Ctrl+N");
        QVERIFY(inputs().catalog != catalog);
        m_bench->onFileDialog(path);
        m_bench->window.findChild<QAction*>("replaceCatalog")->trigger();
        QVERIFY(inputs().catalog == catalog);
    }

private:
    [[nodiscard]] const Inputs& inputs() const { return m_bench->document.inputs(); }
    [[nodiscard]] ui::DiagramCanvas& canvas() const { return m_bench->canvas(); }

    std::unique_ptr<PrivateDesktop> m_desktop;
    std::unique_ptr<Workbench> m_bench;
};

QTEST_MAIN(EditingTest)
#include "editing_test.moc"
