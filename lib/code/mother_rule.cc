// SPDX-License-Identifier: GPL-3.0-or-later
//
// NOTHING HERE MAY CHANGE: it decides words that people have stored and put on the air.
//
// Each mother is the one that needed the least Eb/N0 for a frame error rate of 1e-3, unless a
// shorter one came within about 0.2 dB. docs/codes.md has the method.
#include "code/mother_rule.h"

#include <algorithm>
#include <vector>

namespace gr::reedmuller {
namespace {

constexpr Mother rm10{ 1, 0, 0x3 };
constexpr Mother rm21{ 2, 1, 0x7 };
constexpr Mother rm31{ 3, 1, 0xB };
constexpr Mother rm32{ 3, 2, 0xB };
constexpr Mother rm41{ 4, 1, 0x13 };
constexpr Mother rm42{ 4, 2, 0x13 };
constexpr Mother rm43{ 4, 3, 0x13 };
constexpr Mother rm51{ 5, 1, 0x25 };
constexpr Mother rm52{ 5, 2, 0x25 };
constexpr Mother rm53{ 5, 3, 0x37 };
constexpr Mother rm54{ 5, 4, 0x25 };
constexpr Mother rm61{ 6, 1, 0x6D };
constexpr Mother rm62{ 6, 2, 0x6D };
constexpr Mother rm63{ 6, 3, 0x5B };
constexpr Mother rm64{ 6, 4, 0x6D };
constexpr Mother rm65{ 6, 5, 0x6D };
constexpr Mother rm71{ 7, 1, 0xA7 };
constexpr Mother rm72{ 7, 2, 0xE5 };
constexpr Mother rm73{ 7, 3, 0xF7 };
constexpr Mother rm74{ 7, 4, 0xB9 };
constexpr Mother rm75{ 7, 5, 0xAB };
constexpr Mother rm76{ 7, 6, 0xA7 };
constexpr Mother rm81{ 8, 1, 0x11D };
constexpr Mother rm82{ 8, 2, 0x163 };
constexpr Mother rm83{ 8, 3, 0x15F };
constexpr Mother rm84{ 8, 4, 0x11D };
constexpr Mother rm85{ 8, 5, 0x11D };
constexpr Mother rm86{ 8, 6, 0x1A9 };
constexpr Mother rm87{ 8, 7, 0x11D };
constexpr Mother rm93{ 9, 3, 0x259 };
constexpr Mother rm96{ 9, 6, 0x259 };
constexpr Mother rm97{ 9, 7, 0x259 };

struct Choice {
    //! The largest n - k.
    int most_checks;
    Mother mother;
};

struct Band {
    int most_k;
    std::vector<Choice> choices;
};

//! The first band that holds k applies, and in it the first choice that holds n - k.
const std::vector<Band>& bands()
{
    constexpr int any = 255;
    // clang-format off
    static const std::vector<Band> table = {
        { 1, { { any, rm10 } } },
        { 2, { { any, rm21 } } },
        { 3, { { any, rm31 } } },
        { 4, { { 5, rm31 }, { any, rm41 } } },
        { 5, { { 5, rm42 }, { 16, rm41 }, { any, rm51 } } },
        { 6, { { 39, rm51 }, { any, rm61 } } },
        { 7, { { 1, rm32 }, { 6, rm42 }, { 93, rm61 }, { any, rm71 } } },
        { 8, { { 1, rm43 }, { 6, rm42 }, { 11, rm73 }, { any, rm71 } } },
        { 9, { { 1, rm43 }, { 2, rm62 }, { 6, rm42 }, { any, rm81 } } },
        { 10, { { 1, rm43 }, { 2, rm62 }, { 6, rm42 }, { 20, rm82 }, { 33, rm93 },
                { 172, rm83 }, { any, rm93 } } },
        { 11, { { 1, rm43 }, { 2, rm62 }, { 6, rm42 }, { 22, rm82 }, { 33, rm93 },
                { 147, rm83 }, { any, rm93 } } },
        { 12, { { 1, rm43 }, { 3, rm62 }, { 7, rm53 }, { 12, rm82 }, { 32, rm93 },
                { 80, rm83 }, { any, rm93 } } },
        { 13, { { 1, rm43 }, { 3, rm62 }, { 7, rm53 }, { 18, rm52 }, { 32, rm93 },
                { 81, rm83 }, { any, rm93 } } },
        { 14, { { 1, rm43 }, { 3, rm62 }, { 7, rm53 }, { 18, rm52 }, { 32, rm93 },
                { 82, rm83 }, { any, rm93 } } },
        { 15, { { 1, rm43 }, { 3, rm62 }, { 6, rm53 }, { 9, rm82 }, { 18, rm52 },
                { any, rm93 } } },
        { 16, { { 1, rm54 }, { 3, rm62 }, { 7, rm53 }, { 18, rm52 }, { any, rm93 } } },
        { 22, { { 3, rm54 }, { 7, rm53 }, { 9, rm64 }, { 23, rm63 }, { 53, rm62 },
                { 115, rm72 }, { any, rm82 } } },
        { 26, { { 3, rm54 }, { 7, rm53 }, { 9, rm64 }, { 12, rm74 }, { 25, rm63 },
                { 41, rm73 }, { 110, rm72 }, { any, rm82 } } },
        { 29, { { 3, rm54 }, { 9, rm64 }, { 12, rm74 }, { 25, rm63 }, { 41, rm73 },
                { 110, rm72 }, { any, rm82 } } },
        { 37, { { 3, rm65 }, { 9, rm64 }, { 12, rm74 }, { 25, rm63 }, { 66, rm73 },
                { 75, rm84 }, { 99, rm83 }, { any, rm82 } } },
        { 42, { { 3, rm65 }, { 9, rm64 }, { 12, rm74 }, { 25, rm63 }, { 66, rm73 },
                { 75, rm84 }, { any, rm83 } } },
        { 57, { { 3, rm65 }, { 9, rm64 }, { 31, rm74 }, { 66, rm73 }, { 75, rm84 },
                { any, rm83 } } },
        { 64, { { 3, rm76 }, { 10, rm75 }, { 31, rm74 }, { 66, rm73 }, { 75, rm84 },
                { any, rm83 } } },
        { 93, { { 3, rm76 }, { 10, rm75 }, { 32, rm74 }, { 39, rm85 }, { 75, rm84 },
                { any, rm83 } } },
        { 99, { { 3, rm76 }, { 10, rm75 }, { 32, rm74 }, { 39, rm85 }, { any, rm84 } } },
        { 120, { { 3, rm76 }, { 11, rm75 }, { 39, rm85 }, { any, rm84 } } },
        { 163, { { 3, rm87 }, { 11, rm86 }, { 39, rm85 }, { any, rm84 } } },
        { 219, { { 3, rm87 }, { 11, rm86 }, { 41, rm85 }, { any, rm96 } } },
        { 247, { { 3, rm87 }, { 15, rm86 }, { any, rm96 } } },
        { 255, { { 3, rm87 }, { any, rm97 } } },
    };
    // clang-format on
    return table;
}

} // namespace

Mother mother_for(int n, int k)
{
    const auto band = std::find_if(bands().begin(), bands().end(),
                                   [k](const Band& each) { return k <= each.most_k; });
    return std::find_if(band->choices.begin(), band->choices.end(),
                        [=](const Choice& each) { return n - k <= each.most_checks; })
        ->mother;
}

} // namespace gr::reedmuller
