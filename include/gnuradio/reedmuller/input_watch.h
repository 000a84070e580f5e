// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/decoder.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::reedmuller {

//! What an InputWatch has found wrong with a decoder's input.
enum class InputFault {
    //! Nothing.
    none,
    //! The frames fit the code too badly for most of them to be right.
    no_fit,
    //! The values are the halves of doubles that were read as floats.
    doubles,
    //! A fixed gain leaves nearly every word at zero.
    gain_low,
    //! A fixed gain leaves nearly every word at the limit. The signs survive, so frames may too.
    gain_high,
};

/*!
 * \brief Says when a decoder's input is not its code at all.
 *
 * A decoder turns any input into some message. This looks at the frames beside their messages, and
 * usually needs about 300 to be sure that they do not fit. It assumes nothing about the noise. A
 * code with under 7 message bits or 5 check bits fits noise well, so only a lost place shows.
 */
class REEDMULLER_API InputWatch
{
public:
    /*!
     * \brief Starts with no finding.
     * \param decoder The one whose input it watches. It keeps a copy.
     */
    explicit InputWatch(const Decoder& decoder);
    //! Frees the copy.
    ~InputWatch();

    /*!
     * \brief Takes the stream's next frames.
     * \param soft frames * n soft values.
     * \param bits The frames * k message bits that they were decoded to.
     * \param frames How many frames.
     * \param corrected For each frame, how many signs its message overrules, if that is known.
     */
    void observe(const float* soft,
                 const uint8_t* bits,
                 size_t frames,
                 const int32_t* corrected = nullptr);
    /*!
     * \brief Watches for another decoder of the same code, and keeps the finding until it is sure.
     * \param decoder The new decoder.
     */
    void set_decoder(const Decoder& decoder);

    //! What is wrong in the present spell.
    InputFault finding() const;
    //! The finding and its likely causes, as a sentence; empty if there is none.
    std::string description() const;
    //! The frames observed so far.
    uint64_t frames() const;
    //! Those of them that came in spells of a fault which loses frames.
    uint64_t doubted_frames() const;

private:
    struct State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::reedmuller
