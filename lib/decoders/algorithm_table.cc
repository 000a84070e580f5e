// SPDX-License-Identifier: GPL-3.0-or-later
// The one list of algorithms and their options. Python, the commands and stored results read it.
#include "decoders/algorithm_table.h"

#include "code/layered_code.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {
namespace {

constexpr const char* automatic = "auto";

//! Beyond this, the ensemble decodes code_for()'s codes about as well, and many times as fast.
constexpr int most_exact_bits_by_size = 16;

//! Each sets the field of the same name in Algorithm or TableEntry.
enum Trait : unsigned {
    no_traits = 0,
    iterates = 1 << 0,
    gives_final_values = 1 << 1,
    needs_repair = 1 << 2,
    stops_early = 1 << 3,
    hard_input = 1 << 4,
    first_order_only = 1 << 5,
    unique = 1 << 6,
    inner_iterations = 1 << 7,
    gives_posteriors = 1 << 8,
    takes_projections = 1 << 9,
};

TableEntry entry(const char* name,
                 const char* description,
                 Method method,
                 unsigned traits,
                 std::vector<AlgorithmOption> options = {},
                 const char* architecture = "")
{
    const auto has = [traits](Trait trait) { return (traits & trait) != 0; };
    return { { name, description, std::move(options), architecture, has(iterates),
               has(needs_repair), has(stops_early), has(hard_input), has(first_order_only),
               has(gives_posteriors), has(gives_final_values), has(takes_projections) },
             method,
             has(unique),
             has(inner_iterations) };
}

bool is_trivial(const Code& code) { return code.r() == 0 || code.r() >= code.m() - 1; }

int mother_m(const Code& code) { return code.layer() ? code.layer()->m : code.m(); }

int default_iterations(const Code& code) { return (mother_m(code) + 1) / 2; }

//! Early stop makes a large size nearly free, as only the hardest frames run it all.
int default_members(const Code& code)
{
    const int m = mother_m(code);
    // With the pull, as many as take the same time at each length.
    if (m >= 9) {
        return 1 << (25 - m);
    }
    if (m == 8) {
        return 4096;
    }
    // Fewer members find a word of which many positions were never heard.
    if (code.layer()) {
        return m == 7 ? 1024 : 64;
    }
    return m == 7 ? 64 : 16;
}

std::string best_for_plain(const Code& code)
{
    if (code.r() == 1) {
        return "fht";
    }
    // At this length IUPA makes no more errors than the default ensemble, in the same time.
    if (code.m() == 12 && code.r() == 2) {
        return "iupa";
    }
    return is_trivial(code) ? "recursive" : "ensemble";
}

bool is_best_searched_in_full(const Code& layered)
{
    return layered.k() <= (layered.by_size() ? most_exact_bits_by_size : CodeLayer::max_k);
}

std::string chosen_for_layered(const std::string& name, const Code& code)
{
    const LayeredCode& layered = code.layered();
    if (name == automatic) {
        return is_best_searched_in_full(code) ? "fht" : best_for_plain(layered.embedding()->mother);
    }
    if (name == "fht" && !layered.has_few_words()) {
        refuse("fht tries every word, so it takes up to ", CodeLayer::max_k,
               " message bits, not those of ", code.name(), "; use auto");
    }
    if (name != "fht" && !layered.embedding()) {
        refuse(name, " decodes shortened and punctured Reed-Muller codes, not ", code.name(),
               "; use auto or fht, which is exact maximum likelihood");
    }
    return name;
}

std::vector<TableEntry> make_table()
{
    const AlgorithmOption iterations{ "iterations", "the most iterations; by default ceil(m/2)", 1,
                                      Decoder::max_iterations, default_iterations };
    const AlgorithmOption members{
        "members",
        "the most members; by default 16 up to m = 6, 64 for m = 7, "
        "4096 for m = 8, then 2^(25 - m); a layered code has 64 up to m = 6 "
        "and 1024 for m = 7",
        1, Decoder::max_members, default_members
    };
    const unsigned aggregates = iterates | gives_final_values | needs_repair | stops_early;
    return {
        entry("ipa", "iterative projection-aggregation", Method::projection,
              aggregates | takes_projections, { iterations }),
        entry("iupa", "iterative unique projection-aggregation", Method::projection,
              aggregates | unique | takes_projections, { iterations }, "Allocation"),
        entry("cpa", "collapsed projection-aggregation", Method::collapsed,
              aggregates | unique | takes_projections, { iterations }, "CpaArchitecture"),
        entry("rpa", "recursive projection-aggregation", Method::projection,
              aggregates | inner_iterations, { iterations }),
        entry("rupa", "recursive unique projection-aggregation", Method::projection,
              aggregates | unique | inner_iterations, { iterations }),
        entry("fht", "the fast Hadamard transform, optimal for first-order and layered codes",
              Method::recursive, first_order_only | gives_posteriors),
        entry("reed", "Reed's majority logic, on hard decisions", Method::reed, hard_input),
        entry("recursive", "one pass of Dumer's recursive decoder", Method::recursive, no_traits),
        entry("ensemble", "the best word of recursive decoders on permuted copies",
              Method::ensemble, stops_early | gives_posteriors, { members },
              "EnsembleArchitecture"),
        entry(automatic, "the decoder that makes the fewest errors on the code", Method::ensemble,
              stops_early | gives_posteriors, { members }),
    };
}

} // namespace

const std::vector<TableEntry>& algorithm_table()
{
    static const std::vector<TableEntry> table = make_table();
    return table;
}

const TableEntry& table_entry(const std::string& name)
{
    for (const TableEntry& row : algorithm_table()) {
        if (row.algorithm.name == name) {
            return row;
        }
    }
    refuse("unknown algorithm '", name, "'; use one of ", listed(algorithms()));
}

std::vector<std::string> algorithms()
{
    std::vector<std::string> names;
    for (const TableEntry& row : algorithm_table()) {
        names.push_back(row.algorithm.name);
    }
    return names;
}

const Algorithm& algorithm_info(const std::string& name) { return table_entry(name).algorithm; }

std::string algorithm_asked_for(const DecoderOptions& options, const Code& code)
{
    if (!options.algorithm.empty()) {
        return options.algorithm;
    }
    if (const auto& chip = options.architecture) {
        if (std::holds_alternative<Allocation>(*chip)) {
            return "iupa";
        }
        return std::holds_alternative<CpaArchitecture>(*chip) ? "cpa" : "ensemble";
    }
    // code_for() has one default at every size, also where a plain code has that size.
    const bool is_plain = !code.layer() && !code.by_size();
    const bool is_the_papers = options.get("iterations") || options.projections ||
                               (options.fixed_point && !options.members);
    return is_plain && is_the_papers ? "iupa" : automatic;
}

std::string chosen_algorithm(const std::string& name, const Code& code)
{
    const std::string& named = algorithm_info(name).name;
    if (code.layer()) {
        return chosen_for_layered(named, code);
    }
    return named == automatic ? best_for_plain(code) : named;
}

bool runs_on_mother(const std::string& chosen, const Code& code)
{
    if (!code.layer() || chosen == "fht") {
        return false;
    }
    // So little may be left of a small code's mother that none of the members finds the word.
    return chosen != "ensemble" || code.layered().embedding()->punctured == 0 ||
           !is_best_searched_in_full(code);
}

const Algorithm& algorithm_that_runs(const std::string& name, const Code& code)
{
    const std::string chosen = chosen_algorithm(name, code);
    const Algorithm& asked = algorithm_info(chosen);
    if (code.layer() && !runs_on_mother(asked.name, code)) {
        return algorithm_info("fht");
    }
    const Code& plain = code.layer() ? code.layered().embedding()->mother : code;
    // Where its one pass is optimal, the sums over all words are within reach too.
    static const Algorithm optimal = [] {
        Algorithm recursive = algorithm_info("recursive");
        recursive.gives_posteriors = true;
        return recursive;
    }();
    return is_trivial(plain) || (plain.r() == 1 && !asked.hard_input) ? optimal : asked;
}

} // namespace gr::reedmuller
