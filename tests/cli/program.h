#pragma once

#include <QFile>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>

namespace feederplan::test {

struct Run {
    int status = -1; ///< -1 after a crash or a hang.
    QString out;
    QString err;

    /// Empty unless standard output is one JSON object and nothing else.
    [[nodiscard]] QJsonObject json() const { return QJsonDocument::fromJson(out.toUtf8()).object(); }
    [[nodiscard]] double number(const QString& key) const { return json().value(key).toDouble(qQNaN()); }
};

/// Runs programs in a folder of their own, with no display, and with the built `feederplan-cli` on the path.
class Workplace {
public:
    Workplace()
    {
        environment.remove("DISPLAY");
        environment.remove("WAYLAND_DISPLAY");
        environment.remove("QT_QPA_PLATFORM");
        environment.insert("LC_ALL", "C.UTF-8");
        environment.insert("PATH", QStringLiteral(PROGRAMS_DIR ":") + environment.value("PATH"));
    }

    [[nodiscard]] QString path(const QString& name) const { return m_folder.filePath(name); }
    [[nodiscard]] bool has(const QString& name) const { return QFile::exists(path(name)); }

    void start(QProcess& process, const QString& name, const QStringList& arguments) const
    {
        process.setWorkingDirectory(m_folder.path());
        process.setProcessEnvironment(environment);
        process.start(name, arguments);
    }

    static Run finish(QProcess& process)
    {
        constexpr int hangMs = 900000;
        const bool ended = process.waitForFinished(hangMs) && process.exitStatus() == QProcess::NormalExit;
        return {ended ? process.exitCode() : -1, QString::fromUtf8(process.readAllStandardOutput()),
                QString::fromUtf8(process.readAllStandardError())};
    }

    [[nodiscard]] Run run(const QString& name, const QStringList& arguments) const
    {
        QProcess process;
        start(process, name, arguments);
        return finish(process);
    }

    /// `words` are split at spaces, outside double quotes.
    Run cli(const QString& words) const { return run(program, QProcess::splitCommand(words)); }

    static constexpr auto program = PROGRAMS_DIR "/feederplan-cli";
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();

private:
    QTemporaryDir m_folder;
};

} // namespace feederplan::test

#define VERIFY_STATUS(run, expected)                                                                                   \
    do {                                                                                                               \
        const feederplan::test::Run ended = (run);                                                                     \
        QVERIFY2(ended.status == (expected), qPrintable(QString::number(ended.status) + ": " + ended.err));            \
    } while (false)
