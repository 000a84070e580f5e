// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace gr::reedmuller {

//! Threads that sleep between one batch and the next. One caller uses them at a time.
class Workers
{
public:
    Workers();
    ~Workers();

    /*!
     * Calls job(0) here, and offers job(1) to job(threads - 1) to the workers. One that has not
     * started when job(0) returns is dropped, so the jobs must draw on one list of work. Returns
     * when all that started have ended, and throws the first exception that any threw.
     */
    void run(size_t threads, const std::function<void(size_t)>& job);

private:
    class Pool;

    void abandon_if_forked();

    std::unique_ptr<Pool> d_pool;
};

} // namespace gr::reedmuller
