// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/lanes/climber.h"

#include "common/bits.h"
#include "decoders/backends.h"

#include <cmath>
#include <cstring>
#include <numeric>

namespace gr::reedmuller {

Climber::Climber(const Plan& plan)
    : d_n(plan.code.n()),
      d_first(pull::unpulled_members(plan)),
      d_members(plan.option("members")),
      d_kernels(kernels_of(plan.options.backend)->floats(plan.code.m())),
      d_lanes(d_kernels->lanes()),
      d_vectors(ceil_div(pull::round_size, d_lanes)),
      d_order(pull::cyclic_order(plan.code.m())),
      d_pass(plan.code, *d_kernels),
      d_permutations(
          AutomorphismSequence(plan.code.m()), d_first + ceil_div(d_members, pull::round_size), 1),
      d_strengths(plan),
      d_input(d_n),
      d_frame(d_n),
      d_pulls(d_n),
      d_scratch(d_n),
      d_wrapped(d_n + pull::round_size),
      d_best{ Cycle(d_n), 0 },
      d_anchor{ Cycle(d_n), 0 },
      d_frame_rows(d_kernels->make_rows(d_vectors * d_n)),
      d_pulled_rows(d_kernels->make_rows(d_vectors * d_n)),
      d_fits(d_kernels->make_rows(d_vectors)),
      d_words(d_vectors * d_lanes, d_n / 64)
{
}

int Climber::climb(uint64_t* word, int finds, bool early_stop)
{
    start(word);
    // A word that several members have found is likely to be found again with no help.
    bool pulled = finds == 1;
    bool anchor_is_new = true;
    int stale_rounds = 0;
    int returns = 0;
    int members = d_first;
    for (int round = 0;
         members < d_members && !(early_stop && finds >= pull::quorum_after(members)); round++) {
        if (pulled && std::exchange(anchor_is_new, false)) {
            pull_towards(d_anchor);
        }
        const int count = std::min(pull::round_size, d_members - members);
        run_round(pulled ? d_pulled_rows : d_frame_rows, round, count);
        members += count;

        const auto top =
            static_cast<int>(std::max_element(d_fits[0], d_fits[0] + count) - d_fits[0]);
        const double top_fit = d_fits[0][top];
        if (top_fit > d_best.fit + d_strengths.tolerance()) {
            read_word(d_words[top], top, d_best.symbols);
            d_best.fit = top_fit;
            finds = 0;
        }
        const bool from_elsewhere = !pulled || d_anchor.symbols != d_best.symbols;
        const int found = from_elsewhere ? count_finds(d_best, count) : 0;
        finds += pulled ? std::min(found, 1) : found;

        if (found > 0 && finds > 1) {
            pulled = false;
        } else if (!pulled || top_fit > d_anchor.fit + d_strengths.tolerance()) {
            read_word(d_words[top], top, d_anchor.symbols);
            d_anchor.fit = top_fit;
            pulled = anchor_is_new = true;
            stale_rounds = returns = 0;
        } else {
            for (int member = 0; member < count; member++) {
                returns += fits_like(member, d_anchor) ? 1 : 0;
            }
            pulled = ++stale_rounds < pull::patience && returns < pull::most_returns;
        }
    }
    std::fill_n(word, d_n / 64, 0);
    for (int i = 0; i < d_n; i++) {
        word[d_order[i] / 64] |= static_cast<uint64_t>(d_best.symbols[i] < 0) << (d_order[i] % 64);
    }
    return members;
}

void Climber::start(const uint64_t* word)
{
    d_strengths.measure(d_input.data());
    for (int i = 0; i < d_n; i++) {
        d_frame[i] = d_input[d_order[i]];
        d_pulls[i] = d_strengths.at(d_order[i]);
    }
    spread(d_frame, d_frame_rows);
    read_word(word, 0, d_best.symbols);
    d_best.fit = std::transform_reduce(d_frame.begin(), d_frame.end(), d_best.symbols.begin(), 0.0,
                                       std::plus<double>(), std::multiplies<double>());
    d_anchor = d_best;
}

void Climber::run_round(const Rows<float>& rows, int round, int count)
{
    // The maps before these are the unpulled members'.
    const Permutation map = d_permutations.of(d_first + round);
    for (int vector = 0; vector * d_lanes < count; vector++) {
        d_pass.decode_member(rows[vector * d_n], d_frame_rows[vector * d_n], map, d_fits[vector],
                             d_words[vector * d_lanes]);
    }
}

void Climber::spread(const Cycle& values, Rows<float>& rows)
{
    // Every back end has a multiple of this many lanes.
    constexpr int at_once = 4;
    const int cycle = d_n - 1;
    std::copy_n(values.begin(), cycle, d_wrapped.begin());
    std::copy_n(values.begin(), pull::round_size, d_wrapped.begin() + cycle);
    std::array<float*, pull::round_size / at_once> starts;
    for (int member = 0; member < pull::round_size; member += at_once) {
        starts[member / at_once] = rows[member / d_lanes * d_n] + member % d_lanes;
        std::fill_n(starts[member / at_once], at_once, values[cycle]);
    }
    const float* wrapped = d_wrapped.data();
    const uint16_t* order = d_order.data();
    for (size_t i = 0, lanes = d_lanes; i < static_cast<size_t>(cycle); i++) {
        const size_t row = order[i] * lanes;
        for (size_t part = 0; part < starts.size(); part++) {
            std::memcpy(starts[part] + row, wrapped + i + part * at_once, at_once * sizeof(float));
        }
    }
}

void Climber::pull_towards(const Word& anchor)
{
    for (int i = 0; i < d_n; i++) {
        d_scratch[i] = d_frame[i] + d_pulls[i] * anchor.symbols[i];
    }
    spread(d_scratch, d_pulled_rows);
}

void Climber::read_word(const uint64_t* packed, int rotation, Cycle& symbols) const
{
    constexpr std::array<float, 2> symbol_of{ 1, -1 };
    for (int i = 0; i < d_n; i++) {
        symbols[i] = symbol_of[packed[d_order[i] / 64] >> (d_order[i] % 64) & 1];
    }
    std::rotate(symbols.begin(), symbols.end() - 1 - rotation, symbols.end() - 1);
}

bool Climber::fits_like(int member, const Word& word) const
{
    return std::abs(d_fits[0][member] - word.fit) <= d_strengths.tolerance();
}

int Climber::count_finds(const Word& word, int count)
{
    int finds = 0;
    for (int member = 0; member < count; member++) {
        if (fits_like(member, word)) {
            read_word(d_words[member], member, d_scratch);
            finds += d_scratch == word.symbols ? 1 : 0;
        }
    }
    return finds;
}

} // namespace gr::reedmuller
