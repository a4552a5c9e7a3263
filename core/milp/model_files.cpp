#include "core/milp/model_files.h"

#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace feederplan::milp {

namespace {

struct ColumnName {
    int index;
};

struct RowName {
    int index;
};

/// Appends numbers and names without regard to the locale.
class Writer {
public:
    Writer(const Model& model, std::span<const char* const> families) : m_model(model), m_families(families) {}

    Writer& operator<<(const char* words)
    {
        text += words;
        return *this;
    }

    Writer& operator<<(double value)
    {
        std::array<char, 32> digits{};
        text.append(digits.data(),
                    std::to_chars(digits.begin(), digits.end(), value + 0.0, std::chars_format::general, 12).ptr);
        return *this;
    }

    Writer& operator<<(ColumnName name) { return *this << m_model.columns[name.index].name << "_" << name.index; }
    Writer& operator<<(RowName name)
    {
        return *this << m_families[m_model.rows[name.index].family] << "_r" << name.index;
    }

    std::string text;

private:
    const Model& m_model;
    std::span<const char* const> m_families;
};

const char* senseOf(const Row& row, const char* equal, const char* atMost, const char* atLeast)
{
    return row.lower == row.upper ? equal : row.upper < infinity ? atMost : atLeast;
}

double rightOf(const Row& row)
{
    return row.upper < infinity ? row.upper : row.lower;
}

void writeMpsColumns(const Model& model, Writer& out)
{
    std::vector<std::size_t> end(model.columns.size() + 1);
    for (int row = 0; row < model.rowCount(); ++row) {
        for (const Term& term : model.terms(row)) {
            ++end[term.column + 1];
        }
    }
    std::partial_sum(end.begin(), end.end(), end.begin());
    std::vector<std::pair<int, double>> entries(model.termCount());
    for (int row = 0; row < model.rowCount(); ++row) {
        for (const Term& term : model.terms(row)) {
            entries[end[term.column]++] = {row, term.coefficient};
        }
    }
    std::size_t at = 0;
    for (int index = 0; index < model.columnCount(); ++index) {
        const Column& column = model.columns[index];
        if (column.integer && (index == 0 || !model.columns[index - 1].integer)) {
            out << " MARKER 'MARKER' 'INTORG'\n";
        }
        if (column.cost != 0 || at == end[index]) {
            out << " " << ColumnName{index} << " cost " << column.cost << "\n";
        }
        for (; at < end[index]; ++at) {
            out << " " << ColumnName{index} << " " << RowName{entries[at].first} << " " << entries[at].second << "\n";
        }
        if (column.integer && (index + 1 == model.columnCount() || !model.columns[index + 1].integer)) {
            out << " MARKER 'MARKER' 'INTEND'\n";
        }
    }
    out << " constant cost " << model.constantCost << "\n";
}

void writeTerm(Writer& out, const Term& term, int& written)
{
    out << (++written % 6 == 0 ? "\n " : "") << (term.coefficient < 0 ? " - " : " + ") << std::abs(term.coefficient)
        << " " << ColumnName{term.column};
}

} // namespace

std::string toMps(const Model& model, std::span<const char* const> families)
{
    Writer out(model, families);
    out << "NAME FeederPlan FREE\nROWS\n N cost\n";
    for (int row = 0; row < model.rowCount(); ++row) {
        out << senseOf(model.rows[row], " E ", " L ", " G ") << RowName{row} << "\n";
    }
    out << "COLUMNS\n";
    writeMpsColumns(model, out);
    out << "RHS\n";
    for (int row = 0; row < model.rowCount(); ++row) {
        if (rightOf(model.rows[row]) != 0) {
            out << " rhs " << RowName{row} << " " << rightOf(model.rows[row]) << "\n";
        }
    }
    out << "BOUNDS\n FX bound constant 1\n";
    for (int index = 0; index < model.columnCount(); ++index) {
        const Column& column = model.columns[index];
        if (column.lower == -infinity) {
            out << (column.upper == infinity ? " FR bound " : " MI bound ") << ColumnName{index} << "\n";
        } else if (column.lower != 0) {
            out << " LO bound " << ColumnName{index} << " " << column.lower << "\n";
        }
        if (column.upper < infinity) {
            out << " UP bound " << ColumnName{index} << " " << column.upper << "\n";
        } else if (column.integer) {
            out << " PL bound " << ColumnName{index} << "\n";
        }
    }
    out << "ENDATA\n";
    return std::move(out.text);
}

std::string toLp(const Model& model, std::span<const char* const> families)
{
    Writer out(model, families);
    out << "Minimize\n cost: " << model.constantCost << " constant";
    int written = 0;
    for (int index = 0; index < model.columnCount(); ++index) {
        if (model.columns[index].cost != 0) {
            writeTerm(out, {index, model.columns[index].cost}, written);
        }
    }
    out << "\nSubject To\n constant_is_one: constant = 1\n";
    for (int row = 0; row < model.rowCount(); ++row) {
        out << " " << RowName{row} << (model.terms(row).empty() ? ": 0 constant" : ":");
        written = 0;
        for (const Term& term : model.terms(row)) {
            writeTerm(out, term, written);
        }
        out << senseOf(model.rows[row], " = ", " <= ", " >= ") << rightOf(model.rows[row]) << "\n";
    }
    out << "Bounds\n";
    for (int index = 0; index < model.columnCount(); ++index) {
        const Column& column = model.columns[index];
        if (column.lower == -infinity && column.upper == infinity) {
            out << " " << ColumnName{index} << " free\n";
        } else if (column.upper < infinity) {
            out << " " << column.lower << " <= " << ColumnName{index} << " <= " << column.upper << "\n";
        } else if (column.lower != 0) {
            out << " " << ColumnName{index} << " >= " << column.lower << "\n";
        }
    }
    out << "Generals\n";
    for (int index = 0; index < model.columnCount(); ++index) {
        if (model.columns[index].integer) {
            out << " " << ColumnName{index} << "\n";
        }
    }
    out << "End\n";
    return std::move(out.text);
}

} // namespace feederplan::milp
