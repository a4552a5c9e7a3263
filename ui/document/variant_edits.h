#pragma once

#include "core/study/study.h"

namespace feederplan::ui {

/// The variant's inputs without the changes that no longer fit the base. Their messages are added to `unfit`.
Inputs fittingInputs(const Study& study, const Variant& variant, QStringList* unfit = nullptr);

/// Its sweeps follow.
void renameVariant(Study& study, int variantIndex, const QString& name);

/// Records in `study` that the inputs of one variant went from `before` to `after`, as `Document::edit` describes.
/// Returns the names of the variants that lost a change because what it changed is gone.
QStringList recordEdit(Study& study, int variantIndex, Inputs before, const Inputs& after);

} // namespace feederplan::ui
