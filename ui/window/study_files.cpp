#include "ui/window/study_files.h"

#include "core/io/defaults.h"
#include "core/io/study_file.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/editors/catalog_page.h"
#include "ui/import/import.h"
#include "ui/plots/file_choice.h"
#include "ui/window/samples.h"
#include "ui/window/solve_queue.h"

#include <QAbstractButton>
#include <QApplication>
#include <QFileInfo>
#include <QMessageBox>
#include <QPointer>
#include <QScopeGuard>
#include <QSettings>

namespace feederplan::ui {
namespace {

constexpr int mostRecentFiles = 8;
constexpr auto recentKey = "files/recent";

auto waitCursor()
{
    QApplication::setOverrideCursor(Qt::WaitCursor);
    return qScopeGuard(&QApplication::restoreOverrideCursor);
}

std::optional<Study> readOrExplain(QWidget& window, const QString& path)
{
    try {
        const auto waiting = waitCursor();
        return io::readStudy(path);
    } catch (const InputError& error) {
        showFailure(&window, StudyFiles::tr("Cannot open the study"), error.message());
        return std::nullopt;
    }
}

} // namespace

void finishTyping(QWidget& window)
{
    const QPointer<QWidget> focus = window.focusWidget();
    if (focus && focus->hasFocus()) {
        focus->clearFocus();
        if (focus && focus->isVisible()) {
            focus->setFocus();
        }
    }
}

StudyFiles::StudyFiles(Document& document, SolveQueue& queue, QWidget& window)
    : m_document(document), m_queue(queue), m_window(window), m_autosave(document)
{
}

QString StudyFiles::displayName() const
{
    if (!m_document.filePath().isEmpty()) {
        return QFileInfo(m_document.filePath()).completeBaseName();
    }
    return m_document.study().title.isEmpty() ? tr("Untitled study") : m_document.study().title;
}

bool StudyFiles::mayLeaveStudy()
{
    finishTyping(m_window);
    if (!m_document.isModified() && !m_queue.isBusy()) {
        return true;
    }
    QMessageBox box(QMessageBox::Question, tr("Unsaved work"), tr("Save the changes to \"%1\"?").arg(displayName()),
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &m_window);
    box.setTextFormat(Qt::PlainText);
    box.setInformativeText(m_queue.isBusy() ? tr("A solve is running. Save stops it and keeps its best plan so far.")
                                            : tr("Edits and results that are not saved will be lost."));
    box.setDefaultButton(QMessageBox::Save);
    box.button(QMessageBox::Discard)->setText(tr("&Discard"));
    const int answer = box.exec();
    if (answer == QMessageBox::Save) {
        awaitBestPlan();
        return save();
    }
    return answer == QMessageBox::Discard;
}

void StudyFiles::awaitBestPlan()
{
    const auto waiting = waitCursor();
    m_queue.cancel();
    while (m_queue.isBusy()) {
        QApplication::processEvents(QEventLoop::ExcludeUserInputEvents | QEventLoop::WaitForMoreEvents);
    }
}

void StudyFiles::show(Study study, const QString& filePath, bool unsaved)
{
    const auto waiting = waitCursor();
    m_document.reset(std::move(study), filePath);
    if (unsaved) {
        m_document.markModified();
    }
    m_open = true;
    emit openChanged();
}

void StudyFiles::startNew()
{
    if (mayLeaveStudy()) {
        show(io::newStudy({}), {}, false);
    }
}

void StudyFiles::askAndOpen()
{
    const QString path = askOpenPath(&m_window, tr("Open a study"), tr("Studies and catalogs (*.fplan *.fpcat)"));
    if (!path.isEmpty()) {
        open(path);
    }
}

void StudyFiles::open(const QString& path)
{
    const QFileInfo file(path);
    if (file.suffix().compare(QLatin1String("fplan"), Qt::CaseInsensitive) != 0) {
        import(path);
        return;
    }
    // The question comes first, since its answer may write the very file that is to be read.
    if (!mayLeaveStudy()) {
        return;
    }
    if (auto study = readOrExplain(m_window, path)) {
        const bool sample = isSample(path);
        show(std::move(*study), sample ? QString() : file.absoluteFilePath(), false);
        if (!sample) {
            remember(file.absoluteFilePath());
        }
    }
}

void StudyFiles::import(const QString& path)
{
    rememberFolderOf(path);
    if (path.endsWith(QLatin1String(".fpcat"), Qt::CaseInsensitive)) {
        // A study that is started for the catalog has no types of its own worth keeping.
        const bool fresh = !m_open;
        if (fresh) {
            startNew();
        }
        if (loadCatalog(m_document, path, fresh, &m_window)) {
            emit m_document.editorRequested(QStringLiteral("catalog"), -1, {});
        } else if (fresh) {
            close();
        }
        return;
    }
    if (auto study = importFeeder(&m_window, path, m_open ? &m_document : nullptr); study && mayLeaveStudy()) {
        show(std::move(*study), {}, true);
    }
}

void StudyFiles::importClipboard()
{
    if (auto study = importFeederFromClipboard(&m_window); study && mayLeaveStudy()) {
        show(std::move(*study), {}, true);
    }
}

void StudyFiles::restore(const LeftWork& work)
{
    if (auto study = readOrExplain(m_window, work.copyPath); study && mayLeaveStudy()) {
        show(std::move(*study), work.filePath, true);
        m_autosave.adopt(work);
    }
}

bool StudyFiles::save()
{
    finishTyping(m_window);
    return m_document.filePath().isEmpty() ? saveAs() : write(m_document.filePath());
}

bool StudyFiles::saveAs()
{
    finishTyping(m_window);
    rememberFolderOf(m_document.filePath());
    const QString path =
        askSavePath(&m_window, tr("Save the study"), displayName(), {tr("FeederPlan studies (*.fplan)")});
    return !path.isEmpty() && write(path);
}

bool StudyFiles::write(const QString& path)
{
    try {
        const auto waiting = waitCursor();
        io::writeStudy(m_document.study(), path);
    } catch (const InputError& error) {
        showFailure(&m_window, tr("Cannot save the study"),
                    tr("%1\n\nYour work is still open. Save As can put it elsewhere.").arg(error.message()));
        return false;
    }
    m_document.markSaved(path);
    remember(path);
    return true;
}

bool StudyFiles::close()
{
    if (!mayLeaveStudy()) {
        return false;
    }
    m_open = false;
    m_document.reset({});
    emit openChanged();
    return true;
}

QStringList StudyFiles::recentFiles()
{
    QStringList paths = QSettings().value(recentKey).toStringList();
    paths.removeIf([](const QString& path) { return !QFile::exists(path); });
    return paths;
}

void StudyFiles::remember(const QString& path)
{
    QStringList paths = QSettings().value(recentKey).toStringList();
    paths.removeAll(path);
    paths.prepend(path);
    rememberFolderOf(path);
    QSettings().setValue(recentKey, paths.mid(0, mostRecentFiles));
    emit recentFilesChanged();
}

void StudyFiles::clearRecentFiles()
{
    QSettings().remove(recentKey);
    emit recentFilesChanged();
}

} // namespace feederplan::ui
