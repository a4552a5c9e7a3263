#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/findings/costs.h"
#include "ui/findings/investments.h"
#include "ui/findings/network.h"
#include "ui/findings/summary.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/figure_cards.h"
#include "ui/plots/table_view.h"
#include "ui/results/reading_pane.h"
#include "ui/results/result_view.h"
#include "ui/theme/theme.h"

#include <QBoxLayout>
#include <QToolButton>

namespace feederplan::ui {
namespace {

class SummaryView : public ResultView {
public:
    explicit SummaryView(Document& document) : ResultView(document, "summary", Text::tr("Summary"))
    {
        auto* both = new QWidget(this);
        auto* row = new QHBoxLayout;
        row->setContentsMargins(2, 0, 8, 0);
        auto* column = new QVBoxLayout;
        column->setContentsMargins(0, 8, 0, 8);
        column->addWidget(m_cards);
        row->addWidget(m_text, 43);
        row->addLayout(column, 57);
        m_text->setAccessibleName(title());
        m_cards->setAccessibleName(Text::tr("Headline figures"));
        m_cards->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        auto* charts = new QHBoxLayout(m_charts);
        charts->addWidget(m_costs, 43);
        charts->addWidget(m_voltage, 57);
        auto* page = new QVBoxLayout(both);
        page->setContentsMargins({});
        page->addLayout(row, 2);
        page->addWidget(m_charts, 3);
        m_charts->hide();
        addPane(both, 100);
    }

    [[nodiscard]] bool offersProof() const override { return true; }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to find which devices to buy, where and when, and what they save.");
    }

    void refresh() override
    {
        const Look look(document());
        m_cards->setFigures(headlineFigures(look));
        m_charts->setVisible(isTall());
        if (isTall()) {
            m_costs->setChart(costChangeChart(look));
            m_voltage->setChart(voltageProfile(look, Ruler(look.inputs.feeder), look.hardestPeriod()));
        }
        m_text->setWriter([title = headline(look), warnings = summaryWarnings(look), sentences = summarySentences(look),
                           notes = look.result.notes](const Colours& colours) {
            QString html = htmlParagraph(title, colours.text, QStringLiteral("font-size:large; font-weight:600"));
            for (const auto& [texts, colour] : {std::pair(warnings, colours.bad), std::pair(sentences, colours.text),
                                                std::pair(notes, colours.muted)}) {
                for (const QString& text : texts) {
                    html += htmlParagraph(text, colour);
                }
            }
            return html;
        });
    }

protected:
    void resizeEvent(QResizeEvent* /*event*/) override
    {
        if (isTall() == m_charts->isHidden()) {
            emit refreshWanted();
        }
    }

private:
    [[nodiscard]] bool isTall() const { return height() > 38 * fontMetrics().height(); }

    ReadingPane* m_text = new ReadingPane(this);
    FigureCards* m_cards = new FigureCards(this);
    QWidget* m_charts = new QWidget(this);
    ChartView* m_costs = new ChartView(m_charts);
    ChartView* m_voltage = new ChartView(m_charts);
};

/// A view whose table has a row for each device of the plan.
class DeviceView : public ResultView {
protected:
    DeviceView(Document& document, const char* name, const QString& title, int share)
        : ResultView(document, name, title), m_table(addTable(share))
    {
        connect(m_table, &TableView::rowChosen, this, [this] {
            if (const auto device = chosen()) {
                goToSite(*device);
            }
            emit refreshWanted();
        });
    }

    [[nodiscard]] std::optional<Device> chosen() const
    {
        const Plan& plan = document().result()->planned.plan;
        const int row = m_table->chosenRow();
        return row >= 0 && row < count(plan) ? std::optional(plan[row]) : std::nullopt;
    }

    TableView* const m_table;
};

class PlanView : public DeviceView {
public:
    explicit PlanView(Document& document) : DeviceView(document, "plan", Text::tr("Devices"), 62)
    {
        m_table->setEmptyText(Text::tr("The plan buys nothing. Lower a price in the catalog, raise a budget, or pin a "
                                       "device to see what it would cost."));
        m_pin->setToolTip(Text::tr("A pinned device is part of every plan, exactly so."));
        m_forbid->setToolTip(Text::tr("Keeps this type away from this site in the next solve."));
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve, and the devices to buy are listed here with their sites, sizes and prices.");
    }

    void refresh() override
    {
        const Look look(document());
        m_table->setTable(planTable(look));
        m_chart->setChart(investmentChart(look));
        followSelection(*m_table, look.result.planned.plan);
        const auto device = chosen();
        const std::vector<Ban>& bans = document().inputs().forbidden;
        m_pin->setEnabled(device.has_value());
        m_pin->setText(device && isPinned(*device) ? Text::tr("Unpin") : Text::tr("Pin"));
        m_forbid->setEnabled(device && std::ranges::count(bans, Ban{device->type, device->site}) == 0);
    }

private:
    [[nodiscard]] bool isPinned(const Device& device) const
    {
        return std::ranges::count(document().inputs().pinned, device) > 0;
    }

    ChartView* m_chart = addChart(38);
    QToolButton* m_pin = addButton("pinDevice", "pin", Text::tr("Pin"), [this] {
        if (const auto device = chosen()) {
            isPinned(*device) ? document().unpin(*device) : document().pin(*device);
        }
    });
    QToolButton* m_forbid = addButton("forbidDevice", "forbid", Text::tr("Forbid here"), [this] {
        if (const auto device = chosen()) {
            document().forbid(device->type, device->site);
        }
    });
};

class AlternativesView : public ResultView {
public:
    explicit AlternativesView(Document& document) : ResultView(document, "alternatives", Text::tr("Alternatives"))
    {
        m_table->setWordWrap(true);
        connect(m_table, &TableView::rowChosen, this, &ResultView::refreshWanted);
    }

    [[nodiscard]] QString promise() const override { return Text::tr("Press Solve to rank the next best plans."); }

    void refresh() override
    {
        const Look look(document());
        m_table->setEmptyText(
            look.inputs.solver.alternatives == 0
                ? Text::tr("Set Alternatives above 0 on the Solver page and solve again, to rank the next best plans.")
                : Text::tr("No other plan within the limits was found."));
        m_table->setTable(alternativesTable(look));
        m_show->setEnabled(chosen() != nullptr && !document().isOutOfDate());
        m_promote->setEnabled(chosen() != nullptr);
    }

private:
    [[nodiscard]] const Plan* chosen() const
    {
        const auto& alternatives = document().result()->alternatives;
        const int index = m_table->chosenRow() - 1;
        return index >= 0 && index < count(alternatives) ? &alternatives[index].plan : nullptr;
    }

    TableView* m_table = addTable(100);
    QToolButton* m_show = addButton("showAlternative", "diagram", Text::tr("Show on the diagram"), [this] {
        if (const Plan* plan = chosen()) {
            emit trialWanted(Plan(*plan), Text::tr("The plan of rank %1").arg(m_table->chosenRow() + 1));
        }
    });
    QToolButton* m_promote = addButton("promoteAlternative", "check", Text::tr("Make it the plan"), [this] {
        if (const Plan* plan = chosen()) {
            emit document().promoteRequested(Plan(*plan));
        }
    });
};

class WhyView : public DeviceView {
public:
    explicit WhyView(Document& document) : DeviceView(document, "why", Text::tr("Why"), 58)
    {
        m_binding->setWordWrap(true);
        m_binding->setEmptyText(Text::tr("No budget or limit holds the plan back. Prices alone decide it."));
        connect(m_binding, &TableView::rowChosen, this, [this](int row) {
            if (const Look look(this->document()); row < count(look.result.binding)) {
                goToLimit(look, look.result.binding[row]);
            }
        });
        addButton("editBudgets", "budget", Text::tr("Edit budgets"),
                  [this] { emit this->document().editorRequested(QStringLiteral("budgets"), -1, {}); });
    }

    [[nodiscard]] QString promise() const override
    {
        return Text::tr("Press Solve to see what each device is worth, and which budgets and limits bind.");
    }

    void refresh() override
    {
        const Look look(document());
        m_table->setEmptyText(look.result.planned.plan.empty()
                                  ? Text::tr("The plan buys nothing. Pin a device and solve to see what it is worth.")
                                  : Text::tr("The devices were not valued, since the solve was stopped. Solve again."));
        m_table->setTable(worthTable(look));
        m_binding->setTable(bindingTable(look));
        followSelection(*m_table, look.result.planned.plan);
        setRemark(Text::tr("Net worth is what a device saves %1, less what it costs.")
                      .arg(costBasisText(look.inputs.economics)));
    }

private:
    TableView* m_binding = addTable(42);
};

} // namespace

ResultViews summaryViews(Document& document)
{
    return {new SummaryView(document)};
}

ResultViews planViews(Document& document)
{
    return {new PlanView(document), new AlternativesView(document)};
}

ResultViews whyViews(Document& document)
{
    return {new WhyView(document)};
}

} // namespace feederplan::ui
