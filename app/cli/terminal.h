#pragma once

#include <QElapsedTimer>
#include <QJsonObject>
#include <QStringList>

#include <optional>
#include <stop_token>
#include <vector>

// Results go to standard output, and all else to standard error. Control characters in users' text are not passed on.
namespace feederplan::cli {

void print(const QString& line = {});
void printJson(const QJsonObject& object);
/// Null where there is no value.
QJsonValue orNull(const std::optional<double>& value);
/// To standard error.
void tell(const QString& line);
void warn(const QString& text);

/// `text` broken at spaces, to fit 80 columns after an indent that the lines but the first are given.
QString wrapped(const QString& text, int indent = 0);

/// "12,345.6" in every locale. Never "-0".
QString fixed(double value, int decimals = 0);

/// Aligned columns.
class TextTable {
public:
    /// A letter for each column: "l" sets it to the left, "r" to the right. Without titles there is no heading.
    explicit TextTable(QString alignment, QStringList titles = {});

    void add(const QStringList& cells);
    void print() const;

private:
    QString m_alignment;
    QStringList m_titles;
    std::vector<QStringList> m_rows;
};

/// One line on standard error that rewrites itself and is gone at the end. Silent unless that is a terminal.
class ProgressLine {
public:
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    void show(double fraction, const QString& text);

private:
    bool m_onTerminal;
    QElapsedTimer m_sinceShown;
};

/// From the first call on, Ctrl+C or SIGTERM sets this token instead of ending the program. A later one ends it.
std::stop_token interruption();

} // namespace feederplan::cli
