#pragma once

#include <QObject>

#include <functional>
#include <list>
#include <memory>
#include <stop_token>

namespace feederplan::ui {

/// What background work may use from its own thread.
struct JobControl {
    std::stop_token stop;
    /// Runs a function on the window's thread, unless the work has been dropped by then.
    std::function<void(std::function<void()>)> post;
    /// Emits `Job::progressed`.
    std::function<void(double fraction, const QString& text)> progress;
};

/// Runs one piece of work at a time off the window's thread. Destroying it stops the work and waits for it.
class Job : public QObject {
    Q_OBJECT

public:
    explicit Job(QObject* parent = nullptr);
    ~Job() override;

    /// Drops any earlier work, then calls `work(const JobControl&)` on a new thread and `done(value)` on this one.
    /// `work` must own what it reads: capture `Document::sharedInputs()`, not the document.
    template <class Work, class Done>
    void start(Work work, Done done)
    {
        launch([work = std::move(work), done = std::move(done)](const JobControl& control) -> std::function<void()> {
            return [done, value = work(control)]() mutable { done(std::move(value)); };
        });
    }

    /// Asks the work to stop, and still delivers what it returns.
    void stop();
    /// Asks the work to stop, and drops what it returns.
    void cancel();
    [[nodiscard]] bool isRunning() const { return m_current != 0; }

signals:
    void runningChanged(bool running);
    void progressed(double fraction, const QString& text);
    /// The work threw. The message is plain text for the user.
    void failed(const QString& message);

private:
    using Task = std::function<std::function<void()>(const JobControl&)>;
    struct Worker;

    void launch(Task task);
    void finish(int id, const std::function<void()>& deliver);

    std::list<std::unique_ptr<Worker>> m_workers; ///< With dropped ones that are still winding down.
    int m_lastId = 0;
    int m_current = 0;
};

} // namespace feederplan::ui
