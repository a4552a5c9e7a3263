#pragma once

#include <QStringList>

#include <optional>
#include <vector>

namespace feederplan::io::opendss {

/// "name=value", or a value alone.
struct Word {
    QString name;  ///< In lower case.
    QString value; ///< Without its quotes or brackets.
};

/// The words of a line up to its comment. Blanks and commas separate them.
std::vector<Word> splitWords(QStringView line);

/// A plain number, or arithmetic in reverse Polish notation such as "8 1000 /".
std::optional<double> evaluateNumber(const QString& text);

/// The items of an array, or of all rows of a matrix.
QStringList splitArray(const QString& text);

/// The properties of a class in the order in which values without names fill them. Empty for a class that is not read.
const QStringList& propertiesOf(const QString& kind);

/// The position of a name, or else of the first that it abbreviates. -1 where there is none.
qsizetype findAbbreviated(const QStringList& names, const QString& name);

} // namespace feederplan::io::opendss
