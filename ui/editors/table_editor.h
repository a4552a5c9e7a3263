#pragma once

#include "core/study/fields.h"

#include <QWidget>

class QToolButton;

namespace feederplan::ui {

class Banner;
class Document;
class GridView;
class SectionModel;

/// A list of the study as a table, with buttons to add and remove rows. Its view is named by the section's path.
class TableEditor : public QWidget {
    Q_OBJECT

public:
    /// `mainKeys` are the columns shown until all are asked for. By default those are the ones that are not rare.
    TableEditor(Document& document, const Section& section, QStringList mainKeys = {}, QWidget* parent = nullptr);

    [[nodiscard]] const Section& shownSection() const { return m_section; }
    [[nodiscard]] GridView& view() const { return *m_view; }
    [[nodiscard]] QToolButton& addButton() const { return *m_add; }

    /// Goes to a row, and unfolds its field if one is given.
    void reveal(int row, const QString& key);
    /// One undo step that adds the row which `change` returns, and goes to it.
    void addRow(const std::function<int(Inputs&)>& change);

signals:
    void currentRowChanged();

protected:
    void showEvent(QShowEvent* event) override;

private:
    QLayout* createButtons();
    void removeSelected();
    void showColumns();
    void shareSelection();
    void followSelection();

    Document& m_document;
    const Section& m_section;
    QStringList m_mainKeys;
    SectionModel* m_model;
    GridView* m_view;
    Banner* m_refusal;

    QToolButton* m_add = nullptr;
    QToolButton* m_allColumns = nullptr;
    bool m_syncing = false;
};

} // namespace feederplan::ui
