#include "core/io/matpower/arithmetic.h"

#include "core/io/import_limits.h"
#include "core/study/text.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace feederplan::io::matpower {

namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);

void needNumbers(const Value& value)
{
    if (!value.texts.isEmpty()) {
        throw InputError(Text::tr("text stands where a number is needed"));
    }
}

InputError sizeMismatch(const Value& a, const Value& b)
{
    return InputError(Text::tr("a matrix of %1 by %2 does not fit one of %3 by %4")
                          .arg(a.rows)
                          .arg(a.columns)
                          .arg(b.rows)
                          .arg(b.columns));
}

Binary binary(const QString& operation)
{
    static const QHash<QString, Binary> table{{"+", [](double a, double b) { return a + b; }},
                                              {"-", [](double a, double b) { return a - b; }},
                                              {"*", [](double a, double b) { return a * b; }},
                                              {"/", [](double a, double b) { return a / b; }},
                                              {"^", [](double a, double b) { return std::pow(a, b); }}};
    return table.value(operation.right(1));
}

std::vector<int> positions(const Subscript& subscript, int size)
{
    std::vector<int> list;
    if (!subscript) {
        list.resize(size);
        std::iota(list.begin(), list.end(), 0);
        return list;
    }
    needNumbers(*subscript);
    for (const double number : subscript->numbers) {
        if (!(number >= 1 && number <= size) || number != std::floor(number)) {
            throw InputError(Text::tr("index %1 is not a whole number from 1 to %2").arg(number).arg(size));
        }
        list.push_back(static_cast<int>(number) - 1);
    }
    return list;
}

std::pair<std::vector<int>, std::vector<int>> selection(const Value& matrix, const std::vector<Subscript>& subscripts)
{
    needNumbers(matrix);
    if (subscripts.size() == 2) {
        return {positions(subscripts[0], matrix.rows), positions(subscripts[1], matrix.columns)};
    }
    if (subscripts.size() == 1 && matrix.columns == 1) {
        return {positions(subscripts[0], matrix.rows), {0}};
    }
    if (subscripts.size() == 1 && matrix.rows == 1 && subscripts[0]) {
        return {{0}, positions(subscripts[0], matrix.columns)};
    }
    throw InputError(Text::tr("a matrix needs a row and a column index"));
}

std::optional<Value> callOnOne(const QString& name, Value value)
{
    static const QHash<QString, Unary> table{
        {"sqrt", [](double x) { return std::sqrt(x); }}, {"abs", [](double x) { return std::abs(x); }},
        {"sin", [](double x) { return std::sin(x); }},   {"cos", [](double x) { return std::cos(x); }},
        {"tan", [](double x) { return std::tan(x); }},   {"asin", [](double x) { return std::asin(x); }},
        {"acos", [](double x) { return std::acos(x); }}, {"atan", [](double x) { return std::atan(x); }},
        {"exp", [](double x) { return std::exp(x); }},   {"round", [](double x) { return std::round(x); }}};
    needNumbers(value);
    if (name == QLatin1String("length")) {
        return scalar(value.numbers.empty() ? 0 : std::max(value.rows, value.columns));
    }
    if (!table.contains(name)) {
        return std::nullopt;
    }
    std::ranges::transform(value.numbers, value.numbers.begin(), table.value(name));
    return value;
}

} // namespace

Value scalar(double number)
{
    return filled(1, 1, number);
}

Value filled(double rows, double columns, double number)
{
    if (!(rows >= 0 && columns >= 0 && std::max({rows, columns, rows * columns}) <= limit::cells)) {
        throw InputError(Text::tr("a matrix may have from 0 to %1 elements").arg(limit::cells));
    }
    Value value;
    value.rows = static_cast<int>(rows);
    value.columns = static_cast<int>(columns);
    value.numbers.assign(static_cast<size_t>(value.rows) * value.columns, number);
    return value;
}

Value range(const Value& first, const Value& step, const Value& last)
{
    if (!first.isScalar() || !step.isScalar() || !last.isScalar()) {
        throw InputError(Text::tr("a range needs single numbers"));
    }
    const double steps = std::floor((last.at(0, 0) - first.at(0, 0)) / step.at(0, 0) + 1e-10);
    Value value = filled(1, std::max(steps + 1, 0.0), 0);
    for (int column = 0; column < value.columns; ++column) {
        value.at(0, column) = first.at(0, 0) + column * step.at(0, 0);
    }
    return value;
}

Value transposed(const Value& value)
{
    Value result = filled(value.columns, value.rows, 0);
    result.texts = value.texts;
    for (int i = 0; i < value.rows; ++i) {
        for (int j = 0; j < value.columns; ++j) {
            result.at(j, i) = value.at(i, j);
        }
    }
    return result;
}

Value combine(const Value& left, const QString& operation, const Value& right)
{
    needNumbers(left);
    needNumbers(right);
    const bool ofMatrices = (operation == u'*' && !left.isScalar() && !right.isScalar()) ||
                            (operation == u'/' && !right.isScalar()) ||
                            (operation == u'^' && !(left.isScalar() && right.isScalar()));
    if (ofMatrices) {
        throw InputError(Text::tr("\"%1\" between whole matrices is not supported").arg(operation));
    }
    if (!left.isScalar() && !right.isScalar() && (left.rows != right.rows || left.columns != right.columns)) {
        throw sizeMismatch(left, right);
    }
    const Binary apply = binary(operation);
    Value result = left.isScalar() ? right : left;
    for (size_t i = 0; i < result.numbers.size(); ++i) {
        result.numbers[i] = apply(left.numbers[left.isScalar() ? 0 : i], right.numbers[right.isScalar() ? 0 : i]);
    }
    return result;
}

void appendColumns(Value& row, const Value& more)
{
    row.texts += more.texts;
    if (more.numbers.empty()) {
        return;
    }
    if (row.numbers.empty() || (row.rows == 1 && more.rows == 1)) {
        row.rows = more.rows;
        row.columns += more.columns;
        row.numbers.insert(row.numbers.end(), more.numbers.begin(), more.numbers.end());
        return;
    }
    if (row.rows != more.rows) {
        throw sizeMismatch(more, row);
    }
    Value joined = transposed(row);
    appendRows(joined, transposed(more));
    row = transposed(joined);
}

void appendRows(Value& matrix, const Value& more)
{
    matrix.texts += more.texts;
    if (more.numbers.empty()) {
        return;
    }
    if (!matrix.numbers.empty() && matrix.columns != more.columns) {
        throw InputError(
            Text::tr("this row has %1 values, but the rows above have %2").arg(more.columns).arg(matrix.columns));
    }
    matrix.rows += more.rows;
    matrix.columns = more.columns;
    matrix.numbers.insert(matrix.numbers.end(), more.numbers.begin(), more.numbers.end());
}

Value part(const Value& matrix, const std::vector<Subscript>& subscripts)
{
    const auto [rows, columns] = selection(matrix, subscripts);
    Value result = filled(static_cast<double>(rows.size()), static_cast<double>(columns.size()), 0);
    for (int row = 0; row < result.rows; ++row) {
        for (int column = 0; column < result.columns; ++column) {
            result.at(row, column) = matrix.at(rows[row], columns[column]);
        }
    }
    return result;
}

qint64 assignPart(Value& matrix, const std::vector<Subscript>& subscripts, const Value& value)
{
    needNumbers(value);
    const auto [rows, columns] = selection(matrix, subscripts);
    const Value shape = filled(static_cast<double>(rows.size()), static_cast<double>(columns.size()), 0);
    const bool vectors = std::min(shape.rows, shape.columns) == 1 && std::min(value.rows, value.columns) == 1;
    if (!value.isScalar() && (shape.numbers.size() != value.numbers.size() || (!vectors && shape.rows != value.rows))) {
        throw sizeMismatch(value, shape);
    }
    size_t next = 0;
    for (const int row : rows) {
        for (const int column : columns) {
            matrix.at(row, column) = value.numbers[value.isScalar() ? 0 : next++];
        }
    }
    return static_cast<qint64>(shape.numbers.size());
}

std::optional<Value> call(const QString& name, const std::vector<Subscript>& arguments)
{
    static const QHash<QString, double> constants{{"pi", std::numbers::pi},
                                                  {"Inf", INFINITY},
                                                  {"inf", INFINITY},
                                                  {"NaN", NAN},
                                                  {"nan", NAN},
                                                  {"true", 1},
                                                  {"false", 0}};
    if (arguments.empty()) {
        return constants.contains(name) ? std::optional(scalar(constants[name])) : std::nullopt;
    }
    if (!std::ranges::all_of(arguments, &Subscript::has_value)) {
        return std::nullopt;
    }
    if (arguments.size() == 1) {
        return callOnOne(name, *arguments[0]);
    }
    if (arguments.size() != 2 || !arguments[1]->isScalar()) {
        return std::nullopt;
    }
    const Value& first = *arguments[0];
    const double second = arguments[1]->at(0, 0);
    if (name == QLatin1String("size") && (second == 1 || second == 2)) {
        return scalar(second == 1 ? first.rows : first.columns);
    }
    if (first.isScalar() && (name == QLatin1String("zeros") || name == QLatin1String("ones"))) {
        return filled(first.at(0, 0), second, name == QLatin1String("ones") ? 1 : 0);
    }
    return std::nullopt;
}

std::vector<std::pair<QString, int>> columnNames(const QString& function)
{
    // A name takes the number after the one before it, unless it gives its own.
    static const QHash<QString, QString> table{
        {"idx_bus", "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q "
                    "MU_VMAX MU_VMIN"},
        {"idx_brch", "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST "
                     "ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX"},
        {"idx_gen", "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN PC1=11 "
                    "PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"},
        {"idx_cost", "PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST"}};
    std::vector<std::pair<QString, int>> names;
    int number = 0;
    for (const QString& entry : table.value(function).split(u' ', Qt::SkipEmptyParts)) {
        number = entry.contains(u'=') ? entry.section(u'=', 1).toInt() : number + 1;
        names.emplace_back(entry.section(u'=', 0, 0), number);
    }
    return names;
}

} // namespace feederplan::io::matpower
