#include "app/cli/command.h"

#include "core/study/named.h"
#include "core/study/text.h"

#include <numeric>
#include <utility>

namespace feederplan::cli {

namespace {

int editDistance(const QString& a, const QString& b)
{
    std::vector<int> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (int i = 0; i < a.size(); ++i) {
        int diagonal = std::exchange(row[0], i + 1);
        for (int j = 0; j < b.size(); ++j) {
            const int replaced = diagonal + (a[i].toLower() == b[j].toLower() ? 0 : 1);
            diagonal = std::exchange(row[j + 1], std::min({replaced, row[j] + 1, row[j + 1] + 1}));
        }
    }
    return row.back();
}

[[noreturn]] void refuseUnknown(const Command& command, const QString& word)
{
    QStringList known;
    for (const Option& option : allOptions(command)) {
        known << "--" + option.name;
    }
    throw InputError(Text::tr("%1 has no option %2.").arg(command.name, word) + suggestion(word, known));
}

void checkComplete(const Command& command, const Arguments& arguments)
{
    const QStringList wanted = command.operands.split(' ', Qt::SkipEmptyParts);
    if (const QString next = wanted.value(arguments.operands.size()); !next.isEmpty() && !next.startsWith('[')) {
        throw InputError(Text::tr("%1 needs a %2.").arg(command.name, next));
    }
    if (arguments.operands.size() > wanted.size() && !command.operands.contains("...")) {
        throw InputError(
            Text::tr("%1 does not know what to do with \"%2\".").arg(command.name, arguments.operands[wanted.size()]));
    }
    for (const Option& option : command.options) {
        if (option.required && !arguments.has(option.name)) {
            throw InputError(Text::tr("%1 needs --%2 %3.").arg(command.name, option.name, option.value));
        }
    }
}

} // namespace

std::optional<double> Arguments::number(const QString& option, double min, double max) const
{
    if (!has(option)) {
        return std::nullopt;
    }
    bool isNumber = false;
    const double value = text(option).toDouble(&isNumber);
    if (!isNumber || !(value >= min && value <= max)) {
        throw InputError(Text::tr("--%1 must be a number from %2 to %3, not \"%4\".")
                             .arg(option, formatNumber(min, 10), formatNumber(max, 10), text(option)));
    }
    return value;
}

std::optional<int> Arguments::integer(const QString& option, int min, int max) const
{
    if (!has(option)) {
        return std::nullopt;
    }
    bool isInteger = false;
    const int value = text(option).toInt(&isInteger);
    if (!isInteger || value < min || value > max) {
        throw InputError(Text::tr("--%1 must be a whole number from %2 to %3, not \"%4\".")
                             .arg(option, QString::number(min), QString::number(max), text(option)));
    }
    return value;
}

std::optional<int> Arguments::choice(const QString& option, const QStringList& choices) const
{
    if (!has(option)) {
        return std::nullopt;
    }
    for (int index = 0; index < choices.size(); ++index) {
        if (choices[index].compare(text(option), Qt::CaseInsensitive) == 0) {
            return index;
        }
    }
    throw InputError(Text::tr("--%1 must be one of %2, not \"%3\".").arg(option, choices.join(", "), text(option)));
}

Options allOptions(const Command& command)
{
    return command.options + Options{{"json", {}, Text::tr("Print one JSON object instead of tables.")},
                                     {"help", {}, Text::tr("Show this help.")}};
}

Arguments parseArguments(const Command& command, const QStringList& words)
{
    const Options options = allOptions(command);
    Arguments arguments;
    for (qsizetype at = 0; at < words.size(); ++at) {
        const QString word = words[at] == "-h" ? QStringLiteral("--help") : words[at];
        if (word == "--") {
            arguments.operands << words.mid(at + 1);
            break;
        }
        if (!word.startsWith('-') || word.size() == 1) {
            arguments.operands << word;
            continue;
        }
        const QString name = word.section('=', 0, 0);
        const Option* option = name.startsWith("--") ? findNamed(options, name.mid(2)) : nullptr;
        if (option == nullptr) {
            refuseUnknown(command, name);
        }
        QString value = word.section('=', 1);
        if (option->value.isEmpty() && name != word) {
            throw InputError(Text::tr("%1 takes no value.").arg(name));
        }
        if (!option->value.isEmpty()) {
            // A forgotten value must not swallow the next option.
            const QString next = words.value(at + 1);
            if (name == word && !(next.startsWith("--") && findNamed(options, next.mid(2)) != nullptr)) {
                value = words.value(++at);
            }
            if (value.isEmpty()) {
                throw InputError(Text::tr("%1 needs a value: %1 %2").arg(name, option->value));
            }
            if (arguments.has(option->name) && !option->repeats) {
                throw InputError(Text::tr("%1 is given twice.").arg(name));
            }
        }
        arguments.given[option->name] << value;
    }
    if (!arguments.has("help")) {
        checkComplete(command, arguments);
    }
    return arguments;
}

QString suggestion(const QString& word, const QStringList& known)
{
    const auto distance = [&](const QString& other) { return editDistance(word.left(100), other); };
    const auto nearest = std::ranges::min_element(known, {}, distance);
    const bool isNear = nearest != known.end() && distance(*nearest) <= std::min<qsizetype>(2, word.size() / 2);
    return isNear ? ' ' + Text::tr("Did you mean %1?").arg(*nearest) : QString();
}

Options operator+(Options first, const Options& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

} // namespace feederplan::cli
