#include "ui/results/log_view.h"

#include "ui/document/document.h"

#include <QClipboard>
#include <QFontDatabase>
#include <QGuiApplication>
#include <QPlainTextEdit>
#include <QToolButton>

namespace feederplan::ui {

LogView::LogView(Document& document)
    : ResultView(document, "log", tr("Log")), m_text(new QPlainTextEdit(this)),
      m_copy(addButton("copyLog", "copy", tr("Copy"), [this] {
          QGuiApplication::clipboard()->setText(m_shown.join(u'\n') + u'\n');
          emit this->document().notice(tr("The log is on the clipboard."));
      }))
{
    m_text->setObjectName(QStringLiteral("solverLog"));
    m_text->setAccessibleName(tr("The solver's log"));
    m_text->setReadOnly(true);
    m_text->setFrameShape(QFrame::NoFrame);
    m_text->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    m_text->setMinimumSize(120, 40);
    addPane(m_text, 100);
}

void LogView::setRunningLog(std::optional<QStringList> lines)
{
    m_running = std::move(lines);
    emit refreshWanted();
}

void LogView::refresh()
{
    const auto result = document().result();
    const QStringList lines = m_running.value_or(result ? result->log : QStringList());
    // A log that has only grown keeps its place and selection.
    if (lines.mid(0, m_shown.size()) != m_shown) {
        m_text->clear();
        m_shown.clear();
    }
    if (lines.size() > m_shown.size()) {
        m_text->appendPlainText(lines.mid(m_shown.size()).join(u'\n'));
    }
    m_shown = lines;
    m_text->setPlaceholderText(m_running ? tr("Solving…") : tr("Press Solve, and the solver says here what it does."));
    m_copy->setEnabled(!lines.isEmpty());
    setRemark(!m_running && document().isOutOfDate() ? tr("The study has changed since this solve.") : QString());
}

} // namespace feederplan::ui
