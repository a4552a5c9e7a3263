#pragma once

#include "core/study/text.h"

#include <QHash>
#include <QJsonArray>
#include <QJsonObject>

#include <memory>
#include <optional>
#include <vector>

namespace feederplan::io::pandapower {

/// A row of one of a network's tables. Columns go by their present names and units, whatever the file's version.
class Element {
public:
    struct Table {
        QString file;
        QString name;
        QHash<QString, int> columns;
    };

    Element(std::shared_ptr<const Table> table, qint64 position, QJsonArray cells);

    [[nodiscard]] bool hasColumn(const QString& column) const { return m_table->columns.contains(column); }
    [[nodiscard]] std::optional<double> maybe(const QString& column) const;
    [[nodiscard]] double number(const QString& column) const;
    [[nodiscard]] double positive(const QString& column) const;
    [[nodiscard]] bool flag(const QString& column, bool otherwise) const;
    [[nodiscard]] QString text(const QString& column) const;
    /// Its own name, or else "line 7".
    [[nodiscard]] QString name() const;
    [[nodiscard]] InputError error(const QString& cause) const;
    [[nodiscard]] QJsonValue cell(const QString& column) const;

    qint64 index;

private:
    std::shared_ptr<const Table> m_table;
    QJsonArray m_cells;
};

/// A network as `to_json` writes it. It is only ever read as data: no class that it names is looked up.
class Net {
public:
    Net(const QString& text, const QString& fileName);

    /// In the order of their indices.
    [[nodiscard]] std::vector<Element> elements(const QString& table) const;
    [[nodiscard]] QStringList tables() const;
    [[nodiscard]] double frequencyHz() const;

private:
    QString m_file;
    QJsonObject m_fields;
};

} // namespace feederplan::io::pandapower
