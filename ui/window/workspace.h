#pragma once

#include "ui/window/pages.h"

#include <QHash>
#include <QWidget>

class QSettings;
class QSplitter;
class QStackedWidget;
class QToolButton;

namespace feederplan::ui {

class Banner;
class DiagramCanvas;
class DiagramHooks;
class DiagramPanel;
class Inspector;
class PlanTrials;
class ProblemsView;
class ResultsTabs;
class SideList;
class Sidebar;
class SolveQueue;
class VariantList;

/// All that shows an open study: the sidebar, and beside it the diagram or an editor, the inspector and the results.
class Workspace : public QWidget {
    Q_OBJECT

public:
    enum class Pane { Sidebar, Inspector, Results };

    Workspace(Document& document, SolveQueue& queue, DiagramHooks& hooks, QWidget* parent = nullptr);

    [[nodiscard]] DiagramPanel& diagram() const { return *m_diagram; }
    [[nodiscard]] DiagramCanvas& canvas() const;
    [[nodiscard]] ResultsTabs& results() const { return *m_results; }
    [[nodiscard]] VariantList& variants() const;

    /// Page 0 is the diagram.
    [[nodiscard]] QStringList pageTitles() const;
    void showPage(int page);
    /// The same, and gives it the keyboard.
    void enterPage(int page);
    void enterResults();
    /// The manual's page for what has the keyboard.
    [[nodiscard]] QString helpPage() const;

    void showProblems();
    /// Turns from an empty list of problems to the summary.
    void leaveProblems();
    void showResult(const QString& tab);
    /// A button on the page that edits a section. It must be added before that page is first shown.
    void addPageTool(const QString& path, QAction* action) { m_pageTools[path].append(action); }

    [[nodiscard]] bool isShown(Pane pane) const { return m_shown.at(static_cast<std::size_t>(pane)); }
    void setShown(Pane pane, bool shown);
    void saveLayout(QSettings& settings) const;
    void restoreLayout(const QSettings& settings);
    void resetLayout();

signals:
    void panesChanged();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QWidget* createCentre();
    void addResultsCorner();
    void connectParts();
    void reveal(const QString& path, int row, const QString& key);
    void showNotes();
    void followLog();
    void followVariant();
    void followProblems();
    void showPanes();
    void foldResults(bool folded);
    bool focusFirst(const char* className);
    void focusTableOrDiagram();

    Document& m_document;
    SolveQueue& m_queue;
    QHash<QString, QList<QAction*>> m_pageTools;
    std::vector<PageEntry> m_entries;
    std::vector<EditorPage*> m_editors; ///< Each is made when it is first opened.
    QSplitter* m_across;
    QSplitter* m_down;
    QSplitter* m_upper;
    QStackedWidget* m_pages;
    DiagramPanel* m_diagram;
    PlanTrials* m_trials;
    Banner* m_variantNote;
    ResultsTabs* m_results;
    QToolButton* m_enlarge = nullptr;
    QToolButton* m_fold = nullptr;
    QList<int> m_unfoldedSizes; ///< Of `m_down`, while the results are folded to their tabs.
    ProblemsView* m_problems;
    Inspector* m_inspector;
    Sidebar* m_sidebar;
    SideList* m_pageList;
    bool m_resultsAskedFor = false;
    std::array<bool, 3> m_shown{true, true, true};
};

} // namespace feederplan::ui
