#include "core/io/tables/titles.h"

#include <QRegularExpression>
#include <QSet>

#include <algorithm>

namespace feederplan::io {

namespace {

bool matches(const QString& text, const QRegularExpression& pattern)
{
    return text.left(300).toLower().contains(pattern);
}

} // namespace

const QString& firstCell(const Row& row)
{
    return *std::ranges::find_if_not(row.cells, &QString::isEmpty);
}

bool isTotalRow(const Row& row)
{
    static const QRegularExpression total(QStringLiteral("^(grand )?(totals?|sum|summe|gesamt|σ)\\b"),
                                          QRegularExpression::UseUnicodePropertiesOption);
    return matches(firstCell(row), total);
}

bool readsAsProse(const QString& text)
{
    static const QRegularExpression prose(QStringLiteral("^[#%*]|:|\\S \\S+ \\S|^[^\\d]*$"));
    return matches(text, prose);
}

bool speaksOfTies(const QString& text)
{
    static const QRegularExpression ties(QStringLiteral("(^|[^a-z])(ties?|tielines?|normally open)([^a-z]|$)"));
    static const QRegularExpression others(
        QStringLiteral("(^|[^a-z])(with|without|and|no|incl|including|are)([^a-z]|$)"));
    return matches(text, ties) && !matches(text, others);
}

std::optional<double> figureInTitles(const std::vector<Block>& blocks, const QString& unit)
{
    if (std::ranges::none_of(blocks,
                             [&](const Block& block) { return block.title.contains(unit, Qt::CaseInsensitive); })) {
        return std::nullopt;
    }
    const QRegularExpression pattern(
        QStringLiteral(
            R"((?<![\d.])(?<!\d,)(\d+(?:[.,]\d+)?)[ ,]?%1\b|(?<![\d] )(?<!\d)%1\b[)\]]?[ ,:=]+(\d+(?:[.,]\d+)?)(?![-\w]))")
            .arg(unit),
        QRegularExpression::CaseInsensitiveOption);
    QSet<double> found;
    for (const Block& block : blocks) {
        for (const auto& match : pattern.globalMatch(block.title)) {
            if (block.title.left(match.capturedStart()).endsWith(u'/') ||
                (unit == u"MVA" && !block.title.contains(u"base", Qt::CaseInsensitive))) {
                return std::nullopt; // "110/20 kV" and a "10 MVA" transformer say nothing certain.
            }
            found += QString(match.captured(1) + match.captured(2)).replace(u',', u'.').toDouble();
        }
    }
    return found.size() == 1 && *found.begin() > 0 ? std::optional(*found.begin()) : std::nullopt;
}

} // namespace feederplan::io
