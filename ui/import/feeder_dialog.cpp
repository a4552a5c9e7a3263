#include "core/io/defaults.h"
#include "core/io/series.h"
#include "core/study/named.h"
#include "ui/diagram/painting.h"
#include "ui/document/document.h"
#include "ui/import/column_chooser.h"
#include "ui/import/import.h"
#include "ui/import/import_dialog.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/format.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QCompleter>
#include <QFormLayout>
#include <QLineEdit>
#include <QPainter>
#include <QPushButton>
#include <QStringListModel>
#include <QTabWidget>

namespace feederplan::ui {

namespace {

QString feederFilter()
{
    return Text::tr("Feeders (*.m *.json *.dss *.DSS *.csv *.tsv *.txt *.xlsx *.xlsm)");
}

/// The feeder at nominal load, coloured by voltage.
class DiagramPreview : public QWidget {
public:
    DiagramPreview(const Limits& limits, QWidget* parent) : QWidget(parent) { m_inputs.limits = limits; }

    void setFeeder(Feeder feeder)
    {
        m_inputs.feeder = std::move(feeder);
        m_picture = {};
        update();
    }

protected:
    void changeEvent(QEvent* event) override
    {
        if (event->type() == QEvent::PaletteChange) {
            m_picture = {};
        }
        QWidget::changeEvent(event);
    }

    void paintEvent(QPaintEvent* /*event*/) override
    {
        constexpr int mostBuses = 5000;
        QPainter painter(this);
        const int buses = count(m_inputs.feeder.buses);
        if (buses == 0 || buses > mostBuses) {
            painter.fillRect(rect(), palette().base());
            painter.setPen(palette().color(QPalette::PlaceholderText));
            painter.drawText(rect(), Qt::AlignCenter,
                             buses == 0 ? Text::tr("The diagram appears once the feeder is read.")
                                        : Text::tr("Too many buses for a preview."));
            return;
        }
        if (m_picture.size() != size() * devicePixelRatioF()) {
            drawPicture();
        }
        painter.drawPixmap(0, 0, m_picture);
    }

private:
    void drawPicture()
    {
        m_picture = QPixmap(size() * devicePixelRatioF());
        m_picture.setDevicePixelRatio(devicePixelRatioF());
        const Geometry geometry(m_inputs.feeder);
        const Scene scene = buildScene(m_inputs, geometry.topology, liveMoment(m_inputs, {}, 0, {}), Colouring::Voltage,
                                       nullptr, Colours(palette()));
        m_picture.fill(scene.colours.background);
        QRectF legend = QRectF(rect()).adjusted(10, 0, -10, -4);
        legend.setTop(legend.bottom() - legendHeight(scene, legend.width()));
        Viewport viewport{QRectF(0, 0, width(), legend.top())};
        viewport.fit(geometry.bounds());
        QPainter painter(&m_picture);
        painter.setRenderHint(QPainter::Antialiasing);
        paintDiagram(painter, {geometry, scene, viewport, {}, true});
        paintLegend(painter, legend, scene);
    }

    Inputs m_inputs;
    QPixmap m_picture;
};

/// One reading of a feeder: the choices that it starts from, and what it has found so far.
struct FeederReader {
    ImportSource source;
    io::ImportOptions options;
    std::shared_ptr<const Study> present;                 ///< The study whose feeder it is to replace, or null.
    std::shared_ptr<const std::vector<io::Table>> tables; ///< Read once for all choices.
    std::vector<io::Block> blocks;
    io::ImportedFeeder imported;
    bool tookStudysKv = false;
    bool isTimeSeries = false;

    void read()
    {
        if (!tables) {
            tables = std::make_shared<const std::vector<io::Table>>(
                source.path.isEmpty() ? io::readFeederTablesOfText(source.text, options)
                                      : io::readFeederTables(source.path, options));
        }
        blocks = io::findBlocks(*tables, options.columns);
        try {
            imported = readOnce();
        } catch (const io::ImportQuestion& question) {
            using Needs = io::ImportQuestion::Needs;
            isTimeSeries =
                question.needs == Needs::Columns && options.columns.empty() && !source.path.isEmpty() && hasDates();
            options.kv = present ? io::usualKv(present->base.feeder) : std::nullopt;
            tookStudysKv = question.needs == Needs::Kv && options.kv;
            if (!tookStudysKv) {
                throw;
            }
            imported = readOnce();
        }
    }

    [[nodiscard]] io::ImportedFeeder readOnce() const
    {
        return source.path.isEmpty() ? io::readFeederText(source.text, options) : io::readFeeder(source.path, options);
    }

    [[nodiscard]] bool hasDates() const
    {
        try {
            const io::SeriesFile file(source.path);
            return file.series(file.columns().value(0)).start.isValid();
        } catch (const InputError&) {
            return false;
        }
    }
};

class FeederDialog : public ImportDialog {
public:
    /// What `exec` returns for a file of profiles, where `handsOverSeries` is set.
    static constexpr int timeSeries = 2;

    /// With `present`, the feeder is to replace that study's own.
    FeederDialog(const QString& title, ImportSource source, std::shared_ptr<const Study> present, QWidget* parent)
        : ImportDialog(title, feederFilter(), std::move(source), parent), m_present(std::move(present)),
          m_kv(addField(Text::tr("Nominal &voltage (kV)"), "kv", Text::tr("As in the file"))),
          m_baseMva(addField(Text::tr("&Base power (MVA)"), "baseMva", Text::tr("For per-unit columns"))),
          m_sourceBus(addField(Text::tr("&Source bus"), "sourceBus", Text::tr("Automatic"))),
          m_mark(addDecimalMarkChoice()),
          m_more(new QPushButton(Text::tr("&Add a table of buses, loads or ties…"), this)),
          m_diagram(new DiagramPreview(m_present ? m_present->base.limits : io::newStudy({}).base.limits, this)),
          m_busNames(new QStringListModel(this))
    {
        m_sourceBus->setCompleter(new QCompleter(m_busNames, this));
        m_sourceBus->completer()->setCaseSensitivity(Qt::CaseInsensitive);
        connect(m_sourceBus->completer(), qOverload<const QString&>(&QCompleter::activated), this,
                &ImportDialog::refresh, Qt::QueuedConnection);
        m_more->setAutoDefault(false);
        choices().addRow(m_more);
        preview().addTab(m_diagram, Text::tr("Diagram"));
        connect(m_more, &QPushButton::clicked, this, [this] {
            if (const QString path = askOpenPath(this, Text::tr("Add a table"), tableFilter()); !path.isEmpty()) {
                m_moreFiles += path;
                refresh();
            }
        });
        showChoices();
        refresh();
    }

    [[nodiscard]] const FeederReader& found() const { return *m_found; }

    bool handsOverSeries = false;

private:
    Reading prepare(bool afresh) override
    {
        if (afresh) {
            m_moreFiles.clear();
            m_columns.clear();
            m_sourceBus->clear();
            m_kv->clear();
            m_kv->setPlaceholderText(Text::tr("As in the file"));
            m_askedKv = m_askedBase = false;
            m_found = std::make_shared<FeederReader>();
            qDeleteAll(std::exchange(m_choosers, {}));
        }
        const auto reader = std::make_shared<FeederReader>(
            FeederReader{source(),
                         {numberIn(*m_kv), numberIn(*m_baseMva), m_moreFiles, m_sourceBus->text().trimmed(), m_columns,
                          chosenMark(*m_mark)},
                         m_present,
                         m_found->options.moreFiles == m_moreFiles ? m_found->tables : nullptr});
        return {[reader] {
                    reader->read();
                    return summaryOf(*reader);
                },
                [this, reader](const io::ImportQuestion* question) { showFound(reader, question); }};
    }

    void showFound(const std::shared_ptr<const FeederReader>& reader, const io::ImportQuestion* question)
    {
        using Needs = io::ImportQuestion::Needs;
        if (reader->tables != m_found->tables) {
            qDeleteAll(std::exchange(m_choosers, {}));
        }
        m_found = reader;
        const bool needsKv = question != nullptr && question->needs == Needs::Kv;
        const bool needsBase = question != nullptr && question->needs == Needs::BaseMva;
        m_askedKv = m_askedKv || needsKv || reader->tookStudysKv;
        m_askedBase = m_askedBase || needsBase;
        showChoices();
        showTables();
        showFeeder();
        if (reader->tookStudysKv) {
            m_kv->setPlaceholderText(Text::tr("%1, as in the study").arg(formatValue(*reader->options.kv)));
        } else if (needsKv) {
            m_kv->setPlaceholderText(Text::tr("Line to line, such as %1").arg(formatValue(12.66)));
            m_kv->setFocus();
        }
        if (needsBase) {
            m_baseMva->setPlaceholderText(Text::tr("Such as 10 or 100"));
            m_baseMva->setFocus();
        }
        if (question != nullptr) {
            preview().setCurrentIndex(std::max(preview().currentIndex(), 1));
        }
        if (reader->isTimeSeries && handsOverSeries) {
            done(timeSeries);
        } else if (reader->isTimeSeries) {
            refuse(Text::tr("%1 is a time series. Import the feeder first, and then this file under Profiles.")
                       .arg(source().name()),
                   true);
        }
    }

    /// Only what can change this import is offered.
    void showChoices()
    {
        const bool tables = m_found->tables && !m_found->tables->empty();
        choices().setRowVisible(m_kv, tables || m_askedKv);
        choices().setRowVisible(m_baseMva, m_askedBase);
        for (QWidget* widget : std::initializer_list<QWidget*>{m_sourceBus, m_mark, m_more}) {
            choices().setRowVisible(widget, tables);
        }
    }

    void showTables()
    {
        constexpr int mostTabs = 12;
        const std::vector<io::Block>& blocks = m_found->blocks;
        for (int i = 0; i < std::min(count(blocks), mostTabs); ++i) {
            if (i == m_choosers.size()) {
                m_choosers += new ColumnChooser(
                    blocks[i], [this](const io::ColumnChoice& choice) { choose(choice); }, this);
                // The file's name heads the dialog already.
                const QString part = QString(blocks[i].name).remove(source().name() + ", ");
                preview().addTab(m_choosers[i],
                                 plainMenuText(part == blocks[i].name ? part : part.left(1).toUpper() + part.mid(1)));
            }
            m_choosers[i]->showMeanings(blocks[i]);
        }
    }

    void showFeeder()
    {
        const Feeder& feeder = m_found->imported.feeder;
        m_diagram->setFeeder(feeder);
        QStringList names;
        for (const Bus& bus : feeder.buses) {
            names += bus.name;
        }
        // Half a name fails the reading, just when the list is needed.
        if (!names.isEmpty() && names != m_busNames->stringList()) {
            m_busNames->setStringList(names);
        }
    }

    void choose(const io::ColumnChoice& choice)
    {
        const io::Role role = io::meaningOf(choice.meaning).role;
        for (io::ColumnChoice& earlier : m_columns) {
            if (earlier.table == choice.table && io::meaningOf(earlier.meaning).role == role) {
                earlier.meaning.clear();
            }
        }
        m_columns.push_back(choice);
        refresh();
    }

    /// A first power flow shows a wrong unit sooner than any list of values.
    static Summary summaryOf(const FeederReader& reader)
    {
        const io::ImportedFeeder& imported = reader.imported;
        Summary out{imported.headline(), {}, imported.assumed, imported.leftOut, {}};
        const Feeder& feeder = imported.feeder;
        const std::vector<Problem> problems = checkFeeder(feeder);
        if (const auto error = std::ranges::find(problems, Severity::Error, &Problem::severity);
            error != problems.end()) {
            out.warning = Text::tr("%1 This can be mended after the import.").arg(error->message);
        } else if (const powerflow::Flow flow = powerflow::solveFlow(feeder); !flow.converged) {
            out.warning = Text::tr("The power flow has no solution at this load. Check the voltage and the units.");
        } else {
            out.findings += Text::tr("At this load the loss is %1, and the lowest voltage is %2 at bus %3.")
                                .arg(formatQuantity(flow.lossKw, "kW"), formatVoltage(flow.minVoltagePu),
                                     feeder.buses[flow.minVoltageBus].name);
        }
        if (reader.present) {
            out.findings += Text::tr("It takes the place of the study's buses and lines. The catalog, profiles, "
                                     "budgets, settings and variants stay.");
            Study trial = *reader.present;
            out.findings += io::swapFeeder(trial, imported);
        }
        return out;
    }

    std::shared_ptr<const Study> m_present;
    QLineEdit* m_kv;
    QLineEdit* m_baseMva;
    QLineEdit* m_sourceBus;
    QComboBox* m_mark;
    QPushButton* m_more;
    DiagramPreview* m_diagram;
    QStringListModel* m_busNames;
    QList<ColumnChooser*> m_choosers;
    QStringList m_moreFiles;
    std::vector<io::ColumnChoice> m_columns;
    std::shared_ptr<const FeederReader> m_found = std::make_shared<FeederReader>();
    bool m_askedKv = false;
    bool m_askedBase = false;
};

std::optional<Study> studyFrom(const ImportSource& source, QWidget* parent, Document* open)
{
    FeederDialog dialog(Text::tr("Import a feeder"), source, nullptr, parent);
    dialog.handsOverSeries = open != nullptr;
    const int answer = dialog.exec();
    if (open != nullptr && answer == FeederDialog::timeSeries) {
        importProfiles(*open, parent, dialog.found().source.path);
    }
    if (answer != QDialog::Accepted) {
        return std::nullopt;
    }
    Study study = io::newStudy(dialog.found().imported.feeder);
    study.title = dialog.found().imported.title;
    io::describeImport(study, dialog.found().source.name(), dialog.found().imported);
    return study;
}

} // namespace

std::optional<Study> importFeeder(QWidget* parent, const QString& path, Document* open)
{
    const QString chosen = path.isEmpty() ? askOpenPath(parent, Text::tr("Import a feeder"), feederFilter()) : path;
    return chosen.isEmpty() ? std::nullopt : studyFrom({chosen, {}}, parent, open);
}

std::optional<Study> importFeederFromClipboard(QWidget* parent)
{
    return studyFrom({{}, QApplication::clipboard()->text()}, parent, nullptr);
}

void replaceFeeder(Document& document, QWidget* parent)
{
    const QString title = Text::tr("Replace the feeder");
    const QString path = askOpenPath(parent, title, feederFilter());
    if (path.isEmpty()) {
        return;
    }
    FeederDialog dialog(title, {path, {}}, std::make_shared<const Study>(document.study()), parent);
    if (dialog.exec() != QDialog::Accepted) {
        return;
    }
    const auto refusal = document.editStudy(title, [&](Study& study) {
        io::swapFeeder(study, dialog.found().imported);
        io::describeImport(study, dialog.found().source.name(), dialog.found().imported);
        // The results stay, out of date, so that Undo brings them back.
        for (int variant = 0; variant < count(study.variants); ++variant) {
            study.variants[variant].result = document.study().variants[variant].result;
        }
    });
    if (refusal) {
        showFailure(parent, title, *refusal);
    } else {
        emit document.notice(dialog.found().imported.headline());
    }
}

} // namespace feederplan::ui
