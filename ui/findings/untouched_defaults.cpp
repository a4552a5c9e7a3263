#include "ui/findings/untouched_defaults.h"

#include "core/io/defaults.h"
#include "core/study/named.h"
#include "core/study/text.h"

namespace feederplan::ui {

std::vector<std::pair<QString, QString>> untouchedDefaults(const Inputs& inputs)
{
    bool days = false;
    bool someSeries = false;
    bool prices = false;
    bool budgets = false;
    // The defaults are sized by the load, of which a drawn feeder had none.
    for (const double loadKw : {0.0, inputs.feeder.loadKw()}) {
        Feeder sized;
        sized.buses.push_back({.loadKw = loadKw});
        const Inputs fresh = io::newStudy(sized).base;
        days = inputs.profiles.days == fresh.profiles.days;
        someSeries =
            inputs.profiles.origin != fresh.profiles.origin && inputs.profiles.origin.contains(fresh.profiles.origin);
        budgets = budgets || inputs.budgets == fresh.budgets;
        prices = prices || std::ranges::any_of(fresh.catalog, [&](const DeviceType& usual) {
                     const DeviceType* type = findNamed(inputs.catalog, usual.name);
                     return type != nullptr && type->enabled && type->costPerUnit == usual.costPerUnit &&
                            type->unitSize == usual.unitSize && type->storage == usual.storage &&
                            type->line == usual.line;
                 });
    }
    std::vector<std::pair<QString, QString>> found;
    if (days || someSeries) {
        found.emplace_back("profiles.days", days ? Text::tr("Load and energy prices over the year")
                                                 : Text::tr("Profiles that your file lacked"));
    }
    if (prices) {
        found.emplace_back("catalog", Text::tr("Prices of devices"));
    }
    if (budgets) {
        found.emplace_back("budgets", Text::tr("Budgets"));
    }
    return found;
}

QString untouchedDefaultsSentence(const Inputs& inputs)
{
    QStringList names;
    for (const auto& [path, name] : untouchedDefaults(inputs)) {
        names << name.toLower();
    }
    return names.isEmpty()
               ? QString()
               : Text::tr("These figures rest on synthetic defaults for: %1.").arg(names.join(QLatin1String("; ")));
}

} // namespace feederplan::ui
