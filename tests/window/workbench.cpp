#include "tests/window/workbench.h"

#include "core/study/named.h"
#include "ui/theme/theme.h"

#include <QAbstractButton>
#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QMessageBox>
#include <QScrollArea>
#include <QSettings>
#include <QTabBar>
#include <QTableView>
#include <QTest>

namespace feederplan::test {
namespace {

void require(bool condition, const QString& failure)
{
    if (!condition) {
        throw std::runtime_error(failure.toStdString());
    }
}

void sendMouse(QTest::MouseAction action, QWidget& widget, const QPoint& point, Qt::KeyboardModifiers modifiers = {})
{
    QTest::mouseEvent(action, widget.window()->windowHandle(),
                      action == QTest::MouseMove ? Qt::NoButton : Qt::LeftButton, modifiers,
                      widget.mapTo(widget.window(), point));
}

QWindow* keyboardWindow()
{
    QCoreApplication::processEvents();
    const QWidget* popup = QApplication::activePopupWidget();
    QWindow* window = popup != nullptr ? popup->windowHandle() : QApplication::focusWindow();
    require(window != nullptr, "No window has the keyboard");
    return window;
}

/// Layouts take a turn of the event loop for each level of nesting.
void settle()
{
    for (int turn = 0; turn < 4; ++turn) {
        QCoreApplication::processEvents();
    }
}

void activate(QWidget& widget)
{
    widget.activateWindow();
    require(QTest::qWaitForWindowActive(&widget), "The window does not become active");
}

} // namespace

PrivateDesktop::PrivateDesktop(const QString& stem) : m_folder(stem)
{
    qputenv("XDG_DATA_HOME", QFile::encodeName(path("data")));
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, path("config"));
    QApplication::setOrganizationName("feederplan-tests");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QLocale::setDefault(QLocale(QLocale::English, QLocale::UnitedStates));
    ui::applyAppearance(ui::Appearance::Light);
}

void click(QWidget& widget, const QPoint& point, Qt::KeyboardModifiers modifiers)
{
    // As a window manager would.
    if (!widget.isActiveWindow() && widget.window()->windowType() != Qt::Popup) {
        activate(*widget.window());
    }
    sendMouse(QTest::MouseClick, widget, point, modifiers);
    settle();
}

void hold(QWidget& widget, const QPoint& from, const QPoint& to)
{
    sendMouse(QTest::MousePress, widget, from);
    sendMouse(QTest::MouseMove, widget, (from + to) / 2);
    sendMouse(QTest::MouseMove, widget, to);
}

void release(QWidget& widget, const QPoint& point)
{
    sendMouse(QTest::MouseRelease, widget, point);
    settle();
}

void drag(QWidget& widget, const QPoint& from, const QPoint& to)
{
    hold(widget, from, to);
    release(widget, to);
}

void type(const QString& text)
{
    for (const QChar letter : text) {
        QTest::keyClick(keyboardWindow(), letter.toLatin1());
    }
}

void press(const char* keys)
{
    QTest::keySequence(keyboardWindow(), QKeySequence(QLatin1String(keys)));
    settle();
}

Study smallStudy()
{
    Study study;
    study.title = "Six buses";
    Inputs& inputs = study.base;
    inputs.feeder.buses.push_back({"1"});
    inputs.feeder.sources.push_back({"Substation", "1"});
    for (int bus = 2; bus <= 6; ++bus) {
        const QString from = QString::number(bus - 1);
        const QString to = QString::number(bus);
        inputs.feeder.buses.push_back({.name = to, .loadKw = 400, .loadKvar = 300});
        inputs.feeder.lines.push_back({.name = from + '-' + to, .from = from, .to = to, .rOhm = 0.7, .xOhm = 0.5});
    }
    inputs.catalog = {
        {.name = "Bank", .kind = DeviceKind::Capacitor, .unitSize = 600, .costPerUnit = 5000, .maxSites = 1},
        {.name = "Panels", .kind = DeviceKind::Pv, .unitSize = 100, .costPerUnit = 90000}};
    inputs.profiles.days = {
        {.name = "Day", .stepHours = 12, .load = {1, 0.5}, .pricePerMwh = {100, 100}, .pv = {0, 0.5}}};
    inputs.budgets = {{.name = "Capital", .amount = 200000}};
    inputs.limits.minVoltagePu = 0.9;
    return study;
}

QByteArray contentsOf(const QString& path)
{
    QFile file(path);
    require(file.open(QIODevice::ReadOnly), path + " cannot be read");
    return file.readAll();
}

Workbench::Workbench()
{
    window.showNormal();
    window.resize(1366, 768);
    activate(window);
    // A question that the test did not expect would otherwise wait for ever.
    auto* watch = new QTimer(&window);
    QObject::connect(watch, &QTimer::timeout, &window, [seconds = 0]() mutable {
        QWidget* dialog = QApplication::activeModalWidget();
        seconds = dialog == nullptr ? 0 : seconds + 1;
        if (seconds > 120) {
            qFatal("Nothing answers the dialog \"%s\"", qPrintable(dialog->windowTitle()));
        }
    });
    watch->start(1000);
}

void Workbench::load(const Study& study)
{
    window.files().startNew();
    document.reset(study);
    settle();
}

void Workbench::open(const QString& path)
{
    window.files().open(path);
    settle();
}

void Workbench::click(const QString& name) const
{
    QWidget& widget = find(name);
    for (QScrollArea* area : widget.window()->findChildren<QScrollArea*>()) {
        if (area->isAncestorOf(&widget)) {
            area->ensureWidgetVisible(&widget);
        }
    }
    const bool isCheckBox = widget.inherits("QCheckBox");
    test::click(widget, isCheckBox ? QPoint(7, widget.height() / 2) : widget.rect().center());
}

void Workbench::clickRow(const QString& list, const QString& text) const
{
    auto& view = find<QListWidget>(list);
    const auto rows = view.findItems(text, Qt::MatchContains);
    require(!rows.isEmpty(), list + " has no row " + text);
    view.scrollToItem(rows.front());
    test::click(*view.viewport(), view.visualItemRect(rows.front()).center());
}

void Workbench::clickCell(const QString& table, int row, int column) const
{
    auto& view = find<QTableView>(table);
    const QModelIndex index = view.model()->index(row, column);
    require(index.isValid() && !view.isColumnHidden(column), table + " does not show that cell");
    view.scrollTo(index);
    test::click(*view.viewport(), view.visualRect(index).center());
}

void Workbench::clickTab(const QString& text) const
{
    for (QTabBar* bar : window.findChildren<QTabBar*>()) {
        for (int tab = 0; bar->isVisible() && tab < bar->count(); ++tab) {
            if (bar->tabText(tab).startsWith(text)) {
                test::click(*bar, bar->tabRect(tab).center());
                require(bar->currentIndex() == tab, "The tab " + text + " is out of reach");
                return;
            }
        }
    }
    require(false, "There is no tab " + text);
}

void Workbench::enter(const QString& field, const QString& text) const
{
    click(field);
    require(find(field).hasFocus(), field + " is out of reach");
    test::press("Ctrl+A");
    type(text);
    test::press("Return");
}

void Workbench::press(const char* keys)
{
    // No window manager hands the keyboard back once a dialog has closed.
    if (QApplication::activeModalWidget() == nullptr && QApplication::activePopupWidget() == nullptr) {
        activate(window);
    }
    test::press(keys);
}

void Workbench::waitForQueue()
{
    require(QTest::qWaitFor([this] { return !window.queue().isBusy(); }, 600000), "The solve does not end");
}

void Workbench::solve()
{
    press("F5");
    waitForQueue();
    require(document.result() && !document.isOutOfDate(), "Solve gave no result");
}

QPoint Workbench::at(const QString& bus) const
{
    QCoreApplication::processEvents();
    const int index = indexByName(document.inputs().feeder.buses).value(bus, -1);
    require(index >= 0, "There is no bus " + bus);
    return canvas().viewport().toView(canvas().shape().places[index]).toPoint();
}

std::pair<QPoint, Device> Workbench::badge(ui::Badge::Role role) const
{
    QCoreApplication::processEvents();
    canvas().repaint();
    const auto& badges = canvas().scene().badges;
    const auto found = std::ranges::find(badges, role, &ui::Badge::role);
    require(found != badges.end(), "The diagram shows no such device");
    return {canvas().badgeBoxes().at(found - badges.begin()).center().toPoint(), found->device};
}

void Workbench::onDialog(const std::function<void(QWidget&)>& answer)
{
    auto* watch = new QTimer(&window);
    QObject::connect(watch, &QTimer::timeout, &window, [watch, answer] {
        QWidget* dialog = QApplication::activeModalWidget();
        if (dialog != nullptr && !dialog->property("answered").toBool()) {
            dialog->setProperty("answered", true);
            watch->stop();
            activate(*dialog);
            answer(*dialog);
        }
    });
    watch->start(10);
}

void Workbench::onFileDialog(const QString& path)
{
    onDialog([path](QWidget& dialog) {
        require(qobject_cast<QFileDialog*>(&dialog) != nullptr, "Another dialog opened: " + dialog.windowTitle());
        auto* name = dialog.findChild<QLineEdit*>("fileNameEdit");
        name->setCompleter(nullptr);
        // The dialog selects a file of the suggested name, which would count instead of the text.
        dialog.findChild<QAbstractItemView*>("listView")->clearSelection();
        name->setText(path);
        QTest::keyClick(name, Qt::Key_Return);
    });
}

void Workbench::onMessage(int button)
{
    onDialog([this, button](QWidget& dialog) {
        const auto* box = qobject_cast<QMessageBox*>(&dialog);
        require(box != nullptr, "Another dialog opened: " + dialog.windowTitle());
        lastMessage = box->text();
        QTest::mouseClick(box->button(static_cast<QMessageBox::StandardButton>(button)), Qt::LeftButton);
    });
}

} // namespace feederplan::test
