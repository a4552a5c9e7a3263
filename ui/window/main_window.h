#pragma once

#include "ui/diagram/diagram_hooks.h"
#include "ui/window/solve_queue.h"
#include "ui/window/study_files.h"

#include <QMainWindow>

class QStackedWidget;

namespace feederplan::ui {

class Banner;
class Toast;
class Workspace;

/// The workbench: the start page or an open study, under the menus of `Commands`.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// The document must outlive the window.
    explicit MainWindow(Document& document);
    ~MainWindow() override;

    [[nodiscard]] Document& document() const { return m_document; }
    [[nodiscard]] Workspace& workspace() const { return *m_workspace; }
    [[nodiscard]] StudyFiles& files() { return m_files; }
    [[nodiscard]] SolveQueue& queue() { return m_queue; }
    [[nodiscard]] DiagramHooks& diagramHooks() { return m_hooks; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void createRecoveryBanner();
    void offerLeftWork();
    void connectQueue();
    void followFile();
    void restoreLayout();

    Document& m_document;
    DiagramHooks m_hooks;
    SolveQueue m_queue;
    StudyFiles m_files;
    QStackedWidget* m_stack;
    Workspace* m_workspace;
    Banner* m_recovery;
    Toast* m_toast;
    std::optional<LeftWork> m_leftWork;
};

} // namespace feederplan::ui
