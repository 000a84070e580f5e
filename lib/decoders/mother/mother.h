// SPDX-License-Identifier: GPL-3.0-or-later
//
// Any decoder of a mother code, made to decode a layer over it. The plan must have a layer.
#pragma once

#include "decoders/engine.h"
#include "decoders/soft/posterior.h"

namespace gr::reedmuller {

std::unique_ptr<Engine> make_engine_over(std::unique_ptr<Engine> mother, const Plan& plan);
std::unique_ptr<Posterior> make_posterior_over(std::unique_ptr<Posterior> mother, const Plan& plan);

} // namespace gr::reedmuller
