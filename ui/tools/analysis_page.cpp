#include "ui/tools/analysis_page.h"

#include "core/study/text.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QHideEvent>
#include <QLabel>
#include <QProgressBar>
#include <QScopedValueRollback>
#include <QSpinBox>
#include <QSplitter>
#include <QTimer>
#include <QToolButton>

namespace feederplan::ui {

analysis::Control controlOf(const JobControl& job)
{
    return {job.stop, [progress = job.progress](double fraction) { progress(fraction, {}); }};
}

AnalysisPage::AnalysisPage(Document& document, DiagramHooks& hooks, const QString& name, const QString& helpPage)
    : m_document(document), m_job(new Job(this)), m_table(new TableView(this)), m_chart(new ChartView(this)),
      m_stop(textButton("stop", Text::tr("Stop"), this)), m_hooks(hooks), m_splitter(new QSplitter(this)),
      m_controls(new QHBoxLayout), m_summary(plainLabel({}, this)), m_progress(new QProgressBar(this)),
      m_delay(new QTimer(this))
{
    setObjectName(name);
    setProperty("helpPage", helpPage);
    m_table->setObjectName("table");
    m_table->setWordWrap(true);
    m_summary->setObjectName("summary");
    m_summary->setWordWrap(true);
    m_summary->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_summary->setAlignment(Qt::AlignLeft | Qt::AlignTop);
    m_progress->setTextVisible(false);
    m_progress->setMaximumSize(120, 10);
    m_progress->hide();
    m_stop->setObjectName("stop");
    m_stop->hide();
    m_splitter->addWidget(m_table);
    m_splitter->addWidget(m_chart);
    m_splitter->setChildrenCollapsible(false);
    m_splitter->hide();

    auto* top = new QHBoxLayout;
    top->addLayout(m_controls);
    top->addStretch();
    top->addWidget(m_progress);
    top->addWidget(m_stop);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(8, 4, 4, 2);
    column->setSpacing(4);
    column->addLayout(top);
    column->addWidget(m_summary);
    column->addWidget(m_splitter, 1);
    column->addStretch(0);
    m_controls->setSpacing(6);

    m_delay->setSingleShot(true);
    m_delay->setInterval(120);
    connect(m_splitter, &QSplitter::splitterMoved, this, [this] { m_dividerMoved = true; });
    connect(m_delay, &QTimer::timeout, this, &AnalysisPage::start);
    connect(m_job, &Job::runningChanged, this, [this](bool running) {
        m_progress->setRange(0, 0);
        m_progress->setVisible(running);
    });
    connect(m_job, &Job::progressed, this, [this](double fraction) {
        m_progress->setRange(0, 1000);
        m_progress->setValue(static_cast<int>(1000 * fraction));
    });
    connect(m_job, &Job::failed, this, &AnalysisPage::showMessage);
    connect(&document, &Document::inputsChanged, this, &AnalysisPage::followDocument);
    connect(&document, &Document::resultChanged, this, &AnalysisPage::followDocument);
    connect(&document, &Document::stageChanged, this, &AnalysisPage::showOverlay);
    connect(&hooks, &DiagramHooks::overlayChanged, this, [this] {
        if (!m_changingOverlay) {
            // An edit also clears the overlay, and then it comes back with the new figures.
            m_wantsOverlay = m_wantsOverlay && (!m_ownsOverlay || isStale());
            m_ownsOverlay = false;
        }
    });
}

void AnalysisPage::addControl(const QString& label, QWidget* control)
{
    if (!label.isEmpty()) {
        QLabel* text = plainLabel(label, this);
        text->setToolTip(control->toolTip());
        control->setAccessibleName(label);
        m_controls->addWidget(text);
    }
    if (qobject_cast<QComboBox*>(control) != nullptr) {
        control->setMinimumWidth(14 * fontMetrics().averageCharWidth()); // Lets a narrow window squeeze it.
    }
    m_controls->addWidget(control);
}

void AnalysisPage::addYearControl()
{
    m_year = new QSpinBox(this);
    m_year->setObjectName("year");
    m_year->setAccessibleName(Text::tr("Year"));
    m_year->setRange(1, 1);
    m_year->setKeyboardTracking(false);
    m_yearLabel = plainLabel(Text::tr("Year"), this);
    m_controls->addWidget(m_yearLabel);
    m_controls->addWidget(m_year);
    connect(m_year, &QSpinBox::valueChanged, this, &AnalysisPage::invalidate);
}

void AnalysisPage::addOverlayButton()
{
    QToolButton* button = textButton("diagram", Text::tr("Show on diagram"), this);
    addControl({}, button);
    connect(button, &QToolButton::clicked, this, &AnalysisPage::wantOverlay);
}

int AnalysisPage::year() const
{
    return m_year->value();
}

std::shared_ptr<const Result> AnalysisPage::currentResult() const
{
    return m_document.isOutOfDate() ? nullptr : m_document.result();
}

bool AnalysisPage::isStale() const
{
    return m_due || m_result != currentResult() || !sameProblem(*m_inputs, m_document.inputs());
}

void AnalysisPage::followDocument()
{
    if (isStale()) {
        invalidate();
    }
}

void AnalysisPage::invalidate()
{
    m_due = true;
    m_hasFinding = false;
    m_job->cancel();
    m_splitter->setEnabled(false);
    if (isVisible()) {
        m_delay->start();
    }
}

void AnalysisPage::start()
{
    if (!m_due || !isVisible()) {
        return;
    }
    m_due = false;
    m_inputs = m_document.sharedInputs();
    m_result = currentResult();
    if (m_year != nullptr) {
        const QSignalBlocker quiet(m_year);
        const int years = m_inputs->economics.years;
        const bool atEnd = m_year->value() == m_year->maximum();
        m_year->setMaximum(years);
        m_year->setValue(atEnd ? years : m_year->value());
        m_year->setVisible(years > 1);
        m_yearLabel->setVisible(years > 1);
    }
    if (m_splitter->isHidden()) {
        m_summary->setText(Text::tr("Working…"));
    }
    analyse();
}

void AnalysisPage::showEvent(QShowEvent* event)
{
    if (!event->spontaneous()) {
        start();
        wantOverlay();
    }
}

void AnalysisPage::hideEvent(QHideEvent* event)
{
    if (!event->spontaneous()) {
        m_wantsOverlay = false;
        dropOverlay();
    }
}

void AnalysisPage::resizeEvent(QResizeEvent* /*event*/)
{
    fitPanes();
}

void AnalysisPage::fitPanes()
{
    if (!m_dividerMoved) {
        const int room = rect().marginsRemoved(layout()->contentsMargins()).width() - m_splitter->handleWidth();
        const int most = room - 14 * fontMetrics().height();
        const int table = std::max(room / 2, std::min(m_table->wantedWidth(), std::min(most, 7 * room / 10)));
        m_splitter->setSizes({table, room - table});
    }
}

void AnalysisPage::showFinding(Finding finding)
{
    m_hasFinding = true;
    m_summary->setText(withUnitsKept(finding.summary));
    m_table->setTable(std::move(finding.table));
    m_chart->setChart(std::move(finding.chart));
    m_splitter->setEnabled(true);
    m_splitter->show();
    fitPanes();
    showOverlay();
}

void AnalysisPage::showMessage(const QString& text)
{
    m_hasFinding = false;
    m_summary->setText(text);
    m_splitter->hide();
    dropOverlay();
}

void AnalysisPage::wantOverlay()
{
    m_wantsOverlay = true;
    showOverlay();
}

void AnalysisPage::showOverlay()
{
    if (std::optional<Overlay> shown = m_wantsOverlay && m_hasFinding ? overlay() : std::nullopt) {
        const QScopedValueRollback changing(m_changingOverlay, true);
        m_hooks.showOverlay(std::move(*shown));
        m_ownsOverlay = true;
    }
}

void AnalysisPage::dropOverlay()
{
    if (std::exchange(m_ownsOverlay, false)) {
        const QScopedValueRollback changing(m_changingOverlay, true);
        m_hooks.clearOverlay();
    }
}

} // namespace feederplan::ui
