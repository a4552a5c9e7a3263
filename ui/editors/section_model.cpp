#include "ui/editors/section_model.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/drawing.h"
#include "ui/document/document.h"
#include "ui/editors/field_text.h"
#include "ui/editors/rows.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"

namespace feederplan::ui {
namespace {

struct Series {
    const char* key;
    std::vector<double> Day::*values;
};

constexpr std::array allSeries{Series{"load", &Day::load}, Series{"price_per_mwh", &Day::pricePerMwh},
                               Series{"pv", &Day::pv}, Series{"wind", &Day::wind},
                               Series{"reactive_load", &Day::reactiveLoad}};

/// A pasted list of lines brings its buses with it.
void addBusesNamedIn(Inputs& inputs, const Section& lines, const std::vector<GridModel::Cell>& cells)
{
    for (const GridModel::Cell& cell : cells) {
        const QString name = cell.text.trimmed();
        if (lines.fields[cell.column].refers == Refers::Bus && !name.isEmpty() &&
            findNamed(inputs.feeder.buses, name) == nullptr) {
            const bool bringsSource = inputs.feeder.buses.empty() && inputs.feeder.sources.empty();
            addBus(inputs, std::nullopt);
            inputs.feeder.buses.back().name = name;
            if (bringsSource) {
                inputs.feeder.sources.front().bus = name;
            }
        }
    }
}

} // namespace

SectionModel::SectionModel(Document& document, const Section& section, QObject* parent)
    : GridModel(document, parent), m_section(section)
{
    reload();
}

int SectionModel::columnCount(const QModelIndex& parent) const
{
    return parent.isValid() ? 0 : count(m_section.fields);
}

QVariant SectionModel::data(const QModelIndex& index, int role) const
{
    if (role == Qt::DecorationRole && index.column() == 0) {
        const auto kind = m_section.rowKind(inputs(), index.row());
        return kind ? QVariant(deviceIcon(*kind)) : QVariant();
    }
    return GridModel::data(index, role);
}

QJsonValue SectionModel::valueAt(const Inputs& inputs, int row, int column) const
{
    return m_section.applies(inputs, row, column) ? m_section.get(inputs, row, column) : QJsonValue::Undefined;
}

bool SectionModel::differsFromBase(int row, int column) const
{
    const Inputs& base = document().study().base;
    const int baseRow = matchingRow(m_section, inputs(), row, base);
    return baseRow < 0 || valueAt(base, baseRow, column) != valueAt(inputs(), row, column);
}

QStringList SectionModel::namesAt(int row, int column) const
{
    return namesFor(inputs(), m_section, row, column);
}

void SectionModel::storeRow(Inputs& inputs, int row, const std::vector<Cell>& cells, const Refuse& refuse) const
{
    const bool isNew = row == m_section.rowCount(inputs);
    const bool isLine = m_section.path == QLatin1String("feeder.lines");
    if (isNew && std::ranges::all_of(cells, [](const Cell& cell) { return cell.text.trimmed().isEmpty(); })) {
        return;
    }
    if (isLine && cells.size() > 1) {
        addBusesNamedIn(inputs, m_section, cells);
    }
    if (isNew) {
        appendRow(inputs, m_section);
    }
    bool named = false;
    for (const Cell& cell : cells) {
        const bool blank = cell.text.trimmed().isEmpty();
        try {
            if (m_section.applies(inputs, row, cell.column) && !(isNew && blank)) {
                enterText(inputs, m_section, row, cell.column, cell.text);
                named = named || cell.column == 0;
            } else if (!blank) {
                refuse(cell.column, tr("%1 does not apply to this kind of device.").arg(fieldOf(cell.column).label));
            }
        } catch (const InputError& error) {
            refuse(cell.column, error.message());
        }
    }
    if (isNew && isLine && !named) {
        Line& line = inputs.feeder.lines.back();
        line.name.clear();
        line.name = unusedName(inputs.feeder.lines, line.from + u'-' + line.to);
    }
}

SeriesModel::SeriesModel(Document& document, const Section& days, QObject* parent)
    : GridModel(document, parent), m_days(days),
      m_list(days.path == QLatin1String("profiles.days") ? &Profiles::days : &Profiles::history)
{
    for (const Series& series : allSeries) {
        m_fields.push_back(days.fieldIndex(QLatin1String(series.key)));
    }
    reload();
}

void SeriesModel::showDay(int day)
{
    if (day != m_day) {
        m_day = day;
        reload();
    }
}

int SeriesModel::columnCount(const QModelIndex& parent) const
{
    return parent.isValid() ? 0 : count(m_fields);
}

int SeriesModel::countRows(const Inputs& inputs) const
{
    const auto& days = inputs.profiles.*m_list;
    return m_day >= 0 && m_day < count(days) ? days[m_day].steps() : 0;
}

QVariant SeriesModel::headerData(int position, Qt::Orientation orientation, int role) const
{
    if (orientation == Qt::Vertical && role == Qt::DisplayRole && inputs().profiles.chronological &&
        position < countRows(inputs())) {
        const Day& shown = (inputs().profiles.*m_list)[m_day];
        if (shown.steps() * shown.stepHours <= 25) {
            return formatClock(position * shown.stepHours);
        }
    }
    return GridModel::headerData(position, orientation, role);
}

QJsonValue SeriesModel::valueAt(const Inputs& inputs, int row, int column) const
{
    if (row >= countRows(inputs)) {
        return {};
    }
    const auto& values = (inputs.profiles.*m_list)[m_day].*allSeries.at(column).values;
    return row < count(values) ? QJsonValue(values[row]) : QJsonValue();
}

bool SeriesModel::differsFromBase(int row, int column) const
{
    return valueAt(document().study().base, row, column) != valueAt(inputs(), row, column);
}

void SeriesModel::resizeDay(Inputs& inputs, int steps) const
{
    Day& edited = (inputs.profiles.*m_list)[m_day];
    edited.load.resize(steps, edited.load.empty() ? 1 : edited.load.back());
    for (const Series& series : allSeries) {
        if (auto& values = edited.*series.values; !values.empty()) {
            values.resize(steps, double{values.back()});
        }
    }
}

void SeriesModel::removeSteps(Inputs& inputs, const std::vector<int>& steps) const
{
    for (const Series& series : allSeries) {
        auto& values = (inputs.profiles.*m_list)[m_day].*series.values;
        for (int last = count(steps) - 1; last >= 0; --last) {
            if (steps[last] < count(values)) {
                values.erase(values.begin() + steps[last]);
            }
        }
    }
}

void SeriesModel::storeRow(Inputs& inputs, int row, const std::vector<Cell>& cells, const Refuse& refuse) const
{
    if (m_day < 0 || m_day >= count(inputs.profiles.*m_list)) {
        throw InputError(tr("Add a day first."));
    }
    Day& edited = (inputs.profiles.*m_list)[m_day];
    if (row == edited.steps()) {
        resizeDay(inputs, row + 1);
    }
    for (const Cell& cell : cells) {
        auto& values = edited.*allSeries.at(cell.column).values;
        const bool blank = cell.text.trimmed().isEmpty();
        if (cell.text == fieldText(fieldOf(cell.column), valueAt(inputs, row, cell.column))) {
            continue;
        }
        try {
            // A blank stands for what an empty list means: the load factor for reactive load, and otherwise 0.
            const bool followsLoad = &values == &edited.reactiveLoad;
            const double fallback = followsLoad ? edited.load[row] : 0;
            const double value =
                blank && &values != &edited.load ? fallback : parseFieldNumber(fieldOf(cell.column), cell.text);
            if (values.empty() && followsLoad) {
                values = edited.load;
            }
            values.resize(edited.load.size());
            values[row] = value;
            if (blank && followsLoad && values == edited.load) {
                values.clear();
            }
        } catch (const InputError& error) {
            refuse(cell.column, error.message());
        }
    }
}

} // namespace feederplan::ui
