#pragma once

#include "core/io/feeder_import.h"

#include <QHash>

/// The reader of each format, and what they share. Callers use `readFeeder`.
namespace feederplan::io {

ImportedFeeder readMatpower(const QString& text, const QString& fileName, const ImportOptions& options);
ImportedFeeder readPandapower(const QString& text, const QString& fileName, const ImportOptions& options);
/// Redirects are looked for beside `path`.
ImportedFeeder readOpenDss(const QString& text, const QString& path);

/// Gives lines and other elements names of their own, and throws for a value outside its field's range.
void finishImport(ImportedFeeder& imported, const QString& fileName);

/// Throws where there are more buses or lines than the limits allow.
void checkSize(qint64 buses, qint64 lines, const QString& fileName);

/// Nothing for the placeholders that mean "no limit": 0, and 99999 or more in the file's own unit.
std::optional<double> rating(double inFile, double kvaPerUnit);

/// "a, b, c and 12 more".
QString listed(const QStringList& names);

/// Turns map coordinates, with north up, into places on the diagram. Drops them where they would be of no use.
void fitCoordinates(Feeder& feeder);

/// Collects the elements that shared a fate, so that the summary has one sentence for each fate.
class Remarks {
public:
    /// `sentence` has "%1" where the names go.
    void add(const QString& sentence, const QString& name);
    [[nodiscard]] QStringList sentences() const;

private:
    QStringList m_order;
    QHash<QString, QStringList> m_names;
};

} // namespace feederplan::io
