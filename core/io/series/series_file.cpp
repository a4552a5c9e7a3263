#include "core/io/feeder_readers.h"
#include "core/io/files.h"
#include "core/io/import_limits.h"
#include "core/io/series/gaps.h"
#include "core/io/series/stamps.h"
#include "core/io/tables/headings.h"
#include "core/study/named.h"

#include <QFileInfo>
#include <QRegularExpression>

#include <array>
#include <cmath>
#include <functional>

namespace feederplan::io {

struct SeriesFile::Content {
    QString fileName;
    Table table;
    SeriesOptions options;
    QString preamble;
    QStringList headings;
    std::vector<const Row*> rows;
    std::vector<int> valueColumns;
    Timeline timeline;
    QStringList notes;
};

namespace {

using Content = SeriesFile::Content;

bool hasStamp(const Row& row)
{
    // A time alone is a row without a value, but a date alone is a title.
    return std::ranges::any_of(row.cells.mid(0, 12), [&](const QString& cell) {
        const auto stamp = parseStamp(cell);
        return stamp && (stamp->minute || row.cells.size() > 1);
    });
}

/// Numbers, and no more words than numbers. A title may hold a year.
bool hasNumbers(const Row& row)
{
    int balance = 0;
    bool any = false;
    for (const QString& cell : row.cells.mid(0, 12)) {
        const bool number = parseNumber(cell).has_value();
        any = any || number;
        balance += number ? 1 : isMissing(cell) ? 0 : -1;
    }
    return any && balance >= 0;
}

/// The data start with the longest run of rows that look like data.
size_t startOfData(const Table& table, bool (*isData)(const Row&), size_t& length)
{
    size_t best = 0;
    length = 0;
    for (size_t row = 0, start = 0; row < table.rows.size() && length < 200; ++row) {
        if (!isData(table.rows[row])) {
            start = row + 1;
        } else if (row + 1 - start > length) {
            length = row + 1 - start;
            best = start;
        }
    }
    return best;
}

bool isTotal(const Row& row)
{
    static const QRegularExpression words(QStringLiteral("^(total|sum|summe|mean|average|min|max|minimum|maximum)\\b"),
                                          QRegularExpression::CaseInsensitiveOption);
    return std::ranges::find_if_not(row.cells, &QString::isEmpty)->contains(words);
}

void findHeadings(Content& content, size_t first)
{
    const auto& rows = content.table.rows;
    const qsizetype width = std::max(rows[first].cells.size(), rows[std::min(first + 1, rows.size() - 1)].cells.size());
    size_t top = first;
    if (first > 0 && rows[first - 1].cells.size() * 2 > width) {
        content.headings = rows[--top].cells;
        // Units may have a row of their own.
        static const QRegularExpression unit(
            R"(^([(\[].*[)\]]|[kMG]?(Wh?|[vV][aA][rR]?)|p\.?u\.?|[-%€$£]|[A-Z]{3}|°C|.{1,4}/.{1,4})?$)");
        const QStringList units = content.headings;
        if (top > 0 && rows[top - 1].cells.size() >= units.size() &&
            std::ranges::all_of(units.mid(1), [](const QString& cell) { return cell.contains(unit); }) &&
            units.size() > 1) {
            content.headings = rows[--top].cells;
            for (qsizetype i = 0; i < units.size(); ++i) {
                const bool bare = !units[i].isEmpty() && !units[i].startsWith(u'(') && !units[i].startsWith(u'[');
                content.headings[i] += u' ' + (bare ? u'(' + units[i] + u')' : units[i]);
            }
        }
    }
    content.headings.resize(std::max(width, content.headings.size()));
    for (QString& heading : content.headings) {
        heading = heading.simplified();
    }
    for (size_t row = 0; row < std::min<size_t>(top, 100); ++row) {
        content.preamble += rows[row].cells.join(u',').left(2000) + u'\n';
    }
}

void findRows(Content& content)
{
    const auto& rows = content.table.rows;
    size_t stamped = 0;
    size_t plain = 0;
    const size_t firstStamped = startOfData(content.table, hasStamp, stamped);
    const size_t firstPlain = startOfData(content.table, hasNumbers, plain);
    const bool byStamps = stamped > 0 && stamped * 2 >= plain;
    const auto isData = byStamps ? hasStamp : hasNumbers;
    if (stamped + plain == 0) {
        throw InputError(Text::tr("%1 holds no rows of numbers.").arg(content.table.name));
    }
    // A flawed row within the data must not pass for their heading.
    size_t first = byStamps ? firstStamped : firstPlain;
    const auto alike = [&](size_t row) {
        return isData(rows[row]) && rows[row].cells.size() == rows[first].cells.size();
    };
    for (bool more = true; more;) {
        const size_t back = first > 0 && isData(rows[first - 1])                ? 1
                            : first > 2 && alike(first - 2) && alike(first - 3) ? 2
                                                                                : 0;
        more = back > 0;
        first -= back;
    }
    findHeadings(content, first);
    size_t end = rows.size();
    while (end > first + 1 && (!isData(rows[end - 1]) || isTotal(rows[end - 1]))) {
        --end;
    }
    for (size_t row = first; row < end; ++row) {
        // Downloads that were joined repeat their headings.
        if (rows[row].cells != content.headings && !rows[row].cells[0].startsWith(u'#')) {
            content.rows.push_back(&rows[row]);
        }
    }
    if (content.rows.empty()) {
        throw InputError(Text::tr("%1 holds no rows of numbers.").arg(content.table.name));
    }
}

/// Turns a column of dates that were saved as bare numbers into dates.
void spellOutDates(Content& content)
{
    static const QRegularExpression heading(
        QStringLiteral("^((date|datum)?(time(stamp)?)?|zeit(stempel)?|unix(time)?|epoch)(utc)?$"));
    const auto found = std::ranges::find_if(content.headings, [](const QString& each) {
        return !plainHeading(each).isEmpty() && plainHeading(each).contains(heading);
    });
    if (found == content.headings.end()) {
        return;
    }
    const qsizetype column = found - content.headings.begin();
    std::vector<double> numbers;
    for (const Row* row : content.rows) {
        const std::optional<double> number = parseNumber(row->cells.value(column));
        if (!number) {
            return;
        }
        numbers.push_back(*number);
    }
    // From 1980 to 2100. Whole numbers under "time" may just as well count the steps.
    const auto [least, most] = std::ranges::minmax(numbers);
    const bool whole = std::ranges::all_of(numbers, [](double number) { return number == std::floor(number); });
    const bool days = least > 29220 && most < 73050 && (!whole || plainHeading(*found).startsWith(u"dat"));
    if (!days && !(least > 3.15e8 && most < 4.1e9)) {
        return;
    }
    const qint64 zero = minuteOf(days ? QDate(1899, 12, 30) : QDate(1970, 1, 1));
    for (size_t row = 0; row < numbers.size(); ++row) {
        const QDateTime time = timeOf(zero + std::llround(days ? numbers[row] * minutesPerDay : numbers[row] / 60));
        content.table.rows[content.rows[row] - content.table.rows.data()].cells[column] =
            time.toString(days ? u"yyyy-MM-dd HH:mm" : u"yyyy-MM-dd HH:mm'Z'");
    }
    content.notes += (days ? Text::tr("The numbers under \"%1\" are read as a spreadsheet's dates.")
                           : Text::tr("The numbers under \"%1\" are read as seconds since 1970, in UTC."))
                         .arg(*found);
}

QString labelOf(const Content& content, int column)
{
    const QString& heading = content.headings[column];
    return heading.isEmpty() ? Text::tr("Column %1").arg(column + 1) : heading;
}

void findValueColumns(Content& content)
{
    std::vector<int> numbers(content.headings.size());
    std::vector<int> words(numbers.size());
    const size_t stride = content.rows.size() / 400 * 2 + 1;
    for (size_t row = 0; row < content.rows.size(); row += stride) {
        const QStringList& cells = content.rows[row]->cells;
        for (int column = 0; column < std::min(count(cells), count(numbers)); ++column) {
            (parseNumber(cells[column]) ? numbers : words)[column] += static_cast<int>(!isMissing(cells[column]));
        }
    }
    for (int column = 0; column < count(numbers); ++column) {
        if (numbers[column] > 0 && numbers[column] >= words[column] &&
            std::ranges::count(content.timeline.timeColumns, column) == 0) {
            content.valueColumns.push_back(column);
        }
    }
    if (content.valueColumns.empty()) {
        throw InputError(Text::tr("%1 has no column of numbers besides its times.").arg(content.table.name));
    }
}

std::shared_ptr<const Content> readContent(std::vector<Table> tables, const QString& name, const SeriesOptions& options)
{
    auto content = std::make_shared<Content>();
    content->fileName = name;
    content->options = options;
    content->table =
        std::move(*std::ranges::max_element(tables, {}, [](const Table& table) { return table.rows.size(); }));
    if (tables.size() > 1) {
        content->notes += Text::tr("Only the longest sheet is read: %1.").arg(content->table.name);
    }
    findRows(*content);
    spellOutDates(*content);
    content->timeline = readTimeline(content->table, content->headings, content->rows, content->preamble, options);
    findValueColumns(*content);
    return content;
}

int findColumn(const Content& content, const QString& wanted, const QStringList& labels)
{
    const QString plain = plainHeading(wanted);
    const std::array<std::function<bool(const QString&)>, 5> tests{
        [&](const QString& label) { return wanted.isEmpty() || label == wanted.simplified(); },
        [&](const QString& label) { return label.compare(wanted.simplified(), Qt::CaseInsensitive) == 0; },
        [&](const QString& label) { return plainHeading(label) == plain; },
        [&](const QString& label) {
            return plainHeading(label.section(QRegularExpression(" ?[(\\[]"), 0, 0)) == plain;
        },
        [&](const QString& label) { return wanted.toInt() == 0 && label.contains(wanted, Qt::CaseInsensitive); }};
    for (const auto& test : tests) {
        QStringList found;
        std::ranges::copy_if(labels, std::back_inserter(found), test);
        if (found.size() == 1) {
            return content.valueColumns[labels.indexOf(found.first())];
        }
        if (found.size() > 1) {
            throw InputError(Text::tr("%1 has several columns that could be meant. Name one, or give its number: %2.")
                                 .arg(content.table.name, listed(found)));
        }
    }
    if (wanted.toInt() > 0 && std::ranges::count(content.valueColumns, wanted.toInt() - 1) > 0) {
        return wanted.toInt() - 1;
    }
    throw InputError(
        Text::tr("%1 has no column of numbers \"%2\". It has: %3.").arg(content.table.name, wanted, listed(labels)));
}

QString unitOf(const Content& content, const QString& heading)
{
    static const QRegularExpression bracketed(R"([(\[]([^)\]]{2,})[)\]])");
    const QRegularExpression stated("\\b" + QRegularExpression::escape(heading) + " in ([^\\s,]+)");
    const auto match = bracketed.match(heading);
    return match.hasMatch()    ? match.captured(1)
           : heading.isEmpty() ? QString()
                               : stated.match(content.preamble).captured(1);
}

/// The values at their steps, with NaN where there is none.
std::vector<double> placeValues(const Content& content, int column, TimeSeries& series)
{
    const Timeline& timeline = content.timeline;
    const auto& entries = timeline.entries;
    const qint64 step = timeline.timed ? static_cast<qint64>(timeline.stepMinutes) : 1;
    const qint64 steps = (entries.back().minute - entries.front().minute) / step + 1;
    if (steps > 4 * limit::rows) {
        throw InputError(Text::tr("%1: the times span more than %2 steps. Is a date mistyped?")
                             .arg(content.table.name)
                             .arg(4 * limit::rows));
    }
    const Row* base = content.table.rows.data();
    const NumberReader numbers(content.table, content.rows.front() - base, content.rows.back() - base + 1,
                               content.valueColumns.size() <= 8 ? content.valueColumns : std::vector{column},
                               content.options.decimalMark);
    std::vector<double> values(steps, NAN);
    int given = 0;
    bool coarser = false;
    for (size_t i = 0; i < entries.size(); ++i) {
        const Row& row = *entries[i].row;
        const qint64 minute = entries[i].minute - entries.front().minute;
        if (minute % step != 0) {
            throw InputError(
                Text::tr("%1: its time is off the step of %2 minutes.").arg(content.table.place(row)).arg(step));
        }
        if (content.table.separator == u',' && row.cells.size() > content.headings.size() &&
            parseNumber(row.cells.last())) {
            throw InputError(Text::tr("%1: there are more values than headings. A decimal comma needs quotes, or "
                                      "semicolons between the columns.")
                                 .arg(content.table.place(row)));
        }
        const auto value = numbers.at(row, column, series.column);
        if (!value || *value == -999 || *value == -9900 || *value == -9999) {
            continue;
        }
        // Where rows are evenly further apart, each lasts until the next.
        const auto apart = [&](size_t at) {
            return at < entries.size() - 1 ? entries[at + 1].minute - entries[at].minute : 0;
        };
        const bool even = apart(i) <= 60 && (apart(i) == apart(i - 1) || apart(i) == apart(i + 1));
        const qint64 lasts = timeline.timed && even ? std::max<qint64>(apart(i) / step, 1) : 1;
        coarser = coarser || lasts > 1;
        std::fill_n(values.begin() + minute / step, lasts, *value);
        series.min = given == 0 ? *value : std::min(series.min, *value);
        series.max = given == 0 ? *value : std::max(series.max, *value);
        given += static_cast<int>(lasts);
        series.mean += (*value - series.mean) * static_cast<double>(lasts) / given;
    }
    if (given == 0 || std::max(-series.min, series.max) > 1e100) {
        throw InputError(
            Text::tr("%1: the column \"%2\" has no usable values.").arg(content.table.name, series.column));
    }
    if (coarser) {
        series.notes += Text::tr("Some rows last longer than %1 minutes, and their values are held.").arg(step);
    }
    if (!numbers.note().isEmpty()) {
        series.notes += numbers.note();
    }
    return values;
}

} // namespace

SeriesFile::SeriesFile(const QString& path, const SeriesOptions& options)
{
    const QString name = QFileInfo(path).fileName();
    m_content = readContent(readTables(readFile(path, limit::fileBytes), name), name, options);
}

SeriesFile SeriesFile::fromText(const QString& text, const QString& name, const SeriesOptions& options)
{
    SeriesFile file;
    file.m_content = readContent(readTables(text.toUtf8(), name), name, options);
    return file;
}

QStringList SeriesFile::columns() const
{
    QStringList labels;
    for (const int column : m_content->valueColumns) {
        labels += labelOf(*m_content, column);
    }
    return labels;
}

QStringList SeriesFile::dayNames() const
{
    static const QStringList headings{"day", "dayname", "daytype", "season", "scenario", "name"};
    const auto found =
        std::ranges::find_if(m_content->headings, [](const QString& h) { return headings.contains(plainHeading(h)); });
    QStringList names;
    if (found != m_content->headings.end() && !m_content->timeline.dated) {
        for (const auto& entry : m_content->timeline.entries) {
            names += entry.row->cells.value(found - m_content->headings.begin());
        }
    }
    return names;
}

TimeSeries SeriesFile::series(const QString& column) const
{
    const Content& content = *m_content;
    const Timeline& timeline = content.timeline;
    const int position = findColumn(content, column, columns());
    TimeSeries series{.file = content.fileName,
                      .column = labelOf(content, position),
                      .unit = unitOf(content, content.headings[position]),
                      .stepMinutes = timeline.stepMinutes,
                      .start = timeline.dated ? timeOf(timeline.entries.front().minute) : QDateTime(),
                      .zoneKnown = timeline.zoneKnown,
                      .utcOffsetMinutes = timeline.utcOffsetMinutes,
                      .typicalYear = timeline.typicalYear,
                      .rows = count(content.rows),
                      .notes = content.notes + timeline.notes};
    series.values = placeValues(content, position, series);
    trimEmptyDays(series);
    fillGaps(series);
    return series;
}

} // namespace feederplan::io
