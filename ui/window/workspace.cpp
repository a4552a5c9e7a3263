#include "ui/window/workspace.h"

#include "core/study/named.h"
#include "ui/diagram/diagram_panel.h"
#include "ui/editors/editor_page.h"
#include "ui/editors/inspector.h"
#include "ui/editors/problems_view.h"
#include "ui/results/results_tabs.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"
#include "ui/window/plan_trials.h"
#include "ui/window/sidebar.h"
#include "ui/window/solve_queue.h"
#include "ui/window/variant_list.h"

#include <QBoxLayout>
#include <QSettings>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>
#include <QToolButton>

namespace feederplan::ui {
namespace {

constexpr int feederPage = 1;
constexpr std::array paneKeys{"layout/sidebar", "layout/inspector", "layout/results"};

QList<int> usualHeights()
{
    return {600, 400};
}

} // namespace

Workspace::Workspace(Document& document, SolveQueue& queue, DiagramHooks& hooks, QWidget* parent)
    : QWidget(parent), m_document(document), m_queue(queue), m_entries(editorPages(document)),
      m_editors(m_entries.size()), m_across(new QSplitter(this)), m_down(new QSplitter(Qt::Vertical, this)),
      m_upper(new QSplitter(this)), m_pages(new QStackedWidget(this)),
      m_diagram(new DiagramPanel(document, hooks, this)), m_trials(new PlanTrials(document, this)),
      m_variantNote(new Banner(this)), m_results(new ResultsTabs(document, this)),
      m_problems(new ProblemsView(document, this)), m_inspector(new Inspector(document, this)),
      m_sidebar(new Sidebar(canvas(), queue, m_entries, this)), m_pageList(&m_sidebar->pages())
{
    m_across->addWidget(m_sidebar);
    m_across->addWidget(createCentre());
    m_across->setStretchFactor(1, 1);
    m_across->setObjectName(QStringLiteral("across"));
    for (QSplitter* splitter : {m_across, m_down, m_upper}) {
        splitter->setChildrenCollapsible(false);
    }
    auto* frame = new QVBoxLayout(this);
    frame->setContentsMargins({});
    frame->addWidget(m_across);
    addResultsCorner();
    connectParts();
    resetLayout();
    showPage(0);
    followProblems();
}

DiagramCanvas& Workspace::canvas() const
{
    return m_diagram->canvas();
}

VariantList& Workspace::variants() const
{
    return m_sidebar->variants();
}

QWidget* Workspace::createCentre()
{
    auto* upper = new QWidget(this);
    auto* column = new QVBoxLayout(upper);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(m_pages, 1);
    column->addWidget(m_variantNote); // Below, so that no row moves as the variant changes.
    m_variantNote->addButton(tr("Show its changes"), [this] { showNotes(); });
    m_pages->addWidget(m_diagram);
    m_diagram->addBanner(m_trials);
    m_results->addTab(m_problems, tr("Problems"));
    m_upper->addWidget(upper);
    m_upper->addWidget(m_inspector);
    m_upper->setStretchFactor(0, 1);
    m_down->addWidget(m_upper);
    m_down->addWidget(m_results);
    m_down->setStretchFactor(0, 3);
    m_down->setStretchFactor(1, 2);
    return m_down;
}

void Workspace::addResultsCorner()
{
    auto* corner = new QWidget(m_results);
    m_enlarge = iconButton("fit", tr("Give the results the whole window, or share it again"), corner);
    m_enlarge->setObjectName(QStringLiteral("enlargeResults"));
    m_enlarge->setCheckable(true);
    m_fold = iconButton("down", tr("Fold the results away, or bring them back (F8)"), corner);
    m_fold->setObjectName(QStringLiteral("foldResults"));
    auto* row = new QHBoxLayout(corner);
    row->setContentsMargins(0, 0, 4, 0);
    row->setSpacing(0);
    row->addWidget(m_enlarge);
    row->addWidget(m_fold);
    m_results->setCornerWidget(corner);
    connect(m_enlarge, &QToolButton::clicked, this, [this] { setShown(Pane::Results, true); });
    connect(m_fold, &QToolButton::clicked, this, [this] { setShown(Pane::Results, !m_unfoldedSizes.isEmpty()); });
    connect(m_results, &QTabWidget::tabBarClicked, this, [this] { setShown(Pane::Results, true); });
}

void Workspace::connectParts()
{
    connect(m_sidebar, &Sidebar::diagramNeeded, this, [this] { showPage(0); });
    connect(m_pageList, &QListWidget::currentRowChanged, this, &Workspace::showPage);
    connect(m_pageList, &SideList::chosen, this, [this] {
        showPage(m_pageList->currentRow());
        focusTableOrDiagram();
    });
    connect(
        variants().itemDelegate(), &QAbstractItemDelegate::closeEditor, this,
        [this] {
            // Once a variant has its name, the next thing is to change it.
            if (variants().hasFocus()) {
                focusTableOrDiagram();
            }
        },
        Qt::QueuedConnection);
    connect(&m_document, &Document::editorRequested, this, &Workspace::reveal);
    connect(m_results, &ResultsTabs::trialWanted, this, [this](const Plan& plan, const QString& name) {
        showPage(0);
        m_trials->tryPlan(plan, name);
    });
    connect(m_results, &ResultsTabs::proofWanted, &m_queue, &SolveQueue::keepProving);
    connect(&m_queue, &SolveQueue::logged, this, &Workspace::followLog);
    connect(&m_document, &Document::promoteRequested, this, [this](const Plan& plan) {
        showPage(0);
        m_trials->promote(plan);
    });
    connect(&m_document, &Document::variantsChanged, this, &Workspace::followVariant);
    connect(&m_document, &Document::inputsChanged, this, &Workspace::followProblems);
    connect(&m_queue, &SolveQueue::stateChanged, this, &Workspace::followVariant);
    connect(&m_document, &Document::wasReset, this, [this] {
        m_resultsAskedFor = false;
        showPage(0);
        m_results->setCurrentIndex(0);
    });
    connect(&canvas(), &DiagramCanvas::propertiesRequested, this, [this] {
        setShown(Pane::Inspector, true);
        m_inspector->focusFirstField();
    });
    connect(&canvas(), &DiagramCanvas::plannedDeviceMoved, this, [this](const Device& device, const QString& site) {
        if (m_queue.runningVariant() == m_document.variantIndex()) {
            emit m_document.notice(tr("The planner is still moving devices itself. Wait for it, or press Cancel."));
        } else {
            m_trials->tryMove(device, site);
            m_document.select(sitsOnLine(device.kind) ? Selection{{}, {site}} : Selection{{site}, {}});
        }
    });
}

QStringList Workspace::pageTitles() const
{
    QStringList titles;
    for (int page = 0; page < m_pageList->count(); ++page) {
        titles.append(m_pageList->item(page)->text());
    }
    return titles;
}

void Workspace::showPage(int page)
{
    if (page < 0) {
        return;
    }
    if (page > 0 && m_editors[page - 1] == nullptr) {
        m_editors[page - 1] = m_entries[page - 1].create();
        for (QAction* tool : m_pageTools.value(m_entries[page - 1].paths.value(0))) {
            m_editors[page - 1]->addTool(tool);
        }
        m_pages->addWidget(m_editors[page - 1]);
    }
    m_pageList->setCurrentRow(page);
    m_pages->setCurrentWidget(page == 0 ? static_cast<QWidget*>(m_diagram) : m_editors[page - 1]);
    m_enlarge->setChecked(false);
    followVariant();
}

bool Workspace::focusFirst(const char* className)
{
    for (QWidget* child : m_pages->currentWidget()->findChildren<QWidget*>()) {
        if (child->inherits(className) && child->isVisible()) {
            child->setFocus(Qt::TabFocusReason);
            return true;
        }
    }
    return false;
}

/// Not a field, which would take a stray key as its new value.
void Workspace::focusTableOrDiagram()
{
    focusFirst(m_pageList->currentRow() == 0 ? DiagramCanvas::staticMetaObject.className() : "QTableView");
}

void Workspace::enterPage(int page)
{
    showPage(page);
    if (page == 0) {
        canvas().setFocus(Qt::TabFocusReason);
    } else if (!focusFirst("QTableView")) {
        focusFirst("QLineEdit");
    }
}

void Workspace::enterResults()
{
    setShown(Pane::Results, true);
    m_results->setFocus(Qt::TabFocusReason);
}

QString Workspace::helpPage() const
{
    if (m_results->isAncestorOf(focusWidget())) {
        return QLatin1String("results.md#") + m_results->currentWidget()->objectName();
    }
    return m_pageList->currentRow() == 0 ? QStringLiteral("drawing.md") : QStringLiteral("drawing.md#tables-and-forms");
}

void Workspace::leaveProblems()
{
    if (m_results->currentWidget() == m_problems && m_document.problems().empty()) {
        m_results->showTab(QStringLiteral("summary"));
    }
}

void Workspace::showNotes()
{
    showPage(count(m_entries));
}

void Workspace::showProblems()
{
    setShown(Pane::Results, true);
    m_results->setCurrentWidget(m_problems);
}

void Workspace::showResult(const QString& tab)
{
    setShown(Pane::Results, true);
    m_results->showTab(tab);
}

void Workspace::reveal(const QString& path, int row, const QString& key)
{
    const auto entry =
        std::ranges::find_if(m_entries, [&](const PageEntry& page) { return page.paths.contains(path); });
    if (entry == m_entries.end()) {
        showNotes();
        return;
    }
    const auto position = static_cast<int>(entry - m_entries.begin());
    showPage(position + 1);
    m_editors[position]->reveal(section(path), row, key);
}

void Workspace::followLog()
{
    const bool running = m_queue.runningVariant() == m_document.variantIndex();
    m_results->setRunningLog(running ? std::optional(m_queue.log()) : std::nullopt);
}

void Workspace::followVariant()
{
    const int variant = m_document.variantIndex();
    m_results->setSolving(m_queue.runningVariant() == variant || m_queue.isWaiting(variant));
    followLog();
    const int page = m_pageList->currentRow();
    const bool shown = variant > 0 && page > 0 && page < count(m_entries);
    m_variantNote->setMessage(
        shown ? tr("You are editing the variant \"%1\". What differs from the base is marked in blue.")
                    .arg(m_document.variant().name)
              : QString());
    showPanes();
}

void Workspace::followProblems()
{
    const auto& problems = m_document.problems();
    const int tab = m_results->indexOf(m_problems);
    m_results->setTabText(tab, problems.empty() ? tr("Problems") : tr("Problems (%1)").arg(problems.size()));
    const Colours colours(palette());
    const bool errors = !problems.empty() && problems.front().severity == Severity::Error;
    m_results->setTabIcon(
        tab, problems.empty() ? QIcon() : (errors ? icon("error", colours.bad) : icon("warning", colours.warning)));
}

void Workspace::setShown(Pane pane, bool shown)
{
    m_shown.at(static_cast<std::size_t>(pane)) = shown;
    m_resultsAskedFor = m_resultsAskedFor || pane == Pane::Results;
    showPanes();
    emit panesChanged();
}

void Workspace::showPanes()
{
    const bool enlarged = m_enlarge->isChecked() && isShown(Pane::Results);
    m_enlarge->setChecked(enlarged);
    m_sidebar->setVisible(isShown(Pane::Sidebar));
    m_down->widget(0)->setVisible(!enlarged);
    const int page = m_pageList->currentRow();
    // A table needs the room more, on a small screen beside a lesson.
    const bool roomy = width() >= fontMetrics().horizontalAdvance(u'x') * 165;
    m_inspector->setVisible(isShown(Pane::Inspector) && (page == 0 || (page == feederPage && roomy)));
    // Until there is a result to show, an editor gets the whole height.
    const bool idle =
        page > 0 && !m_resultsAskedFor && !m_queue.isBusy() &&
        std::ranges::none_of(m_document.study().variants, [](const Variant& each) { return each.result != nullptr; });
    foldResults(!isShown(Pane::Results) || idle);
}

void Workspace::resizeEvent(QResizeEvent* /*event*/)
{
    showPanes();
}

void Workspace::foldResults(bool folded)
{
    if (folded && m_unfoldedSizes.isEmpty()) {
        m_unfoldedSizes = m_down->sizes();
    }
    const int tabsHeight = m_results->tabBar()->sizeHint().height();
    // Set outright, or a wide view that is not even in front would push the window off the screen.
    m_results->setMinimumSize(480, folded ? tabsHeight : 140);
    m_results->setMaximumHeight(folded ? tabsHeight : QWIDGETSIZE_MAX);
    m_fold->setIcon(icon(folded ? "up" : "down"));
    if (!folded && !m_unfoldedSizes.isEmpty()) {
        const QList<int> sizes = std::exchange(m_unfoldedSizes, {});
        m_down->setSizes(sizes.contains(0) ? usualHeights() : sizes);
    }
}

void Workspace::saveLayout(QSettings& settings) const
{
    settings.setValue("layout/across", m_across->saveState());
    settings.setValue("layout/upper", m_upper->saveState());
    if (m_unfoldedSizes.isEmpty()) {
        settings.setValue("layout/down", m_down->saveState());
    }
    for (std::size_t pane = 0; pane < m_shown.size(); ++pane) {
        settings.setValue(paneKeys.at(pane), m_shown.at(pane));
    }
}

void Workspace::restoreLayout(const QSettings& settings)
{
    m_across->restoreState(settings.value("layout/across").toByteArray());
    m_upper->restoreState(settings.value("layout/upper").toByteArray());
    m_down->restoreState(settings.value("layout/down").toByteArray());
    for (std::size_t pane = 0; pane < m_shown.size(); ++pane) {
        setShown(static_cast<Pane>(pane), settings.value(paneKeys.at(pane), true).toBool());
    }
}

void Workspace::resetLayout()
{
    const int letter = fontMetrics().horizontalAdvance(u'x');
    m_shown = {true, true, true};
    m_enlarge->setChecked(false);
    showPanes();
    m_across->setSizes({30 * letter, std::max(width() - 30 * letter, 600)});
    m_upper->setSizes({std::max(width() - 67 * letter, 400), 37 * letter});
    m_down->setSizes(usualHeights());
    emit panesChanged();
}

} // namespace feederplan::ui
