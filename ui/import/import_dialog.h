#pragma once

#include <QDialog>

#include <optional>

class QComboBox;
class QFormLayout;
class QLabel;
class QLineEdit;
class QPushButton;
class QTabWidget;
class QTextBrowser;
class QTimer;

namespace feederplan::ui {

class Banner;

/// Where an import comes from: a file, or the text of the clipboard.
struct ImportSource {
    QString path;
    QString text;

    [[nodiscard]] QString name() const;
    [[nodiscard]] QByteArray bytes() const;
};

/// What all imports share: the source, choices and the summary on the left, and a preview on the right.
/// Nothing can be accepted until `read` succeeds with the present choices.
class ImportDialog : public QDialog {
    Q_OBJECT

public:
    ImportDialog(const QString& title, const QString& filter, ImportSource source, QWidget* parent);

    /// Reads again, and shows the outcome.
    void refresh();
    void accept() override;

protected:
    struct Summary {
        QString headline;
        QStringList findings;
        QStringList assumed;
        QStringList leftOut;
        QString warning; ///< Something to mend afterwards, which does not stop the import.
    };

    /// Throws `InputError`. `afresh` is set for a new source, to which the old choices do not apply.
    virtual Summary read(bool afresh) = 0;

    [[nodiscard]] const ImportSource& source() const { return m_source; }
    [[nodiscard]] QFormLayout& choices() const { return *m_choices; }
    [[nodiscard]] QTabWidget& preview() const { return *m_preview; }
    void refreshSoon();
    QLineEdit* addField(const QString& label, const char* name, const QString& placeholder);
    QComboBox* addChoice(const QString& label, const char* name);
    /// Its current data is the mark, or is invalid for "Automatic".
    QComboBox* addDecimalMarkChoice();
    static std::optional<QChar> chosenMark(const QComboBox& choice);
    /// Nothing for an empty field. Throws `InputError` for one that holds no number.
    [[nodiscard]] std::optional<double> numberIn(QLineEdit& field) const;

private:
    void setSource(ImportSource source);
    void showSummary(const Summary& summary);

    ImportSource m_source;
    bool m_afresh = true;
    QLabel* m_name;
    Banner* m_banner;
    QFormLayout* m_choices;
    QTextBrowser* m_summary;
    QTabWidget* m_preview;
    QPushButton* m_accept;
    QTimer* m_typing;
};

} // namespace feederplan::ui
