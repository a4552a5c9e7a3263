#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace feederplan::planning {

/// Runs numbered tasks on all cores. Loops may nest, and a thread that waits for its own loop helps with others.
class ThreadPool {
public:
    /// `threads` counts the caller; 0 means one for each core.
    explicit ThreadPool(int threads);
    ~ThreadPool();

    /// Returns when all have run, and then throws what the first failed one threw.
    void forEach(int tasks, const std::function<void(int)>& task);

private:
    struct Loop {
        const std::function<void(int)>* task = nullptr;
        int size = 0;
        int started = 0;
        int finished = 0;
        std::exception_ptr failure;
    };

    /// Runs tasks until `done`, which is asked with the lock held.
    void work(const std::function<bool()>& done);

    std::mutex m_mutex;
    std::condition_variable m_changed;
    std::vector<Loop*> m_open;
    bool m_closing = false;
    std::vector<std::jthread> m_workers;
};

} // namespace feederplan::planning
