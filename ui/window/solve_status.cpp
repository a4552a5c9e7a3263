#include "ui/window/solve_status.h"

#include "ui/document/document.h"
#include "ui/findings/proof.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"
#include "ui/window/solve_queue.h"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QTimer>

namespace feederplan::ui {
namespace {

QString costText(double cost, const std::optional<double>& gap, const QString& currency)
{
    return gap ? SolveStatus::tr("%1, with a gap of %2").arg(formatMoney(cost, currency), formatMoney(*gap, currency))
               : formatMoney(cost, currency);
}

} // namespace

SolveStatus::SolveStatus(Document& document, SolveQueue& queue, QWidget* parent)
    : QWidget(parent), m_document(document), m_queue(queue), m_text(plainLabel({}, this)),
      m_bar(new QProgressBar(this)), m_cancel(new QPushButton(tr("Cancel"), this))
{
    m_text->setObjectName(QStringLiteral("status"));
    m_text->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_bar->setRange(0, 1000);
    m_bar->setTextVisible(false);
    m_bar->setFixedSize(180, 8);
    m_cancel->setObjectName(QStringLiteral("cancelSolve"));
    m_cancel->setToolTip(tr("Stop, and keep the best plan so far"));
    m_cancel->setFixedHeight(fontMetrics().height() + 6);
    setFixedHeight(m_cancel->height());
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 0, 6, 0);
    row->addWidget(m_text, 1);
    row->addWidget(m_bar);
    row->addWidget(m_cancel);

    // The planner may be silent for a while, and a clock that stood still would look like a hang.
    auto* ticker = new QTimer(this);
    connect(ticker, &QTimer::timeout, this, &SolveStatus::refresh);
    connect(&queue, &SolveQueue::stateChanged, ticker,
            [ticker, &queue] { queue.isBusy() ? ticker->start(500) : ticker->stop(); });
    connect(m_cancel, &QPushButton::clicked, &queue, &SolveQueue::cancel);
    connect(&queue, &SolveQueue::stateChanged, this, &SolveStatus::refresh);
    connect(&queue, &SolveQueue::progressed, this, &SolveStatus::refresh);
    connect(&document, &Document::variantsChanged, this, &SolveStatus::refresh);
    refresh();
}

void SolveStatus::refresh()
{
    m_text->setText(m_queue.isBusy() ? runningText() : restingText());
    m_bar->setValue(qRound(1000 * m_queue.progress().fraction));
    m_bar->setVisible(m_queue.isBusy());
    m_cancel->setVisible(m_queue.isBusy());
    m_cancel->setEnabled(!m_queue.isStopping() || m_queue.waitingCount() > 0);
}

QString SolveStatus::runningText() const
{
    const planning::Progress& progress = m_queue.progress();
    const auto& variants = m_document.study().variants;
    const int variant = m_queue.runningVariant();
    const QString doing = m_queue.isProving() ? tr("Proving") : tr("Solving");
    QStringList parts{variants.size() > 1 && variant >= 0 ? doing + u' ' + variants[variant].name : doing,
                      m_queue.isStopping() ? tr("Stopping") : progress.stage};
    if (progress.bestCost) {
        const auto gap = progress.lowerBound ? std::optional(std::max(*progress.bestCost - *progress.lowerBound, 0.0))
                                             : std::nullopt;
        parts << tr("Best %1").arg(costText(*progress.bestCost, gap, m_document.inputs().economics.currency));
    }
    parts << tr("%1 s").arg(m_queue.elapsedMs() / 1000);
    if (m_queue.waitingCount() > 0) {
        parts << tr("%1 more in the queue").arg(m_queue.waitingCount());
    }
    return parts.join(QStringLiteral("  ·  "));
}

QString SolveStatus::restingText() const
{
    const auto& problems = m_document.problems();
    if (!problems.empty() && problems.front().severity == Severity::Error) {
        return tr("Not ready to solve: %1").arg(problems.front().message);
    }
    const auto result = m_document.result();
    if (!result) {
        return tr("Ready. Press Solve (F5) to plan.");
    }
    if (m_document.isOutOfDate()) {
        return tr("The inputs have changed, so the result is out of date. Press Solve (F5) to plan again.");
    }
    return QStringList{
        standingLabel(*result),
        tr("Total %1")
            .arg(costText(result->planned.totalCost(), gapInMoney(*result), result->inputs->economics.currency)),
        tr("%1 s").arg(formatFixed(result->seconds, 1))}
        .join(QStringLiteral("  ·  "));
}

} // namespace feederplan::ui
