#include "ui/plots/table_view.h"

#include "core/study/named.h"
#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <QApplication>
#include <QClipboard>
#include <QCollator>
#include <QHeaderView>
#include <QKeyEvent>
#include <QPainter>
#include <QRegularExpression>
#include <QScrollBar>
#include <QStyledItemDelegate>

#include <numeric>

namespace feederplan::ui {
namespace {

constexpr int cellPadding = 18;
constexpr int sidePadding = 5; ///< On top of the style's own.
constexpr int mostWrappedRows = 200;

/// The number that a cell begins with, or the lowest there is.
double sortValue(const QString& cell)
{
    static const QRegularExpression number(QStringLiteral("^[-+\\x{2212}]?[\\d.,'\\x{a0}\\x{202f}]+"));
    return parseNumber(number.match(cell).captured()).value_or(std::numeric_limits<double>::lowest());
}

QString copiedCell(const QString& text)
{
    QString cell = spreadsheetText(text.simplified());
    return cell.contains(u'"') ? u'"' + cell.replace(u'"', QStringLiteral("\"\"")) + u'"' : cell;
}

/// Keeps a number from running into the text of the next column.
class PaddedCells : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        // The option has no text yet, so this gives the whole cell its tint of selection.
        option.widget->style()->drawControl(QStyle::CE_ItemViewItem, &option, painter, option.widget);
        QStyleOptionViewItem inner = padded(option);
        inner.state &= ~(QStyle::State_HasFocus | QStyle::State_Selected | QStyle::State_MouseOver);
        QStyledItemDelegate::paint(painter, inner, index);
    }

    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        return QStyledItemDelegate::sizeHint(padded(option), index);
    }

    [[nodiscard]] QString displayText(const QVariant& value, const QLocale& locale) const override
    {
        return withUnitsKept(QStyledItemDelegate::displayText(value, locale));
    }

private:
    static QStyleOptionViewItem padded(QStyleOptionViewItem option)
    {
        option.rect.adjust(sidePadding, 0, -sidePadding, 0);
        return option;
    }
};

/// Sets each title in line with its cells, and shortens one that does not fit.
class PaddedHeader : public QHeaderView {
public:
    explicit PaddedHeader(QWidget* parent) : QHeaderView(Qt::Horizontal, parent) { setSectionsClickable(true); }

protected:
    void paintSection(QPainter* painter, const QRect& rect, int section) const override
    {
        QStyleOptionHeader option;
        initStyleOption(&option);
        initStyleOptionForIndex(&option, section);
        option.rect = rect;
        const QString title = std::exchange(option.text, {});
        const int arrow = option.sortIndicator == QStyleOptionHeader::None ? 0 : 10;
        const QRect area = rect.adjusted(sidePadding + 3, 0, -sidePadding - 3 - arrow, 0);
        painter->save(); // The style leaves its clip behind.
        style()->drawControl(QStyle::CE_Header, &option, painter, this);
        painter->restore();
        painter->setPen(palette().color(QPalette::ButtonText));
        painter->drawText(area, option.textAlignment, fontMetrics().elidedText(title, Qt::ElideRight, area.width()));
    }
};

} // namespace

class TableView::Model : public QAbstractTableModel {
public:
    explicit Model(QWidget* view) : QAbstractTableModel(view), m_view(view) {}

    void reset(Table shown)
    {
        beginResetModel();
        table = std::move(shown);
        arrange();
        endResetModel();
    }

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : count(order); }
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override
    {
        return parent.isValid() ? 0 : count(table.columns);
    }

    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override
    {
        const Row& row = table.rows[order[index.row()]];
        const QString text = row.cells.value(index.column());
        if (role == Qt::DisplayRole) {
            return text;
        }
        if (role == Qt::ToolTipRole && !table.columns[index.column()].numeric && text.size() > 12) {
            return plainToolTip(text);
        }
        if (role == Qt::ForegroundRole && row.ink.role != Ink::Text) {
            return row.ink.in(Colours(m_view->palette()));
        }
        if (role == Qt::FontRole && row.strong) {
            QFont font = m_view->font();
            font.setBold(true);
            return font;
        }
        return role == Qt::TextAlignmentRole ? headerData(index.column(), Qt::Horizontal, role) : QVariant();
    }

    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override
    {
        if (orientation != Qt::Horizontal || section >= count(table.columns)) {
            return {};
        }
        const Column& column = table.columns[section];
        if (role == Qt::TextAlignmentRole) {
            return static_cast<int>(Qt::AlignVCenter | (column.numeric ? Qt::AlignRight : Qt::AlignLeft));
        }
        if (role == Qt::ToolTipRole) {
            return plainToolTip(column.title);
        }
        return role == Qt::DisplayRole ? column.title : QVariant();
    }

    void sort(int column, Qt::SortOrder direction) override
    {
        m_column = column;
        m_direction = direction;
        reset(std::move(table));
    }

    Table table;
    std::vector<int> order; ///< The row of `table` at each row of the view.

private:
    void arrange()
    {
        order.resize(table.rows.size());
        std::iota(order.begin(), order.end(), 0);
        if (m_column < 0 || m_column >= count(table.columns)) {
            return;
        }
        // The C locale's collator cannot put "9" before "10".
        QCollator collator(QLocale().language() == QLocale::C ? QLocale(QLocale::English) : QLocale());
        collator.setNumericMode(true);
        std::vector<double> values;
        for (const Row& row : table.rows) {
            values.push_back(table.columns[m_column].numeric ? sortValue(row.cells.value(m_column)) : 0);
        }
        std::ranges::stable_sort(order, [&](int a, int b) {
            if (table.rows[a].strong != table.rows[b].strong) {
                return table.rows[b].strong;
            }
            if (m_direction == Qt::DescendingOrder) {
                std::swap(a, b);
            }
            return values[a] != values[b]
                       ? values[a] < values[b]
                       : collator(table.rows[a].cells.value(m_column), table.rows[b].cells.value(m_column));
        });
    }

    QWidget* m_view;
    int m_column = -1;
    Qt::SortOrder m_direction = Qt::AscendingOrder;
};

TableView::TableView(QWidget* parent) : QTableView(parent), m_model(new Model(this))
{
    setHorizontalHeader(new PaddedHeader(this));
    setItemDelegate(new PaddedCells(this));
    setModel(m_model);
    setSelectionBehavior(SelectRows);
    setShowGrid(false);
    setAlternatingRowColors(true);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setFrameShape(NoFrame);
    setHorizontalScrollMode(ScrollPerPixel);
    setVerticalScrollMode(ScrollPerPixel);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(12);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 7);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    horizontalHeader()->setSortIndicatorClearable(true);
    setSortingEnabled(true);
    connect(horizontalHeader(), &QHeaderView::sortIndicatorChanged, this, &TableView::fitRows);
    auto* copy = new QAction(tr("&Copy"), this);
    connect(copy, &QAction::triggered, this, [this] { QApplication::clipboard()->setText(copiedText()); });
    addAction(copy);
    setContextMenuPolicy(Qt::ActionsContextMenu);
}

void TableView::setTable(Table table)
{
    if (table == m_model->table) {
        return;
    }
    if (table.columns != m_model->table.columns) {
        horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    }
    QFont bold = font();
    bold.setBold(true);
    const std::array metrics{fontMetrics(), QFontMetrics(bold)};
    m_wantedWidths.clear();
    for (int column = 0; column < count(table.columns); ++column) {
        int width = metrics[0].horizontalAdvance(table.columns[column].title);
        qsizetype longest = 0;
        for (const Row& row : table.rows) {
            // Measuring is slow, and a cell much shorter than another is not the widest.
            const QString cell = row.cells.value(column);
            if (row.strong || cell.size() > longest || (table.rows.size() < 60 && !cell.isEmpty())) {
                longest = std::max(longest, cell.size());
                width = std::max(width, metrics.at(row.strong ? 1 : 0).horizontalAdvance(cell));
            }
        }
        m_wantedWidths.push_back(width + cellPadding);
    }
    setAccessibleName(table.title);
    m_model->reset(std::move(table));
    fitColumns();
}

/// Spare room is shared out, and missing room is taken from the widest columns of text.
void TableView::fitColumns()
{
    std::vector<int> widths = m_wantedWidths;
    int spare = viewport()->width() - std::accumulate(widths.begin(), widths.end(), 0);
    const int least = 16 * fontMetrics().averageCharWidth();
    while (spare < 0) {
        int widest = -1;
        for (int column = 0; column < count(widths); ++column) {
            if (!table().columns[column].numeric && widths[column] > (widest < 0 ? least : widths[widest])) {
                widest = column;
            }
        }
        if (widest < 0) {
            break;
        }
        --widths[widest];
        ++spare;
    }
    // Sentences in the last column read best close to the figures before them.
    const bool prose =
        wordWrap() && !widths.empty() && !table().columns.back().numeric && widths.back() == std::ranges::max(widths);
    for (int column = 0; column < count(widths); ++column) {
        int share = std::max(0, spare) / (count(widths) - column);
        share = prose && column + 1 < count(widths) ? std::min(share, 2 * cellPadding) : share;
        spare -= share;
        setColumnWidth(column, widths[column] + share);
    }
    fitRows();
}

void TableView::fitRows()
{
    // Measuring every cell of a long table would stall the window, and its tooltips show the rest.
    for (int row = 0; wordWrap() && row < std::min(count(m_model->order), mostWrappedRows); ++row) {
        setRowHeight(row, std::max(verticalHeader()->defaultSectionSize(), sizeHintForRow(row) + 6));
    }
}

const Table& TableView::table() const
{
    return m_model->table;
}

void TableView::setEmptyText(const QString& text)
{
    m_emptyText = text;
    viewport()->update();
}

int TableView::chosenRow() const
{
    const QModelIndexList rows = selectionModel()->selectedRows();
    if (rows.isEmpty()) {
        return -1;
    }
    return m_model->order[selectionModel()->isSelected(currentIndex()) ? currentIndex().row() : rows.front().row()];
}

void TableView::chooseRow(int row)
{
    if (row == chosenRow()) {
        return;
    }
    m_quiet = true;
    const auto found = std::ranges::find(m_model->order, row);
    if (found == m_model->order.end()) {
        clearSelection();
    } else {
        const QModelIndex index = m_model->index(static_cast<int>(found - m_model->order.begin()), 0);
        if (const QRect cell = visualRect(index); cell.top() < 0 || cell.bottom() > viewport()->height()) {
            scrollTo(index, PositionAtCenter);
        }
        selectionModel()->setCurrentIndex(index, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    }
    m_quiet = false;
}

void TableView::followRow(int row)
{
    if (selectionModel()->selectedRows().size() < 2) {
        chooseRow(row);
    }
}

QRect TableView::rowRect(int row) const
{
    return visualRect(
        m_model->index(static_cast<int>(std::ranges::find(m_model->order, row) - m_model->order.begin()), 0));
}

QString TableView::copiedText() const
{
    QStringList titles;
    for (const Column& column : table().columns) {
        titles << copiedCell(column.title);
    }
    QString text = titles.join(u'\t') + u'\n';
    const bool all = selectionModel()->selectedRows().size() < 2;
    for (int row = 0; row < count(m_model->order); ++row) {
        if (all || selectionModel()->isRowSelected(row)) {
            QStringList cells = table().rows[m_model->order[row]].cells;
            std::ranges::transform(cells, cells.begin(), copiedCell);
            text += cells.join(u'\t') + u'\n';
        }
    }
    return text;
}

int TableView::wantedWidth() const
{
    int width = verticalScrollBar()->sizeHint().width();
    for (const int wanted : m_wantedWidths) {
        width += wordWrap() ? std::min(wanted, 36 * fontMetrics().averageCharWidth()) : wanted;
    }
    return width;
}

QSize TableView::minimumSizeHint() const
{
    return {120, 50};
}

void TableView::selectionChanged(const QItemSelection& selected, const QItemSelection& deselected)
{
    QTableView::selectionChanged(selected, deselected);
    if (!m_quiet && selectionModel()->selectedRows().size() == 1) {
        emit rowChosen(chosenRow());
    }
}

void TableView::keyPressEvent(QKeyEvent* event)
{
    if (event->matches(QKeySequence::Copy)) {
        QApplication::clipboard()->setText(copiedText());
    } else {
        QTableView::keyPressEvent(event);
    }
}

bool TableView::event(QEvent* event)
{
    // Copy belongs to this table while it has the focus, not to the window's menu.
    if (event->type() == QEvent::ShortcutOverride && static_cast<QKeyEvent*>(event)->matches(QKeySequence::Copy)) {
        event->accept();
        return true;
    }
    return QTableView::event(event);
}

void TableView::paintEvent(QPaintEvent* event)
{
    QTableView::paintEvent(event);
    if (table().rows.empty()) {
        QPainter painter(viewport());
        painter.setPen(Colours(palette()).muted);
        painter.drawText(viewport()->rect().adjusted(16, 4, -16, -4), Qt::AlignCenter | Qt::TextWordWrap, m_emptyText);
    }
}

void TableView::resizeEvent(QResizeEvent* event)
{
    QTableView::resizeEvent(event);
    fitColumns();
}

} // namespace feederplan::ui
