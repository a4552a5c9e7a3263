#pragma once

#include "core/study/study.h"

namespace feederplan::io {

inline constexpr int studyFormatVersion = 2;

// The readers throw `InputError` naming the file, the place and the cause. They accept a study that cannot be solved
// yet, since a user may save half-way: see `checkInputs`.

Study readStudy(const QString& path);
/// Atomically. It refuses what could not be opened again, and then leaves the old file as it was.
void writeStudy(const Study& study, const QString& path);

Study studyFromText(const QByteArray& text);
QByteArray studyText(const Study& study);

/// From a catalog file, or from a study's base inputs.
Catalog readCatalog(const QString& path);
void writeCatalog(const Catalog& catalog, const QString& path);

} // namespace feederplan::io
