#include "ui/results/results_tabs.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/findings/proof.h"
#include "ui/results/log_view.h"
#include "ui/theme/banner.h"
#include "ui/theme/icons.h"
#include "ui/theme/theme.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QLabel>
#include <QPushButton>
#include <QStackedWidget>
#include <QTimer>
#include <QToolButton>

namespace feederplan::ui {
namespace {

/// A tab: a row that chooses among its views and holds their controls, and the chosen view.
class ResultTab : public QWidget {
public:
    ResultTab(Document& document, ResultViews views, const std::function<void()>& keepProving)
        : m_document(document), m_views(std::move(views))
    {
        setAutoFillBackground(true);
        setBackgroundRole(QPalette::Base);
        m_stale->addButton(ResultsTabs::tr("Solve again"), [this] { emit m_document.solveRequested(); });
        m_openProof->setObjectName(QStringLiteral("openProof"));
        QPushButton* prove = m_openProof->addButton(ResultsTabs::tr("Keep proving"), keepProving);
        prove->setObjectName(QStringLiteral("keepProvingButton"));
        prove->setToolTip(
            ResultsTabs::tr("Searches on from this plan, until the gap closes or the time limit is reached"));
        auto* row = new QHBoxLayout(m_bar);
        row->setContentsMargins(4, 3, 4, 3);
        row->setSpacing(2);
        for (int index = 0; index < count(m_views); ++index) {
            auto* button = new QToolButton(m_bar);
            button->setObjectName(m_views[index]->objectName() + QLatin1String("Button"));
            button->setText(m_views[index]->title());
            button->setCheckable(true);
            button->setAutoRaise(true);
            m_buttons->addButton(button, index);
            row->addWidget(button);
        }
        for (ResultView* view : m_views) {
            row->addWidget(view->tools(), 1);
            m_stack->addWidget(view);
            connect(view, &ResultView::refreshWanted, m_timer, qOverload<>(&QTimer::start));
        }
        m_stack->addWidget(createInvitation());
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins({});
        column->setSpacing(0);
        column->addWidget(m_stale);
        column->addWidget(m_bar);
        column->addWidget(m_stack, 1);
        column->addWidget(m_openProof);
        // One edit sends several signals, and a view's own click may be among their causes.
        m_timer->setSingleShot(true);
        connect(m_timer, &QTimer::timeout, this, [this] { refresh(); });
        for (const auto signal : {&Document::inputsChanged, &Document::variantsChanged, &Document::resultChanged,
                                  &Document::selectionChanged, &Document::periodChanged, &Document::studyChanged}) {
            connect(&document, signal, m_timer, qOverload<>(&QTimer::start));
        }
        // A view must not take a click once the result that it shows is gone.
        connect(&document, &Document::resultChanged, this, [this] { refresh(); });
        connect(m_buttons, &QButtonGroup::idClicked, this, [this](int index) { choose(index); });
    }

    /// False where it has no view of that name.
    bool showView(const QString& name)
    {
        const auto found = std::ranges::find(m_views, name + QLatin1String("View"), &ResultView::objectName);
        if (found != m_views.end()) {
            choose(static_cast<int>(found - m_views.begin()));
        }
        return found != m_views.end();
    }

    void setSolving(bool solving)
    {
        if (std::exchange(m_solving, solving) != solving) {
            m_heading->setText(solving ? ResultsTabs::tr("Solving…") : ResultsTabs::tr("No plan yet"));
            m_solve->setVisible(!solving);
            refresh();
        }
    }

protected:
    void showEvent(QShowEvent* /*event*/) override { refresh(); }

private:
    QWidget* createInvitation()
    {
        auto* page = new QWidget(this);
        m_solve->setObjectName(QStringLiteral("solveFromResults"));
        connect(m_solve, &QPushButton::clicked, &m_document, &Document::solveRequested);
        m_promise->setAlignment(Qt::AlignCenter);
        auto* column = new QVBoxLayout(page);
        column->addStretch();
        column->addWidget(m_heading, 0, Qt::AlignHCenter);
        column->addWidget(m_promise);
        column->addWidget(m_solve, 0, Qt::AlignHCenter);
        column->addStretch();
        return page;
    }

    void choose(int index)
    {
        m_chosen = index;
        refresh();
    }

    void refresh()
    {
        if (!isVisible()) {
            return;
        }
        const auto result = m_document.result();
        const auto offered = [&](const ResultView* view) {
            return result ? view->applies(*result) : view == m_views.front() || view->promise().isEmpty();
        };
        const int shown = offered(m_views[m_chosen]) ? m_chosen : 0;
        ResultView* view = m_views[shown];
        const bool ready = result || view->promise().isEmpty();
        const bool several = std::ranges::count_if(m_views, offered) > 1;
        for (int index = 0; index < count(m_views); ++index) {
            m_buttons->button(index)->setVisible(several && offered(m_views[index]));
            m_views[index]->tools()->setVisible(index == shown);
        }
        m_buttons->button(shown)->setChecked(true);
        m_bar->setVisible(ready && (m_views.size() > 1 || view->tools()->layout()->count() > 1));
        m_stale->setMessage(m_document.isOutOfDate() && !view->promise().isEmpty()
                                ? ResultsTabs::tr("Out of date: the study has changed since it was solved.")
                                : QString(),
                            Banner::Tone::Warning);
        const bool canProve = result && view->offersProof() && !m_solving && !m_document.isOutOfDate();
        m_openProof->setMessage(canProve ? openProofText(*result) : QString());
        m_promise->setText(m_solving ? ResultsTabs::tr("The diagram shows the best plan so far. You can go on working.")
                                     : view->promise());
        m_stack->setCurrentIndex(ready ? shown : count(m_views));
        if (ready) {
            view->refresh();
            view->fitPanes();
        }
    }

    Document& m_document;
    ResultViews m_views;
    int m_chosen = 0;
    Banner* m_stale = new Banner(this);
    Banner* m_openProof = new Banner(this);
    QWidget* m_bar = new QWidget(this);
    QButtonGroup* m_buttons = new QButtonGroup(this);
    QStackedWidget* m_stack = new QStackedWidget(this);
    QLabel* m_heading = headingLabel(ResultsTabs::tr("No plan yet"), this, 1.15);
    QLabel* m_promise = hintLabel({}, this);
    QPushButton* m_solve = new QPushButton(icon(QStringLiteral("solve")), ResultsTabs::tr("Solve"), this);
    bool m_solving = false;
    QTimer* m_timer = new QTimer(this);
};

} // namespace

ResultsTabs::ResultsTabs(Document& document, QWidget* parent) : QTabWidget(parent)
{
    setObjectName(QStringLiteral("results"));
    setDocumentMode(true);
    const auto add = [&](const char* name, const QString& title, ResultViews (*views)(Document&)) {
        auto* tab = new ResultTab(document, views(document), [this] { emit proofWanted(); });
        tab->setObjectName(QLatin1String(name));
        addTab(tab, title);
        return tab;
    };
    add("summary", tr("Summary"), summaryViews);
    add("plan", tr("Plan"), planViews);
    add("voltage", tr("Voltage"), voltageViews);
    add("storage", tr("Storage"), storageViews);
    add("energy", tr("Energy"), energyViews);
    add("costs", tr("Costs"), costViews);
    add("why", tr("Why"), whyViews);
    QWidget* limits = add("limits", tr("Limits"), limitViews);
    add("compare", tr("Compare"), compareViews);
    add("model", tr("Model"), modelViews);
    for (const ResultView* view : findChildren<ResultView*>()) {
        connect(view, &ResultView::trialWanted, this, &ResultsTabs::trialWanted);
    }
    const auto flagLimits = [this, &document, limits] {
        const bool broken = document.result() && !document.result()->planned.violations.empty();
        setTabIcon(indexOf(limits), broken ? icon(QStringLiteral("error"), Colours(palette()).bad) : QIcon());
    };
    connect(&document, &Document::resultChanged, this, flagLimits);
    flagLimits();
}

void ResultsTabs::setSolving(bool solving)
{
    for (int index = 0; index < count(); ++index) {
        if (auto* tab = dynamic_cast<ResultTab*>(widget(index))) {
            tab->setSolving(solving);
        }
    }
}

void ResultsTabs::setRunningLog(std::optional<QStringList> lines)
{
    findChild<LogView*>()->setRunningLog(std::move(lines));
}

void ResultsTabs::showTab(const QString& name)
{
    for (int index = 0; index < count(); ++index) {
        auto* tab = dynamic_cast<ResultTab*>(widget(index));
        if ((tab != nullptr && tab->showView(name)) || widget(index)->objectName() == name) {
            setCurrentIndex(index);
            return;
        }
    }
}

} // namespace feederplan::ui
