#pragma once

#include "core/io/matpower/script.h"

#include <optional>

/// MATLAB's operations on matrices. Each throws `InputError` with the cause alone.
namespace feederplan::io::matpower {

Value scalar(double number);
Value filled(double rows, double columns, double number);
Value range(const Value& first, const Value& step, const Value& last);
Value transposed(const Value& value);
Value combine(const Value& left, const QString& operation, const Value& right);

/// Appends to the right of `row`, or below `matrix`.
void appendColumns(Value& row, const Value& more);
void appendRows(Value& matrix, const Value& more);

/// One subscript; nothing stands for ":".
using Subscript = std::optional<Value>;
Value part(const Value& matrix, const std::vector<Subscript>& subscripts);
/// Returns how many elements were written.
qint64 assignPart(Value& matrix, const std::vector<Subscript>& subscripts, const Value& value);

/// Nothing for a name that is no known function or constant.
std::optional<Value> call(const QString& name, const std::vector<Subscript>& arguments);

/// What `idx_bus` and its like return, in order. Empty for other names.
std::vector<std::pair<QString, int>> columnNames(const QString& function);

} // namespace feederplan::io::matpower
