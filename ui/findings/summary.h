#pragma once

#include "ui/findings/solved.h"

// A result at a glance.
namespace feederplan::ui {

/// "The plan saves 412 k$ (8.1%) over 5 years"
QString headline(const Solved& solved);
/// What is bought, what it does and how sure that is, as short paragraphs.
QStringList summarySentences(const Solved& solved);
/// Broken limits and an early stop: what a reader must not miss.
QStringList summaryWarnings(const Solved& solved);
std::vector<Figure> headlineFigures(const Solved& solved);

} // namespace feederplan::ui
