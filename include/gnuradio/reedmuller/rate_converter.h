// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/sample_counts.h>

namespace gr::reedmuller {

/*!
 * \brief Changes the sample rate of a recording, as the radio blocks do that of a device.
 *
 * A signal_offset tag says that from there on the signal lies so many hertz above the centre, and
 * the block moves it to the centre. Other tags keep their place in time. The filter adds no
 * delay, and the last samples come out when the input ends.
 */
class REEDMULLER_API rate_converter : virtual public gr::block
{
public:
    //! What make() returns.
    using sptr = std::shared_ptr<rate_converter>;

    /*!
     * \brief Makes the block. One rate may be up to 2048 times the other.
     * \param input_rate samples a second that come in
     * \param output_rate samples a second that go out
     * \param carrier how many hertz above the centre the signal lies, besides what tags say
     * \return the block
     */
    static sptr make(double input_rate, double output_rate, double carrier = 0);

    //! The samples that came in.
    virtual SampleCounts counts() const = 0;
};

} // namespace gr::reedmuller
