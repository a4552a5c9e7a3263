#pragma once

#include "ui/report/blocks.h"

namespace feederplan::ui {

/// What a plan rests on: the feeder, profiles, economics, limits, catalog and the devices that were given.
Blocks assumptionBlocks(const Inputs& inputs);

} // namespace feederplan::ui
