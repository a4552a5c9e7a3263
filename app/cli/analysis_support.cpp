#include "app/cli/analysis_support.h"

#include "core/io/study_file.h"
#include "core/study/text.h"
#include "ui/document/variant_edits.h"

namespace feederplan::cli {

void printTable(const ui::Table& table)
{
    if (table.rows.empty()) {
        return;
    }
    QString alignment;
    QStringList titles;
    for (const ui::Column& column : table.columns) {
        alignment += column.numeric ? 'r' : 'l';
        titles << column.title;
    }
    TextTable text(alignment, titles);
    for (const ui::Row& row : table.rows) {
        text.add(row.cells);
    }
    print();
    text.print();
}

void printFinding(const ui::Finding& finding)
{
    print(wrapped(finding.summary));
    printTable(finding.table);
}

analysis::Control watched(ProgressLine& line, const QString& text)
{
    return {{}, [&line, text](double fraction) { line.show(fraction, text); }};
}

analysis::Control interruptible(ProgressLine& line, const QString& text)
{
    return {interruption(), watched(line, text).onProgress};
}

void saveEdited(OpenStudy& open, const Inputs& edited, const QString& path)
{
    if (const QStringList losers = ui::recordEdit(open.study, open.variant, open.inputs, edited); !losers.isEmpty()) {
        warn(Text::tr("Changes to what is now gone were dropped from: %1.").arg(losers.join(QLatin1String(", "))));
    }
    io::writeStudy(open.study, path);
}

} // namespace feederplan::cli
