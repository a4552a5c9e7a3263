#pragma once

#include "core/study/text.h"

#include <QLocale>

namespace feederplan::io {

/// An amount for the summary of an import, written as the user's locale does, with thousands separators.
inline QString grouped(double value)
{
    QLocale locale;
    locale.setNumberOptions(QLocale::DefaultNumberOptions);
    return locale.toString(formatNumber(value).toDouble(), 'f', QLocale::FloatingPointShortest);
}

inline QString groupedCount(qint64 number)
{
    return grouped(static_cast<double>(number));
}

} // namespace feederplan::io
