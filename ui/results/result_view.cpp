#include "ui/results/result_view.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSplitter>
#include <QToolButton>

namespace feederplan::ui {
namespace {

/// It wraps, and so never widens its row.
QLabel* createRemark(QWidget* parent)
{
    QLabel* remark = plainLabel({}, parent);
    remark->setObjectName(QStringLiteral("remark"));
    remark->setForegroundRole(QPalette::PlaceholderText);
    remark->setContentsMargins(6, 0, 4, 0);
    remark->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    remark->setWordWrap(true);
    return remark;
}

} // namespace

Look::Look(const Document& document)
    : Solved(*document.result(), document.flows(Stage::Before), document.flows(Stage::After)),
      period(document.periods().empty() ? 0 : periodLike(document.periods()[document.period()]))
{
}

ResultView::ResultView(Document& document, const char* name, QString title)
    : m_document(document), m_title(std::move(title)), m_panes(new QSplitter(this)), m_tools(new QWidget(this)),
      m_toolRow(new QHBoxLayout(m_tools)), m_remark(createRemark(m_tools))
{
    setObjectName(QLatin1String(name) + QLatin1String("View"));
    m_panes->setChildrenCollapsible(false);
    connect(m_panes, &QSplitter::splitterMoved, this, [this] { m_dividerMoved = true; });
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(m_panes);
    m_toolRow->setContentsMargins({});
    m_toolRow->setSpacing(4);
    m_toolRow->addWidget(m_remark, 1);
}

void ResultView::fitPanes()
{
    const auto* table = qobject_cast<TableView*>(m_panes->widget(0));
    if (table != nullptr && m_shares.size() == 2 && !m_dividerMoved) {
        const int usual = width() * m_shares[0] / (m_shares[0] + m_shares[1]);
        const int most = width() - 18 * fontMetrics().height();
        const int first = std::max(usual, std::min(table->wantedWidth(), most));
        m_panes->setSizes({first, width() - first - m_panes->handleWidth()});
    }
}

void ResultView::resizeEvent(QResizeEvent* /*event*/)
{
    fitPanes();
}

void ResultView::addPane(QWidget* pane, int share)
{
    m_panes->addWidget(pane);
    m_shares << 100 * share;
    m_panes->setSizes(m_shares);
}

TableView* ResultView::addTable(int share)
{
    auto* table = new TableView(this);
    addPane(table, share);
    return table;
}

ChartView* ResultView::addChart(int share)
{
    auto* chart = new ChartView(this);
    addPane(chart, share);
    return chart;
}

QComboBox* ResultView::addChoice(const char* name, const QString& meaning, const QStringList& items)
{
    auto* choice = new QComboBox(m_tools);
    choice->setObjectName(QLatin1String(name));
    choice->setAccessibleName(meaning);
    choice->setToolTip(meaning);
    choice->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    choice->setMaximumWidth(18 * fontMetrics().height());
    choice->addItems(items);
    connect(choice, &QComboBox::currentIndexChanged, this, &ResultView::refreshWanted);
    m_toolRow->addWidget(choice);
    return choice;
}

QToolButton* ResultView::addButton(const char* name, const char* iconName, const QString& text,
                                   const std::function<void()>& clicked)
{
    QToolButton* button = textButton(QLatin1String(iconName), text, m_tools);
    button->setObjectName(QLatin1String(name));
    connect(button, &QToolButton::clicked, this, clicked);
    m_toolRow->addWidget(button);
    return button;
}

void ResultView::setRemark(const QString& text)
{
    m_remark->setText(text);
}

void ResultView::goToPeriod(const Look& look, int period) const
{
    if (period < 0 || period >= count(look.periods)) {
        return;
    }
    const Period& wanted = look.periods[period];
    const std::vector<Period>& periods = m_document.periods();
    const auto found = std::ranges::find_if(periods, [&](const Period& own) {
        return own.year == wanted.year && own.day == wanted.day && own.step == wanted.step;
    });
    m_document.setPeriod(static_cast<int>(found - periods.begin()));
}

void ResultView::goToStep(int point) const
{
    const Look look(m_document);
    if (const std::vector<int> periods = look.stretch().periods; !periods.empty()) {
        goToPeriod(look, periods[std::clamp(point, 0, count(periods) - 1)]);
    }
}

void ResultView::goToDay(int firstPeriod) const
{
    const Look look(m_document);
    const int steps = look.inputs.profiles.days[look.periods.at(firstPeriod).day].steps();
    goToPeriod(look, firstPeriod + std::min(look.periods[look.period].step, steps - 1));
}

void ResultView::goToSite(const Device& device) const
{
    if (sitsOnLine(device.kind)) {
        m_document.selectLine(device.site);
    } else {
        m_document.selectBus(device.site);
    }
}

void ResultView::goToLimit(const Look& look, const LimitReport& report) const
{
    const LimitKind kind = report.limit;
    goToPeriod(look, report.period);
    if (kind == LimitKind::LineRating || kind == LimitKind::ReverseFlow) {
        m_document.selectLine(report.place);
    } else if (kind == LimitKind::SourceRating || kind == LimitKind::PowerFactorLagging ||
               kind == LimitKind::PowerFactorLeading) {
        const Source* source = findNamed(look.inputs.feeder.sources, report.place);
        m_document.selectBus(source != nullptr ? source->bus : report.place);
    } else if (kind != LimitKind::Budget && findNamed(look.inputs.feeder.buses, report.place) != nullptr) {
        m_document.selectBus(report.place);
    }
}

QString ResultView::selectedBus() const
{
    const QStringList& buses = m_document.selection().buses;
    return buses.size() == 1 ? buses.front() : QString();
}

void ResultView::followSelection(TableView& table, const Plan& plan) const
{
    const Selection& selection = m_document.selection();
    const auto isSelected = [&](const Device& device) {
        return (sitsOnLine(device.kind) ? selection.lines : selection.buses).contains(device.site);
    };
    // Several devices may share a site.
    const int row = table.chosenRow();
    if (row < 0 || row >= count(plan) || !isSelected(plan[row])) {
        const auto found = std::ranges::find_if(plan, isSelected);
        table.followRow(found == plan.end() ? -1 : static_cast<int>(found - plan.begin()));
    }
}

} // namespace feederplan::ui
