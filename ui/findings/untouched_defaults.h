#pragma once

#include "core/study/inputs.h"

namespace feederplan::ui {

/// The sections that still hold the synthetic figures of a new study, each with what to call it.
std::vector<std::pair<QString, QString>> untouchedDefaults(const Inputs& inputs);

/// Says that a result rests on those. Empty where there are none.
QString untouchedDefaultsSentence(const Inputs& inputs);

} // namespace feederplan::ui
