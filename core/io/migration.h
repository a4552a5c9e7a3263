#pragma once

#include "core/study/study.h"

namespace feederplan::io {

/// Brings a study that was read from `file` up to the present format version. Nothing is dropped.
/// A field that came later has its default already, so this deals with figures whose meaning has changed.
void migrate(Study& study, const QJsonObject& file);

} // namespace feederplan::io
