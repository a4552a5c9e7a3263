#pragma once

#include <QFile>

namespace feederplan::cli {

/// The file behind `--log`. Each line is written at once, so that a long solve can be followed.
class LogFile {
public:
    /// Throws `InputError` where the file cannot be written.
    explicit LogFile(const QString& path);

    /// A failure is warned of once. It does not end the solve.
    void add(const QString& line);

    /// Whether a file that exists is a log, by its name or by its first line.
    static bool mayReplace(const QString& path);

private:
    QFile m_file;
};

} // namespace feederplan::cli
