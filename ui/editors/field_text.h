#pragma once

#include "core/study/fields.h"

// Between a field's value and what the user reads and types, in the user's locale.
namespace feederplan::ui {

QString fieldText(const Field& field, const QJsonValue& value);

/// One number of a numeric field, which may end in the field's unit or, for fractions, in a percent sign.
double parseFieldNumber(const Field& field, const QString& text);

/// Throws `InputError` for text that is not of the field's type, is out of range, or names nothing in the study.
void enterText(Inputs& inputs, const Section& section, int row, int field, const QString& text);

/// The names that a field may refer to.
QStringList namesFor(const Inputs& inputs, const Section& section, int row, int field);

/// "Load (kW)"
QString fieldTitle(const Field& field, const QString& currency);

/// What it means and what it allows.
QString fieldToolTip(const Field& field);

/// The row's position in other inputs, such as the base; -1 where it is not there.
int matchingRow(const Section& section, const Inputs& inputs, int row, const Inputs& other);

} // namespace feederplan::ui
