// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::reedmuller {

//! RM(m, r), and the primitive polynomial whose root orders its positions. Bit i is x^i's factor.
struct Mother {
    int m;
    int r;
    int polynomial;
};

//! The mother of code_for(n, k), which must be within its limits.
Mother mother_for(int n, int k);

} // namespace gr::reedmuller
