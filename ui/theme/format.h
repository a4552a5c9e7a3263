#pragma once

#include <QString>

#include <optional>

// Numbers as the user's locale writes them.
namespace feederplan::ui {

/// "12,345.6". Never "-0".
QString formatFixed(double value, int decimals = 0);

/// With `digits` significant digits but every whole one, and no trailing zeros: "12,346", "0.0312".
QString formatValue(double value, int digits = 4);

/// "340 kW"
QString formatQuantity(double value, const QString& unit, int digits = 4);

/// "0.962 pu"
QString formatVoltage(double voltagePu);

/// "8.1%" for 0.081.
QString formatPercent(double fraction, int decimals = 1);

/// "14:30" for 14.5.
QString formatClock(double hours);

/// Short, for headlines: "412 k$", "4.68 M$", "4.68 M EUR".
QString formatMoney(double amount, const QString& currency);

/// In full, for tables: "4,681,204 $". Amounts under 1,000 keep their cents.
QString formatMoneyExact(double amount, const QString& currency);

/// For a field that is typed in: every digit that counts, and no grouping.
QString formatForEditing(double value, int digits = 12);

/// Reads what a user types, with the locale's decimal mark or a point. None unless it is a finite number.
std::optional<double> parseNumber(const QString& text);

/// A sentence in which no line can break between a number and its unit, nor in "bus 7".
QString withUnitsKept(QString text);

/// A tooltip that wraps, and shows `text` as it is even where it looks like markup.
QString plainToolTip(const QString& text);

/// `text` for a menu, button or tab, where an ampersand would mark a shortcut.
QString plainMenuText(QString text);

} // namespace feederplan::ui
