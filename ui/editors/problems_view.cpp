#include "ui/editors/problems_view.h"

#include "ui/document/document.h"
#include "ui/theme/icons.h"
#include "ui/theme/theme.h"

#include <QPainter>

namespace feederplan::ui {
namespace {

constexpr int mostListed = 200;

} // namespace

ProblemsView::ProblemsView(Document& document, QWidget* parent) : QListWidget(parent), m_document(document)
{
    setObjectName(QStringLiteral("problems"));
    setFrameShape(QFrame::NoFrame);
    setWordWrap(true);
    setSpacing(3);
    setIconSize({17, 17});
    setResizeMode(Adjust);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(this, &QListWidget::itemClicked, this, &ProblemsView::visit);
    connect(this, &QListWidget::itemActivated, this, &ProblemsView::visit);
    connect(&document, &Document::inputsChanged, this, &ProblemsView::refresh);
    refresh();
}

void ProblemsView::refresh()
{
    clear();
    const Colours colours(palette());
    const QIcon error = icon("error", colours.bad);
    const QIcon warning = icon("warning", colours.warning);
    const auto& problems = m_document.problems();
    for (const Problem& problem : problems) {
        if (count() == mostListed) {
            addItem(tr("And %1 more.").arg(problems.size() - mostListed));
            break;
        }
        addItem(new QListWidgetItem(problem.severity == Severity::Error ? error : warning, problem.message));
    }
}

void ProblemsView::visit(const QListWidgetItem* entry)
{
    if (row(entry) < mostListed) {
        const Problem problem = m_document.problems().at(row(entry));
        emit m_document.editorRequested(problem.section, problem.row, problem.field);
    }
}

void ProblemsView::paintEvent(QPaintEvent* event)
{
    QListWidget::paintEvent(event);
    if (count() == 0) {
        QPainter painter(viewport());
        painter.setPen(palette().color(QPalette::PlaceholderText));
        painter.drawText(viewport()->rect(), Qt::AlignCenter, tr("No problems. The study is ready to solve."));
    }
}

} // namespace feederplan::ui
