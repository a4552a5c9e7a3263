#include "ui/help/lesson_pane.h"

#include "ui/help/help.h"
#include "ui/help/page_browser.h"

#include <QBoxLayout>
#include <QMainWindow>
#include <QPushButton>
#include <QScrollBar>

#include <algorithm>

namespace feederplan::ui {

LessonPane::LessonPane(QMainWindow& window)
    : QDockWidget(tr("Lesson"), &window), m_window(window), m_browser(new PageBrowser(this, PageBrowser::Fit::Narrow)),
      m_reveal(new QPushButton(this))
{
    setObjectName(QStringLiteral("lessonPane"));
    setAllowedAreas(Qt::LeftDockWidgetArea | Qt::RightDockWidgetArea);
    m_browser->setObjectName(QStringLiteral("lessonText"));
    m_browser->setAccessibleName(windowTitle());
    m_reveal->setObjectName(QStringLiteral("lessonAnswers"));
    m_reveal->setCheckable(true);
    auto* body = new QWidget(this);
    auto* column = new QVBoxLayout(body);
    column->setContentsMargins(0, 0, 0, 6);
    column->addWidget(m_browser, 1);
    column->addWidget(m_reveal, 0, Qt::AlignHCenter);
    setWidget(body);
    connect(m_reveal, &QPushButton::clicked, this, &LessonPane::showText);
    connect(m_browser, &QTextBrowser::anchorClicked, this,
            [this](const QUrl& url) { showHelp(&m_window, url.toString()); });
    window.addDockWidget(Qt::RightDockWidgetArea, this);
    hide();
}

void LessonPane::follow(const QString& sample)
{
    const auto page = std::ranges::find(manualPages(), sample + QLatin1String(".md"), &ManualPage::file);
    if (!sample.startsWith(QLatin1String("lesson-")) || page == manualPages().end()) {
        hide();
        return;
    }
    m_whole = &*page;
    m_steps = {page->file, page->markdown.section(QLatin1String("\n## Answers"), 0, 0)};
    m_stepsScroll = 0;
    show();
    m_window.resizeDocks({this}, {std::max(21 * fontMetrics().height(), m_window.width() / 5)}, Qt::Horizontal);
    showText(false);
}

void LessonPane::showText(bool withAnswers)
{
    m_reveal->setChecked(withAnswers);
    m_reveal->setText(withAnswers ? tr("Back to the steps") : tr("Show the answers"));
    if (withAnswers) {
        m_stepsScroll = m_browser->verticalScrollBar()->value();
        m_browser->showPage(*m_whole, QStringLiteral("answers"));
    } else {
        m_browser->showPage(m_steps, {});
        m_browser->verticalScrollBar()->setValue(m_stepsScroll);
    }
}

} // namespace feederplan::ui
