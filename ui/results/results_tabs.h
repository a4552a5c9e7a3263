#pragma once

#include "core/study/catalog.h"

#include <QTabWidget>

namespace feederplan::ui {

class Document;

/// Every view of the current variant's result. Further tabs may be added.
class ResultsTabs : public QTabWidget {
    Q_OBJECT

public:
    explicit ResultsTabs(Document& document, QWidget* parent = nullptr);

    /// By the tab's object name: "summary", "plan", "voltage", "storage", "energy", "costs", "why", "limits",
    /// "compare" or "model". Or by a further view within one: "alternatives", "envelope", "voltageOverTime",
    /// "schedules", "switching", "years", "scenarios", "limitsPutUpWith", "limitsBefore", "compareInputs",
    /// "compareDevices", "linear", "convergence", "check" or "log".
    void showTab(const QString& name);
    /// While a result is on its way, the tabs say so instead of offering to solve.
    void setSolving(bool solving);
    /// The log of the current variant's running solve, or none.
    void setRunningLog(std::optional<QStringList> lines);

signals:
    /// The user wants to see another plan on the diagram, to keep or discard.
    void trialWanted(const feederplan::Plan& plan, const QString& name);
    /// The user wants the search to go on, to close an open proof.
    void proofWanted();
};

/// Asks for a file, and writes the current variant's result tables to it as xlsx or CSV.
void exportResultTables(Document& document, QWidget* parent);

/// Asks for a file, and writes the current variant's whole MILP to it as MPS or LP, off the window's thread.
void exportModelFile(Document& document, QWidget* parent);

} // namespace feederplan::ui
