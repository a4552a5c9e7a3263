// How quickly the real window answers. Each figure runs from the input event until the window is painted again.
//
//   feederplan-window-bench [STUDY...]     Solves these, or else pv-storage-135bus, while watching for stalls.

#include "core/io/defaults.h"
#include "core/io/study_file.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"
#include "tests/window/workbench.h"

#include <QApplication>
#include <QElapsedTimer>
#include <QTest>
#include <QWheelEvent>

#include <cstdio>

using namespace feederplan;
using namespace feederplan::test;

namespace {

constexpr int buses = 2000;
constexpr double frameMs = 1000.0 / 30;
constexpr double answerMs = 100;

/// Prints one row, and returns whether the 95th percentile, or with `byWorst` the worst, meets the target.
bool report(const QString& name, std::vector<double> times, double targetMs, bool byWorst = false)
{
    std::ranges::sort(times);
    const double high = times[times.size() * 95 / 100];
    const bool met = (byWorst ? times.back() : high) <= targetMs;
    std::printf("%-44s %8.1f %8.1f %8.1f %8.1f  %s\n", qPrintable(name), times[times.size() / 2], high, times.back(),
                targetMs, met ? "met" : "MISSED");
    std::fflush(stdout);
    return met;
}

class PaintCounter : public QObject {
public:
    bool eventFilter(QObject* /*watched*/, QEvent* event) override
    {
        paints += event->type() == QEvent::Paint ? 1 : 0;
        return false;
    }

    int paints = 0;
};

/// Only turns that painted the diagram count, since a small move may snap to the same place.
std::vector<double> timeEach(QWidget& canvas, int times, const std::function<void(int)>& act)
{
    PaintCounter counter;
    canvas.installEventFilter(&counter);
    std::vector<double> taken;
    for (int turn = 0; turn < times; ++turn) {
        QElapsedTimer clock;
        clock.start();
        act(turn);
        QApplication::processEvents();
        QApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
        if (std::exchange(counter.paints, 0) > 0) {
            taken.push_back(static_cast<double>(clock.nsecsElapsed()) / 1e6);
        }
    }
    if (2 * std::ssize(taken) < times) {
        throw std::runtime_error("The diagram was not painted");
    }
    return taken;
}

std::vector<double> timeDrag(Workbench& bench, const char* tool, const QPoint& start)
{
    bench.press(tool);
    hold(bench.canvas(), start, start + QPoint(12, 12));
    if (!bench.canvas().isDragging()) {
        throw std::runtime_error("No drag began");
    }
    const QPoint origin = bench.canvas().mapTo(&bench.window, start);
    auto times = timeEach(bench.canvas(), 100, [&](int turn) {
        QTest::mouseMove(bench.window.windowHandle(),
                         origin + QPoint(qRound(90 * std::sin(turn * 0.6)), qRound(70 * std::cos(turn * 0.6))));
    });
    release(bench.canvas(), start);
    return times;
}

bool measureDiagram(Workbench& bench)
{
    std::mt19937 random(1);
    bench.load(io::newStudy(randomFeeder(buses, random)));
    ui::DiagramCanvas& canvas = bench.canvas();
    const QString bus = QString::number(buses / 2);
    bool met = true;
    for (const bool close : {false, true}) {
        const QString view = close ? "close up" : "all in view";
        bench.document.selectBus(bus);
        canvas.revealSelection(close);
        met &= report("Pan, " + view, timeDrag(bench, "H", canvas.rect().center()), frameMs);
        met &= report("Drag a bus, " + view, timeDrag(bench, "V", bench.at(bus)), frameMs);
    }
    canvas.fit();
    const QPoint point = canvas.rect().center();
    const auto turnWheel = [&](int turn) {
        QWheelEvent wheel(point, canvas.mapToGlobal(point), {}, {0, turn % 40 < 20 ? 120 : -120}, {}, {},
                          Qt::NoScrollPhase, false);
        QApplication::sendEvent(&canvas, &wheel);
    };
    met &= report("Zoom in and out", timeEach(canvas, 120, turnWheel), frameMs);

    canvas.fit();
    bench.document.selectBus(bus);
    bench.enter("feeder.buses.load_kw", "100");
    const auto raiseLoad = [&](int /*turn*/) {
        const double lossBefore = bench.document.moment().flow.lossKw;
        press("Up");
        if (bench.document.moment().flow.lossKw <= lossBefore) {
            throw std::runtime_error("The edit changed no flow");
        }
    };
    met &= report("Edit a load, see the new voltages", timeEach(canvas, 40, raiseLoad), answerMs, true);
    return met;
}

/// The gaps between the ticks of a 5 ms timer, from F5 until a while after the result and its backup have arrived.
bool measureSolve(Workbench& bench, const QString& path)
{
    bench.document.reset(io::readStudy(path));
    QTest::qWait(300);
    std::vector<double> gaps;
    QElapsedTimer clock;
    QTimer ticker;
    ticker.setTimerType(Qt::PreciseTimer);
    QObject::connect(&ticker, &QTimer::timeout, [&] { gaps.push_back(static_cast<double>(clock.restart())); });
    clock.start();
    ticker.start(5);
    QEventLoop loop;
    QObject::connect(&bench.window.queue(), &ui::SolveQueue::stateChanged, &loop, [&] {
        if (!bench.window.queue().isBusy()) {
            QTimer::singleShot(3000, &loop, &QEventLoop::quit);
        }
    });
    bench.press("F5");
    loop.exec();
    return report("Stall, solving " + QFileInfo(path).baseName(), gaps, answerMs, true) && bench.document.result();
}

} // namespace

int main(int argc, char* argv[])
{
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY")) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
    }
    const QApplication application(argc, argv);
    const PrivateDesktop desktop;
    Workbench bench;
    bench.window.resize(1920, 1080);
    std::printf("%d buses, 1920 x 1080, on %s. Times in ms.\n%-44s %8s %8s %8s %8s\n", buses,
                qPrintable(QApplication::platformName()), "", "median", "95%", "worst", "target");
    bool met = measureDiagram(bench);
    const QStringList studies = QApplication::arguments().mid(1);
    for (const QString& path :
         studies.isEmpty() ? QStringList{projectFile("samples/pv-storage-135bus.fplan")} : studies) {
        met &= measureSolve(bench, path);
    }
    return met ? 0 : 1;
}
