#include "core/study/study.h"

#include "core/study/text.h"

namespace feederplan {

Inputs Study::inputsOf(const Variant& variant) const
{
    Inputs inputs = base;
    try {
        for (const Change& change : variant.changes) {
            applyChange(inputs, change);
        }
    } catch (const InputError& error) {
        throw InputError(Text::tr("Variant \"%1\": %2").arg(variant.name, error.message()));
    }
    return inputs;
}

} // namespace feederplan
