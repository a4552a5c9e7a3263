#pragma once

#include "core/powerflow/replay.h"

#include <QByteArray>

namespace feederplan::io {

/// The feeder that has a snapshot's flow at nominal load.
Feeder frozen(powerflow::Snapshot snapshot);

/// A feeder as a MATPOWER case. Buses keep their names in `mpc.bus_name`; lines that are not built are left out.
/// MATLAB expects `function` to be the name of the file.
QByteArray matpowerCase(const Feeder& feeder, const QString& title, const QString& function = "feeder");

/// A feeder as a balanced three-phase OpenDSS script. A comment gives each name that OpenDSS could not take as it is.
QByteArray openDssScript(const Feeder& feeder, const QString& title);

/// Writes `.m` or `.dss` by the ending, atomically. Throws `InputError`.
void writeFeeder(const Feeder& feeder, const QString& title, const QString& path);

} // namespace feederplan::io
