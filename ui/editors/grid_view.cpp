#include "ui/editors/grid_view.h"

#include "ui/editors/grid_model.h"
#include "ui/theme/icons.h"

#include <QClipboard>
#include <QCollator>
#include <QComboBox>
#include <QCompleter>
#include <QGuiApplication>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMenu>
#include <QPainter>
#include <QSortFilterProxyModel>
#include <QStyledItemDelegate>

#include <set>

namespace feederplan::ui {
namespace {

/// Every cell is edited as text, which the model reads and checks.
class TextDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem& /*option*/,
                          const QModelIndex& index) const override
    {
        if (const QStringList choices = index.data(GridModel::ChoicesRole).toStringList(); !choices.isEmpty()) {
            auto* box = new QComboBox(parent);
            box->addItems(choices);
            auto* self = const_cast<TextDelegate*>(this);
            connect(box, &QComboBox::activated, self, [self, box] { emit self->commitData(box); });
            return box;
        }
        auto* edit = new QLineEdit(parent);
        edit->setMaxLength(1 << 20);
        if (const QStringList names = index.data(GridModel::CompletionsRole).toStringList(); !names.isEmpty()) {
            edit->setCompleter(new QCompleter(names, edit));
        }
        return edit;
    }
};

/// Sorts "2" before "10", as a reader of bus names expects.
class NaturalOrder : public QSortFilterProxyModel {
public:
    explicit NaturalOrder(QObject* parent) : QSortFilterProxyModel(parent), m_collator(QLocale(QLocale::English))
    {
        m_collator.setNumericMode(true);
        setDynamicSortFilter(false);
    }

protected:
    [[nodiscard]] bool lessThan(const QModelIndex& left, const QModelIndex& right) const override
    {
        const QVariant a = left.data(GridModel::SortRole);
        const QVariant b = right.data(GridModel::SortRole);
        if (a.typeId() != b.typeId()) {
            return a.typeId() == QMetaType::Double;
        }
        return a.typeId() == QMetaType::Double ? a.toDouble() < b.toDouble() : m_collator(a.toString(), b.toString());
    }

private:
    QCollator m_collator;
};

} // namespace

GridView::GridView(GridModel& model, QWidget* parent)
    : QTableView(parent), m_model(model), m_sorted(new NaturalOrder(this))
{
    m_sorted->setSourceModel(&model);
    QTableView::setModel(m_sorted);
    setItemDelegate(new TextDelegate(this));
    setFrameShape(QFrame::NoFrame);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setHorizontalScrollMode(ScrollPerPixel);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(40);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    verticalHeader()->setDefaultAlignment(Qt::AlignCenter);
    verticalHeader()->setHighlightSections(false);
    verticalHeader()->setMinimumWidth(32);
    connect(&model, &GridModel::reloaded, this, &GridView::widenColumns, Qt::QueuedConnection);
}

void GridView::allowSorting()
{
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    horizontalHeader()->setSortIndicatorClearable(true);
    setSortingEnabled(true);
}

int GridView::widthFor(int column) const
{
    int heading = 0;
    for (const QString& row : m_model.headerData(column, Qt::Horizontal, Qt::DisplayRole).toString().split(u'\n')) {
        heading = std::max(heading, fontMetrics().horizontalAdvance(row));
    }
    return std::clamp(std::max(sizeHintForColumn(column) + 12, heading + 20), 68, 260);
}

void GridView::fitColumns()
{
    for (int column = 0; column < m_model.columnCount(); ++column) {
        if (!isColumnHidden(column)) {
            setColumnWidth(column, widthFor(column));
        }
    }
}

void GridView::widenColumns()
{
    for (int column = 0; isVisible() && column < m_model.columnCount(); ++column) {
        if (!isColumnHidden(column)) {
            setColumnWidth(column, std::max(columnWidth(column), widthFor(column)));
        }
    }
}

int GridView::modelRow(int viewRow) const
{
    return viewRow < m_sorted->rowCount() ? m_sorted->mapToSource(m_sorted->index(viewRow, 0)).row() : viewRow;
}

std::vector<int> GridView::selectedRows() const
{
    std::set<int> rows;
    for (const QItemSelectionRange& range : selectionModel()->selection()) {
        for (int row = range.top(); range.isValid() && row <= range.bottom(); ++row) {
            rows.insert(modelRow(row));
        }
    }
    return {rows.begin(), rows.end()};
}

int GridView::currentRow() const
{
    return m_sorted->mapToSource(currentIndex()).row();
}

void GridView::goTo(int row, int column)
{
    const QModelIndex index = m_sorted->mapFromSource(m_model.index(row, column));
    selectionModel()->setCurrentIndex(index, QItemSelectionModel::ClearAndSelect);
    scrollTo(index);
}

void GridView::markRows(const std::vector<int>& rows)
{
    std::set<int> viewRows;
    for (const int row : rows) {
        viewRows.insert(m_sorted->mapFromSource(m_model.index(row, 0)).row());
    }
    QItemSelection selection;
    for (auto first = viewRows.begin(); first != viewRows.end();) {
        const int top = *first;
        int bottom = top;
        while (++first != viewRows.end() && *first == bottom + 1) {
            ++bottom;
        }
        selection.select(m_sorted->index(top, 0), m_sorted->index(bottom, m_model.columnCount() - 1));
    }
    if (!rows.empty()) {
        goTo(rows.front(), std::max(currentIndex().column(), 0));
    }
    selectionModel()->select(selection, QItemSelectionModel::ClearAndSelect);
}

void GridView::copyCells(bool withHeadings)
{
    std::set<int> rows;
    std::set<int> columns;
    for (const QModelIndex& index : selectedIndexes()) {
        rows.insert(index.row());
        columns.insert(index.column());
    }
    TextGrid grid;
    if (withHeadings) {
        grid.emplace_back();
        for (const int column : columns) {
            grid.back().append(m_model.headerData(column, Qt::Horizontal, Qt::DisplayRole).toString().simplified());
        }
    }
    for (const int row : rows) {
        grid.emplace_back();
        for (const int column : columns) {
            grid.back().append(m_sorted->index(row, column).data(Qt::EditRole).toString());
        }
    }
    if (!rows.empty()) {
        QGuiApplication::clipboard()->setText(toClipboardText(grid));
    }
}

void GridView::copy()
{
    copyCells(false);
}

void GridView::cut()
{
    copy();
    removeSelection();
}

void GridView::fillSelection(const QString& text, const QString& undoText)
{
    std::vector<GridModel::Cell> cells;
    for (const QModelIndex& index : selectedIndexes()) {
        cells.push_back({modelRow(index.row()), index.column(), text});
    }
    m_model.enter(cells, undoText);
}

void GridView::paste()
{
    TextGrid grid = fromClipboardText(QGuiApplication::clipboard()->text());
    if (grid.isEmpty()) {
        return;
    }
    const QModelIndexList selected = selectedIndexes();
    if (grid.size() == 1 && grid.front().size() == 1 && !selected.isEmpty()) {
        fillSelection(grid.front().front(), tr("Paste"));
        return;
    }
    QPoint corner(0, m_model.rowCount());
    if (!selected.isEmpty()) {
        corner = {std::ranges::min(selected, {}, &QModelIndex::column).column(),
                  std::ranges::min(selected, {}, &QModelIndex::row).row()};
    }
    // Under a row of headings, each column finds its own place.
    std::vector<int> columns;
    for (const QString& title : grid.front()) {
        columns.push_back(m_model.columnTitled(title));
    }
    QStringList leftOut;
    if (2 * std::ranges::count(columns, -1) < std::ssize(columns)) {
        const QStringList titles = grid.takeFirst();
        for (qsizetype column = 0; column < titles.size(); ++column) {
            if (columns[column] < 0) {
                leftOut.append(titles[column]);
            }
        }
    } else {
        columns.clear();
        for (int column = corner.x(); column < m_model.columnCount(); ++column) {
            if (!isColumnHidden(column)) {
                columns.push_back(column);
            }
        }
        for (auto column = std::ssize(columns); column < grid.front().size(); ++column) {
            leftOut.append(QString::number(column + 1));
        }
    }
    std::vector<GridModel::Cell> cells;
    for (int row = 0; row < grid.size(); ++row) {
        for (int column = 0; column < std::min<qsizetype>(grid[row].size(), std::ssize(columns)); ++column) {
            if (columns[column] >= 0) {
                cells.push_back({modelRow(corner.y() + row), columns[column], grid[row][column]});
            }
        }
    }
    m_model.enter(
        cells, tr("Paste"),
        leftOut.isEmpty()
            ? QString()
            : tr("Pasted columns with no place here were left out: %1.").arg(leftOut.join(QStringLiteral(", "))));
}

void GridView::removeSelection()
{
    if (selectionModel()->selectedRows().isEmpty()) {
        fillSelection({}, tr("Clear"));
    } else {
        emit rowRemovalRequested();
    }
}

void GridView::keyPressEvent(QKeyEvent* event)
{
    const bool enter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (event->matches(QKeySequence::Copy)) {
        copy();
    } else if (event->matches(QKeySequence::Cut)) {
        cut();
    } else if (event->matches(QKeySequence::Paste)) {
        paste();
    } else if (event->matches(QKeySequence::Delete)) {
        removeSelection();
    } else if (enter && state() != EditingState) {
        edit(currentIndex());
    } else if (enter) {
        // The editor has taken its value. Go down, as a spreadsheet does.
        QMetaObject::invokeMethod(
            this, [this] { setCurrentIndex(moveCursor(MoveDown, {})); }, Qt::QueuedConnection);
    } else {
        QTableView::keyPressEvent(event);
    }
}

void GridView::paintEvent(QPaintEvent* event)
{
    QTableView::paintEvent(event);
    if (m_model.rowCount() == 0) {
        QPainter painter(viewport());
        painter.setPen(palette().color(QPalette::PlaceholderText));
        painter.drawText(viewport()->rect().adjusted(24, 8, -24, -8), Qt::AlignCenter | Qt::TextWordWrap, m_emptyText);
    }
}

void GridView::contextMenuEvent(QContextMenuEvent* event)
{
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(icon("copy"), tr("Copy"), this, &GridView::copy);
    menu->addAction(tr("Copy with headings"), this, [this] { copyCells(true); });
    menu->addAction(icon("paste"), tr("Paste"), this, &GridView::paste);
    menu->addSeparator();
    menu->addActions(actions());
    menu->popup(event->globalPos());
}

} // namespace feederplan::ui
