#pragma once

#include <QDialog>

#include <functional>
#include <optional>

class QComboBox;
class QFormLayout;
class QLabel;
class QLineEdit;
class QPushButton;
class QTabWidget;
class QTextBrowser;
class QTimer;

namespace feederplan {
struct Inputs;
namespace io {
class ImportQuestion;
}
} // namespace feederplan

namespace feederplan::ui {

class Banner;
class Document;
class Job;

/// Where an import comes from: a file, or the text of the clipboard.
struct ImportSource {
    QString path;
    QString text;

    [[nodiscard]] QString name() const;
    [[nodiscard]] QByteArray bytes() const;
};

QString tableFilter();

/// What all imports share: the source, choices and the summary on the left, and a preview on the right.
/// Nothing can be accepted until it has been read with the present choices.
class ImportDialog : public QDialog {
    Q_OBJECT

public:
    ImportDialog(const QString& title, const QString& filter, ImportSource source, QWidget* parent);

    ~ImportDialog() override;

    /// Reads again, off the window's thread, and then shows the outcome.
    void refresh();
    void accept() override;
    /// Runs the dialog, and makes the change as one step of undo. False where it is cancelled or refused.
    bool editIfAccepted(Document& document, const std::function<void(Inputs&)>& change);

protected:
    struct Summary {
        QString headline;
        QStringList findings;
        QStringList assumed;
        QStringList leftOut;
        QString warning; ///< Something to mend afterwards, which does not stop the import.
    };

    struct Reading {
        /// Runs on another thread and may outlast the dialog, so it owns what it reads. Throws `InputError`.
        std::function<Summary()> work;
        /// Shows what `work` found, or as much as it had before it threw. `question` is null unless it threw one.
        std::function<void(const io::ImportQuestion* question)> show;
    };

    /// Takes the choices as they stand. `afresh` is set for a new source, to which the old ones do not apply.
    /// Throws `InputError`.
    virtual Reading prepare(bool afresh) = 0;

    [[nodiscard]] const ImportSource& source() const { return m_source; }
    [[nodiscard]] QFormLayout& choices() const { return *m_choices; }
    [[nodiscard]] QTabWidget& preview() const { return *m_preview; }

    /// Says why nothing can be imported yet.
    void refuse(const QString& message, bool isQuestion);
    QLineEdit* addField(const QString& label, const char* name, const QString& placeholder);
    QComboBox* addChoice(const QString& label, const char* name);
    /// Its current data is the mark, or is invalid for "Automatic".
    QComboBox* addDecimalMarkChoice();
    static std::optional<QChar> chosenMark(const QComboBox& choice);
    /// Nothing for an empty field. Throws `InputError` for one that holds no number.
    [[nodiscard]] std::optional<double> numberIn(QLineEdit& field) const;

private:
    void setSource(ImportSource source);
    void refreshSoon();
    void start(const Reading& reading);
    void showSummary(const Summary& summary);

    ImportSource m_source;
    bool m_afresh = true;
    bool m_outdated = false; ///< The choices have changed since the running read began.
    bool m_acceptOnceRead = false;
    QLabel* m_name;
    Banner* m_banner;
    QFormLayout* m_choices;
    QTextBrowser* m_summary;
    QTabWidget* m_preview;
    QPushButton* m_accept;
    QTimer* m_typing;
    Job* m_job;
};

} // namespace feederplan::ui
