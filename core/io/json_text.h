#pragma once

#include <QJsonObject>

namespace feederplan::io {

/// Reads UTF-8, or UTF-16 with its mark. Throws `InputError` with the line and column of a fault.
QJsonObject parseJsonObject(const QByteArray& bytes);

/// Text for people and for version control: a table's row is a line, and what names a thing comes first.
QByteArray jsonText(const QJsonObject& object);

} // namespace feederplan::io
