#include "ui/tools/tools.h"

#include "core/scenarios/representative_days.h"
#include "core/scenarios/sampling.h"
#include "core/scenarios/staged_clusters.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/theme/banner.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"
#include "ui/tools/curve_editor.h"
#include "ui/tools/scenario_preview.h"
#include "ui/tools/select_on_click.h"
#include "ui/tools/year_form.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QTimer>

namespace feederplan::ui {

using namespace scenarios;

namespace {

enum Way { Days, Staged, Sampled };

constexpr int curvesTab = 2;

struct Settings {
    DayOptions days;
    StagedOptions staged;
    SamplingOptions sampling;
    Conversion conversion;
    double priceFactor = 1;
    int seed = 1;
};

struct Built {
    Reduction reduction;
    QStringList notes; ///< On the files that were read.
};

class ScenarioDialog : public QDialog {
public:
    ScenarioDialog(Document& document, QWidget* parent)
        : QDialog(parent), m_document(document), m_inputs(document.sharedInputs()), m_way(new QComboBox(this)),
          m_about(hintLabel({}, this)), m_preview(new ScenarioPreview(m_inputs->economics.currency, this)),
          m_message(new Banner(this)),
          m_buttons(new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, this)), m_job(new Job(this)),
          m_delay(new QTimer(this))
    {
        setObjectName("scenarioDialog");
        setProperty("helpPage", "scenarios.md");
        setWindowTitle(Text::tr("Build scenarios"));
        auto* top = new QHBoxLayout;
        top->addWidget(makeSettings());
        top->addWidget(m_preview, 1);
        m_preview->insertTab(curvesTab, makeCurves(), Text::tr("Turbine and PV curves"));
        m_toDays = m_message->addButton(Text::tr("Use representative days"), [this] { m_way->setCurrentIndex(Days); });
        m_dropStorage = m_message->addButton(Text::tr("Turn storage off"), [this] {
            m_withoutStorage = true;
            change();
        });
        m_buttons->button(QDialogButtonBox::Ok)->setText(Text::tr("Use in the study"));
        auto* bottom = new QHBoxLayout;
        bottom->addWidget(m_message, 1);
        bottom->addWidget(m_buttons);
        auto* column = new QVBoxLayout(this);
        column->addLayout(top, 1);
        column->addLayout(bottom);
        resize(1120, 640);
        new SelectOnClick(*this);

        m_delay->setSingleShot(true);
        m_delay->setInterval(150);
        connect(m_delay, &QTimer::timeout, this, [this] { build(); });
        connect(m_way, &QComboBox::currentIndexChanged, this, [this] { followWay(); });
        connect(m_job, &Job::failed, this, [this](const QString& text) { fail(text); });
        connect(m_buttons, &QDialogButtonBox::accepted, this, [this] { use(); });
        connect(m_buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        followWay();
    }

private:
    /// A box that edits `value`, shown as `scale` times it.
    template <class Number>
    void addNumber(QFormLayout& form, const QString& name, const QString& label, Number& value,
                   std::pair<double, double> range, const QString& unit, const QString& help)
    {
        const double scale = unit == '%' ? 100 : 1;
        auto* box = new QDoubleSpinBox(this);
        box->setObjectName(name);
        box->setDecimals(std::is_integral_v<Number> || unit == 'm' ? 0 : (unit.isEmpty() ? 4 : 1));
        box->setRange(range.first, range.second);
        box->setValue(value * scale);
        box->setSuffix(unit.isEmpty() ? unit : ' ' + unit);
        box->setToolTip(plainToolTip(help));
        form.addRow(label, box);
        connect(box, &QDoubleSpinBox::valueChanged, this, [this, &value, scale](double shown) {
            value = static_cast<Number>(shown / scale);
            change();
        });
    }

    QFormLayout& addGroup(QBoxLayout& column)
    {
        m_groups.push_back(new QGroupBox(Text::tr("Settings"), this));
        column.addWidget(m_groups.back());
        return *new QFormLayout(m_groups.back());
    }

    void addDaySettings(QFormLayout& form)
    {
        addNumber(form, "days", Text::tr("Days"), m_settings.days.days, {1, 365}, {},
                  Text::tr("More days follow the year more closely, and take longer to solve."));
        auto* peak = new QCheckBox(Text::tr("Keep the peak day as it is"), this);
        peak->setChecked(m_settings.days.keepPeakDay);
        form.addRow(peak);
        connect(peak, &QCheckBox::toggled, this, [this](bool keep) {
            m_settings.days.keepPeakDay = keep;
            change();
        });
    }

    void addStagedSettings(QFormLayout& form)
    {
        StagedOptions& staged = m_settings.staged;
        auto* seasons = new QComboBox(this);
        seasons->addItems({"1", "2", "3", "4", "6", "12"});
        seasons->setCurrentText(QString::number(staged.seasons));
        form.addRow(Text::tr("Seasons"), seasons);
        connect(seasons, &QComboBox::currentTextChanged, this, [this](const QString& text) {
            m_settings.staged.seasons = text.toInt();
            change();
        });
        const QString levels = Text::tr("In each block. Every combination of levels is a scenario.");
        addNumber(form, "blocks", Text::tr("Blocks in a season"), staged.blocks, {1, 12}, {},
                  Text::tr("Each season's hours fall into blocks by their demand."));
        addNumber(form, "demandLevels", Text::tr("Demand levels"), staged.demandLevels, {1, 10}, {}, levels);
        addNumber(form, "windLevels", Text::tr("Wind levels"), staged.windLevels, {1, 10}, {}, levels);
        addNumber(form, "pvLevels", Text::tr("PV levels"), staged.pvLevels, {1, 10}, {}, levels);
    }

    void addSamplingSettings(QFormLayout& form)
    {
        SamplingOptions& sampling = m_settings.sampling;
        const QString deviation = Text::tr("The standard deviation, as a share of the day's own value.");
        addNumber(form, "samples", Text::tr("Samples"), sampling.samples, {1, maxSamples}, {},
                  Text::tr("Drawn around each of the study's days."));
        addNumber(form, "keep", Text::tr("Scenarios kept"), sampling.keep, {1, 500}, {},
                  Text::tr("For each of the study's days."));
        addNumber(form, "loadDeviation", Text::tr("Load deviation"), sampling.loadDeviation, {0, 100}, "%", deviation);
        addNumber(form, "priceDeviation", Text::tr("Price deviation"), sampling.priceDeviation, {0, 100}, "%",
                  deviation);
        addNumber(form, "correlation", Text::tr("Hour-to-hour correlation"), sampling.correlation, {0, 100}, "%",
                  Text::tr("How much of a deviation is still there an hour later."));
        addNumber(form, "lineOutages", Text::tr("Line outage rate"), sampling.lineOutageRate, {0, 50}, "%",
                  Text::tr("The chance that a line is out for the day."));
        addNumber(form, "generatorOutages", Text::tr("Generator outage rate"), sampling.generatorOutageRate, {0, 50},
                  "%", Text::tr("The chance that the dispatchable generators at a bus are out for the day."));
    }

    QWidget* makeSettings()
    {
        auto* side = new QWidget(this);
        side->setFixedWidth(54 * fontMetrics().averageCharWidth());
        auto* column = new QVBoxLayout(side);
        column->setContentsMargins(0, 0, 0, 0);
        m_way->setObjectName("method");
        m_way->setAccessibleName(Text::tr("Method"));
        m_way->addItems({Text::tr("Representative days"), Text::tr("Staged K-means"),
                         Text::tr("Monte Carlo with backward reduction")});
        m_year = new YearForm(
            m_inputs->profiles, [this] { change(); }, this);
        column->addWidget(m_way);
        column->addWidget(m_about);
        column->addWidget(m_year);
        addDaySettings(addGroup(*column));
        addStagedSettings(addGroup(*column));
        addSamplingSettings(addGroup(*column));
        auto* last = new QFormLayout;
        addNumber(*last, "seed", Text::tr("Seed"), m_settings.seed, {0, 999999}, {},
                  Text::tr("The same seed gives the same scenarios."));
        column->addLayout(last);
        column->addStretch();
        return side;
    }

    QWidget* makeCurves()
    {
        Conversion& conversion = m_settings.conversion;
        auto* page = new QWidget(this);
        auto* column = new QVBoxLayout(page);
        m_turbine = new CurveEditor(
            Text::tr("Turbine curve"), {Text::tr("Wind speed at the hub"), "m/s"}, conversion.turbine,
            [this] { change(); }, this);
        m_pv = new CurveEditor(
            Text::tr("PV curve"), {Text::tr("Irradiance"), "W/m²"}, conversion.pv, [this] { change(); }, this);
        m_turbine->setObjectName("turbineCurve");
        auto* form = new QFormLayout;
        form->setFieldGrowthPolicy(QFormLayout::FieldsStayAtSizeHint);
        const QString height = Text::tr("Speeds are raised to the hub by the one-seventh power law.");
        addNumber(*form, "measuredAt", Text::tr("Wind measured at"), conversion.windMeasuredAtM, {1, 300}, "m", height);
        addNumber(*form, "hubHeight", Text::tr("Hub height"), conversion.hubHeightM, {1, 300}, "m", height);
        addNumber(*form, "peakLoad", Text::tr("Peak demand"), conversion.peakLoadFactor, {1, 1000}, "%",
                  Text::tr("The year's highest demand, as a share of the feeder's nominal load."));
        addNumber(*form, "priceFactor", Text::tr("Price factor"), m_settings.priceFactor, {0.0001, 1e6}, {},
                  Text::tr("Multiplies the prices of a file, such as by an exchange rate."));
        column->addWidget(
            hintLabel(Text::tr("These apply to files and to the synthetic year. What comes from the study "
                               "is converted already."),
                      this));
        column->addWidget(m_turbine, 1);
        column->addWidget(m_pv, 1);
        column->addLayout(form);
        return page;
    }

    void followWay()
    {
        const int way = m_way->currentIndex();
        const std::array about{
            Text::tr("A few whole days that stand for the year. Storage can run on them."),
            Text::tr("Levels of demand, wind and sun in blocks of each season. They have no order in time, so they do "
                     "not suit storage."),
            Text::tr("Random loads, prices and outages around the study's own days, cut down to a few that stand for "
                     "them all.")};
        m_about->setText(about.at(way));
        for (int group = 0; group < count(m_groups); ++group) {
            m_groups[group]->setVisible(group == way);
        }
        m_year->setVisible(way != Sampled);
        m_preview->setTabVisible(curvesTab, way != Sampled);
        m_withoutStorage = m_withoutStorage && way == Staged;
        change();
    }

    void say(const QString& text, Banner::Tone tone = Banner::Tone::Info)
    {
        m_message->setMessage(text, tone);
        m_toDays->hide();
        m_dropStorage->hide();
    }

    void fail(const QString& text)
    {
        say(text, Banner::Tone::Error);
        m_preview->showNothing(text);
    }

    void change()
    {
        m_job->cancel();
        m_reduction.reset();
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(false);
        say(Text::tr("Working…"));
        m_delay->start();
    }

    void build()
    {
        const int way = m_way->currentIndex();
        Settings settings = m_settings;
        settings.days.seed = settings.staged.seed = settings.sampling.seed = settings.seed;
        try {
            if (way != Sampled) {
                settings.conversion.turbine = m_turbine->curve();
                settings.conversion.pv = m_pv->curve();
            }
        } catch (const InputError& error) {
            fail(error.message());
            return;
        }
        m_job->start(
            [inputs = m_inputs, way, settings, read = m_year->reader()](const JobControl& job) -> Built {
                if (way == Sampled) {
                    return {sampleScenarios(*inputs, settings.sampling, job.stop), {}};
                }
                Sources sources = read();
                sources.priceFactor = settings.priceFactor;
                const Gathered gathered = gather(sources);
                const Year year = completedYear(gathered.records, settings.conversion, inputs->profiles);
                return {way == Days ? representativeDays(year, settings.days) : stagedScenarios(year, settings.staged),
                        gathered.notes};
            },
            [this](Built built) {
                m_reduction = std::move(built.reduction);
                m_preview->showReduction(*m_reduction, built.notes);
                present();
            });
    }

    void present()
    {
        const std::vector<Day>& days = m_reduction->profiles.days;
        const StorageUse storage = storageUse(*m_inputs);
        if (!m_reduction->profiles.chronological && storage != StorageUse::None && !m_withoutStorage) {
            say(Text::tr("The study has storage, which cannot run on scenarios with no order in time."),
                Banner::Tone::Warning);
            m_toDays->show();
            m_dropStorage->setVisible(storage == StorageUse::Offered);
            return;
        }
        const bool synthetic = m_way->currentIndex() != Sampled && m_year->hasSyntheticDemand();
        int periods = 0;
        for (const Day& day : days) {
            periods += day.steps();
        }
        say((m_way->currentIndex() == Days
                 ? Text::tr("%1 days, with %2 periods in all, stand for %3 hours. They will replace the study's days.")
                 : Text::tr(
                       "%1 scenarios, with %2 periods in all, stand for %3 hours. They will replace the study's days."))
                    .arg(formatFixed(count(days)), formatFixed(periods),
                         formatFixed(m_reduction->profiles.hoursPerYear)) +
                (m_withoutStorage ? Text::tr(" Storage will be turned off.") : QString()) +
                (synthetic ? Text::tr(" The demand is synthetic: open a file to use your own.") : QString()),
            synthetic ? Banner::Tone::Warning : Banner::Tone::Info);
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(true);
    }

    void use()
    {
        m_document.edit(Text::tr("Build scenarios"), [&](Inputs& inputs) {
            inputs.profiles = m_reduction.value().profiles;
            if (m_withoutStorage) {
                turnStorageOff(inputs.catalog);
            }
        });
        accept();
    }

    Document& m_document;
    std::shared_ptr<const Inputs> m_inputs;
    Settings m_settings;
    std::optional<Reduction> m_reduction;
    bool m_withoutStorage = false;

    QComboBox* m_way;
    QLabel* m_about;
    YearForm* m_year = nullptr;
    std::vector<QGroupBox*> m_groups; ///< By `Way`.
    ScenarioPreview* m_preview;
    CurveEditor* m_turbine = nullptr;
    CurveEditor* m_pv = nullptr;
    Banner* m_message;
    QPushButton* m_toDays = nullptr;
    QPushButton* m_dropStorage = nullptr;
    QDialogButtonBox* m_buttons;
    Job* m_job;
    QTimer* m_delay;
};

} // namespace

void showScenarioDialog(Document& document, QWidget* parent)
{
    auto* dialog = new ScenarioDialog(document, parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

} // namespace feederplan::ui
