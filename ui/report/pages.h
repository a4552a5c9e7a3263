#pragma once

#include "ui/report/report.h"

#include <QColor>
#include <QFont>

class QPagedPaintDevice;

// A report as marks on pages. Lengths are in units of 1/96 inch.
namespace feederplan::ui {

class PaperPainter;

/// One line, starting at the left of its area.
struct Words {
    QString text;
    QFont font;
    QColor colour;
};

struct Fill {
    QColor colour;
    double radius = 0;
};

struct Mark {
    QRectF area;
    std::variant<Words, Fill, Chart, Diagram> content;
};

struct Page {
    QSizeF size;
    std::vector<Mark> marks;
};

/// A section, ready to be set.
struct Chapter {
    QString title;
    Blocks blocks;

    /// Headings, tables without rows and charts without points do not count.
    [[nodiscard]] bool isEmpty() const;
};

/// What stands at the head of the first page and at the foot of each.
struct Masthead {
    QString title;
    QString subtitle;
    QString description;
    QString footer;
};

/// Empty chapters are left out. There is always a first page.
std::vector<Page> typeset(const Masthead& masthead, const std::vector<Chapter>& chapters, Paper paper);

DiagramPrint printOf(const Diagram& diagram);
void paintPage(const PaperPainter& painter, const Page& page);
/// Onto a PDF writer or a printer, each page upright or on its side as it was set. False where the device refuses.
bool printPages(const std::vector<Page>& pages, QPagedPaintDevice& device);
/// Throws `InputError` where it cannot, and then leaves any old file as it was.
void savePdf(const std::vector<Page>& pages, Paper paper, const QString& title, const QString& path);

// The steps from a study to its chapters, for those who take them one at a time.

ReportSubject subjectOf(const Study& study, int variant);
Masthead mastheadOf(const ReportSubject& subject, const QDate& date);
Chapter chapterOf(const ReportSection& section, const ReportSubject& subject);

} // namespace feederplan::ui
