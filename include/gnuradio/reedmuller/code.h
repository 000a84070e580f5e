// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code_layer.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::reedmuller {

class LayeredCode;
class PackedCode;

/*!
 * \brief The Reed-Muller code RM(m, r), of length 2^m and order r, or a layer over one.
 *
 * Bits are one per byte. A codeword lists the values of a binary polynomial of degree at most
 * r, where bit i of a position is variable i. The message holds that polynomial's coefficients,
 * in one of these orders. All have the same codewords.
 *
 * - "paper": the monomials' variables, read as binary numbers, count up.
 * - "octave": as in reedmullerenc() of Octave's communications package, by rising degree.
 * - "komm": as in komm's ReedMullerCode, by falling degree.
 * - "sionna": as in Sionna's PolarEncoder with the frozen positions of generate_rm_code().
 *
 * A systematic code has the message itself at the positions with at most r bits set.
 *
 * A layered code, such as a standard_code() or most of code_for()'s, is defined by a CodeLayer.
 * It has no m() or r(), so what depends on them, the packet link and the hardware models, refuses
 * it.
 *
 * A Code is immutable, cheap to copy and safe to share between threads.
 */
class REEDMULLER_API Code
{
public:
    //! The largest m.
    static constexpr int max_m = 12;

    /*!
     * \brief Makes a code, or throws std::invalid_argument.
     * \param m The length is 2^m. From 1 to max_m.
     * \param r The highest degree, from 0 to m.
     * \param systematic Whether the codeword shows the message. Only in the order "paper".
     * \param order Of the message bits: one of message_orders().
     */
    Code(int m, int r, bool systematic = false, const std::string& order = "paper");
    /*!
     * \brief Makes a code that is not systematic.
     * \param m The length is 2^m. From 1 to max_m.
     * \param r The highest degree, from 0 to m.
     * \param order Of the message bits: one of message_orders().
     */
    Code(int m, int r, const std::string& order) : Code(m, r, false, order) {}
    //! \copydoc Code(int, int, const std::string&)
    Code(int m, int r, const char* order) : Code(m, r, false, order) {} // Else it means `true`.
    /*!
     * \brief Makes a layered code, or throws std::invalid_argument.
     * \param layer Its definition, in which no two messages may have the same word.
     */
    explicit Code(const CodeLayer& layer);

    //! The number of variables. Throws std::invalid_argument for a layered code.
    int m() const { return plain().d_m; }
    //! The highest degree. Throws std::invalid_argument for a layered code.
    int r() const { return plain().d_r; }
    //! A layered code's definition, with its defaults filled in. Null for a plain code.
    const CodeLayer* layer() const;
    //! Bits in a codeword.
    int n() const { return d_n; }
    //! Bits in a message.
    int k() const { return d_k; }
    //! The minimum distance. For a layered code of over CodeLayer::max_k bits, a lower bound on it.
    int d() const { return d_distance; }
    //! k / n.
    double rate() const { return static_cast<double>(d_k) / n(); }
    //! Whether it was made so that the codeword shows the message. See also CodeLayer::systematic.
    bool systematic() const { return d_systematic; }
    //! Whether code_for() made it. Its default decoder is then "auto". Comparisons ignore this.
    bool by_size() const { return d_by_size; }
    //! The order of the message bits: one of message_orders().
    const std::string& order() const { return d_order; }
    //! Such as "RM(6,3)" or "nr (32,11)".
    std::string name() const;
    //! A name that tells plain codes apart, such as "systematic RM(6,3)" or "RM(6,3) in komm
    //! order".
    std::string full_name() const;

    /*!
     * \brief Encodes messages. Throws on a bit other than 0 or 1.
     * \param bits frames * k message bits.
     * \param frames How many messages.
     * \param codewords Receives frames * n bits.
     */
    void encode(const uint8_t* bits, size_t frames, uint8_t* codewords) const;
    /*!
     * \brief Encodes messages. Throws on a bit other than 0 or 1.
     * \param bits A multiple of k message bits.
     * \return n bits for each k.
     */
    std::vector<uint8_t> encode(const std::vector<uint8_t>& bits) const;

    /*!
     * \brief Tests a word. Throws on a bit other than 0 or 1.
     * \param word n bits.
     * \return Whether they form a codeword.
     */
    bool is_codeword(const uint8_t* word) const;

    //! The k by n generator matrix, row after row. It has no scrambling.
    std::vector<uint8_t> generator() const;

    /*!
     * \brief Counts whole messages.
     * \param length Message bits. Throws unless it is a multiple of k.
     * \return length / k.
     */
    size_t frames_in_messages(size_t length) const;
    /*!
     * \brief Counts whole codewords.
     * \param length Coded bits or soft values. Throws unless it is a multiple of n.
     * \return length / n.
     */
    size_t frames_in_codewords(size_t length) const;

    //! Internal: a plain code on 64-bit words.
    const PackedCode& packed() const { return *plain().d_packed; }
    //! Internal: a layered code worked out. Call it only if there is a layer().
    const LayeredCode& layered() const { return *d_layered; }

    /*!
     * \brief Compares m, r, systematic and order, or the layers.
     * \param other Another code.
     * \return Whether they are the same.
     */
    bool operator==(const Code& other) const;
    /*!
     * \brief The opposite of operator==().
     * \param other Another code.
     * \return Whether the two differ.
     */
    bool operator!=(const Code& other) const { return !(*this == other); }

private:
    friend Code code_for(int n, int k);

    const Code& plain() const
    {
        if (d_layered) {
            refuse_layered();
        }
        return *this;
    }
    [[noreturn]] void refuse_layered() const;

    int d_m = 0;
    int d_r = 0;
    int d_n = 0;
    int d_k = 0;
    int d_distance = 0;
    bool d_systematic = false;
    bool d_by_size = false;
    std::string d_order = "paper";
    //! One of these two is set.
    std::shared_ptr<const PackedCode> d_packed;
    std::shared_ptr<const LayeredCode> d_layered;
};

//! The names of the orders that a Code's message bits can have.
REEDMULLER_API std::vector<std::string> message_orders();

} // namespace gr::reedmuller
