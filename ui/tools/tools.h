#pragma once

#include <QObject>

class QAction;
class QTabWidget;

namespace feederplan::ui {

class DiagramHooks;
class Document;

/// Adds the analyses to a window: their tabs, their colourings and context menu on the diagram, and their actions.
class Tools : public QObject {
    Q_OBJECT

public:
    /// Appends the tab "analyses", with the pages "reliability", "reconfiguration", "hosting", "replay" and "sweeps".
    /// The document and the hooks must outlive `tabs`, which owns this.
    Tools(Document& document, DiagramHooks& hooks, QTabWidget& tabs);

    /// For a menu, in order, with separators. Each has an object name, such as "buildScenarios".
    [[nodiscard]] QList<QAction*> actions() const { return m_actions; }

signals:
    /// A page was brought to the front, so the tabs should be shown.
    void pageShown();

private:
    QList<QAction*> m_actions;
};

/// Opens the dialog that replaces the current variant's days with scenarios, as one undo step.
void showScenarioDialog(Document& document, QWidget* parent);

} // namespace feederplan::ui
