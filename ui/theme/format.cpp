#include "ui/theme/format.h"

#include <QLocale>
#include <QRegularExpression>

#include <algorithm>
#include <cmath>

namespace feederplan::ui {
namespace {

int decimalsFor(double value, int digits)
{
    if (value == 0 || !std::isfinite(value)) {
        return 0;
    }
    return std::clamp(digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))), 0, 12);
}

std::optional<double> finiteNumber(const QLocale& locale, const QString& text)
{
    bool ok = false;
    const double value = locale.toDouble(text, &ok);
    return ok && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

} // namespace

QString formatFixed(double value, int decimals)
{
    QLocale locale;
    locale.setNumberOptions(QLocale::DefaultNumberOptions);
    return locale.toString(std::abs(value) < 0.5 * std::pow(10.0, -decimals) ? 0.0 : value, 'f', decimals);
}

QString formatValue(double value, int digits)
{
    int decimals = decimalsFor(value, digits);
    if (decimals > 0) {
        for (qint64 scaled = std::llround(value * std::pow(10.0, decimals)); decimals > 0 && scaled % 10 == 0;
             scaled /= 10) {
            --decimals;
        }
    }
    return formatFixed(value, decimals);
}

QString formatQuantity(double value, const QString& unit, int digits)
{
    return unit.isEmpty() ? formatValue(value, digits) : formatValue(value, digits) + u' ' + unit;
}

QString formatVoltage(double voltagePu)
{
    return formatFixed(voltagePu, 3) + QStringLiteral(" pu");
}

QString formatPercent(double fraction, int decimals)
{
    return formatFixed(100 * fraction, decimals) + u'%';
}

QString formatClock(double hours)
{
    const auto minutes = qRound64(hours * 60);
    return QStringLiteral("%1:%2").arg(minutes / 60, 2, 10, QChar(u'0')).arg(minutes % 60, 2, 10, QChar(u'0'));
}

QString formatMoney(double amount, const QString& currency)
{
    if (std::abs(amount) < 9999.5) {
        return formatFixed(amount, std::abs(amount) < 100 && amount != std::round(amount) ? 2 : 0) + u' ' + currency;
    }
    const bool millions = std::abs(amount) >= 999500;
    const double scaled = amount / (millions ? 1e6 : 1e3);
    const QString gap = currency.size() > 1 ? QStringLiteral(" ") : QString();
    return formatFixed(scaled, decimalsFor(scaled, 3)) + u' ' + QChar(millions ? u'M' : u'k') + gap + currency;
}

QString formatMoneyExact(double amount, const QString& currency)
{
    return formatFixed(amount, std::abs(amount) < 1000 && amount != std::round(amount) ? 2 : 0) + u' ' + currency;
}

QString formatForEditing(double value, int digits)
{
    QLocale locale;
    locale.setNumberOptions(QLocale::OmitGroupSeparator);
    return locale.toString(value, 'g', digits);
}

std::optional<double> parseNumber(const QString& text)
{
    static const QRegularExpression spaces(QStringLiteral("[\\s\\x{a0}\\x{202f}]"));
    QString typed = text;
    typed.remove(spaces).replace(QChar(0x2212), u'-');
    QLocale locale;
    locale.setNumberOptions(QLocale::RejectGroupSeparator);
    if (const auto value = finiteNumber(locale, typed)) {
        return value;
    }
    // Grouping counts only in its proper places, so that "0.950" is never read as 950.
    const QRegularExpression grouped(QStringLiteral("^[-+]?[1-9]\\d{0,2}(%1\\d{3})+(%2\\d*)?$")
                                         .arg(QRegularExpression::escape(locale.groupSeparator()),
                                              QRegularExpression::escape(locale.decimalPoint())));
    if (grouped.match(typed).hasMatch()) {
        return finiteNumber(locale, typed.remove(locale.groupSeparator()));
    }
    QLocale plain = QLocale::c();
    plain.setNumberOptions(QLocale::RejectGroupSeparator);
    return finiteNumber(plain, typed);
}

QString withUnitsKept(QString text)
{
    static const QRegularExpression gap(
        QStringLiteral("(?<=\\d) (?=(?:[kM]?(?:Wh?|var|VA|V|\\p{Sc})|[kM]|pu|t|h|s|A|years)(?![\\p{L}\\d]))"
                       "|(?<=\\bbus|\\bline|\\byear) (?=\\d)"));
    return text.replace(gap, QString(QChar::Nbsp));
}

QString plainToolTip(const QString& text)
{
    if (text.isEmpty()) {
        return {};
    }
    const QString style = text.size() < 60 ? QStringLiteral(" style='white-space:pre'") : QString();
    return QStringLiteral("<p%1>%2</p>").arg(style, text.toHtmlEscaped().replace(u'\n', QStringLiteral("<br>")));
}

QString plainMenuText(QString text)
{
    return text.replace(u'&', QStringLiteral("&&"));
}

} // namespace feederplan::ui
