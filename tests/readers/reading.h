#pragma once

#include "core/io/feeder_import.h"
#include "core/io/files.h"
#include "tests/support/messages.h"

#include <QTemporaryDir>
#include <QTest>

namespace feederplan::test {

/// The message with which `read` refuses, or a text that no message has.
template <class Read>
QString refusalOf(Read read)
{
    try {
        read();
    } catch (const InputError& error) {
        return error.message();
    }
    return QStringLiteral("(nothing was refused)");
}

class Folder {
public:
    QString write(const QString& name, const QByteArray& bytes)
    {
        io::writeFile(path(name), bytes);
        return path(name);
    }

    [[nodiscard]] QString path(const QString& name) const { return m_folder.filePath(name); }

private:
    QTemporaryDir m_folder;
};

} // namespace feederplan::test

#define VERIFY_REFUSED(expression, part) VERIFY_CONTAINS(feederplan::test::refusalOf([&] { (void)(expression); }), part)
