// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/workers.h"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace gr::reedmuller {
namespace {

long this_process()
{
#if __has_include(<unistd.h>)
    return getpid();
#else
    return 0;
#endif
}

} // namespace

class Workers::Pool
{
public:
    ~Pool()
    {
        {
            const std::lock_guard lock(d_mutex);
            d_closing = true;
        }
        d_offered.notify_all();
        for (std::thread& thread : d_threads) {
            thread.join();
        }
    }

    bool is_inherited() const { return d_process != this_process(); }

    void run(size_t threads, const std::function<void(size_t)>& job)
    {
        while (d_threads.size() + 1 < threads) {
            d_threads.emplace_back([this] { serve(); });
        }
        std::unique_lock lock(d_mutex);
        d_job = &job;
        d_unclaimed = threads - 1;
        attempt(0, lock);
        d_unclaimed = 0;
        d_finished.wait(lock, [this] { return d_running == 0; });
        if (d_failure) {
            std::rethrow_exception(std::exchange(d_failure, nullptr));
        }
    }

private:
    void serve()
    {
        std::unique_lock lock(d_mutex);
        while (true) {
            d_offered.wait(lock, [this] { return d_closing || d_unclaimed > 0; });
            if (d_closing) {
                return;
            }
            attempt(d_unclaimed--, lock);
            if (d_running == 0) {
                d_finished.notify_one();
            }
        }
    }

    //! Runs one job without the lock. Each wakes the next worker, so that no more wake than needed.
    void attempt(size_t number, std::unique_lock<std::mutex>& lock)
    {
        const bool more = d_unclaimed > 0;
        d_running++;
        lock.unlock();
        if (more) {
            d_offered.notify_one();
        }
        std::exception_ptr failure;
        try {
            (*d_job)(number);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        d_running--;
        d_failure = d_failure ? d_failure : failure;
    }

    const long d_process = this_process();
    std::vector<std::thread> d_threads;
    //! Guards everything below.
    std::mutex d_mutex;
    std::condition_variable d_offered;
    std::condition_variable d_finished;
    const std::function<void(size_t)>* d_job = nullptr;
    size_t d_unclaimed = 0;
    size_t d_running = 0;
    bool d_closing = false;
    std::exception_ptr d_failure;
};

Workers::Workers() = default;

Workers::~Workers() { abandon_if_forked(); }

void Workers::run(size_t threads, const std::function<void(size_t)>& job)
{
    abandon_if_forked();
    if (!d_pool) {
        d_pool = std::make_unique<Pool>();
    }
    d_pool->run(threads, job);
}

// fork() copies the pool but not its threads, so closing it would wait for ever.
void Workers::abandon_if_forked()
{
    if (d_pool && d_pool->is_inherited()) {
        [[maybe_unused]] const Pool* abandoned = d_pool.release();
    }
}

} // namespace gr::reedmuller
