#pragma once

#include "core/study/text.h"

#include <QSet>
#include <QStringList>

#include <cmath>

namespace feederplan::verify {

/// Collects discrepancies. One fault tends to show in every period, so only the first of each kind is kept.
class Findings {
public:
    /// `sentence` is a text for translation, with %1, %2 and so on for `parts`. It also names the kind.
    template <class... Parts>
    void add(const char* sentence, const Parts&... parts)
    {
        if (!m_kinds.contains(sentence)) {
            m_kinds.insert(sentence);
            if constexpr (sizeof...(parts) == 0) {
                sentences << Text::tr(sentence);
            } else {
                sentences << Text::tr(sentence).arg(inWords(parts)...);
            }
        }
    }

    /// Each `figure` is a kind of its own. `scope` says where or when, and is only called for a discrepancy.
    void compare(const QString& figure, const auto& scope, double stated, double found, double tolerance)
    {
        if (!(std::abs(stated - found) <= tolerance) && !m_kinds.contains(figure)) {
            m_kinds.insert(figure);
            sentences << Text::tr("%1 (%2): the result says %3, but the check finds %4.")
                             .arg(figure, scope(), inWords(stated), inWords(found));
        }
    }

    QStringList sentences;

private:
    static QString inWords(const QString& text) { return text; }
    static QString inWords(double number) { return formatNumber(number, 9); }

    QSet<QString> m_kinds;
};

} // namespace feederplan::verify
