#pragma once

#include "core/study/inputs.h"

namespace feederplan {

/// In kW, kvar, kVA or kWh. It is the catalog's most units of its largest size, so that any plan can be read back.
inline constexpr double largestDevice = 1e13;

enum class Severity { Warning, Error };

/// Something wrong with the inputs, and where to go to mend it.
struct Problem {
    Severity severity = Severity::Error;
    QString section; ///< A `Section::path`.
    int row = -1;
    QString field;   ///< A `Field::key`, or empty.
    QString message; ///< Names the element and the cause.
};

/// What stands in the way of a power flow, such as a loaded bus with no path to a source.
std::vector<Problem> checkFeeder(const Feeder& feeder);

/// The same, with a warning for each conductor that a line names and the study lacks.
std::vector<Problem> checkFeederOf(const Inputs& inputs);

/// All of `checkFeeder`, and what stands in the way of planning. Errors come first.
std::vector<Problem> checkInputs(const Inputs& inputs);

/// What is wrong with a device of a plan, such as an unknown type or site.
std::optional<QString> deviceRefusal(const Inputs& inputs, const Device& device);

/// Throws an `InputError` listing the errors, if there are any.
void throwOnErrors(const std::vector<Problem>& problems);

} // namespace feederplan
