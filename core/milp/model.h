#pragma once

#include <limits>
#include <span>
#include <vector>

namespace feederplan::milp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Variable {
    int index = -1;
};

struct Term {
    int column = 0;
    double coefficient = 0;
};

/// A linear expression. Numbers and variables turn into one by themselves, so that formulations read as equations.
struct Expression {
    std::vector<Term> terms;
    double constant = 0;

    Expression() = default;
    Expression(double value) : constant(value) {}                 // NOLINT(google-explicit-constructor)
    Expression(Variable variable) : terms{{variable.index, 1}} {} // NOLINT(google-explicit-constructor)

    Expression& add(double factor, const Expression& other);
    Expression& operator+=(const Expression& other) { return add(1, other); }
    Expression& operator-=(const Expression& other) { return add(-1, other); }
    [[nodiscard]] bool isConstant() const { return terms.empty(); }
    [[nodiscard]] double valueAt(std::span<const double> values) const;
};

Expression operator+(Expression left, const Expression& right);
Expression operator-(Expression left, const Expression& right);
Expression operator*(double factor, Expression expression);
Expression operator/(Expression expression, double divisor);
Expression operator-(Expression expression);

/// `lower <= expression <= upper`
struct Constraint {
    Expression expression;
    double lower = -infinity;
    double upper = infinity;
};

Constraint operator<=(Expression left, const Expression& right);
Constraint operator>=(Expression left, const Expression& right);
Constraint operator==(Expression left, const Expression& right);

struct Column {
    double lower = 0;
    double upper = infinity;
    double cost = 0;
    bool integer = false;
    const char* name = "x"; ///< A literal. Files add the column's number to it.
};

struct Row {
    double lower = -infinity;
    double upper = infinity;
    int family = 0;
};

/// A linear model to be minimised, which belongs to no solver.
class Model {
public:
    Variable addVariable(const char* name, double lower, double upper);
    Variable addInteger(const char* name, double lower, double upper);
    /// A variable between two expressions. A constant side becomes a bound instead of a row.
    Variable addBetween(const char* name, const Expression& lower, const Expression& upper);
    /// Returns the row's number, or -1 for a constraint without variables that holds anyway.
    int add(Constraint constraint);
    void addCost(double weight, const Expression& expression);
    /// Drops the rows for which `doomed` is true.
    void removeRows(const std::vector<bool>& doomed);

    [[nodiscard]] int columnCount() const { return static_cast<int>(columns.size()); }
    [[nodiscard]] int rowCount() const { return static_cast<int>(rows.size()); }
    [[nodiscard]] std::size_t termCount() const { return m_terms.size(); }
    [[nodiscard]] std::span<const Term> terms(int row) const;
    [[nodiscard]] double activity(int row, std::span<const double> values) const;
    [[nodiscard]] double objective(std::span<const double> values) const;
    /// The most by which a point misses a bound, or a row relative to its largest term.
    [[nodiscard]] double infeasibility(std::span<const double> values) const;

    std::vector<Column> columns;
    std::vector<Row> rows;
    double constantCost = 0;
    int family = 0; ///< Given to the rows added from now on.

private:
    std::vector<Term> m_terms;
    std::vector<std::size_t> m_rowStart{0};
};

} // namespace feederplan::milp
