#pragma once

#include <QTableView>

class QSortFilterProxyModel;

namespace feederplan::ui {

class GridModel;

/// A table that behaves like a spreadsheet's: type over a cell, copy, paste, fill a selection.
class GridView : public QTableView {
    Q_OBJECT

public:
    GridView(GridModel& model, QWidget* parent);

    // Rows are the model's, however the view is sorted.
    [[nodiscard]] std::vector<int> selectedRows() const;
    [[nodiscard]] int currentRow() const;
    void goTo(int row, int column);
    void markRows(const std::vector<int>& rows);

    void allowSorting();
    void fitColumns();
    /// The same, but none gets narrower, so that the table stays still while it is edited.
    void widenColumns();
    /// Shown while there are no rows.
    void setEmptyText(const QString& text) { m_emptyText = text; }

public slots:
    // The Edit menu finds these by name on the widget that has the focus.
    void cut();
    void copy();
    void paste();
    /// Empties the selected cells, or asks for whole rows to go.
    void removeSelection();

signals:
    void rowRemovalRequested();

protected:
    void keyPressEvent(QKeyEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    [[nodiscard]] int widthFor(int column) const;
    void copyCells(bool withHeadings);
    void fillSelection(const QString& text, const QString& undoText);
    [[nodiscard]] int modelRow(int viewRow) const;

    GridModel& m_model;
    QSortFilterProxyModel* m_sorted;
    QString m_emptyText;
};

} // namespace feederplan::ui
