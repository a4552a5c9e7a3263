#include "core/io/files.h"

#include "core/study/text.h"

#include <QDir>
#include <QFileInfo>
#include <QSaveFile>

namespace feederplan::io {

namespace {

[[noreturn]] void refuse(const QString& path, const QString& cause)
{
    throw InputError(QDir::toNativeSeparators(path) + QLatin1String(": ") + cause);
}

} // namespace

QByteArray readFile(const QString& path, qint64 maxBytes)
{
    const QFileInfo info(path);
    if (!info.exists()) {
        refuse(path, Text::tr("there is no such file"));
    }
    if (!info.isFile()) {
        refuse(path, info.isDir() ? Text::tr("this is a folder, not a file") : Text::tr("this is not a regular file"));
    }
    if (info.size() > maxBytes) {
        refuse(path, Text::tr("the file is larger than the limit of %1 MB").arg(maxBytes >> 20));
    }
    QFile file(path);
    QByteArray bytes;
    if (file.open(QFile::ReadOnly)) {
        bytes = file.readAll();
    }
    if (file.error() != QFile::NoError) {
        refuse(path, Text::tr("cannot be read: %1").arg(file.errorString()));
    }
    return bytes;
}

void writeFile(const QString& path, const QByteArray& bytes)
{
    QSaveFile file(path);
    if (!file.open(QFile::WriteOnly) || file.write(bytes) != bytes.size() || !file.flush() || !file.commit()) {
        refuse(path, Text::tr("cannot be written: %1").arg(file.errorString()));
    }
}

} // namespace feederplan::io
