#include "ui/document/variant_edits.h"

#include "core/study/edits.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QSet>
#include <utility>

namespace feederplan::ui {
namespace {

struct Rename {
    const Section* section;
    QString from;
    QString to;
};

QStringList namesIn(const Section& section, const Inputs& inputs)
{
    QStringList names;
    for (int row = 0; row < section.rowCount(inputs); ++row) {
        names.append(section.rowName(inputs, row));
    }
    return names;
}

/// A row that keeps its position and takes a name new to the list has been renamed.
std::vector<Rename> renamesBetween(const Inputs& before, const Inputs& after)
{
    std::vector<Rename> renames;
    for (const Section* section : sections()) {
        if (!section->hasNames() || section->rowCount(before) != section->rowCount(after)) {
            continue;
        }
        const QStringList oldNames = namesIn(*section, before);
        const QStringList newNames = namesIn(*section, after);
        for (int row = 0; row < oldNames.size(); ++row) {
            if (oldNames[row] != newNames[row] && !oldNames.contains(newNames[row]) &&
                !newNames.contains(oldNames[row])) {
                renames.push_back({section, oldNames[row], newNames[row]});
            }
        }
    }
    return renames;
}

void applyRenames(Inputs& inputs, const std::vector<Rename>& renames)
{
    for (const Rename& rename : renames) {
        const QStringList names = namesIn(*rename.section, inputs);
        const auto row = static_cast<int>(names.indexOf(rename.from));
        if (row >= 0 && !names.contains(rename.to)) {
            editField(inputs, *rename.section, row, 0, rename.to);
        }
    }
}

void renameEverywhere(Study& study, const std::vector<Rename>& renames)
{
    Inputs base = study.base;
    applyRenames(base, renames);
    for (Variant& variant : study.variants) {
        if (!variant.changes.empty()) {
            Inputs inputs = fittingInputs(study, variant);
            applyRenames(inputs, renames);
            variant.changes = changesBetween(base, inputs);
        }
    }
    study.base = std::move(base);
}

void copyPlaces(const Inputs& from, Inputs& to)
{
    const auto index = indexByName(from.feeder.buses);
    for (Bus& bus : to.feeder.buses) {
        if (const int position = index.value(bus.name, -1); position >= 0) {
            bus.x = from.feeder.buses[position].x;
            bus.y = from.feeder.buses[position].y;
        }
    }
}

bool tryChange(Inputs& inputs, const Change& change, QStringList* unfit = nullptr)
{
    try {
        applyChange(inputs, change);
        return true;
    } catch (const InputError& error) {
        if (unfit != nullptr) {
            unfit->append(error.message());
        }
        return false;
    }
}

/// The first variant edits the base, except where it has a value of its own.
void editBaseUnder(Study& study, const Inputs& before, const Inputs& after)
{
    QSet<QString> ownPaths;
    for (const Change& change : changesBetween(study.base, before)) {
        ownPaths.insert(change.path);
    }
    for (const Change& change : changesBetween(before, after)) {
        if (!ownPaths.contains(change.path)) {
            tryChange(study.base, change);
        }
    }
}

QStringList dropUnfitChanges(Study& study)
{
    QStringList losers;
    for (Variant& variant : study.variants) {
        if (variant.changes.empty()) {
            continue;
        }
        Inputs inputs = study.base;
        if (std::erase_if(variant.changes, [&](const Change& change) { return !tryChange(inputs, change); }) > 0) {
            losers.append(variant.name);
        }
    }
    return losers;
}

} // namespace

Inputs fittingInputs(const Study& study, const Variant& variant, QStringList* unfit)
{
    Inputs inputs = study.base;
    for (const Change& change : variant.changes) {
        tryChange(inputs, change, unfit);
    }
    if (!variant.changes.empty()) {
        // A change that replaces a whole row or list carries the places of the day it was made.
        const auto index = indexByName(study.base.feeder.buses);
        for (Bus& bus : inputs.feeder.buses) {
            if (const int row = index.value(bus.name, -1); row >= 0 && study.base.feeder.buses[row].x) {
                bus.x = study.base.feeder.buses[row].x;
                bus.y = study.base.feeder.buses[row].y;
            }
        }
    }
    return inputs;
}

void renameVariant(Study& study, int variantIndex, const QString& name)
{
    const QString oldName = std::exchange(study.variants[variantIndex].name, name);
    for (Sweep& sweep : study.sweeps) {
        sweep.variant = sweep.variant == oldName ? name : sweep.variant;
    }
}

QStringList recordEdit(Study& study, int variantIndex, Inputs before, const Inputs& after)
{
    if (const auto renames = renamesBetween(before, after); !renames.empty()) {
        renameEverywhere(study, renames);
        applyRenames(before, renames);
    }
    Variant& variant = study.variants[variantIndex];
    if (variantIndex == 0 && variant.changes.empty()) {
        study.base = after;
        return dropUnfitChanges(study);
    }
    copyPlaces(after, study.base);
    copyPlaces(after, before);
    if (before != after) {
        if (variantIndex == 0) {
            editBaseUnder(study, before, after);
        }
        variant.changes = changesBetween(study.base, after);
    } else if (fittingInputs(study, variant) != after) {
        variant.changes = changesBetween(study.base, after); // A bus that only this variant has was moved.
    }
    return dropUnfitChanges(study);
}

} // namespace feederplan::ui
