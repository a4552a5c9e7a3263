#pragma once

#include "ui/editors/editor_page.h"

class QLabel;

namespace feederplan::ui {

class SectionForm;
class TableEditor;

/// Takes the types of a saved catalog or study into the document in one step of undo, or says why it cannot.
/// With `replacing`, the study's other types go.
bool loadCatalog(Document& document, const QString& path, bool replacing, QWidget* parent);

/// The device types as a table, beside all the fields of the current one. Catalogs are saved and loaded here.
class CatalogPage : public EditorPage {
    Q_OBJECT

public:
    explicit CatalogPage(Document& document, QWidget* parent = nullptr);

    void reveal(const Section& section, int row, const QString& key) override;

protected:
    void showEvent(QShowEvent* event) override;

private:
    void addMenus();
    void showCurrent();
    void load(bool replacing);
    void save();

    Document& m_document;
    TableEditor* m_table;
    QLabel* m_name;
    SectionForm* m_form;
};

} // namespace feederplan::ui
