// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::reedmuller {

//! The names that standard_code() knows.
REEDMULLER_API std::vector<std::string> standard_codes();

/*!
 * \brief Makes a standard's code, or throws std::invalid_argument.
 * \param name One of standard_codes().
 * \param k Message bits, where the standard has a choice. The default is the most.
 * \param n The length to repeat or cut to, where the standard does so.
 * \return A layered code, with its bits in the order in which they are sent.
 */
REEDMULLER_API Code standard_code(const std::string& name,
                                  std::optional<int> k = std::nullopt,
                                  std::optional<int> n = std::nullopt);

} // namespace gr::reedmuller
