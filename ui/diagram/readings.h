#pragma once

#include "ui/diagram/scene.h"

// What the power flow says about an element, in words, for tooltips and the inspector.
namespace feederplan::ui {

struct Reading {
    QString label;
    QString value;
    bool breaksLimit = false;
};

std::vector<Reading> feederReadings(const Inputs& inputs, const Moment& moment);
std::vector<Reading> busReadings(const Inputs& inputs, const Moment& moment, int bus);
std::vector<Reading> lineReadings(const Inputs& inputs, const Moment& moment, int line);

/// "Rooftop PV, 340 kW"
QString describeDevice(const Device& device);

/// What a badge stands for, and what can be done with it.
QString describeBadge(const Badge& badge);

} // namespace feederplan::ui
