#include "ui/editors/grid_model.h"

#include "ui/document/document.h"
#include "ui/editors/field_text.h"
#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <QGuiApplication>

namespace feederplan::ui {

GridModel::GridModel(Document& document, QObject* parent)
    : QAbstractTableModel(parent), m_document(document), m_inputs(document.sharedInputs())
{
    connect(&document, &Document::inputsChanged, this, &GridModel::reload);
}

void GridModel::reload()
{
    const int rows = countRows(m_document.inputs());
    const auto catchUp = [&] {
        m_inputs = m_document.sharedInputs();
        m_rows = rows;
    };
    if (rows > m_rows) {
        beginInsertRows({}, m_rows, rows - 1);
        catchUp();
        endInsertRows();
    } else if (rows < m_rows) {
        beginRemoveRows({}, rows, m_rows - 1);
        catchUp();
        endRemoveRows();
    } else {
        catchUp();
    }
    if (!m_refusals.empty()) {
        m_refusals.clear();
        emit refusalChanged({});
    }
    if (rows > 0) {
        emit dataChanged(index(0, 0), index(rows - 1, columnCount() - 1));
        emit headerDataChanged(Qt::Vertical, 0, rows - 1);
    }
    emit headerDataChanged(Qt::Horizontal, 0, columnCount() - 1);
    emit reloaded();
}

void GridModel::enter(const std::vector<Cell>& cells, const QString& undoText, const QString& remark)
{
    std::map<int, std::vector<Cell>> byRow;
    for (const Cell& cell : cells) {
        byRow[cell.row].push_back(cell);
    }
    std::map<std::pair<int, int>, QString> refusals;
    const auto failure = m_document.edit(undoText, [&](Inputs& edited) {
        for (const auto& [wanted, rowCells] : byRow) {
            const int row = std::min(wanted, countRows(edited));
            storeRow(edited, row, rowCells, [&](int column, const QString& why) { refusals[{row, column}] = why; });
        }
    });
    m_refusals = std::move(refusals);
    QString message = failure.value_or(QString());
    if (!failure && !m_refusals.empty()) {
        const auto& [place, why] = *m_refusals.begin();
        message = tr("Row %1: %2").arg(QString::number(place.first + 1), why);
        if (cells.size() > 1) {
            message +=
                u' ' + tr("Cells refused: %1 of %2. The rest were kept.").arg(m_refusals.size()).arg(cells.size());
        }
    }
    emit refusalChanged((message + u' ' + remark).trimmed());
    if (m_rows > 0) {
        emit dataChanged(index(0, 0), index(m_rows - 1, columnCount() - 1));
    }
}

int GridModel::columnTitled(const QString& title) const
{
    const QString wanted = title.simplified();
    for (int column = 0; column < columnCount(); ++column) {
        const Field& field = fieldOf(column);
        const QStringList titles{fieldTitle(field, inputs().economics.currency), field.label, field.key};
        if (titles.contains(wanted, Qt::CaseInsensitive)) {
            return column;
        }
    }
    return -1;
}

QVariant GridModel::backgroundAt(int row, int column, bool applies) const
{
    const Colours colours(QGuiApplication::palette());
    if (m_refusals.contains({row, column})) {
        return mix(colours.background, colours.bad, 0.25);
    }
    if (!applies) {
        return colours.panel;
    }
    const bool changed = m_document.variantIndex() > 0 && differsFromBase(row, column);
    return changed ? QVariant(mix(colours.background, colours.accent, 0.16)) : QVariant();
}

QVariant GridModel::data(const QModelIndex& index, int role) const
{
    const int row = index.row();
    const Field& field = fieldOf(index.column());
    const QJsonValue value = valueAt(inputs(), row, index.column());
    switch (role) {
    case Qt::DisplayRole:
        if (value.isDouble()) {
            return formatValue(value.toDouble(), 6);
        }
        return value.isBool() ? QVariant() : QVariant(fieldText(field, value).left(200));
    case Qt::EditRole:
        return fieldText(field, value);
    case SortRole:
        return value.isDouble() ? QVariant(value.toDouble()) : QVariant(fieldText(field, value));
    case Qt::CheckStateRole:
        return value.isBool() ? QVariant(value.toBool() ? Qt::Checked : Qt::Unchecked) : QVariant();
    case Qt::TextAlignmentRole:
        return QVariant::fromValue(Qt::AlignVCenter | (value.isDouble() ? Qt::AlignRight : Qt::AlignLeft));
    case Qt::BackgroundRole:
        return backgroundAt(row, index.column(), !value.isUndefined());
    case Qt::ToolTipRole:
        return m_refusals.contains({row, index.column()}) ? plainToolTip(m_refusals.at({row, index.column()}))
                                                          : fieldToolTip(field);
    case ChoicesRole: {
        QStringList labels;
        for (const Choice& choice : field.choices) {
            labels.append(choice.label);
        }
        if (field.refers == Refers::Conductor || field.refers == Refers::Type) {
            labels = (field.required ? QStringList() : QStringList{QString()}) + namesAt(row, index.column());
        }
        return labels;
    }
    case CompletionsRole:
        return field.type == FieldType::Text ? namesAt(row, index.column()) : QStringList();
    default:
        return {};
    }
}

QVariant GridModel::headerData(int position, Qt::Orientation orientation, int role) const
{
    if (orientation == Qt::Vertical) {
        return QAbstractTableModel::headerData(position, orientation, role);
    }
    const Field& field = fieldOf(position);
    if (role == Qt::DisplayRole) {
        const QString unit = field.unitIn(inputs().economics.currency);
        return unit.isEmpty() ? field.label : QStringLiteral("%1\n(%2)").arg(field.label, unit);
    }
    return role == Qt::ToolTipRole ? QVariant(fieldToolTip(field)) : QVariant();
}

Qt::ItemFlags GridModel::flags(const QModelIndex& index) const
{
    const Qt::ItemFlags usual = QAbstractTableModel::flags(index);
    if (!index.isValid()) {
        return usual;
    }
    const QJsonValue value = valueAt(inputs(), index.row(), index.column());
    return value.isUndefined() ? usual : usual | (value.isBool() ? Qt::ItemIsUserCheckable : Qt::ItemIsEditable);
}

bool GridModel::setData(const QModelIndex& index, const QVariant& value, int role)
{
    const Field& field = fieldOf(index.column());
    const QString text = role == Qt::CheckStateRole ? fieldText(field, value.toInt() == Qt::Checked) : value.toString();
    enter({{index.row(), index.column(), text}}, tr("Change %1").arg(field.label));
    return true;
}

} // namespace feederplan::ui
