#include "core/io/series/profile_table.h"
#include "core/io/tables/catalog_table.h"
#include "core/scenarios/representative_days.h"
#include "core/study/edits.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/import/import.h"
#include "ui/import/import_dialog.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QTabWidget>
#include <QTableWidget>

#include <numeric>

namespace feederplan::ui {

namespace {

QString tableFilter()
{
    return Text::tr("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm)");
}

scenarios::Year hourlyYear(const std::vector<Day>& days, const QString& origin)
{
    scenarios::Year year{origin, {}};
    for (const Day& day : days) {
        const int perHour = day.steps() / scenarios::hoursPerDay;
        if (perHour * scenarios::hoursPerDay != day.steps() || std::abs(perHour * day.stepHours - 1) > 1e-9) {
            throw InputError(Text::tr("More than %1 days can be reduced only if each has 24 hours in even steps.")
                                 .arg(io::mostProfileDays));
        }
        Day hourly{.name = day.name, .timesPerYear = 1};
        for (const scenarios::Quantity quantity : scenarios::allQuantities) {
            for (auto first = (day.*quantity).begin(); first != (day.*quantity).end(); first += perHour) {
                (hourly.*quantity)
                    .push_back(scenarios::rounded(std::accumulate(first, first + perHour, 0.0) / perHour));
            }
        }
        year.days.push_back(std::move(hourly));
    }
    return year;
}

Chart chartOf(const std::vector<Day>& days)
{
    Chart chart{.x = {.label = Text::tr("Time, one day after another"), .unit = "h"},
                .y = {.label = Text::tr("Factor"), .fromZero = true},
                .secondY = {.label = Text::tr("Price per MWh")}};
    for (const scenarios::Quantity quantity : scenarios::allQuantities) {
        Series series{.name = scenarios::quantityLabel(quantity),
                      .shape = Shape::Steps,
                      .onSecondAxis = quantity == &Day::pricePerMwh};
        series.dashed = series.onSecondAxis;
        double hours = 0;
        for (const Day& day : days) {
            for (const double value : day.*quantity) {
                series.x.push_back(hours);
                series.y.push_back(value);
                hours += day.stepHours;
            }
        }
        if (!series.x.empty()) {
            chart.series.push_back(std::move(series));
        }
    }
    return chart;
}

class ProfilesDialog : public ImportDialog {
public:
    ProfilesDialog(Profiles present, QWidget* parent)
        : ImportDialog(Text::tr("Import profiles"), tableFilter(), {}, parent), m_present(std::move(present)),
          m_chart(new ChartView(this))
    {
        const std::array labels{Text::tr("&Load"), Text::tr("&Reactive load"), Text::tr("Pri&ce"),
                                Text::tr("P&V"),   Text::tr("&Wind"),          Text::tr("&Times a year")};
        const std::array names{"load", "reactiveLoad", "price", "pv", "wind", "weight"};
        for (int role = 0; role < io::ProfileRoles; ++role) {
            m_columns[role] = addChoice(labels[role], names[role]);
        }
        m_step = addField(Text::tr("&Step (minutes)"), "step", Text::tr("For a table without times"));
        m_mark = addDecimalMarkChoice();
        preview().addTab(m_chart, Text::tr("Days"));
        m_chart->setChart({.emptyText = Text::tr("A row for each step, and a column for load, price, PV or wind.")});
        refresh();
    }

    Profiles profiles;

private:
    Summary read(bool afresh) override
    {
        m_offered = m_offered && !afresh;
        m_chart->setChart({});
        const io::SeriesOptions options{.stepMinutes = numberIn(*m_step), .decimalMark = chosenMark(*m_mark)};
        const io::SeriesFile file = source().path.isEmpty()
                                        ? io::SeriesFile::fromText(source().text, source().name(), options)
                                        : io::SeriesFile(source().path, options);
        io::ProfileColumns columns = io::guessProfileColumns(file);
        for (int role = 0; role < io::ProfileRoles; ++role) {
            QComboBox& choice = *m_columns[role];
            if (!m_offered) {
                choice.clear();
                choice.addItems(QStringList{Text::tr("Not in this table")} + file.columns());
                choice.setCurrentIndex(static_cast<int>(file.columns().indexOf(columns[role])) + 1);
            }
            columns[role] = choice.currentIndex() > 0 ? choice.currentText() : QString();
        }
        m_offered = true;
        io::ImportedDays read = io::daysFromSeries(file, columns, m_present);
        const int days = count(read.days);
        Summary summary{
            (days == 1 ? Text::tr("%1 day in steps of %2 minutes.") : Text::tr("%1 days in steps of %2 minutes."))
                .arg(QString::number(days), formatValue(60 * read.days.front().stepHours)),
            {Text::tr("This takes the place of the study's days.")},
            read.assumed,
            read.leftOut,
            {}};
        if (days > io::mostProfileDays) {
            profiles = scenarios::representativeDays(hourlyYear(read.days, read.origin)).profiles;
            summary.findings +=
                Text::tr("They are reduced to %1 representative days. The scenario builder offers other "
                         "methods, and joins several files.")
                    .arg(count(profiles.days));
        } else {
            profiles = {.origin = read.origin, .hoursPerYear = m_present.hoursPerYear, .days = std::move(read.days)};
        }
        m_chart->setChart(chartOf(profiles.days));
        return summary;
    }

    Profiles m_present;
    ChartView* m_chart;
    std::array<QComboBox*, io::ProfileRoles> m_columns{};
    QLineEdit* m_step = nullptr;
    QComboBox* m_mark = nullptr;
    bool m_offered = false;
};

QStringList describeType(const DeviceType& type, const QString& currency)
{
    const auto money = [&](double amount) { return formatMoneyExact(amount, currency); };
    const StorageTraits& storage = type.storage;
    if (type.kind == DeviceKind::Storage) {
        return {type.name,
                kindLabel(type.kind),
                Text::tr("up to %1 kW, %2 kWh").arg(formatValue(storage.maxKw), formatValue(storage.maxKwh)),
                Text::tr("%1/kW + %2/kWh").arg(money(storage.costPerKw), money(storage.costPerKwh)),
                Text::tr("%1/kW").arg(money(storage.upkeepPerKwYear)),
                formatValue(type.lifetimeYears)};
    }
    return {type.name,
            kindLabel(type.kind),
            sitsOnLine(type.kind) ? QString() : formatQuantity(type.unitSize, sizeUnit(type.kind)),
            money(type.costPerUnit),
            money(type.upkeepPerUnitYear),
            formatValue(type.lifetimeYears)};
}

class CatalogDialog : public ImportDialog {
public:
    CatalogDialog(Inputs present, QWidget* parent)
        : ImportDialog(Text::tr("Import a catalog"), tableFilter(), {}, parent), m_present(std::move(present)),
          m_kind(addChoice(Text::tr("&Kind, where not given"), "kind")),
          m_others(addChoice(Text::tr("The study's &other types"), "others")), m_mark(addDecimalMarkChoice()),
          m_table(new QTableWidget(0, 6, this))
    {
        m_kind->addItem(Text::tr("Automatic"));
        for (const DeviceKind kind : allDeviceKinds) {
            m_kind->addItem(kindLabel(kind));
        }
        m_others->addItems(
            {Text::tr("Keep them"), Text::tr("Remove those of these kinds"), Text::tr("Remove them all")});
        m_table->setHorizontalHeaderLabels({Text::tr("Name"), Text::tr("Kind"), Text::tr("Size"), Text::tr("Price"),
                                            Text::tr("Upkeep a year"), Text::tr("Lifetime (years)")});
        m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
        m_table->setFrameShape(QFrame::NoFrame);
        m_table->horizontalHeader()->setStretchLastSection(true);
        m_table->verticalHeader()->hide();
        preview().addTab(m_table, Text::tr("Types"));
        refresh();
    }

    /// Returns the names of the types that it removed or replaced.
    QStringList applyTo(Inputs& inputs) const
    {
        QStringList gone;
        for (int row = count(inputs.catalog) - 1; row >= 0; --row) {
            const DeviceType old = inputs.catalog[row];
            const DeviceType* again = findNamed(m_types, old.name);
            const bool ofTheseKinds = std::ranges::count(m_types, old.kind, &DeviceType::kind) > 0;
            if (again != nullptr && again->kind == old.kind) {
                inputs.catalog[row] = *again;
            } else if (again != nullptr || m_others->currentIndex() == 2 ||
                       (m_others->currentIndex() == 1 && ofTheseKinds)) {
                removeWithDependents(inputs, section(QStringLiteral("catalog")), row);
            } else {
                continue;
            }
            gone.prepend(old.name);
        }
        for (const DeviceType& type : m_types) {
            if (findNamed(inputs.catalog, type.name) == nullptr) {
                inputs.catalog.push_back(type);
            }
        }
        return gone;
    }

private:
    Summary read(bool /*afresh*/) override
    {
        m_table->setRowCount(0);
        const int kind = m_kind->currentIndex();
        io::ImportedCatalog read = io::catalogFromTables(
            io::readTables(source().bytes(), source().name()),
            kind > 0 ? std::optional(allDeviceKinds[kind - 1]) : std::nullopt, chosenMark(*m_mark));
        m_types = std::move(read.types);
        m_table->setRowCount(count(m_types));
        for (int row = 0; row < count(m_types); ++row) {
            const QStringList cells = describeType(m_types[row], m_present.economics.currency);
            for (int column = 0; column < cells.size(); ++column) {
                m_table->setItem(row, column, new QTableWidgetItem(cells[column]));
            }
        }
        m_table->resizeColumnsToContents();
        read.assumed += Text::tr("Prices are in the study's currency, %1.").arg(m_present.economics.currency);
        Summary summary{m_types.size() == 1 ? Text::tr("1 type of device.")
                                            : Text::tr("%1 types of device.").arg(count(m_types)),
                        {},
                        read.assumed,
                        read.leftOut,
                        {}};
        Inputs trial = m_present;
        if (const QStringList gone = applyTo(trial); !gone.isEmpty()) {
            summary.findings += Text::tr("Replaced or removed: %1.").arg(gone.join(", "));
        }
        if (trial.existing != m_present.existing || trial.pinned != m_present.pinned) {
            summary.warning = Text::tr("The existing and pinned devices of the removed types go with them.");
        }
        return summary;
    }

    Inputs m_present;
    QComboBox* m_kind;
    QComboBox* m_others;
    QComboBox* m_mark;
    QTableWidget* m_table;
    Catalog m_types;
};

void editIfAccepted(ImportDialog& dialog, Document& document, const std::function<void(Inputs&)>& change)
{
    if (dialog.exec() != QDialog::Accepted) {
        return;
    }
    if (const auto refusal = document.edit(dialog.windowTitle(), change)) {
        showFailure(dialog.parentWidget(), dialog.windowTitle(), *refusal);
    }
}

} // namespace

void importProfiles(Document& document, QWidget* parent)
{
    ProfilesDialog dialog(document.inputs().profiles, parent);
    editIfAccepted(dialog, document, [&](Inputs& inputs) { inputs.profiles = dialog.profiles; });
}

void importCatalog(Document& document, QWidget* parent)
{
    CatalogDialog dialog(document.inputs(), parent);
    editIfAccepted(dialog, document, [&](Inputs& inputs) { dialog.applyTo(inputs); });
}

} // namespace feederplan::ui
