#pragma once

#include "ui/window/autosave.h"

#include <QStringList>

class QWidget;

namespace feederplan {
struct Study;
}

namespace feederplan::ui {

class SolveQueue;

/// Opens, imports and saves the document's study. It asks before unsaved work is given up, and a file that cannot
/// be read leaves the open study as it is.
class StudyFiles : public QObject {
    Q_OBJECT

public:
    StudyFiles(Document& document, SolveQueue& queue, QWidget& window);

    void startNew();
    void askAndOpen();
    /// A study is opened, a sample as an unsaved copy, and anything else goes to the feeder import.
    void open(const QString& path);
    /// An empty path asks for a file.
    void import(const QString& path = {});
    void importClipboard();
    void restore(const LeftWork& work);
    /// False where the user cancels, or the file cannot be written.
    bool save();
    bool saveAs();
    /// Offers to save, and leaves an empty document. False where the user would rather keep the study open.
    bool close();

    [[nodiscard]] bool isOpen() const { return m_open; }
    /// The file's name, or else the study's title.
    [[nodiscard]] QString displayName() const;
    /// Newest first, without those that are gone.
    static QStringList recentFiles();
    void clearRecentFiles();

signals:
    void openChanged();
    void recentFilesChanged();

private:
    bool mayLeaveStudy();
    void awaitBestPlan();
    void show(Study study, const QString& filePath, bool unsaved);
    bool write(const QString& path);
    void remember(const QString& path);

    Document& m_document;
    SolveQueue& m_queue;
    QWidget& m_window;
    Autosave m_autosave;
    bool m_open = false;
};

/// Enters what is being typed into a field or cell of `window`, as leaving it would.
void finishTyping(QWidget& window);

} // namespace feederplan::ui
