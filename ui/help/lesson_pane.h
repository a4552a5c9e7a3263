#pragma once

#include "ui/help/manual.h"

#include <QDockWidget>

class QMainWindow;
class QPushButton;

namespace feederplan::ui {

class PageBrowser;

/// The steps of a lesson beside the study that it is about. Each answer stays hidden until it is asked for.
class LessonPane : public QDockWidget {
    Q_OBJECT

public:
    /// It starts hidden, at the right of the window, which owns it.
    explicit LessonPane(QMainWindow& window);

    /// Shows the lesson that has the study's title, so that a saved copy keeps it. Hides where there is none.
    void follow(const QString& studyTitle);

signals:
    /// With the name of its sample, such as "lesson-2-pv-hosting".
    void lessonWanted(const QString& sample);

private:
    struct Step {
        QString task;
        QString answer;
        bool revealed = false;
    };

    void showSteps();
    void toggleAnswer(int step);

    QMainWindow& m_window;
    PageBrowser* m_browser;
    QPushButton* m_next;
    QString m_opening; ///< What comes before the first step.
    std::vector<Step> m_steps;
    QString m_nextSample;
};

} // namespace feederplan::ui
