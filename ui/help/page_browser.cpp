#include "ui/help/page_browser.h"

#include "ui/help/manual.h"
#include "ui/theme/theme.h"

#include <QAbstractTextDocumentLayout>
#include <QEvent>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextList>
#include <QTextTable>

namespace feederplan::ui {
namespace {

constexpr int widestTextPx = 860;

void styleTable(QTextTable& table, const Colours& colours)
{
    QTextTableFormat format = table.format();
    format.setBorderCollapse(true);
    format.setBorder(0);
    format.setCellSpacing(0);
    format.setCellPadding(5);
    format.setTopMargin(6);
    format.setBottomMargin(12);
    format.setWidth(QTextLength(QTextLength::PercentageLength, 99.8)); // Rounded up, the whole would need a scroll bar.
    table.setFormat(format);
    for (int row = 0; row < table.rows(); ++row) {
        for (int column = 0; column < table.columns(); ++column) {
            QTextTableCell cell = table.cellAt(row, column);
            QTextTableCellFormat style = cell.format().toTableCellFormat();
            style.setBottomBorder(1);
            style.setBottomBorderStyle(QTextFrameFormat::BorderStyle_Solid);
            style.setBottomBorderBrush(colours.grid);
            if (row == 0) {
                style.setBackground(colours.panel);
            }
            cell.setFormat(style);
        }
    }
}

void styleBlock(const QTextBlock& block, const Colours& colours)
{
    QTextCursor cursor(block);
    QTextBlockFormat format = block.blockFormat();
    const auto isCode = [](const QTextBlock& other) {
        return other.blockFormat().hasProperty(QTextFormat::BlockCodeLanguage);
    };
    if (format.headingLevel() > 0) {
        format.setTopMargin(format.headingLevel() == 1 ? 0 : 22);
        format.setBottomMargin(6);
    } else if (isCode(block)) {
        format.setBackground(colours.panel);
        format.setNonBreakableLines(false);
        format.setTopMargin(isCode(block.previous()) ? 0 : 6);
        format.setBottomMargin(isCode(block.next()) ? 0 : 10);
    } else if (format.hasProperty(QTextFormat::BlockQuoteLevel) && format.indent() > 0) {
        format.setBackground(withAlpha(colours.accent, 0.12)); // An answer, under its step.
        format.setLeftMargin(0);
        format.setRightMargin(0);
        format.setTopMargin(0);
        format.setBottomMargin(9);
    } else if (cursor.currentTable() == nullptr) {
        format.setTopMargin(0);
        format.setBottomMargin(block.textList() != nullptr ? 7 : 9);
    }
    cursor.setBlockFormat(format);
}

/// Calls `visit(cursor)` with each run of like text selected.
template <class Visit>
void forEachRun(QTextDocument& document, Visit visit)
{
    std::vector<std::pair<int, int>> runs;
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        for (auto run = block.begin(); !run.atEnd(); ++run) {
            runs.emplace_back(run.fragment().position(), run.fragment().length());
        }
    }
    QTextCursor cursor(&document);
    cursor.beginEditBlock();
    for (const auto& [position, length] : runs) {
        cursor.setPosition(position);
        cursor.setPosition(position + length, QTextCursor::KeepAnchor);
        visit(cursor);
    }
    cursor.endEditBlock();
}

} // namespace

PageBrowser::PageBrowser(QWidget* parent, Fit fit) : QTextBrowser(parent), m_fit(fit)
{
    setFrameShape(NoFrame);
    setOpenLinks(false);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    QFont larger = font();
    larger.setPointSizeF(fontInfo().pointSizeF() * (fit == Fit::Page ? 1.1 : 1));
    setFont(larger);
    document()->setDocumentMargin(fit == Fit::Page ? 24 : 10);
    document()->setIndentWidth(fit == Fit::Page ? 28 : 20);
}

void PageBrowser::showPage(const ManualPage& page, const QString& anchor)
{
    if (std::exchange(m_markdown, page.markdown) != page.markdown) {
        load();
    }
    QAbstractTextDocumentLayout& layout = *document()->documentLayout();
    layout.documentSize(); // Finishes the layout, which is otherwise made bit by bit.
    double top = 0;
    for (QTextBlock block = document()->begin(); block.isValid() && top == 0; block = block.next()) {
        if (block.blockFormat().headingLevel() > 1 && anchorOf(block.text()) == anchor) {
            top = layout.blockBoundingRect(block).top() - 12;
        }
    }
    verticalScrollBar()->setValue(qRound(top));
}

void PageBrowser::markWords(const QStringList& words)
{
    m_marked = words;
    QTextCharFormat marked;
    marked.setBackground(withAlpha(Colours(palette()).series(1), 0.35));
    QList<ExtraSelection> marks;
    for (const QString& word : words) {
        for (QTextCursor found = document()->find(word); !found.isNull() && word.size() > 1;
             found = document()->find(word, found)) {
            marks.append({found, marked});
        }
    }
    setExtraSelections(marks);
}

void PageBrowser::load()
{
    const Colours colours(palette());
    setMarkdown(m_markdown);
    QTextCursor batch(document());
    batch.beginEditBlock();
    for (QTextFrame* frame : document()->rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            styleTable(*table, colours);
        }
    }
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
        styleBlock(block, colours);
    }
    forEachRun(*document(), [&](QTextCursor& run) {
        QTextCharFormat format = run.charFormat();
        if (const int level = run.blockFormat().headingLevel(); level > 0 && m_fit == Fit::Narrow) {
            format.setProperty(QTextFormat::FontSizeAdjustment, level == 1 ? 1 : 0);
        }
        if (format.isAnchor()) {
            format.setForeground(colours.accent);
        }
        if (format.fontFixedPitch() || format.hasProperty(QTextFormat::FontFamilies)) {
            format.setFontPointSize(fontInfo().pointSizeF() * 0.95);
        }
        run.setCharFormat(format);
    });
    batch.endEditBlock();
    fitPictures();
    markWords(m_marked);
}

void PageBrowser::fitPictures()
{
    const double room = std::max(100.0, viewport()->width() - 2 * document()->documentMargin() - 4);
    forEachRun(*document(), [&](QTextCursor& run) {
        QTextImageFormat format = run.charFormat().toImageFormat();
        if (!run.charFormat().isImageFormat()) {
            return;
        }
        // Scaled here, since the text's own scaling drops pixels.
        QImage image(QLatin1String(":/docs/") + format.name());
        if (!image.isNull()) {
            const double shownWidth = std::min<double>(room, image.width());
            format.setWidth(shownWidth);
            format.setHeight(shownWidth * image.height() / image.width());
            image = image.scaledToWidth(qRound(shownWidth * devicePixelRatioF()), Qt::SmoothTransformation);
            document()->addResource(QTextDocument::ImageResource, QUrl(format.name()), image);
            run.setCharFormat(format);
        }
    });
}

void PageBrowser::changeEvent(QEvent* event)
{
    QTextBrowser::changeEvent(event);
    if (event->type() == QEvent::PaletteChange && !m_markdown.isEmpty()) {
        const int position = verticalScrollBar()->value();
        load();
        verticalScrollBar()->setValue(position);
    }
}

void PageBrowser::resizeEvent(QResizeEvent* event)
{
    // Long lines are hard to read, so a wide window gets margins.
    const int margin = std::max(0, (width() - widestTextPx) / 2 - 40);
    if (margin != viewportMargins().left()) {
        setViewportMargins(margin, 0, margin, 0);
    }
    QTextBrowser::resizeEvent(event);
    fitPictures();
}

} // namespace feederplan::ui
