#pragma once

#include <QWidget>

class QLabel;

namespace feederplan::ui {

class SideList;
class StudyFiles;

/// What the window shows while no study is open: ways to start, recent files and the samples.
class StartPage : public QWidget {
    Q_OBJECT

public:
    StartPage(StudyFiles& files, QWidget* parent);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QLayout* createHeading();
    SideList* createList(const char* name, const QString& title, int detailLines);
    void listStarts();
    void listRecentFiles();
    void listSamples();

    StudyFiles& m_files;
    SideList* m_starts;
    SideList* m_recent;
    SideList* m_samples;
    QLabel* m_noRecent;
};

} // namespace feederplan::ui
