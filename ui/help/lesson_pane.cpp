#include "ui/help/lesson_pane.h"

#include "core/study/named.h"
#include "ui/help/help.h"
#include "ui/help/page_browser.h"
#include "ui/theme/format.h"

#include <QAbstractTextDocumentLayout>
#include <QAction>
#include <QBoxLayout>
#include <QMainWindow>
#include <QPushButton>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextBlock>

#include <algorithm>

namespace feederplan::ui {
namespace {

bool isLesson(const ManualPage& page)
{
    return page.file.startsWith(QLatin1String("lesson-"));
}

/// What comes before a numbered list, and then its items.
QStringList splitAtItems(const QString& markdown)
{
    static const QRegularExpression number(QStringLiteral(R"(\n\d+\. )"));
    return markdown.split(number);
}

/// Selects the link to `address`.
QTextCursor findLink(QTextDocument& document, const QString& address)
{
    QTextCursor cursor(&document);
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        for (auto run = block.begin(); !run.atEnd(); ++run) {
            if (run.fragment().charFormat().anchorHref() == address) {
                cursor.setPosition(run.fragment().position());
                cursor.movePosition(QTextCursor::Right, QTextCursor::KeepAnchor, run.fragment().length());
            }
        }
    }
    return cursor;
}

} // namespace

LessonPane::LessonPane(QMainWindow& window)
    : QDockWidget(tr("Lesson"), &window), m_window(window), m_browser(new PageBrowser(this, PageBrowser::Fit::Narrow)),
      m_next(new QPushButton(tr("Next lesson"), this))
{
    const QString terms = QStringLiteral("lessons.md#terms");
    setObjectName(QStringLiteral("lessonPane"));
    setProperty("helpPage", terms);
    setAllowedAreas(Qt::LeftDockWidgetArea | Qt::RightDockWidgetArea);
    m_browser->setObjectName(QStringLiteral("lessonText"));
    m_browser->setAccessibleName(windowTitle());
    m_next->setObjectName(QStringLiteral("nextLesson"));
    auto* explain = new QPushButton(tr("Terms"), this);
    auto* buttons = new QHBoxLayout;
    buttons->setContentsMargins(8, 0, 8, 0);
    buttons->addWidget(explain);
    buttons->addStretch();
    buttons->addWidget(m_next);
    auto* body = new QWidget(this);
    auto* column = new QVBoxLayout(body);
    column->setContentsMargins(0, 0, 0, 6);
    column->addWidget(m_browser, 1);
    column->addLayout(buttons);
    setWidget(body);
    connect(explain, &QPushButton::clicked, this, [this, terms] { showHelp(&m_window, terms); });
    connect(m_next, &QPushButton::clicked, this, [this] { emit lessonWanted(QString(m_nextSample)); });
    connect(m_browser, &QTextBrowser::anchorClicked, this, [this](const QUrl& url) {
        url.path().isEmpty() ? toggleAnswer(url.fragment().toInt()) : showHelp(&m_window, url.toString());
    });
    window.addDockWidget(Qt::RightDockWidgetArea, this);
    follow({});
}

void LessonPane::follow(const QString& studyTitle)
{
    hide();
    toggleViewAction()->setEnabled(false);
    if (!studyTitle.startsWith(QLatin1String("Lesson"))) {
        return; // Spares every other study the reading of the manual.
    }
    const std::vector<ManualPage>& pages = manualPages();
    const auto page = std::ranges::find_if(
        pages, [&](const ManualPage& each) { return isLesson(each) && each.parts.front().title == studyTitle; });
    if (page == pages.end()) {
        return;
    }
    const QLatin1String heading("\n## Answers");
    const QStringList tasks = splitAtItems(page->markdown.section(heading, 0, 0));
    const QStringList answers = splitAtItems(page->markdown.section(heading, 1));
    m_opening = tasks.front();
    m_steps.clear();
    for (int item = 1; item < tasks.size(); ++item) {
        m_steps.push_back({tasks[item].simplified(), answers.value(item).simplified()});
    }
    const auto next = std::find_if(page + 1, pages.end(), isLesson);
    m_nextSample = next == pages.end() ? QString() : next->file.section(u'.', 0, 0);
    m_next->setVisible(next != pages.end());
    toggleViewAction()->setEnabled(true);
    show();
    m_window.resizeDocks({this}, {std::max(21 * fontMetrics().height(), m_window.width() / 5)}, Qt::Horizontal);
    showSteps();
}

void LessonPane::showSteps()
{
    QString markdown = m_opening;
    for (int index = 0; index < count(m_steps); ++index) {
        const Step& step = m_steps[index];
        markdown += QStringLiteral("\n%1. %2 [%3](#%4)\n")
                        .arg(QString::number(index + 1), step.task, step.revealed ? tr("Hide") : tr("Answer"),
                             QString::number(index));
        if (step.revealed) {
            markdown += QStringLiteral("\n   > %1\n").arg(step.answer);
        }
    }
    m_browser->showPage({.markdown = withUnitsKept(markdown)}, {});
}

void LessonPane::toggleAnswer(int step)
{
    const QString address = QStringLiteral("#%1").arg(step);
    const bool byKeyboard = m_browser->anchorAt(m_browser->viewport()->mapFromGlobal(QCursor::pos())) != address;
    QScrollBar& bar = *m_browser->verticalScrollBar();
    int position = bar.value();
    m_steps.at(step).revealed = !m_steps.at(step).revealed;
    showSteps();
    const QTextCursor link = findLink(*m_browser->document(), address);
    if (byKeyboard) {
        m_browser->setTextCursor(link); // So that Tab goes on from here.
    }
    if (m_steps.at(step).revealed) {
        const QRectF answer = m_browser->document()->documentLayout()->blockBoundingRect(link.block().next());
        position = std::max(position, qRound(answer.bottom()) + 8 - m_browser->viewport()->height());
    }
    bar.setValue(position);
}

} // namespace feederplan::ui
