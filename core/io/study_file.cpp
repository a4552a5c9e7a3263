#include "core/io/study_file.h"

#include "core/io/files.h"
#include "core/io/json_text.h"
#include "core/io/migration.h"
#include "core/io/result_json.h"
#include "core/study/inputs_json.h"
#include "core/study/text.h"

#include <QDir>

namespace feederplan::io {

namespace {

constexpr auto studyFormat = "feederplan-study";
constexpr auto catalogFormat = "feederplan-catalog";

void need(bool holds, const QString& place, const QString& cause)
{
    if (!holds) {
        throw InputError(place + QLatin1String(": ") + cause);
    }
}

/// Runs a reader, and puts `prefix` before the place that its error names.
auto inside(const QString& prefix, const auto& read)
{
    try {
        return read();
    } catch (const InputError& error) {
        throw InputError(prefix + error.message());
    }
}

void needOnlyKeys(const QJsonObject& object, const QStringList& known, const QString& prefix)
{
    for (const QString& key : object.keys()) {
        need(known.contains(key), prefix + key, Text::tr("there is no such field"));
    }
}

QString textAt(const QJsonObject& object, const QString& key, const QString& prefix)
{
    need(object[key].isString() || !object.contains(key), prefix + key, Text::tr("must be a text in quotes"));
    return object[key].toString();
}

void needKnownVersion(const QJsonObject& json)
{
    const int version = json["version"].toInt();
    need(version >= 1, "version", Text::tr("must be a whole number from 1"));
    if (version > studyFormatVersion) {
        throw InputError(Text::tr("this file was saved by a later FeederPlan, in format version %1. This one reads up "
                                  "to version %2: update FeederPlan to open it")
                             .arg(version)
                             .arg(studyFormatVersion));
    }
}

QJsonArray changesToJson(const std::vector<Change>& changes)
{
    QJsonArray list;
    for (const Change& change : changes) {
        list.append(QJsonObject{{"path", change.path}, {"value", change.value}});
    }
    return list;
}

std::vector<Change> changesFromJson(const QJsonValue& json, const QString& place)
{
    need(json.isArray() || json.isUndefined(), place, Text::tr("must be a list"));
    std::vector<Change> changes;
    for (const auto& entry : json.toArray()) {
        const QJsonObject item = entry.toObject();
        need(item["path"].isString() && !item["value"].isUndefined(), place + '.' + QString::number(changes.size() + 1),
             Text::tr("needs a path and a value"));
        changes.push_back({item["path"].toString(), item["value"]});
    }
    return changes;
}

/// A result keeps its own copy of the inputs, so that it stays true whatever is edited since.
QJsonObject keptResult(const Result& result)
{
    QJsonObject json = resultToJson(result);
    json.insert("inputs", inputsToJson(*result.inputs));
    return json;
}

std::shared_ptr<const Result> restoredResult(const QJsonValue& json, const QString& place)
{
    if (json.isUndefined() || json.isNull()) {
        return nullptr;
    }
    need(json["inputs"].isObject(), place, Text::tr("needs the inputs that it was solved for"));
    Inputs inputs = inside(place + ".inputs.", [&] { return inputsFromJson(json["inputs"].toObject()); });
    return std::make_shared<const Result>(
        resultFromJson(json, std::make_shared<const Inputs>(std::move(inputs)), place));
}

std::vector<Variant> variantsFromJson(const QJsonValue& json)
{
    need(!json.toArray().isEmpty(), "variants", Text::tr("must be a list of at least one variant"));
    std::vector<Variant> variants;
    QStringList names;
    for (const auto& item : json.toArray()) {
        const QJsonObject object = item.toObject();
        const QString name = object["name"].toString();
        need(!name.isEmpty(), "variants." + QString::number(variants.size() + 1), Text::tr("needs a name"));
        const QString prefix = "variants." + name + '.';
        need(!names.contains(name), "variants", Text::tr("the name \"%1\" is used twice").arg(name));
        names << name;
        needOnlyKeys(object, {"name", "description", "changes", "result"}, prefix);
        variants.push_back({name, textAt(object, "description", prefix),
                            changesFromJson(object["changes"], prefix + "changes"),
                            restoredResult(object["result"], prefix + "result")});
    }
    return variants;
}

Study studyFromJson(const QJsonObject& json)
{
    if (json["format"] != studyFormat) {
        throw InputError(
            json["format"] == catalogFormat
                ? Text::tr("this is a catalog, not a study")
                : Text::tr("this is not a FeederPlan study: its \"format\" is not \"%1\"").arg(studyFormat));
    }
    needKnownVersion(json);
    needOnlyKeys(json, {"format", "version", "title", "description", "inputs", "variants", "sweeps"}, {});
    need(json["inputs"].isObject(), "inputs", Text::tr("must be an object"));
    Study study{textAt(json, "title", {}), textAt(json, "description", {}), inputsFromJson(json["inputs"].toObject())};
    if (json.contains("variants")) {
        study.variants = variantsFromJson(json["variants"]);
    }
    study.sweeps = sweepsFromJson(json["sweeps"]);
    migrate(study, json);
    return study;
}

QString prefixFor(const QString& path)
{
    return QDir::toNativeSeparators(path) + QLatin1String(": ");
}

} // namespace

Study studyFromText(const QByteArray& text)
{
    return studyFromJson(parseJsonObject(text));
}

QByteArray studyText(const Study& study)
{
    QJsonArray variants;
    for (const Variant& variant : study.variants) {
        QJsonObject object{
            {"name", variant.name}, {"description", variant.description}, {"changes", changesToJson(variant.changes)}};
        // A solve that was cancelled at its very start has nothing to keep.
        if (variant.result && !variant.result->planned.periods.empty()) {
            object.insert("result", keptResult(*variant.result));
        }
        variants.append(object);
    }
    QJsonObject json{{"format", studyFormat},
                     {"version", studyFormatVersion},
                     {"title", study.title},
                     {"description", study.description},
                     {"inputs", inputsToJson(study.base)},
                     {"variants", variants}};
    if (!study.sweeps.empty()) {
        json.insert("sweeps", sweepsToJson(study.sweeps));
    }
    return jsonText(json);
}

Study readStudy(const QString& path)
{
    const QByteArray text = readFile(path);
    return inside(prefixFor(path), [&] { return studyFromText(text); });
}

void writeStudy(const Study& study, const QString& path)
{
    const QByteArray text = studyText(study);
    if (text.size() > maxFileBytes) {
        throw InputError(prefixFor(path) + Text::tr("the study would be larger than the limit of %1 MB. Remove a "
                                                    "solved variant, and save again")
                                               .arg(maxFileBytes >> 20));
    }
    // Only the reader itself knows all that it refuses.
    inside(prefixFor(path) + Text::tr("cannot be saved: "), [&] { studyFromText(text); });
    writeFile(path, text);
}

Catalog readCatalog(const QString& path)
{
    const QByteArray text = readFile(path);
    return inside(prefixFor(path), [&] {
        const QJsonObject json = parseJsonObject(text);
        if (json["format"] == studyFormat) {
            return studyFromJson(json).base.catalog;
        }
        if (json["format"] != catalogFormat) {
            throw InputError(Text::tr("this is neither a FeederPlan catalog nor a study"));
        }
        needKnownVersion(json);
        needOnlyKeys(json, {"format", "version", "catalog"}, {});
        Inputs holder;
        readList(section("catalog"), holder, json["catalog"]);
        return holder.catalog;
    });
}

void writeCatalog(const Catalog& catalog, const QString& path)
{
    const QJsonArray rows = listToJson(section("catalog"), Inputs{.catalog = catalog});
    inside(prefixFor(path) + Text::tr("cannot be saved: "), [&] {
        Inputs holder;
        readList(section("catalog"), holder, rows);
    });
    writeFile(path, jsonText({{"format", catalogFormat}, {"version", studyFormatVersion}, {"catalog", rows}}));
}

} // namespace feederplan::io
