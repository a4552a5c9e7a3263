#include "ui/window/autosave.h"

#include "core/io/study_file.h"
#include "ui/document/document.h"

#include <QDir>
#include <QSettings>
#include <QStandardPaths>
#include <QUuid>

namespace feederplan::ui {
namespace {

constexpr int delayMs = 2000;
constexpr QLatin1String copyEnding(".fplan");
constexpr QLatin1String noteEnding(".ini");
constexpr QLatin1String lockEnding(".lock");

QDir folder()
{
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + QStringLiteral("/recovery")};
}

QString stemOf(const QString& copyPath)
{
    return copyPath.chopped(copyEnding.size());
}

} // namespace

Autosave::Autosave(Document& document, QObject* parent)
    : QObject(parent), m_document(document), m_stem(folder().filePath(QUuid::createUuid().toString(QUuid::Id128))),
      m_lock(m_stem + lockEnding)
{
    folder().mkpath(QStringLiteral("."));
    m_lock.tryLock();
    m_timer.setSingleShot(true);
    m_timer.setInterval(delayMs);
    connect(&m_timer, &QTimer::timeout, this, &Autosave::write);
    connect(&document, &Document::studyChanged, this, &Autosave::follow);
    connect(&document, &Document::fileStateChanged, this, &Autosave::follow);
}

Autosave::~Autosave() = default;

void Autosave::follow()
{
    if (!m_document.isModified()) {
        discard();
    } else if (!m_timer.isActive()) {
        m_timer.start();
    }
}

void Autosave::write()
{
    if (m_job && m_job->isRunning()) {
        m_timer.start();
        return;
    }
    m_job = std::make_unique<Job>();
    connect(m_job.get(), &Job::failed, this, [this](const QString& message) {
        if (!std::exchange(m_warned, true)) {
            emit m_document.notice(tr("Unsaved work cannot be backed up. %1").arg(message));
        }
    });
    m_job->start(
        [study = m_document.study(), filePath = m_document.filePath(), stem = m_stem](const JobControl& /*control*/) {
            QSettings note(stem + noteEnding, QSettings::IniFormat);
            note.setValue("file", filePath);
            note.setValue("title", study.title);
            note.sync();
            io::writeStudy(study, stem + copyEnding);
            return true;
        },
        [this](bool /*written*/) { m_warned = false; });
}

void Autosave::discard()
{
    m_timer.stop();
    m_job.reset(); // Waits, so that a write under way cannot bring the copy back.
    remove({m_stem + copyEnding});
}

void Autosave::adopt(const LeftWork& work)
{
    QFile::rename(stemOf(work.copyPath) + noteEnding, m_stem + noteEnding);
    QFile::rename(work.copyPath, m_stem + copyEnding);
}

std::optional<LeftWork> Autosave::newestLeftWork()
{
    for (const QFileInfo& copy : folder().entryInfoList({u'*' + copyEnding}, QDir::Files, QDir::Time)) {
        const QString stem = stemOf(copy.filePath());
        QLockFile lock(stem + lockEnding);
        lock.setStaleLockTime(0); // Stale only once its process is gone, however old it is.
        if (lock.tryLock()) {
            const QSettings note(stem + noteEnding, QSettings::IniFormat);
            return LeftWork{copy.filePath(), note.value("file").toString(), note.value("title").toString(),
                            copy.lastModified()};
        }
    }
    return std::nullopt;
}

void Autosave::remove(const LeftWork& work)
{
    QFile::remove(work.copyPath);
    QFile::remove(stemOf(work.copyPath) + noteEnding);
}

} // namespace feederplan::ui
