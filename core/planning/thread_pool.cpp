#include "core/planning/thread_pool.h"

namespace feederplan::planning {

ThreadPool::ThreadPool(int threads)
{
    const int total = threads > 0 ? threads : static_cast<int>(std::thread::hardware_concurrency());
    for (int worker = 1; worker < total; ++worker) {
        m_workers.emplace_back([this] { work([this] { return m_closing; }); });
    }
}

ThreadPool::~ThreadPool()
{
    {
        const std::scoped_lock lock(m_mutex);
        m_closing = true;
    }
    m_changed.notify_all();
}

void ThreadPool::work(const std::function<bool()>& done)
{
    std::unique_lock lock(m_mutex);
    while (!done()) {
        if (m_open.empty()) {
            m_changed.wait(lock);
            continue;
        }
        Loop& loop = *m_open.back();
        const int index = loop.started++;
        if (loop.started == loop.size) {
            m_open.pop_back();
        }
        lock.unlock();
        std::exception_ptr failure;
        try {
            (*loop.task)(index);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        loop.failure = loop.failure ? loop.failure : failure;
        if (++loop.finished == loop.size) {
            m_changed.notify_all();
        }
    }
}

void ThreadPool::forEach(int tasks, const std::function<void(int)>& task)
{
    if (tasks <= 1 || m_workers.empty()) {
        for (int index = 0; index < tasks; ++index) {
            task(index);
        }
        return;
    }
    Loop loop{.task = &task, .size = tasks};
    {
        const std::scoped_lock lock(m_mutex);
        m_open.push_back(&loop);
    }
    m_changed.notify_all();
    work([&] { return loop.finished == loop.size; });
    if (loop.failure) {
        std::rethrow_exception(loop.failure);
    }
}

} // namespace feederplan::planning
