// SPDX-License-Identifier: GPL-3.0-or-later
//
// The automorphism ensemble in plain loops. lanes/ensemble.h describes it.
#include "decoders/automorphisms.h"
#include "decoders/reference/reference.h"

namespace gr::reedmuller::reference {
namespace {

bool is_proven_best(const Plan& plan, const Values& x, const Bits& word, double metric)
{
    const double share = std::ldexp(metric, -proof_cap_shift(plan.code.m()));
    const double cap = plan.options.fixed_point ? std::floor(share) : share;
    double capped = 0;
    for (size_t z = 0; z < x.size(); z++) {
        capped += std::min((1 - 2 * word[z]) * x[z], cap);
    }
    return capped > (plan.code.n() - plan.code.d()) * cap;
}

} // namespace

Bits decode_member(const Values& x, int r, const uint16_t* image)
{
    Values permuted(x.size());
    for (size_t z = 0; z < x.size(); z++) {
        permuted[image[z]] = x[z];
    }
    const Bits decoded = decode_recursive(permuted, r);
    Bits word(x.size());
    for (size_t z = 0; z < x.size(); z++) {
        word[z] = decoded[image[z]];
    }
    return word;
}

std::pair<Bits, int> decode_ensemble(const Plan& plan, const Values& x, bool early_stop)
{
    const size_t n = x.size();
    Bits best;
    double best_metric = 0;
    int agreeing = 0;
    int members = 0;
    AutomorphismSequence maps(plan.code.m(), plan.has_chip_maps());
    while (members < *plan.options.members) {
        std::vector<uint16_t> image(n);
        tabulate(maps.next(), plan.code.m(), image.data());
        const Bits word = decode_member(x, plan.code.r(), image.data());
        double metric = 0;
        for (size_t z = 0; z < n; z++) {
            metric += (1 - 2 * word[z]) * x[z];
        }
        members++;
        if (word == best) {
            agreeing++;
        } else if (best.empty() || metric > best_metric) {
            best = word;
            best_metric = metric;
            agreeing = 1;
        }
        if (early_stop && (agreeing == ensemble_quorum ||
                           (members == 1 && is_proven_best(plan, x, word, metric)))) {
            break;
        }
    }
    return { best, members };
}

} // namespace gr::reedmuller::reference
