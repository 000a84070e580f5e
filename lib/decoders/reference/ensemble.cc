// SPDX-License-Identifier: GPL-3.0-or-later
//
// The automorphism ensemble in plain loops. lanes/ensemble.h and pull.h describe it.
#include "decoders/automorphisms.h"
#include "decoders/pull.h"
#include "decoders/reference/reference.h"

namespace gr::reedmuller::reference {
namespace {

struct Candidate {
    Bits word;
    double fit = 0;
};

//! The best word so far, how often it counts as found, and the members run.
struct Contest {
    Candidate best;
    int finds = 0;
    int members = 0;
};

Candidate scored(const Bits& word, const Values& x)
{
    double fit = 0;
    for (size_t z = 0; z < x.size(); z++) {
        fit += (1 - 2 * word[z]) * x[z];
    }
    return { word, fit };
}

bool is_proven_best(const Plan& plan, const Values& x, const Candidate& candidate)
{
    const double share = std::ldexp(candidate.fit, -proof_cap_shift(plan.code.m()));
    const double cap = plan.options.fixed_point ? std::floor(share) : share;
    double capped = 0;
    for (size_t z = 0; z < x.size(); z++) {
        capped += std::min((1 - 2 * candidate.word[z]) * x[z], cap);
    }
    return capped > (plan.code.n() - plan.code.d()) * cap;
}

Contest run_unpulled(const Plan& plan, const Values& x, bool early_stop)
{
    Contest contest;
    AutomorphismSequence maps(plan);
    std::vector<uint16_t> image(x.size());
    while (contest.members < pull::unpulled_members(plan) &&
           !(early_stop && contest.finds == ensemble_quorum)) {
        tabulate(maps.next(), plan.code.m(), image.data());
        const Candidate found = scored(decode_member(x, plan.code.r(), image.data()), x);
        contest.members++;
        if (found.word == contest.best.word) {
            contest.finds++;
        } else if (contest.members == 1 || found.fit > contest.best.fit) {
            contest.best = found;
            contest.finds = 1;
        }
        if (early_stop && contest.members == 1 && is_proven_best(plan, x, found)) {
            contest.finds = ensemble_quorum;
        }
    }
    return contest;
}

//! The words of `count` members that see `seen`, scored against x.
std::vector<Candidate>
run_round(const Code& code, const Automorphism& map, const Values& seen, const Values& x, int count)
{
    const int cycle = code.n() - 1;
    const std::vector<uint16_t> order = pull::cyclic_order(code.m());
    std::vector<uint16_t> shared(code.n());
    tabulate(map, code.m(), shared.data());
    std::vector<Candidate> found;
    for (int member = 0; member < count; member++) {
        std::vector<uint16_t> image(code.n());
        for (int i = 0; i < cycle; i++) {
            image[order[(i + member) % cycle]] = shared[order[i]];
        }
        found.push_back(scored(decode_member(seen, code.r(), image.data()), x));
    }
    return found;
}

void climb(const Plan& plan, const Values& x, bool early_stop, Contest& contest)
{
    pull::Strengths strengths(plan);
    strengths.measure(std::vector<float>(x.begin(), x.end()).data());
    const double tolerance = strengths.tolerance();
    AutomorphismSequence maps(plan.code.m());
    for (int member = 0; member < contest.members; member++) {
        maps.next();
    }

    auto& [best, finds, members] = contest;
    std::optional<Candidate> anchor = finds == 1 ? std::optional(best) : std::nullopt;
    int stale_rounds = 0;
    int returns = 0;
    while (members < plan.option("members") &&
           !(early_stop && finds >= pull::quorum_after(members))) {
        Values seen = x;
        for (size_t z = 0; anchor && z < x.size(); z++) {
            seen[z] += (1 - 2 * anchor->word[z]) * double{ strengths.at(z) };
        }
        const int count = std::min(pull::round_size, plan.option("members") - members);
        const std::vector<Candidate> round = run_round(plan.code, maps.next(), seen, x, count);
        members += count;

        const Candidate& top = *std::max_element(
            round.begin(), round.end(), [](const auto& a, const auto& b) { return a.fit < b.fit; });
        if (top.fit > best.fit + tolerance) {
            best = top;
            finds = 0;
        }
        int found = 0;
        for (const Candidate& each : round) {
            found += each.word == best.word ? 1 : 0;
            returns += anchor && std::abs(each.fit - anchor->fit) <= tolerance ? 1 : 0;
        }
        if (anchor) {
            found = found > 0 && anchor->word != best.word ? 1 : 0;
        }
        finds += found;

        const bool confirmed = found > 0 && finds > 1;
        if (!confirmed && (!anchor || top.fit > anchor->fit + tolerance)) {
            anchor = top;
            stale_rounds = returns = 0;
        } else if (confirmed || ++stale_rounds == pull::patience || returns >= pull::most_returns) {
            anchor.reset();
        }
    }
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
    Contest contest = run_unpulled(plan, x, early_stop);
    if (pull::climbs(plan)) {
        climb(plan, x, early_stop, contest);
    }
    return { contest.best.word, contest.members };
}

} // namespace gr::reedmuller::reference
