#pragma once

#include <QString>

namespace feederplan::io {

/// The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending in "\n".
/// Throws `InputError` for a file that is empty or is not text, saying what it looks like.
QString decodeText(const QByteArray& bytes, const QString& fileName);

} // namespace feederplan::io
