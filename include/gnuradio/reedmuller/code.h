// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::reedmuller {

class PackedCode;

/*!
 * \brief The Reed-Muller code RM(m, r), of length 2^m and order r.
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

    //! The number of variables.
    int m() const { return d_m; }
    //! The highest degree.
    int r() const { return d_r; }
    //! Bits in a codeword.
    int n() const { return 1 << d_m; }
    //! Bits in a message.
    int k() const { return d_k; }
    //! The minimum distance.
    int d() const { return 1 << (d_m - d_r); }
    //! k / n.
    double rate() const { return static_cast<double>(d_k) / n(); }
    //! Whether the codeword shows the message.
    bool systematic() const { return d_systematic; }
    //! The order of the message bits: one of message_orders().
    const std::string& order() const { return d_order; }
    //! Such as "RM(6,3)".
    std::string name() const;
    //! A name that no unequal code has, such as "systematic RM(6,3)" or "RM(6,3) in komm order".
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

    //! The k by n generator matrix, row after row.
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

    //! Internal: the same code on 64-bit words.
    const PackedCode& packed() const { return *d_packed; }

    /*!
     * \brief Compares m, r, systematic and order.
     * \param other Another code.
     * \return Whether all four are the same.
     */
    bool operator==(const Code& other) const;
    /*!
     * \brief The opposite of operator==().
     * \param other Another code.
     * \return Whether the two differ.
     */
    bool operator!=(const Code& other) const { return !(*this == other); }

private:
    int d_m;
    int d_r;
    int d_k = 0;
    bool d_systematic;
    std::string d_order;
    std::shared_ptr<const PackedCode> d_packed;
};

//! The names of the orders that a Code's message bits can have.
REEDMULLER_API std::vector<std::string> message_orders();

} // namespace gr::reedmuller
