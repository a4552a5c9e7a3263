#include "app/cli/log_file.h"

#include "app/cli/terminal.h"
#include "core/study/text.h"

#include <QCoreApplication>

namespace feederplan::cli {

namespace {

constexpr auto heading = "FeederPlan solver log";

} // namespace

LogFile::LogFile(const QString& path) : m_file(path)
{
    if (!m_file.open(QFile::WriteOnly | QFile::Unbuffered)) {
        throw InputError(Text::tr("%1: cannot be written: %2").arg(path, m_file.errorString()));
    }
    add(heading + QStringLiteral(", version ") + QCoreApplication::applicationVersion());
}

void LogFile::add(const QString& line)
{
    const QByteArray bytes = line.toUtf8() + '\n';
    if (m_file.isOpen() && m_file.write(bytes) != bytes.size()) {
        warn(Text::tr("%1: the log ends early: %2").arg(m_file.fileName(), m_file.errorString()));
        m_file.close();
    }
}

bool LogFile::mayReplace(const QString& path)
{
    QFile file(path);
    return path.endsWith(".log", Qt::CaseInsensitive) ||
           (file.open(QFile::ReadOnly) && file.read(static_cast<qint64>(qstrlen(heading))) == heading);
}

} // namespace feederplan::cli
