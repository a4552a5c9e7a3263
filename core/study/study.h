#pragma once

#include "core/study/changes.h"
#include "core/study/result.h"
#include "core/study/sweep.h"

namespace feederplan {

/// A named set of changes to the base inputs, with its own result.
struct Variant {
    QString name;
    QString description;
    std::vector<Change> changes;
    std::shared_ptr<const Result> result;
};

/// What a `.fplan` file holds. Copies are cheap enough to keep for undo.
struct Study {
    QString title;
    QString description;
    Inputs base;
    std::vector<Variant> variants{{QStringLiteral("base"), {}, {}, {}}}; ///< Never empty; the first is the default.
    std::vector<Sweep> sweeps;

    /// The base with the variant's changes. Throws `InputError` where one no longer fits.
    [[nodiscard]] Inputs inputsOf(const Variant& variant) const;
};

} // namespace feederplan
