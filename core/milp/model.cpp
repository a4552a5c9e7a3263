#include "core/milp/model.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace feederplan::milp {

Expression& Expression::add(double factor, const Expression& other)
{
    if (factor != 0) {
        constant += factor * other.constant;
        for (const Term& term : other.terms) {
            terms.push_back({term.column, factor * term.coefficient});
        }
    }
    return *this;
}

double Expression::valueAt(std::span<const double> values) const
{
    double sum = constant;
    for (const Term& term : terms) {
        sum += term.coefficient * values[term.column];
    }
    return sum;
}

Expression operator+(Expression left, const Expression& right)
{
    left += right;
    return left;
}

Expression operator-(Expression left, const Expression& right)
{
    left -= right;
    return left;
}

Expression operator*(double factor, Expression expression)
{
    if (factor == 0) {
        return {};
    }
    expression.constant *= factor;
    for (Term& term : expression.terms) {
        term.coefficient *= factor;
    }
    return expression;
}

Expression operator/(Expression expression, double divisor)
{
    return (1 / divisor) * std::move(expression);
}

Expression operator-(Expression expression)
{
    return -1 * std::move(expression);
}

Constraint operator<=(Expression left, const Expression& right)
{
    return {std::move(left) - right, -infinity, 0};
}

Constraint operator>=(Expression left, const Expression& right)
{
    return {std::move(left) - right, 0, infinity};
}

Constraint operator==(Expression left, const Expression& right)
{
    return {std::move(left) - right, 0, 0};
}

Variable Model::addVariable(const char* name, double lower, double upper)
{
    // The solvers abort on these, so stop here with something that can be caught.
    if (!(lower <= upper)) {
        throw std::logic_error(std::string("crossed bounds on ") + name);
    }
    columns.push_back({.lower = lower, .upper = upper, .name = name});
    return {columnCount() - 1};
}

Variable Model::addInteger(const char* name, double lower, double upper)
{
    const Variable variable = addVariable(name, lower, upper);
    columns.back().integer = true;
    return variable;
}

Variable Model::addBetween(const char* name, const Expression& lower, const Expression& upper)
{
    const Variable variable = addVariable(name, lower.isConstant() ? lower.constant : -infinity,
                                          upper.isConstant() ? upper.constant : infinity);
    if (!lower.isConstant()) {
        add(variable >= lower);
    }
    if (!upper.isConstant()) {
        add(variable <= upper);
    }
    return variable;
}

int Model::add(Constraint constraint)
{
    std::vector<Term>& given = constraint.expression.terms;
    if (!std::ranges::is_sorted(given, {}, &Term::column)) {
        std::ranges::stable_sort(given, {}, &Term::column);
    }
    const std::size_t start = m_terms.size();
    double check = constraint.expression.constant;
    for (std::size_t at = 0; at < given.size();) {
        Term merged = given[at++];
        for (; at < given.size() && given[at].column == merged.column; ++at) {
            merged.coefficient += given[at].coefficient;
        }
        if (merged.coefficient != 0) {
            m_terms.push_back(merged);
        }
        check += merged.coefficient;
    }
    if (!std::isfinite(check)) {
        throw std::logic_error("a row of the model is not finite");
    }
    const Row row{constraint.lower - constraint.expression.constant, constraint.upper - constraint.expression.constant,
                  family};
    if (m_terms.size() == start && row.lower <= 1e-9 && row.upper >= -1e-9) {
        return -1;
    }
    rows.push_back(row);
    m_rowStart.push_back(m_terms.size());
    return rowCount() - 1;
}

void Model::addCost(double weight, const Expression& expression)
{
    constantCost += weight * expression.constant;
    for (const Term& term : expression.terms) {
        columns[term.column].cost += weight * term.coefficient;
    }
}

void Model::removeRows(const std::vector<bool>& doomed)
{
    std::vector<Term> keptTerms;
    std::vector<std::size_t> keptStart{0};
    std::vector<Row> keptRows;
    for (int row = 0; row < rowCount(); ++row) {
        if (!doomed[row]) {
            keptTerms.insert(keptTerms.end(), terms(row).begin(), terms(row).end());
            keptStart.push_back(keptTerms.size());
            keptRows.push_back(rows[row]);
        }
    }
    m_terms = std::move(keptTerms);
    m_rowStart = std::move(keptStart);
    rows = std::move(keptRows);
}

std::span<const Term> Model::terms(int row) const
{
    return std::span(m_terms).subspan(m_rowStart[row], m_rowStart[row + 1] - m_rowStart[row]);
}

double Model::activity(int row, std::span<const double> values) const
{
    double sum = 0;
    for (const Term& term : terms(row)) {
        sum += term.coefficient * values[term.column];
    }
    return sum;
}

double Model::objective(std::span<const double> values) const
{
    double sum = constantCost;
    for (int column = 0; column < columnCount(); ++column) {
        sum += columns[column].cost * values[column];
    }
    return sum;
}

double Model::infeasibility(std::span<const double> values) const
{
    double worst = 0;
    for (int column = 0; column < columnCount(); ++column) {
        worst = std::max({worst, columns[column].lower - values[column], values[column] - columns[column].upper});
    }
    for (int row = 0; row < rowCount(); ++row) {
        double size = 1;
        for (const Term& term : terms(row)) {
            size = std::max(size, std::abs(term.coefficient) * std::max(1.0, std::abs(values[term.column])));
        }
        const double value = activity(row, values);
        worst = std::max({worst, (rows[row].lower - value) / size, (value - rows[row].upper) / size});
    }
    return worst;
}

} // namespace feederplan::milp
