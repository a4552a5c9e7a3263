#include "core/study/typed_section.h"

namespace feederplan {

namespace codec {

QJsonValue encode(const QStringList& values)
{
    return QJsonArray::fromStringList(values);
}

QJsonValue encode(const std::vector<double>& values)
{
    QJsonArray array;
    for (const double value : values) {
        array.append(value);
    }
    return array;
}

void decode(const QJsonValue& json, double& value)
{
    value = json.toDouble();
}

void decode(const QJsonValue& json, int& value)
{
    value = json.toInt();
}

void decode(const QJsonValue& json, bool& value)
{
    value = json.toBool();
}

void decode(const QJsonValue& json, QString& value)
{
    value = json.toString();
}

void decode(const QJsonValue& json, QStringList& values)
{
    values.clear();
    for (const auto& item : json.toArray()) {
        values << item.toString();
    }
}

void decode(const QJsonValue& json, std::vector<double>& values)
{
    values.clear();
    for (const auto& item : json.toArray()) {
        values.push_back(item.toDouble());
    }
}

} // namespace codec

FieldOptions& FieldOptions::range(double min, double max)
{
    m_field.min = min;
    m_field.max = max;
    return *this;
}

FieldOptions& FieldOptions::required()
{
    m_field.required = true;
    return *this;
}

FieldOptions& FieldOptions::rare()
{
    m_field.rare = true;
    return *this;
}

FieldOptions& FieldOptions::refers(Refers target)
{
    m_field.refers = target;
    return *this;
}

FieldOptions& FieldOptions::choices(std::vector<Choice> inEnumOrder)
{
    m_field.choices = std::move(inEnumOrder);
    return *this;
}

FieldOptions& FieldOptions::only(std::vector<DeviceKind> kinds)
{
    m_field.kinds = std::move(kinds);
    return *this;
}

std::vector<Choice> kindChoices()
{
    std::vector<Choice> choices;
    for (const DeviceKind kind : allDeviceKinds) {
        choices.push_back({kindKey(kind), kindLabel(kind)});
    }
    return choices;
}

} // namespace feederplan
