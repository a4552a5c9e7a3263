#include "core/io/matpower/script.h"

#include "core/io/import_limits.h"
#include "core/io/matpower/arithmetic.h"
#include "core/study/text.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace feederplan::io::matpower {

namespace {

/// The text with comments taken out. A continued line ends in a form feed, which counts as a line and as a space.
QString withoutComments(const QString& text)
{
    QString code;
    code.reserve(text.size());
    int blockDepth = 0;
    for (const QStringView line : QStringView(text).tokenize(u'\n')) {
        const bool closes = blockDepth > 0 && line.trimmed() == u"%}";
        blockDepth += static_cast<int>(line.trimmed() == u"%{") - static_cast<int>(closes);
        QChar quote;
        qsizetype end = 0;
        for (; blockDepth == 0 && end < line.size(); ++end) {
            const QChar c = line[end];
            const QChar before = end > 0 ? line[end - 1] : u' ';
            if (!quote.isNull()) {
                quote = c == quote ? QChar() : quote;
            } else if (c == u'%' || c == u'#' || line.sliced(end).startsWith(u"...")) {
                break;
            } else if (c == u'"' ||
                       (c == u'\'' && !before.isLetterOrNumber() && !QStringView(u")]}").contains(before))) {
                quote = c;
            }
        }
        code += line.first(end);
        code += line.sliced(end).startsWith(u"...") ? u'\f' : u'\n';
    }
    return code;
}

class Evaluator {
public:
    explicit Evaluator(const QString& text) : m_code(withoutComments(text)) {}

    Script run()
    {
        while (skipSeparators(), m_at < m_code.size() && statement()) {
        }
        return std::move(m_script);
    }

    int line()
    {
        for (; m_counted < std::min(m_at, m_code.size()); ++m_counted) {
            m_line += static_cast<int>(m_code[m_counted] == u'\n' || m_code[m_counted] == u'\f');
        }
        return m_line;
    }

private:
    [[nodiscard]] QChar peek(int ahead = 0) const
    {
        return m_at + ahead < m_code.size() ? m_code[m_at + ahead] : QChar();
    }
    [[nodiscard]] bool atOneOf(QStringView set) const { return set.contains(peek()); }

    void skipSpace()
    {
        while (peek().isSpace() && peek() != u'\n') {
            ++m_at;
        }
    }

    void skipSeparators()
    {
        while (peek().isSpace() || atOneOf(u";,")) {
            ++m_at;
        }
    }

    void skipUntil(QStringView ends)
    {
        while (m_at < m_code.size() && !atOneOf(ends)) {
            ++m_at;
        }
    }

    bool take(char16_t c)
    {
        skipSpace();
        const bool found = peek() == c;
        m_at += static_cast<int>(found);
        return found;
    }

    [[nodiscard]] InputError unexpected() const
    {
        const QString rest = m_code.mid(m_at, 30).section(u'\n', 0, 0).simplified();
        return InputError(rest.isEmpty() ? Text::tr("the statement ends too early")
                                         : Text::tr("\"%1\" is not understood").arg(rest));
    }

    void need(char16_t c)
    {
        if (!take(c)) {
            throw unexpected();
        }
    }

    /// Bounds the work of a file as a whole, since a short statement can copy a large matrix.
    void spend(qint64 elements)
    {
        m_work += elements;
        if (m_work > 3 * limit::cells) {
            throw InputError(Text::tr("the statements work on more than %1 numbers").arg(3 * limit::cells));
        }
    }

    Value spent(Value value)
    {
        spend(static_cast<qint64>(value.numbers.size()) + value.rows / 2 + value.columns / 2 + value.texts.size());
        return value;
    }

    QString name()
    {
        skipSpace();
        const qsizetype start = m_at;
        if (peek().isLetter()) {
            while (peek().isLetterOrNumber() || peek() == u'_' || (peek() == u'.' && peek(1).isLetter())) {
                ++m_at;
            }
        }
        return m_code.mid(start, m_at - start);
    }

    /// False where the function is over.
    bool statement()
    {
        const qsizetype start = m_at;
        const QString word = name();
        if (word == u"return" || (word == u"function" && m_begun)) {
            return false;
        }
        m_begun = true;
        if (word == u"function") {
            m_script.result = name();
            skipUntil(u"\n");
        } else if (word == u"if") {
            const Value condition = expression();
            if (!std::ranges::all_of(condition.numbers, [](double x) { return x != 0; }) || condition.numbers.empty()) {
                skipBranch();
            }
        } else if (word == u"else") {
            skipBranch();
        } else if (word == u"define_constants") {
            for (const char* function : {"idx_bus", "idx_brch", "idx_gen", "idx_cost"}) {
                for (const auto& [constant, number] : columnNames(function)) {
                    m_script.variables[constant] = scalar(number);
                }
            }
        } else if (word == u"clc" || word == u"format") {
            skipUntil(u";,\n");
        } else if (word.isEmpty() && take(u'[')) {
            nameColumns();
        } else if (word != u"end" && word != u"endif" && word != u"endfunction") {
            assign(word, start);
        }
        skipSpace();
        if (m_at < m_code.size() && !atOneOf(u";,\n")) {
            throw unexpected();
        }
        return true;
    }

    /// Passes the statements up to the `else` or `end` that belongs to this `if`.
    void skipBranch()
    {
        static const QStringList openers{"if", "for", "while", "switch", "try"};
        for (int depth = 1, brackets = 0; m_at < m_code.size();) {
            const QString word = name();
            if (word.isEmpty()) {
                brackets += static_cast<int>(atOneOf(u"([{")) - static_cast<int>(atOneOf(u")]}"));
                ++m_at;
            } else if (word == u"elseif" && depth == 1) {
                throw InputError(Text::tr("\"%1\" is not understood").arg(word));
            }
            depth += static_cast<int>(openers.contains(word));
            depth -= static_cast<int>(brackets == 0 && (word == u"end" || word == u"endif"));
            if (depth == 0 || (depth == 1 && word == u"else")) {
                return;
            }
        }
        throw InputError(Text::tr("an \"if\" has no \"end\""));
    }

    void nameColumns()
    {
        QStringList targets;
        while (!take(u']')) {
            targets += take(u'~') ? QStringLiteral("~") : name();
            if (targets.last().isEmpty()) {
                throw unexpected();
            }
            take(u',');
        }
        need(u'=');
        const QString function = name();
        const auto columns = columnNames(function);
        if (std::ssize(columns) < targets.size()) {
            throw InputError(Text::tr("\"%1\" is not understood").arg(function));
        }
        if (take(u'(')) {
            need(u')');
        }
        for (int i = 0; i < targets.size(); ++i) {
            m_script.variables[targets[i]] = scalar(columns[i].second);
        }
    }

    void assign(const QString& target, qsizetype start)
    {
        if (!target.isEmpty() && take(u'=')) {
            Value value = expression();
            m_script.variables[target] = std::move(value);
        } else if (m_script.variables.contains(target) && take(u'(')) {
            const auto where = subscripts(&m_script.variables[target]);
            need(u'=');
            const Value value = expression();
            spend(assignPart(m_script.variables[target], where, value));
            ++m_script.conversions;
        } else {
            m_at = start;
            throw unexpected();
        }
    }

    std::vector<Subscript> subscripts(const Value* matrix)
    {
        std::vector<Subscript> list;
        const double outerEnd = m_end;
        while (!take(u')')) {
            if (!list.empty()) {
                need(u',');
            }
            if (matrix != nullptr) {
                m_end = list.empty() && matrix->rows > 1 ? matrix->rows : matrix->columns;
            }
            list.push_back(take(u':') ? Subscript() : expression());
        }
        m_end = outerEnd;
        return list;
    }

    Value expression(bool inMatrix = false)
    {
        if (++m_depth > limit::nesting) {
            throw InputError(Text::tr("brackets are nested more than %1 deep").arg(limit::nesting));
        }
        const bool outer = std::exchange(m_inMatrix, inMatrix);
        Value value = chain(u"+-");
        if (take(u':')) {
            const Value second = chain(u"+-");
            value = spent(take(u':') ? range(value, second, chain(u"+-")) : range(value, scalar(1), second));
        }
        m_inMatrix = outer;
        --m_depth;
        return value;
    }

    /// Takes one of the signs, with its dot. In a matrix, "a -b" is two values and "a - b" is one.
    QString operation(QStringView signs)
    {
        skipSpace();
        const int dot = static_cast<int>(peek() == u'.' && !signs.contains(u'+'));
        if (!signs.contains(peek(dot)) ||
            (m_inMatrix && signs.contains(u'+') && m_code[m_at - 1].isSpace() && !peek(1).isSpace())) {
            return {};
        }
        m_at += dot + 1;
        return m_code.mid(m_at - dot - 1, dot + 1);
    }

    /// A sum of products, or a product of signed powers.
    Value chain(QStringView signs)
    {
        const auto operand = [&] { return signs.contains(u'+') ? chain(u"*/") : signedValue(true); };
        Value value = operand();
        for (QString sign; !(sign = operation(signs)).isEmpty();) {
            value = spent(combine(value, sign, operand()));
        }
        return value;
    }

    Value signedValue(bool withPowers)
    {
        bool negative = false;
        for (skipSpace(); atOneOf(u"+-"); ++m_at, skipSpace()) {
            negative = negative != (peek() == u'-');
        }
        Value value = primary();
        for (; peek() == u'\'' && !m_code[m_at - 1].isSpace(); ++m_at) {
            value = spent(transposed(value));
        }
        for (QString sign; withPowers && !(sign = operation(u"^")).isEmpty();) {
            value = spent(combine(value, sign, signedValue(false)));
        }
        return negative ? spent(combine(scalar(-1), QStringLiteral("*"), value)) : value;
    }

    Value primary()
    {
        if (peek().isDigit() || (peek() == u'.' && peek(1).isDigit())) {
            return number();
        }
        if (atOneOf(u"'\"")) {
            return string();
        }
        if (atOneOf(u"[{")) {
            return matrix();
        }
        if (take(u'(')) {
            Value value = expression();
            need(u')');
            return value;
        }
        const QString word = name();
        if (word.isEmpty()) {
            throw unexpected();
        }
        if (word == u"end") {
            return scalar(m_end);
        }
        const bool indexed = (!m_inMatrix || peek() == u'(') && take(u'(');
        if (const auto found = m_script.variables.constFind(word); found != m_script.variables.cend()) {
            return spent(indexed ? part(*found, subscripts(&*found)) : *found);
        }
        if (auto value = call(word, indexed ? subscripts(nullptr) : std::vector<Subscript>())) {
            return spent(std::move(*value));
        }
        throw InputError(
            Text::tr("\"%1\" is no variable of this file, and no function that is understood").arg(word.left(60)));
    }

    Value number()
    {
        const qsizetype start = m_at;
        while (peek().isLetterOrNumber() || (peek() == u'.' && !QStringView(u"*/^").contains(peek(1))) ||
               (atOneOf(u"+-") && m_code[m_at - 1].toLower() == u'e')) {
            ++m_at;
        }
        bool ok = false;
        const double value = QStringView(m_code).sliced(start, m_at - start).toDouble(&ok);
        if (!ok) {
            m_at = start;
            throw unexpected();
        }
        return scalar(value);
    }

    Value string()
    {
        const QChar quote = m_code[m_at++];
        QString text;
        for (; peek() != quote || peek(1) == quote; ++m_at) {
            if (m_at >= m_code.size() || peek() == u'\n') {
                throw InputError(Text::tr("a text has no closing quote"));
            }
            m_at += static_cast<int>(peek() == quote);
            text += peek();
        }
        ++m_at;
        Value value;
        value.texts += text;
        return value;
    }

    Value matrix()
    {
        const int opened = line();
        const QChar closing = m_code[m_at++] == u'[' ? u']' : u'}';
        Value result;
        while (skipSeparators(), peek() != closing) {
            if (m_at >= m_code.size()) {
                throw InputError(Text::tr("the file ends inside the matrix that opens on line %1").arg(opened));
            }
            const int rowLine = line();
            Value row;
            while (skipSpace(), m_at < m_code.size() && !atOneOf(u";\n") && peek() != closing) {
                appendColumns(row, expression(true));
                spend(row.rows > 1 ? std::ssize(row.numbers) : 1);
                take(u',');
            }
            // A cell array may mix texts and numbers; only its texts are of use.
            if (closing == u'}') {
                row.numbers.clear();
            }
            appendRows(result, row);
            result.rowLines.resize(result.rows, rowLine);
        }
        ++m_at;
        return result;
    }

    const QString m_code;
    qsizetype m_at = 0;
    qsizetype m_counted = 0;
    int m_line = 1;
    int m_depth = 0;
    qint64 m_work = 0;
    double m_end = NAN;
    bool m_inMatrix = false;
    bool m_begun = false;
    Script m_script;
};

} // namespace

Script evaluate(const QString& text, const QString& fileName)
{
    Evaluator evaluator(text);
    try {
        return evaluator.run();
    } catch (const InputError& error) {
        throw InputError(
            Text::tr("%1, line %2: %3.").arg(fileName, QString::number(evaluator.line()), error.message()));
    }
}

} // namespace feederplan::io::matpower
