#include "ui/window/commands.h"

#include "core/study/named.h"
#include "ui/diagram/diagram_panel.h"
#include "ui/editors/budget_comparison.h"
#include "ui/help/help.h"
#include "ui/help/lesson_pane.h"
#include "ui/import/import.h"
#include "ui/report/report_dialog.h"
#include "ui/results/results_tabs.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/theme.h"
#include "ui/tools/report_sections.h"
#include "ui/tools/tools.h"
#include "ui/window/diagram_export.h"
#include "ui/window/main_window.h"
#include "ui/window/samples.h"
#include "ui/window/study_controls.h"
#include "ui/window/variant_list.h"
#include "ui/window/workspace.h"

#include <QActionGroup>
#include <QApplication>
#include <QDir>
#include <QKeyEvent>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QTabBar>
#include <QToolBar>
#include <QUndoStack>

namespace feederplan::ui {
namespace {

constexpr auto appearanceKey = "appearance";

Appearance savedAppearance()
{
    return static_cast<Appearance>(std::clamp(QSettings().value(appearanceKey).toInt(), 0, 2));
}

void showAbout(QWidget* parent)
{
    QMessageBox::about(
        parent, Commands::tr("About FeederPlan"),
        Commands::tr("<h3>FeederPlan %1</h3><p>A workbench for planning electricity distribution feeders. It models "
                     "balanced three-phase networks, and checks every plan with an exact AC power flow.</p>"
                     "<p>Built with Qt, QCustomPlot, Eigen and COIN-OR CBC.</p>")
            .arg(QApplication::applicationVersion()));
}

} // namespace

void restoreAppearance()
{
    applyAppearance(savedAppearance());
}

Commands::Commands(MainWindow& window)
    : QObject(&window), m_window(window), m_document(window.document()), m_workspace(window.workspace())
{
    addFileMenu();
    addEditMenu();
    addViewMenu();
    addStudyMenu();
    addAnalysisMenu();
    addHelpMenu();
    addToolBar();
    connect(&window.files(), &StudyFiles::openChanged, this, &Commands::enableActions);
    connect(&window.queue(), &SolveQueue::stateChanged, this, &Commands::enableActions);
    connect(&m_document, &Document::variantsChanged, this, &Commands::enableActions);
    connect(&m_document, &Document::resultChanged, this, &Commands::enableActions);
    enableActions();
}

QAction* Commands::add(QMenu* menu, const Command& command, const std::function<void()>& run)
{
    auto* added = new QAction(command.text, this);
    added->setObjectName(QLatin1String(command.name));
    if (command.icon != nullptr) {
        added->setIcon(icon(QLatin1String(command.icon)));
    }
    if (!command.shortcut.isEmpty()) {
        added->setShortcut(command.shortcut);
        added->setToolTip(
            QStringLiteral("%1 (%2)").arg(added->iconText(), command.shortcut.toString(QKeySequence::NativeText)));
    }
    if (command.needsStudy) {
        m_studyActions.append(added);
    }
    connect(added, &QAction::triggered, this, run);
    menu->addAction(added);
    return added;
}

QAction* Commands::action(const char* name) const
{
    return findChild<QAction*>(QLatin1String(name));
}

void Commands::enableActions()
{
    const bool open = m_window.files().isOpen();
    for (QAction* needy : m_studyActions) {
        needy->setEnabled(open);
    }
    const bool several = m_document.study().variants.size() > 1;
    action("cancel")->setEnabled(m_window.queue().isBusy());
    action("keepProving")->setEnabled(m_window.queue().canKeepProving());
    action("exportTables")->setEnabled(m_document.result() != nullptr);
    for (const char* name : {"solveAll", "removeVariant", "compare", "nextVariant"}) {
        action(name)->setEnabled(several);
    }
    m_window.findChild<QToolBar*>(QStringLiteral("toolbar"))->setVisible(open);
}

void Commands::addFileMenu()
{
    StudyFiles& files = m_window.files();
    QMenu* menu = m_window.menuBar()->addMenu(tr("&File"));
    add(menu, {"new", tr("&New study"), "new", QKeySequence::New, false}, [&files] { files.startNew(); });
    add(menu, {"open", tr("&Open…"), "open", QKeySequence::Open, false}, [&files] { files.askAndOpen(); });
    QMenu* recent = menu->addMenu(tr("Open &recent"));
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { listRecentFiles(recent); });
    QMenu* sampleMenu = menu->addMenu(tr("Open a sa&mple"));
    connect(sampleMenu, &QMenu::aboutToShow, this, [sampleMenu, &files] {
        for (const Sample& sample : sampleMenu->isEmpty() ? samples() : std::vector<Sample>()) {
            sampleMenu->addAction(plainMenuText(sample.title), &files, [&files, sample] { files.open(sample.path); });
        }
    });
    menu->addSeparator();
    add(menu, {"save", tr("&Save"), "save", QKeySequence::Save}, [&files] { files.save(); });
    add(menu, {"saveAs", tr("Save &as…"), nullptr, tr("Ctrl+Shift+S")}, [&files] { files.saveAs(); });
    menu->addSeparator();
    addImportAndExport(menu);
    add(menu, {"report", tr("Re&port…"), "report", QKeySequence::Print}, [this] {
        finishTyping(m_window);
        showReportDialog(m_document, &m_window, analysisSections());
    });
    menu->addSeparator();
    add(menu, {"close", tr("&Close study"), nullptr, tr("Ctrl+W")}, [&files] { files.close(); });
    add(menu, {"quit", tr("&Quit"), nullptr, tr("Ctrl+Q"), false}, [this] {
        m_window.close();
    })->setMenuRole(QAction::QuitRole);
}

void Commands::addImportAndExport(QMenu* file)
{
    StudyFiles& files = m_window.files();
    QMenu* in = file->addMenu(icon("import"), tr("&Import"));
    add(in, {"import", tr("&Feeder, as a new study…"), "import", tr("Ctrl+I"), false}, [&files] { files.import(); });
    add(in, {"importClipboard", tr("Feeder from the clip&board…"), "paste", {}, false},
        [&files] { files.importClipboard(); });
    in->addSeparator();
    add(in, {"replaceFeeder", tr("&Replace this study's feeder…")}, [this] { replaceFeeder(m_document, &m_window); });
    QAction* profiles = add(in, {"importProfiles", tr("&Profiles from a table…"), "import"},
                            [this] { importProfiles(m_document, &m_window); });
    profiles->setIconText(tr("Import days or a year…"));
    m_workspace.addPageTool("profiles", profiles);
    QAction* catalog = add(in, {"importCatalog", tr("&Catalog from a table…"), "import"},
                           [this] { importCatalog(m_document, &m_window); });
    catalog->setIconText(tr("Import a table…"));
    m_workspace.addPageTool("catalog", catalog);

    QMenu* out = file->addMenu(icon("export"), tr("&Export"));
    add(out, {"exportTables", tr("Result &tables (xlsx, CSV)…"), "table", tr("Ctrl+E")},
        [this] { exportResultTables(m_document, &m_window); });
    add(out, {"exportDiagram", tr("&Diagram (PNG, SVG, PDF)…"), "image"},
        [this] { exportDiagram(m_workspace.canvas(), m_window.diagramHooks()); });
    add(out, {"exportFeeder", tr("&Feeder (MATPOWER, OpenDSS)…"), "diagram"},
        [this] { exportFeeder(m_document, &m_window); });
    add(out, {"exportModel", tr("Optimisation &model (MPS, LP)…"), "file"},
        [this] { exportModelFile(m_document, &m_window); });
    m_studyActions.append(out->menuAction());
}

void Commands::listRecentFiles(QMenu* menu)
{
    StudyFiles& files = m_window.files();
    const QStringList paths = StudyFiles::recentFiles();
    menu->clear();
    for (const QString& path : paths) {
        menu->addAction(plainMenuText(QDir::toNativeSeparators(path)), &files, [&files, path] { files.open(path); });
    }
    menu->addSeparator();
    menu->addAction(tr("Clear the list"), &files, &StudyFiles::clearRecentFiles)->setEnabled(!paths.isEmpty());
}

/// Calls the slot of that name on the widget with the focus, or else sends it the usual key.
void Commands::sendToFocus(const char* slot, QKeySequence::StandardKey key) const
{
    QWidget* focus = m_window.focusWidget();
    if (focus == nullptr) {
        return;
    }
    if (focus->metaObject()->indexOfMethod(QByteArray(slot).append("()")) >= 0) {
        QMetaObject::invokeMethod(focus, slot);
    } else {
        const QKeyCombination keys = QKeySequence(key)[0];
        QKeyEvent press(QEvent::KeyPress, keys.key(), keys.keyboardModifiers());
        QApplication::sendEvent(focus, &press);
    }
}

void Commands::addEditMenu()
{
    QMenu* menu = m_window.menuBar()->addMenu(tr("&Edit"));
    QAction* undo = m_document.undoStack().createUndoAction(this, tr("&Undo"));
    undo->setObjectName(QStringLiteral("undo"));
    undo->setIcon(icon("undo"));
    undo->setShortcuts(QKeySequence::Undo);
    QAction* redo = m_document.undoStack().createRedoAction(this, tr("&Redo"));
    redo->setObjectName(QStringLiteral("redo"));
    redo->setIcon(icon("redo"));
    redo->setShortcuts({tr("Ctrl+Shift+Z"), tr("Ctrl+Y")});
    menu->addActions({undo, redo});
    menu->addSeparator();

    // Tables and text fields take these keys themselves, so only the canvas listens for the shortcuts.
    const auto addForFocus = [&](const char* slot, const QString& text, const char* symbol,
                                 QKeySequence::StandardKey key) {
        QAction* added = add(menu, {slot, text, symbol, key}, [this, slot, key] { sendToFocus(slot, key); });
        added->setShortcutContext(Qt::WidgetShortcut);
        m_workspace.canvas().addAction(added);
    };
    addForFocus("cut", tr("Cu&t"), "cut", QKeySequence::Cut);
    addForFocus("copy", tr("&Copy"), "copy", QKeySequence::Copy);
    addForFocus("paste", tr("&Paste"), "paste", QKeySequence::Paste);
    addForFocus("removeSelection", tr("&Delete"), "delete", QKeySequence::Delete);
    addForFocus("selectAll", tr("Select &all"), nullptr, QKeySequence::SelectAll);
    menu->addSeparator();
    add(menu, {"findElement", tr("&Find a bus or line"), "find", QKeySequence::Find}, [this] {
        m_workspace.showPage(0);
        m_workspace.diagram().startFinding();
    });
    addDrawingTools(menu);
    add(menu, {"arrange", tr("Arran&ge the diagram"), "layout"}, [this] {
        m_workspace.showPage(0);
        m_workspace.canvas().arrange();
    });
}

void Commands::addDrawingTools(QMenu* edit)
{
    DiagramCanvas& canvas = m_workspace.canvas();
    QMenu* menu = edit->addMenu(tr("T&ool"));
    auto* group = new QActionGroup(this);
    group->setExclusionPolicy(QActionGroup::ExclusionPolicy::ExclusiveOptional);
    const auto addTool = [&](Tool tool, const Command& command, const QString& hint) {
        const QChar key(toolKey(tool));
        QAction* added = add(menu, command, [this, tool, &canvas] {
            m_workspace.showPage(0);
            canvas.setTool(tool);
            canvas.setFocus();
        });
        // The canvas reads the key itself. As a shortcut it would take that letter from an open menu.
        added->setIconText(added->iconText());
        added->setText(command.text + u'\t' + key);
        added->setToolTip(plainToolTip(QStringLiteral("%1 (%2)\n%3").arg(added->iconText(), key, hint)));
        added->setCheckable(true);
        added->setChecked(tool == canvas.tool());
        group->addAction(added);
        connect(&canvas, &DiagramCanvas::toolChanged, added,
                [added, tool, &canvas] { added->setChecked(tool == canvas.tool()); });
    };
    addTool(Tool::Select, {"selectTool", tr("&Select"), "select"}, tr("Click or drag a box. Drag to move."));
    addTool(Tool::Pan, {"panTool", tr("&Pan"), "pan"}, tr("Or hold Space, or drag with the middle button."));
    addTool(Tool::Bus, {"busTool", tr("&Bus"), "bus"}, tr("Click to add a bus. Drag from one to add the next."));
    addTool(Tool::Line, {"lineTool", tr("&Line"), "line"}, tr("Drag from one bus to another."));
}

void Commands::addViewMenu()
{
    DiagramCanvas& canvas = m_workspace.canvas();
    QMenu* menu = m_window.menuBar()->addMenu(tr("&View"));
    const QStringList titles = m_workspace.pageTitles();
    for (int page = 0; page < titles.size(); ++page) {
        const QKeySequence keys = page < 9 ? QKeySequence(tr("Ctrl+%1").arg(page + 1)) : QKeySequence();
        add(menu, {"page", titles[page], nullptr, keys}, [this, page] { m_workspace.enterPage(page); });
    }
    add(menu, {"enterResults", tr("Results"), nullptr, tr("Ctrl+R")}, [this] { m_workspace.enterResults(); });
    menu->addSeparator();
    add(menu, {"zoomIn", tr("Zoom &in"), "zoom-in"}, [&canvas] {
        canvas.zoomBy(1.4);
    })->setShortcuts({QKeySequence::ZoomIn, tr("Ctrl+=")});
    add(menu, {"zoomOut", tr("Zoom &out"), "zoom-out", QKeySequence::ZoomOut}, [&canvas] { canvas.zoomBy(1 / 1.4); });
    add(menu, {"fit", tr("&Fit the diagram"), "fit", tr("Ctrl+0")}, [&canvas] { canvas.fit(); });
    add(menu, {"stage", tr("Swap &before and after"), nullptr, tr("Ctrl+B")},
        [this] { m_document.setStage(m_document.stage() == Stage::After ? Stage::Before : Stage::After); });
    menu->addSeparator();

    QMenu* panes = menu->addMenu(tr("&Panes"));
    const auto addPane = [&](Workspace::Pane pane, const Command& command) {
        QAction* added = add(panes, command, [this, pane] { m_workspace.setShown(pane, !m_workspace.isShown(pane)); });
        added->setCheckable(true);
        connect(&m_workspace, &Workspace::panesChanged, added,
                [this, added, pane] { added->setChecked(m_workspace.isShown(pane)); });
    };
    addPane(Workspace::Pane::Sidebar, {"sidebar", tr("&Sidebar"), nullptr, tr("F7")});
    addPane(Workspace::Pane::Results, {"resultsPane", tr("&Results"), nullptr, tr("F8")});
    addPane(Workspace::Pane::Inspector, {"inspector", tr("&Inspector"), nullptr, tr("F9")});
    panes->addAction(m_window.findChild<LessonPane*>()->toggleViewAction());
    panes->addSeparator();
    add(panes, {"resetLayout", tr("Reset the &layout")}, [this] { m_workspace.resetLayout(); });
    addAppearanceMenu(menu);
    add(menu, {"fullScreen", tr("F&ull screen"), nullptr, tr("F11"), false},
        [this] { m_window.setWindowState(m_window.windowState() ^ Qt::WindowFullScreen); });
}

void Commands::addAppearanceMenu(QMenu* view)
{
    QMenu* menu = view->addMenu(tr("&Appearance"));
    auto* group = new QActionGroup(this);
    const auto addChoice = [&](Appearance appearance, const char* name, const QString& text) {
        QAction* added = add(menu, {name, text, nullptr, {}, false}, [appearance] {
            QSettings().setValue(appearanceKey, static_cast<int>(appearance));
            applyAppearance(appearance);
        });
        added->setCheckable(true);
        added->setChecked(appearance == savedAppearance());
        group->addAction(added);
    };
    addChoice(Appearance::System, "system", tr("As the &system"));
    addChoice(Appearance::Light, "light", tr("&Light"));
    addChoice(Appearance::Dark, "dark", tr("&Dark"));
}

void Commands::addStudyMenu()
{
    SolveQueue& queue = m_window.queue();
    VariantList& variants = m_workspace.variants();
    QMenu* menu = m_window.menuBar()->addMenu(tr("&Study"));
    QAction* solve =
        add(menu, {"solve", tr("&Solve"), "solve", tr("F5")}, [this] { emit m_document.solveRequested(); });
    add(menu, {"solveAll", tr("Solve &all variants"), "queue", tr("Shift+F5")}, [this, &queue] {
        finishTyping(m_window);
        queue.enqueueAll();
        m_workspace.showResult("compare");
    });
    add(menu, {"keepProving", tr("&Keep proving"), "solve", tr("Ctrl+F5")}, [this, &queue] {
        finishTyping(m_window);
        queue.keepProving();
    });
    add(menu, {"showLog", tr("Solver &log"), "file"}, [this] { m_workspace.showResult("log"); });
    add(menu, {"cancel", tr("&Cancel solving"), "stop", tr("Ctrl+.")}, [&queue] { queue.cancel(); });
    menu->addSeparator();
    const auto withSidebar = [this, &variants](void (VariantList::*run)()) {
        return [this, &variants, run] {
            finishTyping(m_window);
            m_workspace.setShown(Workspace::Pane::Sidebar, true);
            (variants.*run)();
        };
    };
    variants.addActions(
        {solve,
         add(menu, {"newVariant", tr("&New variant"), "add", tr("Ctrl+D")}, withSidebar(&VariantList::addVariant)),
         add(menu, {"renameVariant", tr("&Rename variant"), "edit"}, withSidebar(&VariantList::renameCurrent)),
         add(menu, {"removeVariant", tr("Re&move variant"), "delete"}, withSidebar(&VariantList::removeCurrent))});
    add(menu, {"nextVariant", tr("Ne&xt variant"), nullptr, tr("F6")}, [this] {
        finishTyping(m_window);
        m_document.setVariantIndex((m_document.variantIndex() + 1) % count(m_document.study().variants));
    });
    add(menu, {"compare", tr("C&ompare variants"), "compare"}, [this] { m_workspace.showResult("compare"); });
    QAction* budgets = add(menu, {"compareBudgets", tr("Compare &budgets…"), "compare"}, [this] {
        finishTyping(m_window);
        if (addBudgetVariants(m_document, &m_window)) {
            action("solveAll")->trigger();
        }
    });
    budgets->setIconText(tr("Compare several budgets…"));
    m_workspace.addPageTool("budgets", budgets);
    menu->addSeparator();
    add(menu, {"showProblems", tr("&Problems"), "warning"}, [this] { m_workspace.showProblems(); });
}

void Commands::addAnalysisMenu()
{
    QMenu* menu = m_window.menuBar()->addMenu(tr("&Analyse"));
    auto* tools = new Tools(m_document, m_window.diagramHooks(), m_workspace.results());
    QTabBar* tabs = m_workspace.results().tabBar();
    tabs->moveTab(tabs->count() - 1, tabs->count() - 2); // Problems stay last.
    menu->addActions(tools->actions());
    connect(tools, &Tools::pageShown, this, [this] { m_workspace.setShown(Workspace::Pane::Results, true); });
    auto* scenarios = tools->findChild<QAction*>(QStringLiteral("buildScenarios"));
    scenarios->setIconText(tr("Build from a year…"));
    m_workspace.addPageTool("profiles", scenarios);
    m_studyActions.append(menu->menuAction());
}

void Commands::addHelpMenu()
{
    QMenu* menu = m_window.menuBar()->addMenu(tr("&Help"));
    const auto addPage = [&](const Command& command, const QString& page) {
        add(menu, command, [this, page] { showHelp(&m_window, page); });
    };
    add(menu, {"help", tr("&Manual"), "help", tr("F1"), false},
        [this] { showHelp(&m_window, m_window.files().isOpen() ? m_workspace.helpPage() : QString()); });
    addPage({"firstSteps", tr("&First study"), nullptr, {}, false}, QStringLiteral("first-study.md"));
    QMenu* lessons = menu->addMenu(tr("&Lessons"));
    connect(lessons, &QMenu::aboutToShow, this, [this, lessons] {
        for (const Sample& sample : lessons->isEmpty() ? samples() : std::vector<Sample>()) {
            if (QFileInfo(sample.path).fileName().startsWith(u"lesson-")) {
                lessons->addAction(plainMenuText(sample.title), this,
                                   [this, sample] { m_window.files().open(sample.path); });
            }
        }
    });
    addPage({"keys", tr("&Keyboard shortcuts"), nullptr, {}, false}, QStringLiteral("drawing.md#keyboard"));
    menu->addSeparator();
    add(menu, {"about", tr("&About FeederPlan"), "info", {}, false}, [this] {
        showAbout(&m_window);
    })->setMenuRole(QAction::AboutRole);
}

void Commands::addToolBar()
{
    QToolBar* bar = m_window.addToolBar(tr("Toolbar"));
    bar->setObjectName(QStringLiteral("toolbar"));
    bar->setMovable(false);
    bar->setIconSize({18, 18});
    bar->addActions({action("new"), action("open"), action("import"), action("save")});
    bar->addSeparator();
    bar->addActions({action("undo"), action("redo")});
    bar->addSeparator();
    for (const char* name : {"selectTool", "panTool", "busTool", "lineTool"}) {
        addLabelled(*bar, *action(name));
    }
    addDeviceButton(*bar, m_workspace);
    addStudyControls(*bar, m_document, *action("solve"), *action("solveAll"), *action("report"));
}

} // namespace feederplan::ui
