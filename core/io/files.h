#pragma once

#include <QByteArray>
#include <QString>

namespace feederplan::io {

inline constexpr qint64 maxFileBytes = qint64{256} << 20;

// These throw `InputError` naming the file and the cause.

QByteArray readFile(const QString& path, qint64 maxBytes = maxFileBytes);

/// Replaces the file at one stroke, so a crash or a full disk leaves the old one whole.
void writeFile(const QString& path, const QByteArray& bytes);

} // namespace feederplan::io
