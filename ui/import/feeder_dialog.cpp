#include "core/io/defaults.h"
#include "core/study/named.h"
#include "ui/diagram/print.h"
#include "ui/document/document.h"
#include "ui/import/column_chooser.h"
#include "ui/import/import.h"
#include "ui/import/import_dialog.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/format.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QPainter>
#include <QPushButton>
#include <QTabWidget>

namespace feederplan::ui {

namespace {

QString feederFilter()
{
    return Text::tr("Feeders (*.m *.json *.dss *.DSS *.csv *.tsv *.txt *.xlsx *.xlsm)");
}

/// The feeder as the report would draw it.
class DiagramPreview : public QWidget {
public:
    using QWidget::QWidget;

    void setFeeder(Feeder feeder)
    {
        m_inputs.feeder = std::move(feeder);
        m_picture = {};
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        constexpr int mostBuses = 5000;
        QPainter painter(this);
        const int buses = count(m_inputs.feeder.buses);
        if (buses == 0 || buses > mostBuses) {
            painter.setPen(palette().color(QPalette::PlaceholderText));
            painter.drawText(rect(), Qt::AlignCenter,
                             buses == 0 ? Text::tr("The diagram appears once the feeder is read.")
                                        : Text::tr("Too many buses for a preview."));
            return;
        }
        if (m_picture.size() != size() * devicePixelRatioF()) {
            m_picture = QPixmap(size() * devicePixelRatioF());
            m_picture.setDevicePixelRatio(devicePixelRatioF());
            m_picture.fill(Qt::white);
            QPainter onPicture(&m_picture);
            onPicture.setRenderHint(QPainter::Antialiasing);
            printDiagram(onPicture, QRectF(rect()).adjusted(12, 12, -12, -12), {.inputs = &m_inputs});
        }
        painter.drawPixmap(0, 0, m_picture);
    }

private:
    Inputs m_inputs;
    QPixmap m_picture;
};

class FeederDialog : public ImportDialog {
public:
    /// With `present`, the feeder is to replace that study's own.
    FeederDialog(const QString& title, ImportSource source, const Study* present, QWidget* parent)
        : ImportDialog(title, feederFilter(), std::move(source), parent), m_present(present),
          m_kv(addField(Text::tr("Nominal &voltage (kV)"), "kv", Text::tr("As in the file"))),
          m_baseMva(addField(Text::tr("&Base power (MVA)"), "baseMva", Text::tr("For per-unit columns"))),
          m_sourceBus(addField(Text::tr("&Source bus"), "sourceBus", Text::tr("Automatic"))),
          m_mark(addDecimalMarkChoice()),
          m_more(new QPushButton(Text::tr("&Add a table of buses, loads or ties…"), this)),
          m_diagram(new DiagramPreview(this))
    {
        m_more->setAutoDefault(false);
        choices().addRow(m_more);
        preview().addTab(m_diagram, Text::tr("Diagram"));
        connect(m_more, &QPushButton::clicked, this, [this] {
            const QString path =
                askOpenPath(this, Text::tr("Add a table"), Text::tr("Tables (*.csv *.tsv *.txt *.xlsx)"));
            if (!path.isEmpty()) {
                m_moreFiles += path;
                m_tablesRead = false;
                refresh();
            }
        });
        refresh();
    }

    io::ImportedFeeder imported;

private:
    Summary read(bool afresh) override
    {
        if (afresh) {
            m_moreFiles.clear();
            m_columns.clear();
            m_sourceBus->clear();
            m_kv->clear();
            m_kv->setPlaceholderText(Text::tr("As in the file"));
            m_tablesRead = m_askedKv = m_askedBase = false;
        }
        m_diagram->setFeeder({});
        io::ImportOptions options{numberIn(*m_kv), numberIn(*m_baseMva), m_moreFiles, m_sourceBus->text().trimmed(),
                                  m_columns,       chosenMark(*m_mark)};
        showChoices();
        showTables(options);
        try {
            imported = readWith(options);
        } catch (const io::ImportQuestion& question) {
            using Needs = io::ImportQuestion::Needs;
            m_askedKv = m_askedKv || question.needs == Needs::Kv;
            m_askedBase = m_askedBase || question.needs == Needs::BaseMva;
            showChoices();
            if (question.needs == Needs::Kv || question.needs == Needs::BaseMva) {
                QLineEdit* field = question.needs == Needs::Kv ? m_kv : m_baseMva;
                field->setPlaceholderText(question.needs == Needs::Kv
                                              ? Text::tr("Line to line, such as %1").arg(formatValue(12.66))
                                              : Text::tr("Such as 10 or 100"));
                field->setFocus();
            }
            preview().setCurrentIndex(std::max(preview().currentIndex(), 1));
            throw;
        }
        m_diagram->setFeeder(imported.feeder);
        return summary();
    }

    io::ImportedFeeder readWith(io::ImportOptions& options)
    {
        const auto readOnce = [&] {
            return source().path.isEmpty() ? io::readFeederText(source().text, options)
                                           : io::readFeeder(source().path, options);
        };
        try {
            return readOnce();
        } catch (const io::ImportQuestion& question) {
            options.kv = m_present != nullptr ? io::usualKv(m_present->base.feeder) : std::nullopt;
            if (question.needs != io::ImportQuestion::Needs::Kv || !options.kv) {
                throw;
            }
            m_askedKv = true;
            m_kv->setPlaceholderText(Text::tr("%1, as in the study").arg(formatValue(*options.kv)));
            showChoices();
            return readOnce();
        }
    }

    /// Only what can change this import is offered.
    void showChoices()
    {
        const bool tables = !m_tables.empty();
        choices().setRowVisible(m_kv, tables || m_askedKv);
        choices().setRowVisible(m_baseMva, m_askedBase);
        for (QWidget* widget : std::initializer_list<QWidget*>{m_sourceBus, m_mark, m_more}) {
            choices().setRowVisible(widget, tables);
        }
    }

    void showTables(const io::ImportOptions& options)
    {
        constexpr int mostTabs = 12;
        if (!m_tablesRead) {
            m_tables.clear();
            qDeleteAll(m_choosers);
            m_choosers.clear();
            m_tables = source().path.isEmpty() ? io::readFeederTablesOfText(source().text, options)
                                               : io::readFeederTables(source().path, options);
            m_tablesRead = true;
            showChoices();
        }
        const std::vector<io::Block> blocks = io::findBlocks(m_tables, m_columns);
        for (int i = 0; i < std::min(count(blocks), mostTabs); ++i) {
            if (i == m_choosers.size()) {
                m_choosers += new ColumnChooser(
                    blocks[i], [this](const io::ColumnChoice& choice) { choose(choice); }, this);
                preview().addTab(m_choosers[i], plainMenuText(blocks[i].name));
            }
            m_choosers[i]->showMeanings(blocks[i]);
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
    [[nodiscard]] Summary summary() const
    {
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
        if (m_present != nullptr) {
            Study trial = *m_present;
            out.findings += io::swapFeeder(trial, imported);
        }
        return out;
    }

    const Study* m_present;
    QLineEdit* m_kv;
    QLineEdit* m_baseMva;
    QLineEdit* m_sourceBus;
    QComboBox* m_mark;
    QPushButton* m_more;
    DiagramPreview* m_diagram;
    QList<ColumnChooser*> m_choosers;
    std::vector<io::Table> m_tables;
    QStringList m_moreFiles;
    std::vector<io::ColumnChoice> m_columns;
    bool m_tablesRead = false;
    bool m_askedKv = false;
    bool m_askedBase = false;
};

std::optional<Study> studyFrom(const ImportSource& source, QWidget* parent)
{
    FeederDialog dialog(Text::tr("Import a feeder"), source, nullptr, parent);
    if (dialog.exec() != QDialog::Accepted) {
        return std::nullopt;
    }
    Study study = io::newStudy(dialog.imported.feeder);
    study.title = dialog.imported.title;
    study.description = (dialog.imported.summary() + "\n\n" + study.description).trimmed();
    return study;
}

} // namespace

std::optional<Study> importFeeder(QWidget* parent, const QString& path)
{
    const QString chosen = path.isEmpty() ? askOpenPath(parent, Text::tr("Import a feeder"), feederFilter()) : path;
    return chosen.isEmpty() ? std::nullopt : studyFrom({chosen, {}}, parent);
}

std::optional<Study> importFeederFromClipboard(QWidget* parent)
{
    return studyFrom({{}, QApplication::clipboard()->text()}, parent);
}

void replaceFeeder(Document& document, QWidget* parent)
{
    const QString title = Text::tr("Import another feeder");
    const QString path = askOpenPath(parent, title, feederFilter());
    if (path.isEmpty()) {
        return;
    }
    const Study present = document.study();
    FeederDialog dialog(title, {path, {}}, &present, parent);
    if (dialog.exec() != QDialog::Accepted) {
        return;
    }
    if (const auto refusal = document.editStudy(title, [&](Study& study) { io::swapFeeder(study, dialog.imported); })) {
        showFailure(parent, title, *refusal);
    } else {
        emit document.notice(dialog.imported.headline());
    }
}

} // namespace feederplan::ui
