#pragma once

#include "ui/editors/editor_page.h"

class QLabel;
class QLineEdit;
class QPlainTextEdit;
class QToolButton;
class QTreeWidget;

namespace feederplan::ui {

/// The study's title and description, and what the current variant changes.
class NotesPage : public EditorPage {
    Q_OBJECT

public:
    explicit NotesPage(Document& document, QWidget* parent = nullptr);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void showEvent(QShowEvent* event) override;

private:
    void storeTexts();
    void refresh();
    /// Takes the selected changes out of the variant, and with `intoBase` gives them to every variant.
    void takeOutSelected(bool intoBase);

    Document& m_document;
    QLineEdit* m_title;
    QPlainTextEdit* m_description;
    QLabel* m_variantName;
    QLineEdit* m_variantDescription;
    QTreeWidget* m_changes;
    QToolButton* m_revert;
    QToolButton* m_share;
};

} // namespace feederplan::ui
