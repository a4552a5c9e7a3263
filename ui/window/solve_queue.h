#pragma once

#include "core/planning/planner.h"
#include "ui/document/job.h"

#include <QElapsedTimer>

#include <deque>

namespace feederplan::ui {

class Document;
struct Replay;

/// Solves variants one after another, off the window's thread. Each is solved as it stands when its turn comes.
class SolveQueue : public QObject {
    Q_OBJECT

public:
    explicit SolveQueue(Document& document, QObject* parent = nullptr);

    void enqueue(int variantIndex);
    /// Leaves out those whose result is final and up to date, unless that is all of them.
    void enqueueAll();
    /// Whether the current variant's result is up to date, has an open proof, and is not being solved.
    [[nodiscard]] bool canKeepProving() const;
    /// Solves the current variant again from its result, until the gaps close or the time limit is reached.
    void keepProving();
    /// Empties the queue, and ends the running solve with its best plan so far.
    void cancel();

    [[nodiscard]] bool isBusy() const { return m_running != 0; }
    [[nodiscard]] bool isStopping() const { return m_stopping; }
    [[nodiscard]] bool isProving() const { return m_proving; }
    [[nodiscard]] int runningVariant() const; ///< An index, or -1.
    [[nodiscard]] bool isWaiting(int variantIndex) const;
    [[nodiscard]] int waitingCount() const { return static_cast<int>(m_waiting.size()); }
    /// Since the running solve began.
    [[nodiscard]] qint64 elapsedMs() const { return m_clock.elapsed(); }
    [[nodiscard]] const planning::Progress& progress() const { return m_progress; }
    /// Of the running solve, so far.
    [[nodiscard]] const QStringList& log() const { return m_log; }

signals:
    void stateChanged();
    void progressed();
    void logged();
    void solved(int variantIndex);
    /// The variant has errors, or the planner refused it. The queue goes on.
    void refused(int variantIndex, const QString& message);

private:
    struct Request {
        int variantId = 0;
        bool keepsProving = false;
    };

    void startNext();
    void start(int variantIndex, const std::shared_ptr<const Inputs>& inputs);
    void report(const planning::Progress& progress);
    void showBestPlan();
    void accept(const std::shared_ptr<const Result>& result, const std::shared_ptr<const Replay>& replay);
    void endRun();

    Document& m_document;
    Job m_job;
    QElapsedTimer m_clock;
    std::deque<Request> m_waiting;
    int m_running = 0;
    bool m_stopping = false;
    bool m_proving = false;
    QStringList m_log;
    std::shared_ptr<const Inputs> m_inputs;
    planning::Progress m_progress;
    std::shared_ptr<const Result> m_bestSoFar;
};

} // namespace feederplan::ui
