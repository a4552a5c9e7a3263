#include "app/cli/help.h"

#include "app/cli/terminal.h"
#include "core/study/text.h"

namespace feederplan::cli {

namespace {

constexpr int optionColumn = 24;

QString purpose()
{
    return Text::tr("plan electricity distribution feeders from the command line");
}

QString conventions()
{
    return Text::tr("Results go to standard output as tables, or as one JSON object with --json. Progress and "
                    "warnings go to standard error. No command needs a display.");
}

QString exitStatuses()
{
    return Text::tr("The exit status is 0 when done, 1 where limits are violated or the flow did not converge (the "
                    "result is still printed), and 2 for bad input or usage.");
}

QString spelling(const Option& option)
{
    return ("--" + option.name + ' ' + option.value).trimmed();
}

QString synopsis(const Command& command)
{
    QStringList words{QStringLiteral("feederplan-cli"), command.name, command.operands};
    for (const Option& option : command.options) {
        if (option.required) {
            words << spelling(option);
        }
    }
    return words.join(' ').simplified() + ' ' + Text::tr("[OPTIONS]");
}

QStringList paragraphs(const Command& command)
{
    return (command.summary + ".\n\n" + command.details).split("\n\n", Qt::SkipEmptyParts);
}

void printEntry(const QString& term, const QString& text, int column)
{
    const QString start = "  " + term + "  ";
    print((start.size() > column ? start.chopped(2) + '\n' + QString(column, ' ') : start.leftJustified(column)) +
          wrapped(text, column));
}

QString roff(QString text)
{
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    return "\\&" + text.replace('\n', "\n\\&");
}

} // namespace

void printOverview()
{
    print("feederplan-cli: " + purpose() + "\n\n" + Text::tr("Usage: feederplan-cli COMMAND [OPTIONS]") + '\n');
    for (const Command& command : commands()) {
        printEntry(command.name, command.summary, 15);
    }
    print('\n' + wrapped(conventions() + ' ' + exitStatuses()) + '\n');
    print(Text::tr("feederplan-cli COMMAND --help describes a command, and --version names the release."));
}

void printHelp(const Command& command)
{
    print(Text::tr("Usage: %1").arg(synopsis(command)) + '\n');
    for (const QString& paragraph : paragraphs(command)) {
        print((paragraph.startsWith(' ') ? paragraph : wrapped(paragraph)) + '\n');
    }
    for (const Option& option : allOptions(command)) {
        printEntry(spelling(option), option.help, optionColumn);
    }
}

void printManPage(const QString& version)
{
    print(QStringLiteral(".TH FEEDERPLAN\\-CLI 1 \"\" \"FeederPlan %1\" \"User Commands\"").arg(version));
    print(".SH NAME\nfeederplan\\-cli \\- " + purpose());
    print(".SH SYNOPSIS\n.B feederplan\\-cli\n.I COMMAND\n.RI [ OPTIONS ]");
    print(".SH DESCRIPTION\n" + roff(conventions()) + "\n.SH COMMANDS");
    for (const Command& command : commands()) {
        print(".SS " + roff(synopsis(command)));
        for (const QString& paragraph : paragraphs(command)) {
            print(paragraph.startsWith(' ') ? ".PP\n.nf\n" + roff(paragraph) + "\n.fi" : ".PP\n" + roff(paragraph));
        }
        for (const Option& option : command.options) {
            print(".TP\n.B " + roff(spelling(option)) + '\n' + roff(option.help));
        }
    }
    print(".SH EXIT STATUS\n" + roff(exitStatuses()));
    print(".SH SEE ALSO\n.BR feederplan (1),\n.BR fplan (5)");
}

} // namespace feederplan::cli
