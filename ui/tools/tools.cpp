#include "ui/tools/tools.h"

#include "core/study/named.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/theme/icons.h"
#include "ui/tools/analysis_page.h"

#include <QAction>
#include <QBoxLayout>
#include <QListWidget>
#include <QMenu>
#include <QStackedWidget>
#include <QTabWidget>

namespace feederplan::ui {

Tools::Tools(Document& document, DiagramHooks& hooks, QTabWidget& tabs) : QObject(&tabs)
{
    auto* tab = new QWidget(&tabs);
    auto* list = new QListWidget(tab);
    auto* pages = new QStackedWidget(tab);
    auto* row = new QHBoxLayout(tab);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(0);
    row->addWidget(list);
    row->addWidget(pages, 1);
    tab->setObjectName("analyses");
    list->setObjectName("analysisList");
    list->setAccessibleName(tr("Analyses"));
    list->setFrameShape(QFrame::NoFrame);
    list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list->setSpacing(2);
    tabs.addTab(tab, tr("Analyses"));
    connect(list, &QListWidget::currentRowChanged, pages, [tab, pages](int index) {
        pages->setCurrentIndex(index);
        tab->setProperty("helpPage", pages->currentWidget()->property("helpPage"));
    });

    const auto addAction = [&](const QString& name, const QString& iconName, const QString& text) {
        m_actions << new QAction(icon(iconName), text, this);
        m_actions.back()->setObjectName(name);
        return m_actions.back();
    };
    const auto addPage = [&](AnalysisPage* page, const QString& name, const QString& iconName, const QString& text) {
        const int index = pages->addWidget(page);
        list->addItem(new QListWidgetItem(icon(iconName), QString(text).remove('&')));
        QAction* action = addAction(name, iconName, text);
        connect(action, &QAction::triggered, this, [this, &tabs, tab, list, page, index] {
            list->setCurrentRow(index);
            tabs.setCurrentWidget(tab);
            emit pageShown();
            page->wantOverlay();
        });
        return action;
    };
    connect(addAction("buildScenarios", "chart", tr("&Build scenarios…")), &QAction::triggered, this,
            [&document, &tabs] { showScenarioDialog(document, tabs.window()); });
    m_actions << new QAction(this);
    m_actions.back()->setSeparator(true);
    QAction* reliability =
        addPage(newReliabilityPage(document, hooks), "showReliability", "warning", tr("&Reliability"));
    addPage(newReconfigurationPage(document, hooks), "showReconfiguration", "switch", tr("Re&configuration"));
    QAction* hosting = addPage(newHostingPage(document, hooks), "showHosting", "pv", tr("&Hosting capacity"));
    addPage(newReplayPage(document, hooks), "showReplay", "clock", tr("&Year replay"));
    addPage(newSweepsPage(document, hooks), "showSweeps", "compare", tr("&Sweeps"));
    list->setCurrentRow(0);
    list->setFixedWidth(list->sizeHintForColumn(0) + 16);

    hooks.addColouring(tr("Hosting capacity"), [hosting] { hosting->trigger(); });
    connect(&hooks, &DiagramHooks::contextMenuOpening, this,
            [&document, reliability](QMenu* menu, const QString& /*bus*/, const QString& name) {
                const Line* line = findNamed(document.inputs().feeder.lines, name);
                if (line != nullptr && line->closed) {
                    menu->addAction(icon("warning"), tr("Who loses supply if it fails?"), reliability,
                                    [&document, reliability, name] {
                                        document.selectLine(name);
                                        reliability->trigger();
                                    });
                }
            });
}

} // namespace feederplan::ui
