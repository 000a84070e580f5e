// SPDX-License-Identifier: GPL-3.0-or-later
// Drives the Verilated rm_decoder for verilator.py, which compiles this file with each design.
//
// Standard input has, for each frame, an int32 pause, an int32 reset flag and the bits of
// in_words. Standard output gets the int64 edge that took it, the int64 edge that saw its
// out_valid (-1 if a reset dropped it), the int64 out_metric and the bits of out_words. The one
// argument is the number of cycles after which a silent design counts as stalled.
#include "Vrm_decoder.h"
#include "design.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>

// Verilator 4 asks for this.
double sc_time_stamp() { return 0; }

namespace {

//! Verilator keeps a port as one integer or as an array of them, by its width.
template <typename Port>
void* bytes_of(Port& port)
{
    return &port;
}

class Driver
{
public:
    explicit Driver(int64_t patience) : d_patience(patience) { reset(); }

    //! One cycle of reset, which drops the frames in flight.
    void reset()
    {
        d_top.rst = 1;
        d_top.in_valid = 0;
        tick();
        d_top.rst = 0;
        while (!d_in_flight.empty()) {
            report(-1);
        }
    }

    //! One cycle with no frame offered, and with words that the design must ignore.
    void idle()
    {
        d_top.in_valid = 0;
        std::memset(bytes_of(d_top.in_words), static_cast<int>(d_edge * 37), frame_bytes);
        tick();
    }

    void offer(const unsigned char* frame)
    {
        d_top.in_valid = 1;
        std::memcpy(bytes_of(d_top.in_words), frame, frame_bytes);
        const int64_t deadline = d_edge + d_patience;
        while (!tick()) {
            if (d_edge > deadline) {
                fail("in_ready stayed low");
            }
        }
    }

    void drain()
    {
        while (!d_in_flight.empty()) {
            idle();
        }
    }

private:
    //! One clock cycle. Returns whether its edge took a frame.
    bool tick()
    {
        d_top.clk = 0;
        d_top.eval();
        if (d_top.out_valid && !d_top.rst) {
            if (d_in_flight.empty()) {
                fail("out_valid was high with no frame in flight");
            }
            report(d_edge);
        }
        if (!d_in_flight.empty() && d_edge > d_in_flight.front() + d_patience) {
            fail("out_valid did not come");
        }
        const bool taken = d_top.in_valid && d_top.in_ready;
        if (taken) {
            d_in_flight.push_back(d_edge);
        }
        d_top.clk = 1;
        d_top.eval();
        d_edge++;
        return taken;
    }

    void report(int64_t finished)
    {
        const int64_t numbers[] = { d_in_flight.front(), finished, metric_of(d_top) };
        std::fwrite(numbers, sizeof(numbers), 1, stdout);
        std::fwrite(bytes_of(d_top.out_words), frame_bytes, 1, stdout);
        d_in_flight.pop_front();
        d_reported++;
    }

    [[noreturn]] void fail(const char* fault) const
    {
        std::fprintf(stderr, "frame %lld: %s (cycle %lld)\n", static_cast<long long>(d_reported),
                     fault, static_cast<long long>(d_edge));
        std::exit(1);
    }

    Vrm_decoder d_top;
    std::deque<int64_t> d_in_flight;
    int64_t d_patience;
    int64_t d_edge = 0;
    int64_t d_reported = 0;
};

} // namespace

int main(int argc, char** argv)
{
    if (argc != 2) {
        return 2;
    }
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Driver driver(std::atoll(argv[1]));
    struct {
        int32_t pause;
        int32_t reset;
        unsigned char frame[frame_bytes];
    } next;
    // The structure may end in padding, which the input lacks.
    while (std::fread(&next, 2 * sizeof(int32_t) + frame_bytes, 1, stdin) == 1) {
        for (int32_t cycle = 0; cycle < next.pause; cycle++) {
            driver.idle();
        }
        if (next.reset != 0) {
            driver.reset();
        }
        driver.offer(next.frame);
    }
    driver.drain();
    return 0;
}
