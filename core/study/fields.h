#pragma once

#include "core/study/inputs.h"

#include <QJsonValue>

#include <limits>

namespace feederplan {

enum class FieldType { Number, Integer, Flag, Text, Choice, Names, Numbers };

/// What a text or list of names points at. A site is a bus or a line, by the row's kind of device.
enum class Refers { Nothing, Bus, Line, Site, Conductor, Type };

struct Choice {
    QString key;
    QString label;
};

/// One input. This table feeds the forms, the checks, the file format, `--set` and the reference page.
struct Field {
    QString key;
    QString label;
    QString unit; ///< "¤" stands for the study's currency.
    QString help;
    FieldType type = FieldType::Number;
    double min = -1e12;
    double max = 1e12;
    bool optional = false; ///< May be null.
    bool required = false; ///< A file must give it, and a text may not be empty.
    bool rare = false;     ///< Folded away in forms, and left out of files while at its default.
    Refers refers = Refers::Nothing;
    std::vector<Choice> choices;
    std::vector<DeviceKind> kinds; ///< The kinds of device that have it; empty for all.

    [[nodiscard]] QString unitIn(const QString& currency) const;
    /// Why the value is refused, with what is allowed: "must be from 0 to 1, not 7".
    [[nodiscard]] std::optional<QString> refusal(const QJsonValue& value) const;
};

/// A form (one row) or a table of a study. Values travel as JSON values, and choices as their keys.
class Section {
public:
    Section() = default;
    Section(const Section&) = delete;
    Section& operator=(const Section&) = delete;
    virtual ~Section() = default;

    QString path; ///< "feeder.buses"
    QString label;
    bool isList = false;
    std::vector<Field> fields;

    [[nodiscard]] int fieldIndex(const QString& key) const; ///< -1 where there is none.
    [[nodiscard]] bool hasNames() const { return isList && fields.front().key == QLatin1String("name"); }
    /// The row's name, or its number from 1 where rows have none.
    [[nodiscard]] QString rowName(const Inputs& inputs, int row) const;
    [[nodiscard]] bool applies(const Inputs& inputs, int row, int field) const;

    [[nodiscard]] virtual int rowCount(const Inputs& inputs) const = 0;
    [[nodiscard]] virtual std::optional<DeviceKind> rowKind(const Inputs& inputs, int row) const = 0;
    [[nodiscard]] virtual QJsonValue get(const Inputs& inputs, int row, int field) const = 0;
    [[nodiscard]] virtual QJsonValue defaultValue(int field) const = 0;
    [[nodiscard]] virtual bool sameRow(const Inputs& a, int rowA, const Inputs& b, int rowB) const = 0;
    /// Stores a value that `Field::refusal` accepts. To rename with all references, see `edits.h`.
    virtual void set(Inputs& inputs, int row, int field, const QJsonValue& value) const = 0;
    /// Inserts a row of defaults.
    virtual void insertRow(Inputs& inputs, int row) const = 0;
    virtual void removeRow(Inputs& inputs, int row) const = 0;
};

/// Every section, in the order of the study file.
const std::vector<const Section*>& sections();

/// The section at a path that is known to exist.
const Section& section(const QString& path);

} // namespace feederplan
