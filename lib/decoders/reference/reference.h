// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"

#include <functional>
#include <vector>

//! The decoders as docs/algorithms.md states them: one frame, plain loops, no tuning.
namespace gr::reedmuller::reference {

//! Positive means 0. Doubles hold every fixed-point word and sum exactly.
using Values = std::vector<double>;
using Bits = std::vector<uint8_t>;

//! Told of each top-level projection: its number, values, decoded bits and votes.
using Observer = std::function<void(int, const Values&, const Bits&, const Values&)>;

double min_sum(double x, double y);
Values project(const Values& x, int b);
Bits hard_decision(const Values& x);
Values hadamard(Values x);
Bits decode_first_order(const Values& soft);
Values votes_of(const Values& x, int b, const Bits& decoded);
bool is_codeword(Bits word, int r);

Values ipa_iteration(const Plan& plan, const Values& x, bool early_stop, const Observer& observer);
Values cpa_iteration(const Plan& plan, const Values& x, const Observer& observer);

Bits decode_recursive(const Values& x, int r);
Bits decode_reed(const Values& x, int r);
//! The word of the ensemble's member whose map takes position z to image[z].
Bits decode_member(const Values& x, int r, const uint16_t* image);
//! Returns the word and the members run.
std::pair<Bits, int> decode_ensemble(const Plan& plan, const Values& x, bool early_stop);

std::unique_ptr<Engine> make_engine(const Plan& plan);
std::vector<ProjectionTrace> trace_words(const Plan& plan, const std::vector<int8_t>& frame);

} // namespace gr::reedmuller::reference
