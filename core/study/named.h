#pragma once

#include <QHash>
#include <QString>

#include <algorithm>

namespace feederplan {

/// The element of that name, or null.
template <class List>
auto* findNamed(List& list, const QString& name)
{
    const auto found = std::ranges::find_if(list, [&](const auto& item) { return item.name == name; });
    return found == list.end() ? nullptr : &*found;
}

/// Positions by name, for many look-ups.
template <class List>
QHash<QString, int> indexByName(const List& list)
{
    QHash<QString, int> index;
    index.reserve(static_cast<qsizetype>(list.size()));
    int position = 0;
    for (const auto& item : list) {
        index.insert(item.name, position++);
    }
    return index;
}

/// `wanted`, or `wanted` with the first number that makes it new to the list.
template <class List>
QString unusedName(const List& list, const QString& wanted)
{
    const auto taken = indexByName(list);
    QString name = wanted;
    for (int number = 2; taken.contains(name); ++number) {
        name = wanted + QStringLiteral(" (%1)").arg(number);
    }
    return name;
}

/// Sizes as `int`, the index type of every list in a study.
template <class List>
int count(const List& list)
{
    return static_cast<int>(list.size());
}

} // namespace feederplan
