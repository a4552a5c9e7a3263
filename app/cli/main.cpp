#include "app/cli/help.h"
#include "app/cli/terminal.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QApplication>
#include <QLocale>

#include <clocale>
#include <csignal>
#include <cstdio>
#include <memory>

namespace {

using namespace feederplan;
using namespace feederplan::cli;

/// Qt remarks on its platform, such as a runtime folder that is not set, which is no concern of a batch run.
void dropQtRemarks(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message)
{
    if (type == QtCriticalMsg || type == QtFatalMsg) {
        tell(message);
    }
}

volatile std::sig_atomic_t pipeBroke = 0;

/// A reader that has gone, as in a pipe to `head`, must not end the program before it has saved its work.
void outliveBrokenPipes()
{
#ifdef SIGPIPE
    std::signal(SIGPIPE, [](int) { pipeBroke = 1; });
#endif
}

/// Ends as quietly as any program in a pipe does.
void endIfPipeBroke()
{
#ifdef SIGPIPE
    if (pipeBroke != 0) {
        std::signal(SIGPIPE, SIG_DFL);
        std::raise(SIGPIPE);
    }
#endif
}

std::unique_ptr<QCoreApplication> startQt(bool paints, char** argv)
{
    // Qt sees no arguments, since it would take some for its own.
    static int argc = 1;
    std::unique_ptr<QCoreApplication> application;
    qInstallMessageHandler(dropQtRemarks);
    if (paints) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
        qunsetenv("QT_QPA_PLATFORMTHEME");
        application = std::make_unique<QApplication>(argc, argv);
    } else {
        application = std::make_unique<QCoreApplication>(argc, argv);
    }
    // Qt has just taken the system's locale, whose decimal comma would break the solver's options.
    std::setlocale(LC_NUMERIC, "C");
    // Scripts get the same figures everywhere, and sums are grouped, which the plain C locale would not do.
    QLocale::setDefault(QLocale(QLocale::English));
    QCoreApplication::setApplicationName(QStringLiteral("feederplan"));
    QCoreApplication::setApplicationVersion(QStringLiteral(FEEDERPLAN_VERSION));
    return application;
}

Command commandNamed(const QString& name)
{
    const std::vector<Command> all = commands();
    if (const Command* command = findNamed(all, name)) {
        return *command;
    }
    QStringList names;
    for (const Command& command : all) {
        names << command.name;
    }
    throw InputError(Text::tr("There is no command \"%1\".").arg(name) + suggestion(name, names) + '\n' +
                     Text::tr("The commands are %1.").arg(names.join(", ")));
}

Exit dispatch(QStringList words, char** argv)
{
    if (words.size() > 1 && words.front() == "--json") {
        words.swapItemsAt(0, 1);
    }
    const QString first = words.value(0);
    const bool wantsHelp = first == "help" || first == "--help" || first == "-h";
    if (first == "--version") {
        print(QStringLiteral("feederplan-cli " FEEDERPLAN_VERSION));
    } else if (first == "--man-page") {
        printManPage(QStringLiteral(FEEDERPLAN_VERSION));
    } else if (wantsHelp && words.size() > 1) {
        printHelp(commandNamed(words[1]));
    } else if (wantsHelp || words.isEmpty()) {
        printOverview();
        return wantsHelp ? Exit::Done : Exit::BadInput;
    } else {
        const Command command = commandNamed(first);
        Arguments arguments;
        try {
            arguments = parseArguments(command, words.mid(1));
        } catch (const InputError& error) {
            throw InputError(error.message() + '\n' + Text::tr("See feederplan-cli %1 --help").arg(first));
        }
        if (!arguments.has("help")) {
            const auto application = startQt(command.paints, argv);
            return command.run(arguments);
        }
        printHelp(command);
    }
    return Exit::Done;
}

} // namespace

int main(int argc, char* argv[])
{
    QStringList words;
    for (int index = 1; index < argc; ++index) {
        words << QString::fromLocal8Bit(argv[index]);
    }
    outliveBrokenPipes();
    QString failure;
    try {
        const Exit status = dispatch(words, argv);
        if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) {
            return static_cast<int>(status);
        }
        endIfPipeBroke();
        failure = Text::tr("The result could not be written to standard output.");
    } catch (const InputError& error) {
        failure = error.message();
    } catch (const std::bad_alloc&) {
        failure = Text::tr("There is not enough memory. Use fewer years, days or candidate sites.");
    } catch (const std::exception& error) {
        failure = Text::tr("Internal error: %1").arg(QString::fromUtf8(error.what()));
    }
    tell("feederplan-cli: " + failure);
    return static_cast<int>(Exit::BadInput);
}
