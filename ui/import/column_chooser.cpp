#include "ui/import/column_chooser.h"

#include "core/study/named.h"

#include <QComboBox>
#include <QHeaderView>

namespace feederplan::ui {

namespace {

constexpr int choiceRows = 2;
constexpr size_t shownRows = 200;

} // namespace

ColumnChooser::ColumnChooser(const io::Block& block, const std::function<void(const io::ColumnChoice&)>& chosen,
                             QWidget* parent)
    : QTableWidget(choiceRows + static_cast<int>(std::min(block.endRow - block.firstRow, shownRows)),
                   count(block.headings), parent)
{
    setEditTriggers(NoEditTriggers);
    setSelectionMode(NoSelection);
    setTabKeyNavigation(false);
    setFrameShape(NoFrame);
    setWordWrap(false);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    setHorizontalScrollMode(ScrollPerPixel);
    horizontalHeader()->setDefaultSectionSize(fontMetrics().averageCharWidth() * 18);
    QStringList headings = block.headings;
    for (int column = 0; column < columnCount(); ++column) {
        headings[column] = headings[column].isEmpty() ? Text::tr("Column %1").arg(column + 1) : headings[column];
        auto* role = new QComboBox(this);
        auto* unit = new QComboBox(this);
        role->setObjectName(QStringLiteral("role%1").arg(column + 1));
        unit->setObjectName(QStringLiteral("unit%1").arg(column + 1));
        role->setAccessibleName(Text::tr("What %1 holds").arg(headings[column]));
        unit->setAccessibleName(Text::tr("Unit of %1").arg(headings[column]));
        role->setMaxVisibleItems(count(io::roles()));
        for (const io::RoleInfo& info : io::roles()) {
            role->addItem(info.label);
        }
        const auto choose = [=, table = block.name](int unitIndex) {
            const io::RoleInfo& info = io::roles()[role->currentIndex()];
            const io::Meaning meaning{info.role, info.units.empty() ? nullptr : &info.units[unitIndex]};
            chosen({QString::number(column + 1), meaning.key(), table});
        };
        connect(role, &QComboBox::activated, this, [choose] { choose(0); });
        connect(unit, &QComboBox::activated, this, choose);
        setCellWidget(0, column, role);
        setCellWidget(1, column, unit);
    }
    setHorizontalHeaderLabels(headings);
    QStringList labels{Text::tr("Holds"), Text::tr("Unit")};
    for (int row = choiceRows; row < rowCount(); ++row) {
        const io::Row& source = block.table->rows[block.firstRow + row - choiceRows];
        labels += QString::number(source.line);
        for (int column = 0; column < std::min(columnCount(), count(source.cells)); ++column) {
            setItem(row, column, new QTableWidgetItem(source.cells[column].left(200)));
        }
    }
    setVerticalHeaderLabels(labels);
    for (int row = 0; row < choiceRows && columnCount() > 0; ++row) {
        setRowHeight(row, cellWidget(row, 0)->sizeHint().height() + 2);
    }
    for (int column = 0; column < columnCount(); ++column) {
        setColumnWidth(column, std::clamp(sizeHintForColumn(column) + 8, columnWidth(column), 2 * columnWidth(column)));
    }
    showMeanings(block);
}

void ColumnChooser::showMeanings(const io::Block& block)
{
    for (int column = 0; column < std::min(columnCount(), count(block.meanings)); ++column) {
        const io::Meaning& meaning = block.meanings[column];
        const std::vector<io::Unit>& units = io::infoOf(meaning.role).units;
        qobject_cast<QComboBox*>(cellWidget(0, column))->setCurrentIndex(static_cast<int>(meaning.role));
        auto* unit = qobject_cast<QComboBox*>(cellWidget(1, column));
        unit->clear();
        unit->setPlaceholderText(units.empty() ? QString() : Text::tr("Not given"));
        for (const io::Unit& each : units) {
            unit->addItem(each.label);
        }
        unit->setCurrentIndex(meaning.unit != nullptr ? static_cast<int>(meaning.unit - units.data()) : -1);
        unit->setEnabled(!units.empty());
    }
}

} // namespace feederplan::ui
