#include "core/io/files.h"
#include "core/io/result_tables.h"
#include "core/planning/model_view.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/plots/file_choice.h"
#include "ui/results/results_tabs.h"

#include <QDir>
#include <QFileInfo>

namespace feederplan::ui {
namespace {

QString suggestedName(const Document& document, const QString& subject)
{
    QStringList parts{document.filePath().isEmpty() ? document.study().title.left(60)
                                                    : QFileInfo(document.filePath()).completeBaseName()};
    if (document.study().variants.size() > 1) {
        parts << document.variant().name;
    }
    return (parts << subject).join(u' ');
}

/// A large study takes seconds to write, during which the window stays in use.
void writeInBackground(Document& document, QWidget* parent, const QString& title, const QString& path,
                       const std::function<void()>& write)
{
    const QString shown = QDir::toNativeSeparators(path);
    auto* job = new Job(parent->window());
    QObject::connect(job, &Job::failed, parent, [job, parent, title](const QString& message) {
        showFailure(parent, title, message);
        job->deleteLater();
    });
    emit document.notice(Text::tr("Writing %1…").arg(shown));
    job->start(
        [write](const JobControl&) {
            write();
            return true;
        },
        [job, &document, shown](bool) {
            emit document.notice(Text::tr("Saved %1").arg(shown));
            job->deleteLater();
        });
}

} // namespace

void exportResultTables(Document& document, QWidget* parent)
{
    const QString title = Text::tr("Export the result tables");
    if (!document.result()) {
        emit document.notice(Text::tr("This variant has no result to export. Press Solve first."));
        return;
    }
    // A solve may end while the dialog is open.
    const auto study = std::make_shared<const Study>(document.study());
    const int variant = document.variantIndex();
    const QString path = askSavePath(parent, title, suggestedName(document, Text::tr("results")),
                                     {Text::tr("Workbook (*.xlsx)"), Text::tr("CSV (*.csv)")});
    if (!path.isEmpty()) {
        writeInBackground(document, parent, title, path,
                          [study, variant, path] { io::writeResultTables(*study, variant, path); });
    }
}

void exportModelFile(Document& document, QWidget* parent)
{
    const QString title = Text::tr("Export the model");
    const QString path = askSavePath(parent, title, suggestedName(document, Text::tr("model")),
                                     {Text::tr("LP, to read (*.lp)"), Text::tr("MPS, for any solver (*.mps)")});
    if (path.isEmpty()) {
        return;
    }
    const auto format =
        QFileInfo(path).suffix().toLower() == u"lp" ? planning::ModelFormat::Lp : planning::ModelFormat::Mps;
    writeInBackground(document, parent, title, path, [inputs = document.sharedInputs(), format, path] {
        io::writeFile(path, planning::exportModel(*inputs, format));
    });
}

} // namespace feederplan::ui
