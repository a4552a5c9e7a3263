#pragma once

#include "ui/findings/solved.h"

#include <QWidget>

#include <functional>

class QBoxLayout;
class QComboBox;
class QLabel;
class QSplitter;
class QToolButton;

namespace feederplan::ui {

class ChartView;
class Document;
class TableView;

/// The current variant's result, at the time being looked at. It lasts until the document changes.
struct Look : Solved {
    /// The document must have a result.
    explicit Look(const Document& document);

    int period = 0; ///< Among the result's own periods.

    [[nodiscard]] int year() const { return periods.empty() ? 1 : periods[period].year; }
    [[nodiscard]] Stretch stretch() const { return stretchAround(period); }
};

/// One way of seeing a result. It is refreshed while it is shown, whenever the document changes.
class ResultView : public QWidget {
    Q_OBJECT

public:
    /// `name` is for `ResultsTabs::showTab`.
    ResultView(Document& document, const char* name, QString title);

    [[nodiscard]] QString title() const { return m_title; }
    /// Its controls, which its tab shows in the row above it.
    [[nodiscard]] QWidget* tools() const { return m_tools; }
    /// Whether the study has anything for it.
    [[nodiscard]] virtual bool applies(const Result& /*result*/) const { return true; }
    /// Whether it offers to keep proving, where the proof is open.
    [[nodiscard]] virtual bool offersProof() const { return false; }
    /// What to say in its place while there is no result; empty for a view that needs none.
    [[nodiscard]] virtual QString promise() const = 0;
    virtual void refresh() = 0;
    /// Widens a leading table at the cost of the next pane, unless the user has moved the divider.
    void fitPanes();

signals:
    void refreshWanted();
    void trialWanted(const feederplan::Plan& plan, const QString& name);

protected:
    void resizeEvent(QResizeEvent* event) override;
    [[nodiscard]] Document& document() const { return m_document; }

    // Each adds a pane, to the right of the last. `share` is its part of the width.
    void addPane(QWidget* pane, int share);
    TableView* addTable(int share);
    ChartView* addChart(int share);

    // Each adds a control, to the right of the last.
    QComboBox* addChoice(const char* name, const QString& meaning, const QStringList& items);
    QToolButton* addButton(const char* name, const char* iconName, const QString& text,
                           const std::function<void()>& clicked);
    /// A remark at the left of the controls. It wraps to fit.
    void setRemark(const QString& text);

    /// Moves the whole window to a period of the result.
    void goToPeriod(const Look& look, int period) const;
    /// The same for a point of a chart over `look.stretch()`.
    void goToStep(int point) const;
    /// To the day that starts at that period, keeping the time of day.
    void goToDay(int firstPeriod) const;
    void goToSite(const Device& device) const;
    /// Selects the place of a limit and moves to its worst moment.
    void goToLimit(const Look& look, const LimitReport& report) const;
    /// Empty unless exactly one is selected.
    [[nodiscard]] QString selectedBus() const;
    /// Makes the table's chosen row follow the selection, where its rows are the plan's devices.
    void followSelection(TableView& table, const Plan& plan) const;

private:
    Document& m_document;
    QString m_title;
    QSplitter* m_panes;
    QList<int> m_shares;
    bool m_dividerMoved = false;
    QWidget* m_tools;
    QBoxLayout* m_toolRow;
    QLabel* m_remark;
};

using ResultViews = std::vector<ResultView*>;

// The views of each tab. The caller owns them.

ResultViews summaryViews(Document& document);
ResultViews planViews(Document& document);
ResultViews voltageViews(Document& document);
ResultViews storageViews(Document& document);
ResultViews energyViews(Document& document);
ResultViews costViews(Document& document);
ResultViews whyViews(Document& document);
ResultViews limitViews(Document& document);
ResultViews compareViews(Document& document);
ResultViews modelViews(Document& document);

} // namespace feederplan::ui
