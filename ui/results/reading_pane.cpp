#include "ui/results/reading_pane.h"

#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <QEvent>

namespace feederplan::ui {

ReadingPane::ReadingPane(QWidget* parent) : QTextBrowser(parent)
{
    setFrameShape(NoFrame);
    setOpenLinks(false);
    setMinimumSize(120, 40);
    document()->setDocumentMargin(10);
}

void ReadingPane::setWriter(std::function<QString(const Colours&)> write)
{
    m_write = std::move(write);
    rewrite();
}

void ReadingPane::changeEvent(QEvent* event)
{
    if (event->type() == QEvent::PaletteChange && m_write) {
        rewrite();
    }
    QTextBrowser::changeEvent(event);
}

void ReadingPane::rewrite()
{
    // The same text keeps its place and selection.
    if (QString html = m_write(Colours(palette())); html != m_html) {
        m_html = std::move(html);
        setHtml(m_html);
    }
}

QString htmlParagraph(const QString& text, const QColor& colour, const QString& style)
{
    return QStringLiteral("<p style='margin-top:0; margin-bottom:7px; color:%1; %2'>%3</p>")
        .arg(colour.name(), style, withUnitsKept(text).toHtmlEscaped());
}

} // namespace feederplan::ui
