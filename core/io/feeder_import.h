#pragma once

#include "core/study/study.h"
#include "core/study/text.h"

namespace feederplan::io {

/// Says what a column of a table holds, where its heading does not.
struct ColumnChoice {
    QString column;  ///< Its heading, or its number from 1.
    QString meaning; ///< A heading that is understood, such as "r_ohm_per_km". Empty leaves the column out.
    QString table;   ///< A `Table::name`. Empty means any table.
};

/// Answers to what a file leaves open.
struct ImportOptions {
    std::optional<double> kv;      ///< Nominal voltage of the buses that have none.
    std::optional<double> baseMva; ///< For tables in per unit.
    QStringList moreFiles;         ///< Further tables of the same feeder, such as its buses.
    QString sourceBus;             ///< For tables; else the file's own, or the root of its lines.
    std::vector<ColumnChoice> columns;
    std::optional<QChar> decimalMark; ///< For tables in which "1,250" could be either.
};

/// A file that can be read once one of the `ImportOptions` is given. The message says what, but not how.
class ImportQuestion : public InputError {
public:
    enum class Needs { Kv, BaseMva, Columns, DecimalMark };
    ImportQuestion(Needs what, const QString& message) : InputError(message), needs(what) {}
    Needs needs;
};

struct ImportedFeeder {
    Feeder feeder;
    QString title;       ///< The file's name without its ending, or for a "Master.dss" the circuit's.
    QString format;      ///< "MATPOWER case"
    QStringList assumed; ///< Sentences, in plain text.
    QStringList leftOut;
    bool givesSourceVoltage = true;

    /// "MATPOWER case: 33 buses, 37 lines (5 open), 1 source, load 3715 kW and 2300 kvar."
    [[nodiscard]] QString headline() const;
    /// The headline, then what was assumed and what was left out, a line each.
    [[nodiscard]] QString summary() const;
};

/// Reads MATPOWER, pandapower, OpenDSS, CSV or xlsx, told apart by ending and content. Every value is in its range,
/// but the feeder may still fail `checkFeeder`. Throws `ImportQuestion` or `InputError`, naming the file and place.
ImportedFeeder readFeeder(const QString& path, const ImportOptions& options = {});

/// The same for text from the clipboard.
ImportedFeeder readFeederText(const QString& text, const ImportOptions& options = {});

/// Records an import in the study's description, in place of any earlier one.
void describeImport(Study& study, const QString& sourceName, const ImportedFeeder& imported);

/// Swaps the network and keeps the rest. Sites are matched by name, and what the file does not give stays as it was.
/// Returns a sentence for each thing that was kept or had to go.
QStringList swapFeeder(Inputs& inputs, const ImportedFeeder& imported);

/// The same for the base of a study. Results are dropped, and so are changes of variants that no longer fit.
QStringList swapFeeder(Study& study, const ImportedFeeder& imported);

/// The nominal voltage that most buses have.
std::optional<double> usualKv(const Feeder& feeder);

/// `readFeeder` for a swap: a file without a nominal voltage takes that of `present`, and the summary says so.
ImportedFeeder readFeederFor(const Feeder& present, const QString& path, const ImportOptions& options = {});

} // namespace feederplan::io
