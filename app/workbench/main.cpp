#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/window/commands.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QCommandLineParser>
#include <QLibraryInfo>
#include <QStandardPaths>
#include <QTranslator>

#include <clocale>
#include <cstdio>

namespace {

using feederplan::Text;

void installTranslation(const QString& name, const QStringList& folders)
{
    auto* translator = new QTranslator(QApplication::instance());
    for (const QString& folder : folders) {
        if (translator->load(QLocale(), name, QStringLiteral("_"), folder)) {
            QApplication::installTranslator(translator);
            return;
        }
    }
}

bool hasDisplay()
{
#if defined(Q_OS_UNIX) && !defined(Q_OS_DARWIN)
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
           !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
#else
    return true;
#endif
}

} // namespace

int main(int argc, char* argv[])
{
    // Without a display Qt would abort, even for --help.
    const bool canShow = hasDisplay();
    if (!canShow) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
    }
    const QApplication application(argc, argv);
    // Qt has just taken the system's locale, whose decimal comma would break the solver's options.
    std::setlocale(LC_NUMERIC, "C");
    QApplication::setOrganizationName(QStringLiteral("feederplan"));
    QApplication::setApplicationName(QStringLiteral("feederplan"));
    QApplication::setApplicationVersion(QStringLiteral(FEEDERPLAN_VERSION));
    QApplication::setDesktopFileName(QStringLiteral("feederplan"));
    installTranslation(QStringLiteral("qtbase"), {QLibraryInfo::path(QLibraryInfo::TranslationsPath)});
    installTranslation(QStringLiteral("feederplan"),
                       QStandardPaths::locateAll(QStandardPaths::GenericDataLocation,
                                                 QStringLiteral("feederplan/translations"),
                                                 QStandardPaths::LocateDirectory));

    QCommandLineParser parser;
    parser.setApplicationDescription(Text::tr("A workbench for planning electricity distribution feeders."));
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument(Text::tr("file"), Text::tr("A study to open, or a feeder to import."),
                                 Text::tr("[file]"));
    parser.process(application);
    if (!canShow) {
        std::fprintf(stderr, "%s\n",
                     qPrintable(Text::tr("feederplan needs a display. feederplan-cli works without one.")));
        return 2;
    }

    feederplan::ui::restoreAppearance();
    feederplan::ui::Document document;
    feederplan::ui::MainWindow window(document);
    window.show();
    if (const QString path = parser.positionalArguments().value(0); !path.isEmpty()) {
        QMetaObject::invokeMethod(
            &window, [&window, path] { window.files().open(path); }, Qt::QueuedConnection);
    }
    return QApplication::exec();
}
