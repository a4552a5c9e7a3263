#include "app/cli/terminal.h"

#include "core/study/text.h"

#include <QJsonDocument>
#include <QLocale>

#include <atomic>
#include <cmath>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

#ifdef Q_OS_UNIX
#include <sys/ioctl.h>
#include <unistd.h>
#endif

namespace feederplan::cli {

namespace {

using namespace std::chrono_literals;

constexpr int helpWidth = 80;
constexpr int millisecondsBetweenUpdates = 100;

bool progressIsShown = false;
std::atomic<bool> signalled = false;

/// Names come from files, and must not steer the terminal.
QString printable(QString text)
{
    for (QChar& character : text) {
        if (character.category() == QChar::Other_Control && character != '\n') {
            character = ' ';
        }
    }
    return text;
}

void put(std::FILE* stream, const QByteArray& bytes)
{
    std::fwrite(bytes.constData(), 1, bytes.size(), stream);
}

void clearProgress()
{
    if (std::exchange(progressIsShown, false)) {
        put(stderr, "\r\x1b[K");
    }
}

/// 0 where standard error is no terminal, or one that cannot rewrite a line.
int terminalWidth()
{
#ifdef Q_OS_UNIX
    if (isatty(STDERR_FILENO) != 0 && qgetenv("TERM") != "dumb") {
        winsize size{};
        return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : helpWidth;
    }
#endif
    return 0;
}

void onSignal(int /*number*/)
{
    signalled = true;
}

/// A signal handler may not request a stop itself, so a thread watches the flag that it sets.
void watchSignals(const std::stop_token& ending, std::stop_source& source)
{
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleep;
    while (!signalled && !ending.stop_requested()) {
        sleep.wait_for(lock, ending, 20ms, [] { return false; });
    }
    source.request_stop();
    // `timeout` sends its signal twice at once, which must count as one.
    sleep.wait_for(lock, ending, 500ms, [] { return false; });
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
}

} // namespace

void print(const QString& line)
{
    clearProgress();
    put(stdout, printable(line).toLocal8Bit() + '\n');
}

void printJson(const QJsonObject& object)
{
    clearProgress();
    put(stdout, QJsonDocument(object).toJson());
}

QJsonValue orNull(const std::optional<double>& value)
{
    return value ? QJsonValue(*value) : QJsonValue();
}

void tell(const QString& line)
{
    clearProgress();
    std::fflush(stdout);
    put(stderr, printable(line).toLocal8Bit() + '\n');
}

void warn(const QString& text)
{
    tell(Text::tr("Warning: %1").arg(text));
}

QString wrapped(const QString& text, int indent)
{
    QStringList lines{QString()};
    for (const QString& word : text.split(' ', Qt::SkipEmptyParts)) {
        if (lines.back().isEmpty()) {
            lines.back() = word;
        } else if (indent + lines.back().size() + word.size() < helpWidth) {
            lines.back() += ' ' + word;
        } else {
            lines << word;
        }
    }
    return lines.join('\n' + QString(indent, ' '));
}

QString fixed(double value, int decimals)
{
    const bool showsAsZero = std::abs(value) <= 0.5 * std::pow(10.0, -decimals);
    return QLocale(QLocale::English).toString(showsAsZero ? 0.0 : value, 'f', decimals);
}

TextTable::TextTable(QString alignment, QStringList titles)
    : m_alignment(std::move(alignment)), m_titles(std::move(titles))
{
}

void TextTable::add(const QStringList& cells)
{
    m_rows.push_back(cells);
    m_rows.back().replaceInStrings("\n", " ");
}

void TextTable::print() const
{
    std::vector<qsizetype> widths;
    QStringList rule;
    for (qsizetype column = 0; column < m_alignment.size(); ++column) {
        qsizetype width = m_titles.value(column).size();
        for (const QStringList& row : m_rows) {
            width = std::max(width, row.value(column).size());
        }
        widths.push_back(width);
        rule << QString(width, '-');
    }
    const auto printRow = [&](const QStringList& row) {
        QString line;
        for (qsizetype column = 0; column < m_alignment.size(); ++column) {
            const QString cell = row.value(column);
            line +=
                m_alignment[column] == 'r' ? cell.rightJustified(widths[column]) : cell.leftJustified(widths[column]);
            line += "  ";
        }
        while (line.endsWith(' ')) {
            line.chop(1);
        }
        cli::print(line);
    };
    if (!m_titles.isEmpty()) {
        printRow(m_titles);
        printRow(rule);
    }
    for (const QStringList& row : m_rows) {
        printRow(row);
    }
}

ProgressLine::ProgressLine() : m_onTerminal(terminalWidth() > 0) {}

ProgressLine::~ProgressLine()
{
    clearProgress();
}

void ProgressLine::show(double fraction, const QString& text)
{
    if (!m_onTerminal || (m_sinceShown.isValid() && m_sinceShown.elapsed() < millisecondsBetweenUpdates)) {
        return;
    }
    m_sinceShown.start();
    const QString line = QStringLiteral("%1%  ").arg(qRound(100 * fraction), 3) + printable(text).replace('\n', ' ');
    put(stderr, '\r' + line.left(terminalWidth() - 1).toLocal8Bit() + "\x1b[K");
    progressIsShown = true;
}

std::stop_token interruption()
{
    static std::stop_source source;
    static const std::jthread watcher = [] {
        std::signal(SIGINT, onSignal);
        std::signal(SIGTERM, onSignal);
        return std::jthread(watchSignals, std::ref(source));
    }();
    return source.get_token();
}

} // namespace feederplan::cli
