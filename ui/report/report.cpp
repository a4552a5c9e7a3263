#include "ui/report/report.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/variant_edits.h"
#include "ui/plots/paper.h"
#include "ui/report/pages.h"

#include <QBuffer>
#include <QFontMetricsF>
#include <QLocale>
#include <QPainter>
#include <QPdfWriter>
#include <QSaveFile>

namespace feederplan::ui {
namespace {

constexpr int unitsPerInch = 96;

void paintMark(const PaperPainter& paper, const Mark& mark)
{
    QPainter& painter = paper.painter();
    if (const auto* words = std::get_if<Words>(&mark.content)) {
        const QFontMetricsF metrics(words->font);
        painter.setFont(words->font);
        painter.setPen(words->colour);
        painter.drawText(QPointF(mark.area.left(), mark.area.center().y() + (metrics.ascent() - metrics.descent()) / 2),
                         words->text);
    } else if (const auto* fill = std::get_if<Fill>(&mark.content)) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(fill->colour);
        painter.drawRoundedRect(mark.area, fill->radius, fill->radius);
        painter.setBrush(Qt::NoBrush);
    } else if (const auto* chart = std::get_if<Chart>(&mark.content)) {
        paper.paintChart(mark.area, *chart);
    } else {
        printDiagram(painter, mark.area, printOf(std::get<Diagram>(mark.content)));
    }
}

} // namespace

DiagramPrint printOf(const Diagram& diagram)
{
    return {diagram.inputs.get(), diagram.result ? &diagram.result->planned : nullptr, diagram.period,
            diagram.colouring, diagram.overlay ? &*diagram.overlay : nullptr};
}

void paintPage(const PaperPainter& painter, const Page& page)
{
    for (const Mark& mark : page.marks) {
        paintMark(painter, mark);
    }
}

bool printPages(const std::vector<Page>& pages, QPagedPaintDevice& device)
{
    const auto turn = [&device](const Page& page) {
        device.setPageOrientation(page.size.width() > page.size.height() ? QPageLayout::Landscape
                                                                         : QPageLayout::Portrait);
    };
    turn(pages.front());
    const PaperPainter paper(device);
    QPainter& painter = paper.painter();
    for (int index = 0; index < count(pages); ++index) {
        const Page& page = pages[index];
        if (index > 0) {
            turn(page);
        }
        if (!painter.isActive() || (index > 0 && !device.newPage())) {
            return false;
        }
        // A printer may hold other paper than the report was set for.
        const QSizeF sheet = device.pageLayout().fullRect(QPageLayout::Inch).size() * device.logicalDpiX();
        const double scale = std::min(sheet.width() / page.size.width(), sheet.height() / page.size.height());
        painter.save();
        painter.scale(scale, scale);
        paintPage(paper, page);
        painter.restore();
    }
    return true;
}

void savePdf(const std::vector<Page>& pages, Paper paper, const QString& title, const QString& path)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setResolution(unitsPerInch);
    pdf.setTitle(title);
    pdf.setCreator(QStringLiteral("FeederPlan"));
    pdf.setPageSize(QPageSize(paper == Paper::A4 ? QPageSize::A4 : QPageSize::Letter));
    pdf.setPageMargins({});
    const bool printed = printPages(pages, pdf);
    QSaveFile file(path);
    if (!printed || !file.open(QIODevice::WriteOnly) || file.write(buffer.data()) != buffer.size() || !file.commit()) {
        throw InputError(Text::tr("%1 could not be written: %2").arg(path, file.errorString()));
    }
}

ReportSubject subjectOf(const Study& study, int variant)
{
    const Variant& chosen = study.variants.at(variant);
    return {study, chosen,
            chosen.result ? chosen.result->inputs : std::make_shared<const Inputs>(fittingInputs(study, chosen)),
            chosen.result};
}

Masthead mastheadOf(const ReportSubject& subject, const QDate& date)
{
    const QString title = subject.study.title.trimmed().isEmpty() ? Text::tr("Feeder plan") : subject.study.title;
    QStringList subtitle{QLocale().toString(date, Text::tr("d MMMM yyyy"))};
    QStringList footer{QStringLiteral("FeederPlan"), title};
    if (subject.study.variants.size() > 1) {
        subtitle.prepend(Text::tr("Variant “%1”").arg(subject.variant.name));
        footer << subject.variant.name;
    }
    const QString firstParagraph = subject.study.description.trimmed().section(QLatin1String("\n\n"), 0, 0);
    const QString separator = QStringLiteral(" · ");
    return {title, subtitle.join(separator), (firstParagraph + u'\n' + subject.variant.description).trimmed(),
            footer.join(separator)};
}

Chapter chapterOf(const ReportSection& section, const ReportSubject& subject)
{
    try {
        return {section.title, section.blocks(subject)};
    } catch (const InputError& error) {
        return {section.title, {Paragraph{error.message(), Paragraph::Style::Warning}}};
    }
}

void writeReport(const Study& study, int variant, const ReportOptions& options, const QString& path)
{
    const std::vector<ReportSection> sections = reportSections(options.extraSections);
    QStringList keys;
    for (const ReportSection& section : sections) {
        keys << section.key;
    }
    for (const QString& key : options.sections.value_or(QStringList())) {
        if (!keys.contains(key)) {
            throw InputError(
                Text::tr("The report has no section “%1”. It has: %2.").arg(key, keys.join(QLatin1String(", "))));
        }
    }
    const ReportSubject subject = subjectOf(study, variant);
    std::vector<Chapter> chapters;
    for (const ReportSection& section : sections) {
        if (options.sections ? options.sections->contains(section.key) : section.byDefault) {
            chapters.push_back(chapterOf(section, subject));
        }
    }
    const Masthead masthead = mastheadOf(subject, options.date);
    savePdf(typeset(masthead, chapters, options.paper), options.paper, masthead.title, path);
}

} // namespace feederplan::ui
