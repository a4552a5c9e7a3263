#pragma once

#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/text.h"

namespace feederplan {

/// Collects the findings of the checks.
struct ProblemList {
    std::vector<Problem> found;

    void error(const char* section, int row, const char* field, const QString& message)
    {
        found.push_back({Severity::Error, QLatin1String(section), row, QLatin1String(field), message});
    }

    void warning(const char* section, int row, const char* field, const QString& message)
    {
        found.push_back({Severity::Warning, QLatin1String(section), row, QLatin1String(field), message});
    }

    template <class List>
    void needUniqueNames(const char* section, const List& list)
    {
        const auto index = indexByName(list);
        for (int row = 0; row < count(list); ++row) {
            if (index.value(list[row].name) != row) {
                error(section, row, "name",
                      Text::tr("The name \"%1\" is used twice in %2.").arg(list[row].name, section));
            }
        }
    }
};

void checkNetwork(const Feeder& feeder, ProblemList& problems);
void checkNames(const Inputs& inputs, ProblemList& problems);
void checkProfiles(const Inputs& inputs, ProblemList& problems);

} // namespace feederplan
