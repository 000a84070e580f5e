// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/scheduler.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/error_rate_bf.h>

#include <algorithm>
#include <cstdio>
#include <deque>
#include <limits>
#include <mutex>
#include <utility>

namespace gr::reedmuller {
namespace {

// A sync_decimator with no outputs would wait for ever on a stream that ends inside a frame.
class ErrorRate : public error_rate_bf
{
public:
    ErrorRate(int frame_bits, int window, std::string label)
        : gr::block("reedmuller_error_rate",
                    io_signature::make(2, 2, 1),
                    io_signature::make(0, 2, sizeof(float))),
          d_frame_bits(frame_bits),
          d_window(window),
          d_label(std::move(label))
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    ErrorTotals counts() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_total;
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_total = d_recent = {};
        d_recent_errors.clear();
    }

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return true;
    }

    bool start() override
    {
        d_compared = d_errors = 0;
        return true;
    }

    bool stop() override
    {
        if (!d_label.empty()) {
            const ErrorTotals total = counts();
            fmt::print("{}: {} of {} frames wrong, FER {:.3g}, BER {:.3g}\n", d_label,
                       total.frame_errors, total.frames, total.fer(), total.ber());
            std::fflush(stdout);
        }
        return true;
    }

    void forecast(int /*output_items*/, gr_vector_int& required) override { required = { 1, 1 }; }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const auto* sent = static_cast<const uint8_t*>(inputs[0]);
        const auto* received = static_cast<const uint8_t*>(inputs[1]);
        const int count = std::min(available[0], available[1]);
        const std::lock_guard lock(d_mutex);
        int used = 0;
        int frames = 0;
        while (used < count && frames < room) {
            const int step = std::min(count - used, d_frame_bits - d_compared);
            d_errors += differences(sent + used, received + used, step);
            d_compared += step;
            used += step;
            if (d_compared == d_frame_bits) {
                const ErrorTotals& shown = end_frame();
                for (size_t port = 0; port < outputs.size(); port++) {
                    static_cast<float*>(outputs[port])[frames] =
                        static_cast<float>(port == 0 ? shown.fer() : shown.ber());
                }
                frames++;
            }
        }
        consume_each(used);
        return frames;
    }

private:
    static int differences(const uint8_t* sent, const uint8_t* received, int count)
    {
        int errors = 0;
        for (int i = 0; i < count; i++) {
            errors += (sent[i] ^ received[i]) & 1;
        }
        return errors;
    }

    //! Adds a frame with so many wrong bits, or with `sign` -1 takes it away.
    void record(ErrorTotals& counts, int64_t errors, int64_t sign) const
    {
        counts.frames += sign;
        counts.frame_errors += errors > 0 ? sign : 0;
        counts.bits += sign * d_frame_bits;
        counts.bit_errors += sign * errors;
    }

    //! Returns the counts that the outputs show.
    const ErrorTotals& end_frame()
    {
        const int errors = std::exchange(d_errors, 0);
        d_compared = 0;
        record(d_total, errors, 1);
        if (d_window == 0) {
            return d_total;
        }
        record(d_recent, errors, 1);
        d_recent_errors.push_back(errors);
        if (d_recent_errors.size() > d_window) {
            record(d_recent, d_recent_errors.front(), -1);
            d_recent_errors.pop_front();
        }
        return d_recent;
    }

    const int d_frame_bits;
    const size_t d_window;
    const std::string d_label;
    OutputBuffers d_buffers;
    //! Bits and errors so far in the current frame.
    int d_compared = 0;
    int d_errors = 0;

    mutable std::mutex d_mutex;
    ErrorTotals d_total;
    ErrorTotals d_recent;
    std::deque<int> d_recent_errors;
};

} // namespace

error_rate_bf::sptr error_rate_bf::make(int frame_bits, int window, const std::string& label)
{
    require_range("frame_bits", frame_bits, 1, std::numeric_limits<int>::max());
    require_range("window", window, 0, max_window);
    return gnuradio::make_block_sptr<ErrorRate>(frame_bits, window, label);
}

} // namespace gr::reedmuller
