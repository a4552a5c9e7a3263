// Prints how the time and memory of each reader grow with ten times the input. Each reading has its own process, so
// that its peak memory is its own.

#include "core/io/feeder_export.h"
#include "core/io/feeder_import.h"
#include "core/io/files.h"
#include "core/io/series.h"
#include "tests/support/feeders.h"

#include <QCoreApplication>
#include <QFile>
#include <QProcess>
#include <QTemporaryDir>

#include <xlsxwriter.h>

#include <cstdio>
#include <ctime>

using namespace feederplan;

namespace {

double peakMegabytes()
{
    QFile status("/proc/self/status");
    status.open(QIODevice::ReadOnly);
    return QString(status.readAll()).section("VmHWM:", 1).simplified().section(u' ', 0, 0).toDouble() / 1024;
}

void read(const QString& path)
{
    if (path.endsWith("series.csv")) {
        (void)io::SeriesFile(path).series({});
    } else {
        io::readFeeder(path, {.kv = 12.66});
    }
}

/// A tiny file comes first, to pay for what is set up once.
void measure(const QString& tiny, const QString& path)
{
    read(tiny);
    const double before = peakMegabytes();
    double seconds = INFINITY;
    double megabytes = 0;
    for (int run = 0; run < 3; ++run) {
        const std::clock_t start = std::clock();
        read(path);
        seconds = std::min(seconds, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        megabytes = run == 0 ? peakMegabytes() - before : megabytes;
    }
    std::printf("%g %g", seconds, megabytes);
}

QString frame(const QString& name, const QString& columns, const QStringList& rows)
{
    return QString(R"("%1": {"columns": [%2], "data": [[%3]]})").arg(name, columns, rows.join("], ["));
}

void writeFiles(const QString& stem, int buses)
{
    std::mt19937 random(1);
    Feeder feeder = test::randomFeeder(buses, random);
    QStringList table{"from,to,r_ohm,x_ohm,p_kw,q_kvar"};
    QStringList lines;
    QStringList loads;
    for (Line& line : feeder.lines) {
        line.rOhm /= 100;
        line.xOhm /= 100;
        table += QString("%1,%2,%3,%4,1.5,0.5").arg(line.from, line.to).arg(line.rOhm).arg(line.xOhm);
        lines += QString("%1, %2, 1, %3, %4")
                     .arg(line.from.toInt() - 1)
                     .arg(line.to.toInt() - 1)
                     .arg(line.rOhm)
                     .arg(line.xOhm);
        loads += QString("%1, 0.0015, 0.0005").arg(line.to.toInt() - 1);
    }
    io::writeFeeder(feeder, "synthetic", stem + "case.m");
    io::writeFeeder(feeder, "synthetic", stem + "script.dss");
    io::writeFile(stem + "table.csv", table.join(u'\n').toUtf8());
    const QStringList net{frame("bus", R"("vn_kv")", QStringList(buses, "12.66")),
                          frame("ext_grid", R"("bus", "vm_pu")", {"0, 1"}),
                          frame("line", R"("from_bus", "to_bus", "length_km", "r_ohm_per_km", "x_ohm_per_km")", lines),
                          frame("load", R"("bus", "p_mw", "q_mvar")", loads)};
    io::writeFile(stem + "net.json", '{' + net.join(u',').toUtf8() + '}');

    lxw_workbook* book = workbook_new(qPrintable(stem + "table.xlsx"));
    lxw_worksheet* sheet = workbook_add_worksheet(book, nullptr);
    for (int row = 0; row < table.size(); ++row) {
        lxw_col_t column = 0;
        for (const QString& cell : table[row].split(u',')) {
            row == 0 ? worksheet_write_string(sheet, row, column++, qPrintable(cell), nullptr)
                     : worksheet_write_number(sheet, row, column++, cell.toDouble(), nullptr);
        }
    }
    workbook_close(book);

    QString series = "time (UTC),load\n";
    for (int step = 0; step < buses * 876 / 500; ++step) {
        series += QDate(2010, 1, 1).startOfDay(Qt::UTC).addSecs(3600LL * step).toString("yyyy-MM-dd HH:mm,") +
                  QString::number(step % 97) + ".5\n";
    }
    io::writeFile(stem + "series.csv", series.toUtf8());
}

} // namespace

int main(int argc, char** argv)
{
    const QCoreApplication application(argc, argv);
    if (argc == 3) {
        measure(argv[1], argv[2]);
        return 0;
    }
    const QTemporaryDir folder;
    for (const int buses : {20, 5000, 50000}) {
        writeFiles(folder.filePath(QString::number(buses)), buses);
    }
    std::printf("5,000 and 50,000 buses, or 1 and 10 years of hours. Processor time, best of three.\n");
    for (const char* name : {"case.m", "net.json", "script.dss", "table.csv", "table.xlsx", "series.csv"}) {
        QList<QByteArray> figures;
        for (const QString& size : QStringList{"5000", "50000"}) {
            QProcess child;
            child.start(QCoreApplication::applicationFilePath(),
                        {folder.filePath(QString("20") + name), folder.filePath(size + name)});
            child.waitForFinished(-1);
            figures += child.readAllStandardOutput().split(' ');
        }
        if (figures.size() != 4) {
            std::printf("%s could not be read\n", name);
            return 1;
        }
        const auto at = [&](int index) { return figures[index].toDouble(); };
        std::printf("%-11s %6.3f s %6.3f s (x%4.1f)   %5.1f MB %6.1f MB (x%4.1f)\n", name, at(0), at(2), at(2) / at(0),
                    at(1), at(3), at(3) / at(1));
    }
    return 0;
}
