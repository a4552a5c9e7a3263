#include "core/milp/quadratic.h"

#include "core/milp/skyline.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace feederplan::milp {

namespace {

constexpr int maxIterations = 60;
constexpr double regularisation = 1e-10;

/// The problem with each free column scaled to [0, 1], each row to a largest entry of 1, and columns and equations
/// numbered together by stage. Inequalities read `terms <= right`.
struct Scaled {
    struct Line {
        int row;
        int position; ///< Of an equation's multiplier.
        int begin;
        int end;
        double right;
        double scale;
    };

    Scaled(const Model& model, std::span<const Curvature> curvature, double costUnit);

    [[nodiscard]] std::span<const Term> termsOf(const Line& line) const
    {
        return {terms.data() + line.begin, terms.data() + line.end};
    }

    std::vector<int> position; ///< By column; -1 where it is fixed.
    std::vector<int> free;     ///< The positions that are columns.
    std::vector<bool> isEquation;
    std::vector<double> cost;
    std::vector<Curvature> hessian; ///< `first >= second`
    std::vector<Term> terms;
    std::vector<Line> equations;
    std::vector<Line> inequalities;

private:
    std::vector<int> number(const Model& model);
    void addRow(const Model& model, int row, int at);
};

double width(const Column& column)
{
    return column.upper - column.lower;
}

/// Fills `position`, and returns that of each equation: straight after the stage of its last column.
std::vector<int> Scaled::number(const Model& model)
{
    std::vector<std::pair<int, int>> order;
    for (int column = 0; column < model.columnCount(); ++column) {
        if (width(model.columns[column]) > 1e-12) {
            order.emplace_back(model.columns[column].stage, column);
        }
    }
    for (int row = 0; row < model.rowCount(); ++row) {
        if (model.rows[row].lower == model.rows[row].upper) {
            int stage = 0;
            for (const Term& term : model.terms(row)) {
                stage = std::max(stage, model.columns[term.column].stage);
            }
            order.emplace_back(stage, model.columnCount() + row);
        }
    }
    std::ranges::sort(order);
    std::vector<int> rowPosition(model.rowCount(), -1);
    position.assign(model.columnCount(), -1);
    for (int at = 0; at < std::ssize(order); ++at) {
        const int item = order[at].second;
        isEquation.push_back(item >= model.columnCount());
        if (isEquation.back()) {
            rowPosition[item - model.columnCount()] = at;
        } else {
            position[item] = at;
            free.push_back(at);
        }
    }
    return rowPosition;
}

void Scaled::addRow(const Model& model, int row, int at)
{
    const double sign = model.rows[row].upper < infinity ? 1 : -1;
    Line line{row, at, static_cast<int>(terms.size()), 0, sign > 0 ? model.rows[row].upper : -model.rows[row].lower, 0};
    double most = 0;
    for (const Term& term : model.terms(row)) {
        const Column& column = model.columns[term.column];
        line.right -= sign * term.coefficient * column.lower;
        if (position[term.column] >= 0) {
            terms.push_back({position[term.column], sign * term.coefficient * width(column)});
            line.scale = std::max(line.scale, std::abs(terms.back().coefficient));
            most += std::max(0.0, terms.back().coefficient);
        }
    }
    if (line.scale == 0 || (at < 0 && most <= line.right)) {
        terms.resize(line.begin);
        return;
    }
    line.end = static_cast<int>(terms.size());
    line.right /= line.scale;
    for (int index = line.begin; index < line.end; ++index) {
        terms[index].coefficient /= line.scale;
    }
    std::sort(terms.begin() + line.begin, terms.end(),
              [](const Term& a, const Term& b) { return a.column < b.column; });
    (at < 0 ? inequalities : equations).push_back(line);
}

Scaled::Scaled(const Model& model, std::span<const Curvature> curvature, double costUnit)
{
    const std::vector<int> rowPosition = number(model);
    cost.resize(isEquation.size());
    const auto addCost = [&](int column, double slope) {
        if (position[column] >= 0) {
            cost[position[column]] += slope * width(model.columns[column]) / costUnit;
        }
    };
    for (int column = 0; column < model.columnCount(); ++column) {
        addCost(column, model.columns[column].cost);
    }
    hessian.reserve(curvature.size());
    for (const Curvature& entry : curvature) {
        const Column& first = model.columns[entry.first];
        const Column& second = model.columns[entry.second];
        addCost(entry.first, entry.value * second.lower);
        if (entry.first != entry.second) {
            addCost(entry.second, entry.value * first.lower);
        }
        const auto [low, high] = std::minmax(position[entry.first], position[entry.second]);
        if (low >= 0) {
            hessian.push_back({high, low, entry.value * width(first) * width(second) / costUnit});
        }
    }
    terms.reserve(model.termCount());
    for (int row = 0; row < model.rowCount(); ++row) {
        addRow(model, row, rowPosition[row]);
    }
}

std::vector<int> profileOf(const Scaled& problem)
{
    std::vector<int> first(problem.cost.size());
    std::iota(first.begin(), first.end(), 0);
    for (const Curvature& entry : problem.hessian) {
        first[entry.first] = std::min(first[entry.first], entry.second);
    }
    for (const Scaled::Line& line : problem.inequalities) {
        for (const Term& term : problem.termsOf(line)) {
            first[term.column] = std::min(first[term.column], problem.terms[line.begin].column);
        }
    }
    for (const Scaled::Line& line : problem.equations) {
        first[line.position] = problem.terms[line.begin].column;
    }
    return first;
}

/// Mehrotra's predictor and corrector. Slacks and duals are listed for the lower bounds, the upper bounds, and then
/// the inequalities. `m_point` holds the columns and the equations' multipliers.
class InteriorPoint {
public:
    explicit InteriorPoint(const Scaled& problem)
        : m_problem(problem), m_matrix(profileOf(problem)), m_columns(static_cast<int>(problem.free.size())),
          m_pairs(2 * m_columns + static_cast<int>(problem.inequalities.size())), m_point(problem.cost.size()),
          m_slack(m_pairs), m_dual(m_pairs, 1), m_missed(m_pairs), m_target(m_pairs), m_slackStep(m_pairs),
          m_dualStep(m_pairs)
    {
        for (const Curvature& entry : problem.hessian) {
            m_matrix.at(entry.first, entry.second) += entry.value;
        }
        for (const Scaled::Line& line : problem.equations) {
            for (const Term& term : problem.termsOf(line)) {
                m_matrix.at(line.position, term.column) = term.coefficient;
            }
        }
        for (int at = 0; at < std::ssize(m_point); ++at) {
            m_matrix.at(at, at) += problem.isEquation[at] ? -regularisation : regularisation;
        }
        m_fixedPart = m_matrix.values;
        start();
    }

    void run(double tolerance)
    {
        for (int iteration = 0; iteration < maxIterations && m_pairs > 0; ++iteration) {
            const double gap = std::inner_product(m_slack.begin(), m_slack.end(), m_dual.begin(), 0.0);
            if (!(gap > tolerance || (m_unmet > 1e-10 && gap > 1e-4 * tolerance))) {
                return;
            }
            computeResiduals();
            factorise();
            std::ranges::fill(m_target, 0);
            const double reach = std::min(1.0, findStep());
            double predicted = 0;
            for (int pair = 0; pair < m_pairs; ++pair) {
                predicted += (m_slack[pair] + reach * m_slackStep[pair]) * (m_dual[pair] + reach * m_dualStep[pair]);
            }
            const double centre = std::pow(predicted / gap, 3) * gap / m_pairs;
            for (int pair = 0; pair < m_pairs; ++pair) {
                m_target[pair] = centre - reach * m_slackStep[pair] * m_dualStep[pair];
            }
            if (!advance(std::min(1.0, 0.997 * findStep()))) {
                return;
            }
        }
    }

    [[nodiscard]] double value(int position) const { return std::clamp(m_point[position], 0.0, 1.0); }
    [[nodiscard]] double inequalityDual(int index) const { return m_dual[2 * m_columns + index]; }

private:
    void start()
    {
        for (int index = 0; index < m_columns; ++index) {
            const int at = m_problem.free[index];
            const double cost = m_problem.cost[at];
            m_point[at] = 0.5;
            m_dual[index] += std::max(cost, 0.0);
            m_dual[m_columns + index] += std::max(-cost, 0.0);
        }
        activities(m_point, m_slack);
        for (int pair = 0; pair < m_pairs; ++pair) {
            m_slack[pair] = std::max(0.5, rightOf(pair) - m_slack[pair]);
        }
    }

    [[nodiscard]] double rightOf(int pair) const
    {
        return pair < m_columns ? 0 : pair < 2 * m_columns ? 1 : m_problem.inequalities[pair - 2 * m_columns].right;
    }

    /// `result = G x`, where G stacks the bounds and the inequalities.
    void activities(const std::vector<double>& x, std::vector<double>& result) const
    {
        for (int index = 0; index < m_columns; ++index) {
            result[index] = -x[m_problem.free[index]];
            result[m_columns + index] = x[m_problem.free[index]];
        }
        int pair = 2 * m_columns;
        for (const Scaled::Line& line : m_problem.inequalities) {
            double sum = 0;
            for (const Term& term : m_problem.termsOf(line)) {
                sum += term.coefficient * x[term.column];
            }
            result[pair++] = sum;
        }
    }

    /// `result -= Gᵀ weights`
    void subtractTransposed(const std::vector<double>& weights, std::vector<double>& result) const
    {
        for (int index = 0; index < m_columns; ++index) {
            result[m_problem.free[index]] += weights[index] - weights[m_columns + index];
        }
        int pair = 2 * m_columns;
        for (const Scaled::Line& line : m_problem.inequalities) {
            for (const Term& term : m_problem.termsOf(line)) {
                result[term.column] -= term.coefficient * weights[pair];
            }
            ++pair;
        }
    }

    /// `m_descent` is minus the gradient without the inequalities' part, and what each equation lacks.
    void computeResiduals()
    {
        m_descent.resize(m_point.size());
        std::ranges::transform(m_problem.cost, m_descent.begin(), std::negate{});
        for (const Curvature& entry : m_problem.hessian) {
            m_descent[entry.first] -= entry.value * m_point[entry.second];
            m_descent[entry.second] -= entry.first == entry.second ? 0 : entry.value * m_point[entry.first];
        }
        for (const Scaled::Line& line : m_problem.equations) {
            m_descent[line.position] = line.right;
            for (const Term& term : m_problem.termsOf(line)) {
                m_descent[line.position] -= term.coefficient * m_point[term.column];
                m_descent[term.column] -= term.coefficient * m_point[line.position];
            }
        }
        activities(m_point, m_missed);
        for (int pair = 0; pair < m_pairs; ++pair) {
            m_missed[pair] += m_slack[pair] - rightOf(pair);
        }
    }

    void factorise()
    {
        m_matrix.values = m_fixedPart;
        for (int index = 0; index < m_columns; ++index) {
            const int at = m_problem.free[index];
            m_matrix.at(at, at) +=
                m_dual[index] / m_slack[index] + m_dual[m_columns + index] / m_slack[m_columns + index];
        }
        int pair = 2 * m_columns;
        for (const Scaled::Line& line : m_problem.inequalities) {
            const double weight = m_dual[pair] / m_slack[pair];
            const std::span<const Term> terms = m_problem.termsOf(line);
            for (std::size_t i = 0; i < terms.size(); ++i) {
                const double factor = weight * terms[i].coefficient;
                for (std::size_t j = 0; j <= i; ++j) {
                    m_matrix.at(terms[i].column, terms[j].column) += factor * terms[j].coefficient;
                }
            }
            ++pair;
        }
        m_matrix.factorise(m_problem.isEquation);
    }

    /// The Newton step towards `slack * dual == m_target`. Returns how far it can go.
    double findStep()
    {
        for (int pair = 0; pair < m_pairs; ++pair) {
            m_dualStep[pair] = (m_target[pair] + m_dual[pair] * m_missed[pair]) / m_slack[pair];
        }
        m_step = m_descent;
        subtractTransposed(m_dualStep, m_step);
        m_matrix.solve(m_step);
        activities(m_step, m_slackStep);
        double steepest = 1e-3;
        for (int pair = 0; pair < m_pairs; ++pair) {
            const double inverse = 1 / m_slack[pair];
            m_slackStep[pair] = -m_missed[pair] - m_slackStep[pair];
            m_dualStep[pair] = (m_target[pair] - m_dual[pair] * m_slackStep[pair]) * inverse - m_dual[pair];
            steepest = std::max({steepest, -m_slackStep[pair] * inverse, -m_dualStep[pair] / m_dual[pair]});
        }
        return 1 / steepest;
    }

    bool advance(double length)
    {
        if (!std::isfinite(std::accumulate(m_step.begin(), m_step.end(), length))) {
            return false;
        }
        for (std::size_t at = 0; at < m_point.size(); ++at) {
            m_point[at] += length * m_step[at];
        }
        for (int pair = 0; pair < m_pairs; ++pair) {
            m_slack[pair] += length * m_slackStep[pair];
            m_dual[pair] += length * m_dualStep[pair];
        }
        m_unmet *= 1 - length;
        return true;
    }

    const Scaled& m_problem;
    Skyline m_matrix;
    int m_columns;
    int m_pairs;
    double m_unmet = 1; ///< The share of the starting point's residuals that is left.
    std::vector<double> m_fixedPart;
    std::vector<double> m_point;
    std::vector<double> m_slack;
    std::vector<double> m_dual;
    std::vector<double> m_missed;
    std::vector<double> m_target;
    std::vector<double> m_slackStep;
    std::vector<double> m_dualStep;
    std::vector<double> m_descent;
    std::vector<double> m_step;
};

} // namespace

QpSolution solveQuadratic(const Model& model, std::span<const Curvature> curvature, double tolerance)
{
    // Costs far above this unit, such as penalties, are met by the starting duals.
    const double costUnit = 1e5 * tolerance;
    const Scaled problem(model, curvature, costUnit);
    InteriorPoint method(problem);
    method.run(tolerance / costUnit);

    QpSolution solution;
    for (int index = 0; index < model.columnCount(); ++index) {
        const Column& column = model.columns[index];
        const int at = problem.position[index];
        solution.values.push_back(column.lower + (at < 0 ? 0 : width(column) * method.value(at)));
    }
    solution.rowPrices.resize(model.rowCount());
    for (int index = 0; index < std::ssize(problem.inequalities); ++index) {
        const Scaled::Line& line = problem.inequalities[index];
        solution.rowPrices[line.row] = method.inequalityDual(index) * costUnit / line.scale;
    }
    return solution;
}

} // namespace feederplan::milp
