#pragma once

#include "core/study/fields.h"
#include "ui/editors/text_grid.h"

#include <QAbstractTableModel>

#include <map>
#include <memory>

namespace feederplan::ui {

class Document;

/// A table of the study whose cells are typed or pasted as text. A refused cell is marked, and the others are kept.
class GridModel : public QAbstractTableModel {
    Q_OBJECT

public:
    struct Cell {
        int row = 0; ///< Rows past the end are added.
        int column = 0;
        QString text;
    };

    enum Role { SortRole = Qt::UserRole, ChoicesRole, CompletionsRole };

    GridModel(Document& document, QObject* parent);

    /// One undo step. `remark` is shown with any refusals.
    void enter(const std::vector<Cell>& cells, const QString& undoText, const QString& remark = {});
    [[nodiscard]] virtual const Field& fieldOf(int column) const = 0;
    /// The column that a spreadsheet's heading means, or -1.
    [[nodiscard]] virtual int columnTitled(const QString& title) const;

    [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : m_rows; }
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int position, Qt::Orientation orientation, int role) const override;
    [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;

signals:
    /// Why cells of the last entry were refused; empty once that is past.
    void refusalChanged(const QString& message);
    /// It has caught up with an edit, or with another variant.
    void reloaded();

protected:
    [[nodiscard]] Document& document() const { return m_document; }
    /// The inputs that the views have been told of.
    [[nodiscard]] const Inputs& inputs() const { return *m_inputs; }
    /// Catches up with the document. A subclass calls it once it is constructed.
    void reload();

    [[nodiscard]] virtual int countRows(const Inputs& inputs) const = 0;
    /// Undefined where the field does not apply to the row.
    [[nodiscard]] virtual QJsonValue valueAt(const Inputs& inputs, int row, int column) const = 0;
    [[nodiscard]] virtual bool differsFromBase(int row, int column) const = 0;
    [[nodiscard]] virtual QStringList namesAt(int /*row*/, int /*column*/) const { return {}; }
    /// Stores the cells of one row, adding the row if it is new, and calls `refuse` for each that it cannot take.
    using Refuse = std::function<void(int column, const QString& message)>;
    virtual void storeRow(Inputs& inputs, int row, const std::vector<Cell>& cells, const Refuse& refuse) const = 0;

private:
    [[nodiscard]] QVariant backgroundAt(int row, int column, bool applies) const;

    Document& m_document;
    std::shared_ptr<const Inputs> m_inputs;
    int m_rows = 0;
    std::map<std::pair<int, int>, QString> m_refusals;
};

} // namespace feederplan::ui
