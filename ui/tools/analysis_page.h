#pragma once

#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/tools/findings.h"

#include <QWidget>

class QBoxLayout;
class QLabel;
class QProgressBar;
class QSpinBox;
class QSplitter;
class QTimer;
class QToolButton;

namespace feederplan::ui {

class ChartView;
class DiagramHooks;
class TableView;

/// Lets an analysis report to a job, and be stopped by it.
analysis::Control controlOf(const JobControl& job);

/// A row of controls, a summary, and a table beside a chart. While it is in view it follows the study, and keeps
/// its overlay on the diagram.
class AnalysisPage : public QWidget {
public:
    AnalysisPage(Document& document, DiagramHooks& hooks, const QString& name, const QString& helpPage);

    /// Puts the overlay on the diagram, now or once it is ready.
    void wantOverlay();

protected:
    /// Starts the work for `inputs()` and `result()`. It ends in `showFinding` or `showMessage`.
    virtual void analyse() = 0;
    /// Called only while a finding is shown for the present inputs.
    [[nodiscard]] virtual std::optional<Overlay> overlay() const { return {}; }
    /// Whether what is shown no longer fits the document.
    [[nodiscard]] virtual bool isStale() const;

    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

    /// `label` may be empty.
    void addControl(const QString& label, QWidget* control);
    /// The last year at first; hidden where the study has only one.
    void addYearControl();
    void addOverlayButton();
    [[nodiscard]] int year() const;

    /// Drops the work in hand, and starts again once in view.
    void invalidate();
    void showFinding(Finding finding);
    void showMessage(const QString& text);
    void showOverlay();
    [[nodiscard]] bool hasFinding() const { return m_hasFinding; }

    [[nodiscard]] const std::shared_ptr<const Inputs>& inputs() const { return m_inputs; }
    /// Null where there is none, or it is out of date.
    [[nodiscard]] const std::shared_ptr<const Result>& result() const { return m_result; }

    Document& m_document;
    Job* m_job;
    TableView* m_table;
    ChartView* m_chart;
    QToolButton* m_stop;

private:
    void start();
    void followDocument();
    void dropOverlay();
    /// The table gets the width that its text needs, as long as the chart stays readable.
    void fitPanes();
    [[nodiscard]] std::shared_ptr<const Result> currentResult() const;

    DiagramHooks& m_hooks;
    QSplitter* m_splitter;
    QBoxLayout* m_controls;
    QLabel* m_summary;
    QProgressBar* m_progress;
    QTimer* m_delay;
    QSpinBox* m_year = nullptr;
    QLabel* m_yearLabel = nullptr;
    std::shared_ptr<const Inputs> m_inputs;
    std::shared_ptr<const Result> m_result;
    bool m_due = true;
    bool m_dividerMoved = false;
    bool m_hasFinding = false;
    bool m_wantsOverlay = false;
    bool m_ownsOverlay = false;
    bool m_changingOverlay = false;
};

AnalysisPage* newReliabilityPage(Document& document, DiagramHooks& hooks);
AnalysisPage* newReconfigurationPage(Document& document, DiagramHooks& hooks);
AnalysisPage* newHostingPage(Document& document, DiagramHooks& hooks);
AnalysisPage* newReplayPage(Document& document, DiagramHooks& hooks);
AnalysisPage* newSweepsPage(Document& document, DiagramHooks& hooks);

} // namespace feederplan::ui
