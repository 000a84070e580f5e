// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::reedmuller {

//! Which row of the generator each message bit selects. Every order spans the same codewords.
struct MessageOrder {
    //! For each message bit, the variables of its monomial: bit i of a position is variable i.
    //! Empty in the paper's order, where these masks simply count up.
    std::vector<uint16_t> monomials;
    //! The rows are products of complemented variables, which turns each one back to front.
    bool reversed = false;
};

//! The order of that name for RM(m, r). Throws if message_orders() lacks the name.
MessageOrder message_order(const std::string& name, int m, int r);

} // namespace gr::reedmuller
