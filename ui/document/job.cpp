#include "ui/document/job.h"

#include "core/study/text.h"

#include <QPointer>

#include <thread>

namespace feederplan::ui {

struct Job::Worker {
    int id = 0;
    std::jthread thread;
};

Job::Job(QObject* parent) : QObject(parent) {}

Job::~Job()
{
    stop();
    m_workers.clear();
}

void Job::stop()
{
    for (const auto& worker : m_workers) {
        worker->thread.request_stop();
    }
}

void Job::cancel()
{
    stop();
    if (std::exchange(m_current, 0) != 0) {
        emit runningChanged(false);
    }
}

void Job::launch(Task task)
{
    stop();
    const int id = ++m_lastId;
    const auto post = [this, id](std::function<void()> call) {
        auto unlessDropped = [this, id, call = std::move(call)] {
            if (id == m_current) {
                call();
            }
        };
        QMetaObject::invokeMethod(this, std::move(unlessDropped), Qt::QueuedConnection);
    };
    const auto progress = [this, post](double fraction, const QString& text) {
        post([this, fraction, text] { emit progressed(fraction, text); });
    };
    auto run = [this, id, post, progress, task = std::move(task)](const std::stop_token& token) {
        const auto failure = [this](const QString& message) { return [this, message] { emit failed(message); }; };
        std::function<void()> deliver;
        try {
            deliver = task({token, post, progress});
        } catch (const InputError& error) {
            deliver = failure(error.message());
        } catch (const std::bad_alloc&) {
            deliver = failure(tr("There is not enough memory. Use fewer periods, years or candidate sites."));
        } catch (const std::exception& error) {
            deliver = failure(QString::fromUtf8(error.what()));
        }
        QMetaObject::invokeMethod(
            this, [this, id, deliver = std::move(deliver)] { finish(id, deliver); }, Qt::QueuedConnection);
    };
    m_workers.push_back(std::make_unique<Worker>(Worker{id, std::jthread(std::move(run))}));
    if (std::exchange(m_current, id) == 0) {
        emit runningChanged(true);
    }
}

void Job::finish(int id, const std::function<void()>& deliver)
{
    std::erase_if(m_workers, [id](const auto& worker) { return worker->id == id; });
    if (id != m_current) {
        return;
    }
    m_current = 0;
    const QPointer<Job> alive(this);
    emit runningChanged(false);
    if (alive) {
        deliver();
    }
}

} // namespace feederplan::ui
