#pragma once

#include <QHash>
#include <QStringList>

#include <vector>

namespace feederplan::io::matpower {

/// A matrix of numbers, or the texts of a string or cell array.
struct Value {
    int rows = 0;
    int columns = 0;
    std::vector<double> numbers; ///< Row by row.
    QStringList texts;
    std::vector<int> rowLines; ///< Where each row of a literal stands in the file.

    [[nodiscard]] bool isScalar() const { return rows == 1 && columns == 1; }
    [[nodiscard]] double at(int row, int column) const { return numbers[static_cast<size_t>(row) * columns + column]; }
    double& at(int row, int column) { return numbers[static_cast<size_t>(row) * columns + column]; }
};

struct Script {
    QString result;                  ///< The name that the function returns, such as "mpc".
    QHash<QString, Value> variables; ///< Fields under their whole name: "mpc.bus".
    int conversions = 0;             ///< Statements that changed a part of a matrix.
};

/// Works out the assignments of a case file: matrices, arithmetic, indexing and `if`. There are no loops, and
/// nothing outside the text can be reached. Throws `InputError`, with the line, at anything else.
Script evaluate(const QString& text, const QString& fileName);

} // namespace feederplan::io::matpower
