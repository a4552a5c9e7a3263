#include "core/io/series/profile_table.h"
#include "core/scenarios/representative_days.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/import/import.h"
#include "ui/import/import_dialog.h"
#include "ui/plots/chart_view.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QRegularExpression>
#include <QTabWidget>

#include <numeric>

namespace feederplan::ui {

namespace {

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

/// What the table gives, and not what follows the study's earlier days.
Chart chartOf(const std::vector<Day>& days, const io::ProfileColumns& columns)
{
    Chart chart{.x = {.label = Text::tr("Time, one day after another"), .unit = "h"},
                .y = {.label = Text::tr("Factor"), .fromZero = true},
                .secondY = {.label = Text::tr("Price per MWh")}};
    const auto add = [&](io::ProfileRole role, scenarios::Quantity quantity, Ink ink) {
        const bool isPrice = role == io::PriceColumn;
        Series series{.name = scenarios::quantityLabel(quantity),
                      .shape = Shape::Steps,
                      .ink = ink,
                      .dashed = isPrice,
                      .onSecondAxis = isPrice};
        double hours = 0;
        for (const Day& day : days) {
            for (const double value : day.*quantity) {
                series.x.push_back(hours);
                series.y.push_back(value);
                hours += day.stepHours;
            }
        }
        if (!columns[role].isEmpty() && !series.x.empty()) {
            chart.series.push_back(std::move(series));
        }
    };
    add(io::LoadColumn, &Day::load, {Ink::Accent});
    add(io::PvColumn, &Day::pv, Ink::of(DeviceKind::Pv));
    add(io::WindColumn, &Day::wind, Ink::of(DeviceKind::Wind));
    add(io::PriceColumn, &Day::pricePerMwh, {Ink::Muted});
    return chart;
}

/// The peak of a column whose heading says that it is in kW or MW.
std::optional<double> peakKwOf(const io::TimeSeries& series)
{
    static const QRegularExpression unit(QStringLiteral("(?<![a-z])([km])w(?![a-z])"));
    const auto match = unit.match((series.column + u' ' + series.unit).toLower());
    if (!match.hasMatch() || series.max <= 0) {
        return std::nullopt;
    }
    return series.max * (match.captured(1) == u"m" ? 1000 : 1);
}

/// One reading of a table of profiles: the choices that it starts from, and what it has found so far.
struct ProfilesReader {
    ImportSource source;
    io::SeriesOptions options;
    std::shared_ptr<const Inputs> present;
    std::optional<io::ProfileColumns> columns; ///< Guessed, unless the user has had the choice.
    bool keepsMeasuredSize = false;
    std::optional<QStringList> headings;
    std::optional<double> peakKw; ///< Of a measured load that could be this feeder's.
    Profiles profiles;

    io::ImportedDays readDays()
    {
        const io::SeriesFile file = source.path.isEmpty()
                                        ? io::SeriesFile::fromText(source.text, source.name(), options)
                                        : io::SeriesFile(source.path, options);
        headings = file.columns();
        columns = columns.value_or(io::guessProfileColumns(file));
        io::ImportedDays read = io::daysFromSeries(file, *columns, present->profiles);
        const QString& load = (*columns)[io::LoadColumn];
        peakKw = load.isEmpty() ? std::nullopt : peakKwOf(file.series(load));
        // A country's demand, say, is only ever a shape.
        if (peakKw && *peakKw > 10 * present->feeder.loadKw()) {
            peakKw.reset();
        }
        if (peakKw && keepsMeasuredSize) {
            scaleLoad(read.days, *peakKw / present->feeder.loadKw());
        }
        return read;
    }

    static void scaleLoad(std::vector<Day>& days, double factor)
    {
        for (Day& day : days) {
            for (auto* values : {&day.load, &day.reactiveLoad}) {
                for (double& value : *values) {
                    value = scenarios::rounded(value * factor);
                }
            }
        }
    }
};

class ProfilesDialog : public ImportDialog {
public:
    ProfilesDialog(std::shared_ptr<const Inputs> present, ImportSource source, QWidget* parent)
        : ImportDialog(Text::tr("Import profiles"), tableFilter(), std::move(source), parent),
          m_present(std::move(present)), m_chart(new ChartView(this))
    {
        const std::array labels{Text::tr("&Load"), Text::tr("&Reactive load"), Text::tr("Pri&ce"),
                                Text::tr("P&V"),   Text::tr("&Wind"),          Text::tr("&Times a year")};
        const std::array names{"load", "reactiveLoad", "price", "pv", "wind", "weight"};
        for (int role = 0; role < io::ProfileRoles; ++role) {
            m_columns[role] = addChoice(labels[role], names[role]);
        }
        m_peak = addChoice(Text::tr("Pea&k load"), "peak");
        m_peak->addItems({Text::tr("As the buses' loads"), Text::tr("As measured")});
        choices().setRowVisible(m_peak, false);
        m_step = addField(Text::tr("&Step (minutes)"), "step", Text::tr("For a table without times"));
        m_mark = addDecimalMarkChoice();
        preview().addTab(m_chart, Text::tr("Days"));
        m_chart->setChart({.emptyText = Text::tr("A row for each step, and a column for load, price, PV or wind.")});
        refresh();
    }

    [[nodiscard]] const Profiles& profiles() const { return m_found->profiles; }

private:
    Reading prepare(bool afresh) override
    {
        m_offered = m_offered && !afresh;
        const auto reader = std::make_shared<ProfilesReader>(
            ProfilesReader{.source = source(),
                           .options = {.stepMinutes = numberIn(*m_step), .decimalMark = chosenMark(*m_mark)},
                           .present = m_present,
                           .keepsMeasuredSize = m_peak->currentIndex() == 1});
        if (m_offered) {
            reader->columns = io::ProfileColumns();
            for (int role = 0; role < io::ProfileRoles; ++role) {
                (*reader->columns)[role] =
                    m_columns[role]->currentIndex() > 0 ? m_columns[role]->currentText() : QString();
            }
        }
        return {[reader] { return read(*reader); },
                [this, reader](const io::ImportQuestion* /*question*/) { showFound(reader); }};
    }

    static Summary read(ProfilesReader& reader)
    {
        io::ImportedDays read = reader.readDays();
        const int days = count(read.days);
        Summary summary{
            (days == 1 ? Text::tr("%1 day in steps of %2 minutes.") : Text::tr("%1 days in steps of %2 minutes."))
                .arg(formatFixed(days), formatValue(60 * read.days.front().stepHours)),
            {},
            read.assumed,
            read.leftOut,
            {}};
        if (reader.peakKw) {
            summary.findings +=
                (reader.keepsMeasuredSize
                     ? Text::tr("The buses' loads, %2 in all, are scaled to the measured peak of %1.")
                     : Text::tr("The measured peak is %1. The study's is that of its buses' loads, %2."))
                    .arg(formatQuantity(*reader.peakKw, "kW"), formatQuantity(reader.present->feeder.loadKw(), "kW"));
        }
        if (days > io::mostProfileDays) {
            reader.profiles = scenarios::representativeDays(hourlyYear(read.days, read.origin)).profiles;
            summary.findings += Text::tr("%1 representative days take the place of the study's. Build from a year has "
                                         "other methods, and joins several files.")
                                    .arg(count(reader.profiles.days));
        } else {
            reader.profiles = {.origin = read.origin,
                               .hoursPerYear = reader.present->profiles.hoursPerYear,
                               .days = std::move(read.days)};
            summary.findings += Text::tr("This takes the place of the study's days.");
        }
        return summary;
    }

    void showFound(const std::shared_ptr<const ProfilesReader>& reader)
    {
        m_found = reader;
        if (reader->headings && reader->columns && !std::exchange(m_offered, true)) {
            for (int role = 0; role < io::ProfileRoles; ++role) {
                m_columns[role]->clear();
                m_columns[role]->addItems(QStringList{Text::tr("Not in this table")} + *reader->headings);
                m_columns[role]->setCurrentIndex(static_cast<int>(reader->headings->indexOf((*reader->columns)[role])) +
                                                 1);
            }
        }
        choices().setRowVisible(m_peak, reader->peakKw.has_value());
        m_chart->setChart(chartOf(reader->profiles.days, reader->columns.value_or(io::ProfileColumns())));
    }

    std::shared_ptr<const Inputs> m_present;
    std::shared_ptr<const ProfilesReader> m_found;
    ChartView* m_chart;
    std::array<QComboBox*, io::ProfileRoles> m_columns{};
    QComboBox* m_peak = nullptr;
    QLineEdit* m_step = nullptr;
    QComboBox* m_mark = nullptr;
    bool m_offered = false;
};

} // namespace

void importProfiles(Document& document, QWidget* parent, const QString& path)
{
    ProfilesDialog dialog(document.sharedInputs(), {path, {}}, parent);
    if (dialog.editIfAccepted(document, [&](Inputs& inputs) { inputs.profiles = dialog.profiles(); })) {
        emit document.editorRequested(QStringLiteral("profiles.days"), 0, {});
    }
}

} // namespace feederplan::ui
