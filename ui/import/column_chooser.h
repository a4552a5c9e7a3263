#pragma once

#include "core/io/tables/feeder_tables.h"

#include <QTableWidget>

#include <functional>

namespace feederplan::ui {

/// The first rows of a table of buses or lines, under two rows of choices: what each column holds, and its unit.
class ColumnChooser : public QTableWidget {
public:
    ColumnChooser(const io::Block& block, const std::function<void(const io::ColumnChoice&)>& chosen, QWidget* parent);

    /// Choosing a role for one column takes it from another.
    void showMeanings(const io::Block& block);
};

} // namespace feederplan::ui
