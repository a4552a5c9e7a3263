#pragma once

// How the field tables bind to the structs. Only the files that hold those tables include it.

#include "core/study/fields.h"
#include "core/study/text.h"

#include <QJsonArray>

#include <functional>
#include <memory>

namespace feederplan {

namespace codec {

inline QJsonValue encode(double value)
{
    return value;
}
inline QJsonValue encode(int value)
{
    return value;
}
inline QJsonValue encode(bool value)
{
    return value;
}
inline QJsonValue encode(const QString& value)
{
    return value;
}
QJsonValue encode(const QStringList& values);
QJsonValue encode(const std::vector<double>& values);

void decode(const QJsonValue& json, double& value);
void decode(const QJsonValue& json, int& value);
void decode(const QJsonValue& json, bool& value);
void decode(const QJsonValue& json, QString& value);
void decode(const QJsonValue& json, QStringList& values);
void decode(const QJsonValue& json, std::vector<double>& values);

template <class T>
QJsonValue encode(const std::optional<T>& value)
{
    return value ? encode(*value) : QJsonValue();
}

template <class T>
void decode(const QJsonValue& json, std::optional<T>& value)
{
    value.reset();
    if (!json.isNull()) {
        decode(json, value.emplace());
    }
}

template <class T>
constexpr FieldType typeOf()
{
    if constexpr (std::is_enum_v<T>) {
        return FieldType::Choice;
    } else if constexpr (std::is_same_v<T, bool>) {
        return FieldType::Flag;
    } else if constexpr (std::is_same_v<T, int> || std::is_same_v<T, std::optional<int>>) {
        return FieldType::Integer;
    } else if constexpr (std::is_same_v<T, QString>) {
        return FieldType::Text;
    } else if constexpr (std::is_same_v<T, QStringList>) {
        return FieldType::Names;
    } else if constexpr (std::is_same_v<T, std::vector<double>>) {
        return FieldType::Numbers;
    } else {
        return FieldType::Number;
    }
}

} // namespace codec

/// Refines the field that was just added.
class FieldOptions {
public:
    explicit FieldOptions(Field& field) : m_field(field) {}

    FieldOptions& range(double min, double max = 1e12);
    FieldOptions& required();
    FieldOptions& rare();
    FieldOptions& refers(Refers target);
    FieldOptions& choices(std::vector<Choice> inEnumOrder);
    FieldOptions& only(std::vector<DeviceKind> kinds);

private:
    Field& m_field;
};

template <class Record>
class TypedSection : public Section {
public:
    using Rows = std::vector<Record>& (*)(Inputs&);
    using Single = Record& (*)(Inputs&);

    TypedSection(const char* sectionPath, const QString& sectionLabel, Rows rows) : m_rows(rows)
    {
        path = QLatin1String(sectionPath);
        label = sectionLabel;
        isList = true;
    }

    TypedSection(const char* sectionPath, const QString& sectionLabel, Single single) : m_single(single)
    {
        path = QLatin1String(sectionPath);
        label = sectionLabel;
    }

    template <class T>
    FieldOptions add(T Record::*member, const char* key, const QString& name, const char* unit, const QString& help)
    {
        return bind<T>([member](Record& record) -> T& { return record.*member; }, key, name, unit, help);
    }

    template <class Part, class T>
    FieldOptions add(Part Record::*part, T Part::*member, const char* key, const QString& name, const char* unit,
                     const QString& help)
    {
        return bind<T>([part, member](Record& record) -> T& { return record.*part.*member; }, key, name, unit, help);
    }

    void addName(const QString& help) { add(&Record::name, "name", Text::tr("Name"), "", help).required(); }

    [[nodiscard]] int rowCount(const Inputs& inputs) const override
    {
        return isList ? static_cast<int>(m_rows(const_cast<Inputs&>(inputs)).size()) : 1;
    }

    [[nodiscard]] std::optional<DeviceKind> rowKind(const Inputs& inputs, int row) const override
    {
        if constexpr (requires(Record record) { record.kind; }) {
            return at(inputs, row).kind;
        } else {
            return std::nullopt;
        }
    }

    [[nodiscard]] QJsonValue get(const Inputs& inputs, int row, int field) const override
    {
        return m_get.at(field)(at(inputs, row), fields[field]);
    }

    [[nodiscard]] QJsonValue defaultValue(int field) const override
    {
        Record record;
        return m_get.at(field)(record, fields[field]);
    }

    [[nodiscard]] bool sameRow(const Inputs& a, int rowA, const Inputs& b, int rowB) const override
    {
        return at(a, rowA) == at(b, rowB);
    }

    void set(Inputs& inputs, int row, int field, const QJsonValue& value) const override
    {
        m_set.at(field)(at(inputs, row), fields[field], value);
    }

    void insertRow(Inputs& inputs, int row) const override { m_rows(inputs).emplace(m_rows(inputs).begin() + row); }
    void removeRow(Inputs& inputs, int row) const override { m_rows(inputs).erase(m_rows(inputs).begin() + row); }

private:
    // One accessor serves reading and writing; the const members only read through it.
    Record& at(const Inputs& inputs, int row) const
    {
        auto& writable = const_cast<Inputs&>(inputs);
        return isList ? m_rows(writable).at(row) : m_single(writable);
    }

    template <class T, class Access>
    FieldOptions bind(Access access, const char* key, const QString& name, const char* unit, const QString& help)
    {
        Field& field = fields.emplace_back();
        field.key = QLatin1String(key);
        field.label = name;
        field.unit = QString::fromUtf8(unit);
        field.help = help;
        field.type = codec::typeOf<T>();
        field.optional = requires(T value) { value.has_value(); };
        m_get.emplace_back([access](Record& record, const Field& info) -> QJsonValue {
            if constexpr (std::is_enum_v<T>) {
                return info.choices.at(static_cast<std::size_t>(access(record))).key;
            } else {
                return codec::encode(access(record));
            }
        });
        m_set.emplace_back([access](Record& record, const Field& info, const QJsonValue& value) {
            if constexpr (std::is_enum_v<T>) {
                const auto chosen = std::ranges::find(info.choices, value.toString(), &Choice::key);
                access(record) = static_cast<T>(chosen == info.choices.end() ? 0 : chosen - info.choices.begin());
            } else {
                codec::decode(value, access(record));
            }
        });
        return FieldOptions(field);
    }

    Rows m_rows = nullptr;
    Single m_single = nullptr;
    std::vector<std::function<QJsonValue(Record&, const Field&)>> m_get;
    std::vector<std::function<void(Record&, const Field&, const QJsonValue&)>> m_set;
};

using SectionList = std::vector<std::unique_ptr<Section>>;

template <class Record>
TypedSection<Record>& addTable(SectionList& list, const char* path, const QString& label,
                               typename TypedSection<Record>::Rows rows)
{
    return static_cast<TypedSection<Record>&>(*list.emplace_back(new TypedSection<Record>(path, label, rows)));
}

template <class Record>
TypedSection<Record>& addForm(SectionList& list, const char* path, const QString& label,
                              typename TypedSection<Record>::Single single)
{
    return static_cast<TypedSection<Record>&>(*list.emplace_back(new TypedSection<Record>(path, label, single)));
}

std::vector<Choice> kindChoices();

void addFeederSections(SectionList& list);
void addDeviceSections(SectionList& list);
void addProfileSections(SectionList& list);
void addSettingSections(SectionList& list);

} // namespace feederplan
