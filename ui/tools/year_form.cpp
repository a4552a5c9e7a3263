#include "ui/tools/year_form.h"

#include "core/study/text.h"
#include "ui/document/job.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QPushButton>

namespace feederplan::ui {

using namespace scenarios;

namespace {

enum Origin { FromStudy, Synthetic, Nothing, FromFile, AskForFile };

/// What a row stands for, apart from its widgets.
struct Choice {
    Origin origin = FromStudy;
    Measure measure = Measure::Demand;
    std::optional<io::SeriesFile> file;
    QString column;
    QString failure;
};

QComboBox* narrowBox(const QString& name, QWidget* parent)
{
    auto* box = new QComboBox(parent);
    box->setObjectName(name);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(6);
    return box;
}

void askForFile(QWidget* parent, const std::function<void(const QString& path)>& chosen)
{
    auto* dialog = new QFileDialog(parent, Text::tr("A year of data"), lastFolder(),
                                   Text::tr("Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setFileMode(QFileDialog::ExistingFile);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, chosen);
    dialog->open();
}

void addChoice(const Choice& choice, Sources& sources)
{
    if (choice.origin == Synthetic || choice.origin == Nothing) {
        (choice.origin == Synthetic ? sources.synthetic : sources.without).push_back(quantityOf(choice.measure));
    }
    if (choice.origin != FromFile) {
        return;
    }
    if (!choice.file) {
        throw InputError(choice.failure);
    }
    if (choice.column.isEmpty()) {
        throw InputError(Text::tr("%1: choose its column.").arg(measureLabel(choice.measure)));
    }
    sources.measured.push_back({choice.measure, choice.file->series(choice.column)});
}

} // namespace

class YearForm::Row : public QWidget {
public:
    /// The first of `measures` is the usual one.
    Row(const QString& name, std::vector<Measure> measures, const Profiles& study, const std::function<void()>& changed,
        QWidget* parent)
        : QWidget(parent), m_measures(std::move(measures)), m_changed(changed),
          m_origin(narrowBox(name + "Source", this)), m_column(narrowBox(name + "Column", this)),
          m_measure(narrowBox(name + "Measure", this)), m_job(new Job(this))
    {
        addOrigins(study);
        m_origin->addItem(Text::tr("From a file…"), AskForFile);
        for (const Measure measure : m_measures) {
            m_measure->addItem(measureLabel(measure));
        }
        m_measure->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        m_measure->setAccessibleName(Text::tr("What the column holds"));
        m_column->setAccessibleName(Text::tr("Column"));
        m_column->setPlaceholderText(Text::tr("Column"));
        setFocusProxy(m_origin);

        auto* grid = new QGridLayout(this);
        grid->setContentsMargins(0, 0, 0, 0);
        grid->setSpacing(3);
        grid->addWidget(m_origin, 0, 0, 1, 2);
        grid->addWidget(m_column, 1, 0, 1, m_measures.size() > 1 ? 1 : 2);
        grid->addWidget(m_measure, 1, 1);
        grid->setColumnStretch(0, 1);
        showDetails();

        connect(m_origin, &QComboBox::currentIndexChanged, this, [this] { followOrigin(); });
        connect(m_column, &QComboBox::currentIndexChanged, this, [this] {
            m_column->setToolTip(plainToolTip(m_column->currentText()));
            m_changed();
        });
        connect(m_measure, &QComboBox::currentIndexChanged, this, changed);
        connect(m_job, &Job::failed, this, [this](const QString& text) {
            m_failure = text;
            m_changed();
        });
    }

    [[nodiscard]] Choice choice() const
    {
        return {static_cast<Origin>(m_origin->currentData().toInt()), m_measures.at(m_measure->currentIndex()), m_file,
                m_column->currentText(), m_failure};
    }

    /// Lists a file that was opened for the whole year, and takes it where a heading fits, or where `wanted`.
    void suggest(const QString& path, const io::SeriesFile& file, bool wanted)
    {
        const QStringList columns = file.columns();
        const bool fits = std::ranges::any_of(
            m_measures, [&](Measure measure) { return soundsLike(measure, likelyColumn(measure, columns)); });
        if (wanted || fits || (columns.size() > 1 && choice().origin != FromFile)) {
            listFile(path, wanted || fits);
            offer(file);
        }
    }

    /// Reads a file in the background, for this row and for `afterwards`.
    void read(const QString& path, const std::function<void(const io::SeriesFile&)>& afterwards)
    {
        rememberFolderOf(path);
        m_file.reset();
        m_failure = Text::tr("Reading %1…").arg(QFileInfo(path).fileName());
        listFile(path, true);
        m_job->start([path](const JobControl&) { return io::SeriesFile(path); }, afterwards);
    }

private:
    void addOrigins(const Profiles& study)
    {
        const Quantity quantity = quantityOf(m_measures.front());
        if (quantity == &Day::reactiveLoad) {
            m_origin->addItem(Text::tr("As the demand"), FromStudy);
            return;
        }
        const bool isDemand = quantity == &Day::load;
        if (hasQuantity(study.history, quantity)) {
            m_origin->addItem(Text::tr("The study's year"), FromStudy);
        } else if (study.history.empty() && !isDemand && hasQuantity(study.days, quantity)) {
            m_origin->addItem(Text::tr("The study's mean day"), FromStudy);
        }
        if (!isDemand) {
            m_origin->addItem(Text::tr("None"), Nothing);
        }
        m_origin->addItem(Text::tr("Synthetic"), Synthetic);
    }

    void showDetails()
    {
        const bool shown = m_origin->currentData() == FromFile && m_file;
        m_column->setVisible(shown);
        m_measure->setVisible(shown && m_measures.size() > 1);
    }

    void followOrigin()
    {
        if (m_origin->currentData() != AskForFile) {
            m_chosen = m_origin->currentIndex();
            showDetails();
            m_changed();
            return;
        }
        const QSignalBlocker quiet(m_origin);
        m_origin->setCurrentIndex(m_chosen);
        askForFile(this,
                   [this](const QString& path) { read(path, [this](const io::SeriesFile& file) { offer(file); }); });
    }

    void listFile(const QString& path, bool chosen)
    {
        {
            const QSignalBlocker quiet(m_origin);
            m_origin->removeItem(m_origin->findData(FromFile));
            m_origin->insertItem(m_origin->count() - 1, QFileInfo(path).fileName(), FromFile);
            m_origin->setItemData(m_origin->count() - 2, plainToolTip(path), Qt::ToolTipRole);
            m_origin->setCurrentIndex(chosen ? m_origin->count() - 2 : m_chosen);
        }
        followOrigin();
    }

    void offer(const io::SeriesFile& file)
    {
        m_file = file;
        const QStringList columns = file.columns();
        const auto named = std::ranges::find_if(
            m_measures, [&](Measure measure) { return soundsLike(measure, likelyColumn(measure, columns)); });
        m_measure->setCurrentIndex(named == m_measures.end() ? 0 : static_cast<int>(named - m_measures.begin()));
        m_column->clear();
        m_column->addItems(columns);
        m_column->setCurrentIndex(static_cast<int>(columns.indexOf(likelyColumn(choice().measure, columns))));
        showDetails();
        m_changed();
    }

    std::vector<Measure> m_measures;
    std::function<void()> m_changed;
    QComboBox* m_origin;
    QComboBox* m_column;
    QComboBox* m_measure;
    Job* m_job;
    int m_chosen = 0; ///< Where `m_origin` goes back to while a file is asked for.
    std::optional<io::SeriesFile> m_file;
    QString m_failure; ///< Why there is no file.
};

YearForm::YearForm(const Profiles& study, const std::function<void()>& changed, QWidget* parent)
    : QGroupBox(Text::tr("A year of data"), parent)
{
    auto* form = new QFormLayout(this);
    auto* open = new QPushButton(Text::tr("Open a file of demand…"), this);
    open->setObjectName("openYear");
    open->setAutoDefault(false);
    open->setToolTip(plainToolTip(Text::tr("A table with a year of demand. Its columns of reactive demand, price, sun "
                                           "and wind are taken too, where their headings say what they are.")));
    form->addRow(open);
    connect(open, &QPushButton::clicked, this,
            [this] { askForFile(this, [this](const QString& path) { openYear(path); }); });
    const auto add = [&](const QString& name, const QString& label, const std::vector<Measure>& measures) {
        form->addRow(label, m_rows.emplace_back(new Row(name, measures, study, changed, this)));
    };
    add("demand", Text::tr("Demand"), {Measure::Demand});
    add("reactive", Text::tr("Reactive"), {Measure::ReactiveDemand});
    add("price", Text::tr("Price"), {Measure::Price});
    add("sun", Text::tr("Sun"), {Measure::Irradiance, Measure::PvOutput});
    add("wind", Text::tr("Wind"), {Measure::WindSpeed, Measure::WindOutput});
}

void YearForm::openYear(const QString& path)
{
    m_rows.front()->read(path, [this, path](const io::SeriesFile& file) {
        for (Row* row : m_rows) {
            row->suggest(path, file, row == m_rows.front());
        }
    });
}

bool YearForm::hasSyntheticDemand() const
{
    return m_rows.front()->choice().origin == Synthetic;
}

std::function<Sources()> YearForm::reader() const
{
    std::vector<Choice> choices;
    for (const Row* row : m_rows) {
        choices.push_back(row->choice());
    }
    return [choices] {
        Sources sources;
        for (const Choice& choice : choices) {
            addChoice(choice, sources);
        }
        return sources;
    };
}

} // namespace feederplan::ui
