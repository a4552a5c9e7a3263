#pragma once

#include "core/study/sweep.h"

#include <functional>

class QWidget;

namespace feederplan::ui {

class Document;

/// Asks what to vary in the current variant, and hands over a sweep with no point solved. Its name is "sweepDialog".
void askForSweep(const Document& document, QWidget* parent, const std::function<void(Sweep)>& accepted);

} // namespace feederplan::ui
