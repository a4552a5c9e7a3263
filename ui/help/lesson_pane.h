#pragma once

#include "ui/help/manual.h"

#include <QDockWidget>

class QMainWindow;
class QPushButton;

namespace feederplan::ui {

class PageBrowser;

/// The steps of a lesson beside the study that it is about. Its answers stay hidden until they are asked for.
class LessonPane : public QDockWidget {
    Q_OBJECT

public:
    /// It starts hidden, at the right of the window, which owns it.
    explicit LessonPane(QMainWindow& window);

    /// Shows the lesson for a sample such as "lesson-1-voltage-drop", or hides where the manual has none.
    void follow(const QString& sample);

private:
    void showText(bool withAnswers);

    QMainWindow& m_window;
    PageBrowser* m_browser;
    QPushButton* m_reveal;
    const ManualPage* m_whole = nullptr;
    ManualPage m_steps;
    int m_stepsScroll = 0;
};

} // namespace feederplan::ui
