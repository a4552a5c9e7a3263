#pragma once

#include <QKeySequence>
#include <QObject>

#include <functional>

class QAction;
class QMenu;

namespace feederplan::ui {

class Document;
class MainWindow;
class Workspace;

/// The window's menus, toolbar and shortcuts. Each action is named, so that it can be found: "solve".
class Commands : public QObject {
    Q_OBJECT

public:
    explicit Commands(MainWindow& window);

private:
    struct Command {
        const char* name;
        QString text;
        const char* icon = nullptr;
        QKeySequence shortcut;
        bool needsStudy = true;
    };

    QAction* add(QMenu* menu, const Command& command, const std::function<void()>& run);
    [[nodiscard]] QAction* action(const char* name) const;
    void addFileMenu();
    void addImportAndExport(QMenu* file);
    void listRecentFiles(QMenu* menu);
    void addEditMenu();
    void addDrawingTools(QMenu* edit);
    void addViewMenu();
    void addAppearanceMenu(QMenu* view);
    void addStudyMenu();
    void addAnalysisMenu();
    void addHelpMenu();
    void addToolBar();
    void sendToFocus(const char* slot, QKeySequence::StandardKey key) const;
    void enableActions();

    MainWindow& m_window;
    Document& m_document;
    Workspace& m_workspace;
    QList<QAction*> m_studyActions;
};

/// Applies the appearance that the user last chose.
void restoreAppearance();

} // namespace feederplan::ui
