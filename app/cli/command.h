#pragma once

#include <QHash>
#include <QStringList>

#include <functional>
#include <optional>
#include <vector>

namespace feederplan::cli {

enum class Exit { Done = 0, LimitsViolated = 1, BadInput = 2 };

struct Option {
    QString name;  ///< Without the dashes.
    QString value; ///< What the help calls its value, such as "FILE". Empty for a flag.
    QString help;
    bool required = false;
    bool repeats = false;
};

using Options = std::vector<Option>;

/// What was typed after the command's name. The readers throw `InputError` naming the option.
class Arguments {
public:
    QStringList operands;
    QHash<QString, QStringList> given;

    [[nodiscard]] QString file() const { return operands.value(0); }
    [[nodiscard]] bool json() const { return has("json"); }
    [[nodiscard]] bool has(const QString& option) const { return given.contains(option); }
    /// Empty where it was not given.
    [[nodiscard]] QString text(const QString& option) const { return given.value(option).value(0); }
    [[nodiscard]] QStringList texts(const QString& option) const { return given.value(option); }
    [[nodiscard]] std::optional<double> number(const QString& option, double min, double max) const;
    [[nodiscard]] std::optional<int> integer(const QString& option, int min, int max) const;
    /// The position of its value among `choices`.
    [[nodiscard]] std::optional<int> choice(const QString& option, const QStringList& choices) const;
};

struct Command {
    QString name;
    QString operands; ///< Such as "STUDY". One in brackets may be left out, and "FILE..." repeats.
    QString summary;  ///< One line, for the list of commands.
    QString details;  ///< Paragraphs for `--help`. One that starts with a space is not wrapped.
    Options options;  ///< Besides `--json` and `--help`, which every command has.
    /// Throws `InputError` for bad input, before it has printed or written anything.
    std::function<Exit(const Arguments&)> run;
    bool paints = false; ///< Needs fonts, so it gets an offscreen `QApplication`.
};

/// Every command, in the order of the help.
std::vector<Command> commands();

/// Throws `InputError` for what does not fit the command. With `--help`, nothing is required.
Arguments parseArguments(const Command& command, const QStringList& words);

/// The options of the command, then those that all have.
Options allOptions(const Command& command);

/// " Did you mean X?" where one of `known` is a slip of the keys away from `word`; else empty.
QString suggestion(const QString& word, const QStringList& known);

Options operator+(Options first, const Options& second);

} // namespace feederplan::cli
