#pragma once

#include "core/study/feeder.h"

#include <QString>

#include <vector>

namespace feederplan::ui {

struct Sample {
    QString path;
    QString title;
    QString description;
    Feeder feeder;
};

/// The studies that ship with the program: the first study, then the lessons, then the rest.
std::vector<Sample> samples();

bool isSample(const QString& path);

} // namespace feederplan::ui
