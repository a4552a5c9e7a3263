#pragma once

#include "ui/document/job.h"

#include <QDateTime>
#include <QLockFile>
#include <QTimer>

#include <optional>

namespace feederplan::ui {

class Document;

/// Work that a workbench which is no longer running left unsaved.
struct LeftWork {
    QString copyPath;
    QString filePath; ///< Where the study was last saved, if anywhere.
    QString title;
    QDateTime time;
};

/// Keeps a copy of unsaved work, written off the window's thread shortly after each change.
/// A lock file tells the copy of a running workbench from one that a crash left behind.
class Autosave : public QObject {
    Q_OBJECT

public:
    explicit Autosave(Document& document, QObject* parent = nullptr);
    /// Leaves the copy in place unless `discard` came first.
    ~Autosave() override;

    /// Removes the copy, once the user has saved the work or given it up.
    void discard();
    /// Takes over a copy whose study has been opened.
    void adopt(const LeftWork& work);

    static std::optional<LeftWork> newestLeftWork();
    static void remove(const LeftWork& work);

private:
    void follow();
    void write();

    Document& m_document;
    QString m_stem;
    QLockFile m_lock;
    QTimer m_timer;
    std::unique_ptr<Job> m_job;
    bool m_warned = false;
};

} // namespace feederplan::ui
