// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/plan.h"

#include "code/layered_code.h"
#include "code/subspaces.h"
#include "common/bits.h"
#include "common/refuse.h"
#include "decoders/chosen_projections.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::reedmuller {
namespace {

constexpr double max_first_order_decodings = 1e7;

bool takes_option(const Algorithm& algorithm, const std::string& name)
{
    return std::any_of(algorithm.options.begin(), algorithm.options.end(),
                       [&name](const AlgorithmOption& option) { return option.name == name; });
}

//! The names of the algorithms that pass a test, for a message.
template <typename Test>
std::string algorithms_where(const Test& test)
{
    std::vector<std::string> names;
    for (const TableEntry& row : algorithm_table()) {
        if (test(row.algorithm)) {
            names.push_back(row.algorithm.name);
        }
    }
    return listed(names);
}

void require_option(const Algorithm& algorithm, const std::string& name)
{
    if (takes_option(algorithm, name)) {
        return;
    }
    const std::string takers =
        algorithms_where([&name](const Algorithm& other) { return takes_option(other, name); });
    refuse(algorithm.name, name == "iterations" ? " does not iterate" : " has no " + name,
           "; leave out ", name, takers.empty() ? "" : ", or use " + takers);
}

void require_architecture(const Algorithm& algorithm, const std::string& type, const char* noun)
{
    if (algorithm.architecture != type) {
        refuse(noun, " is an architecture for ",
               algorithms_where([&](const Algorithm& other) { return other.architecture == type; }),
               ", not ", algorithm.name);
    }
}

} // namespace

Plan::Plan(const Code& code, DecoderOptions options) : code(code), options(std::move(options))
{
    choose_algorithm();
    if (code.layer() && this->options.architecture) {
        refuse(code.name(), " is a layered code, and the hardware models take only a plain "
                            "RM(m, r); leave out the architecture");
    }
    const Algorithm& algorithm = algorithm_info(this->options.algorithm);
    resolve_options(algorithm);
    if (runs_on_mother(algorithm.name, code)) {
        layer = code;
        this->code = code.layered().embedding()->mother;
    }
    choose_method(algorithm);
    check_architecture(algorithm);
    resolve_repair();
    resolve_projections(algorithm);
    check_size();
}

void Plan::choose_algorithm()
{
    const std::string asked_for = algorithm_asked_for(options, code);
    const Algorithm& named = algorithm_info(asked_for);
    options.algorithm = chosen_algorithm(named.name, code);
    if (named.name != "auto") {
        return;
    }
    // Its options are for whichever of its choices has them.
    for (const AlgorithmOption& own : named.options) {
        if (!takes_option(algorithm_info(options.algorithm), own.name)) {
            options.set(own.name, std::nullopt);
        }
    }
}

void Plan::resolve_options(const Algorithm& algorithm)
{
    require_range("positive_bit", options.positive_bit, 0, 1);
    require_range("threads", options.threads, 1, Decoder::max_threads);
    if (options.fixed_point && algorithm.hard_input) {
        refuse(algorithm.name, " works on hard decisions; leave out fixed_point");
    }
    for (const auto& [name, value] : std::exchange(options.others, {})) {
        require_option(algorithm, name);
        options.set(name, value);
    }
    for (const char* field : { "iterations", "members" }) {
        if (options.get(field)) {
            require_option(algorithm, field);
        }
    }
    for (const AlgorithmOption& own : algorithm.options) {
        const int value = options.get(own.name).value_or(own.default_for(code));
        require_range(own.name.c_str(), value, own.minimum, own.maximum);
        options.set(own.name, value);
    }
}

void Plan::choose_method(const Algorithm& algorithm)
{
    d_running = &algorithm_that_runs(algorithm.name, code);
    if (d_running->first_order_only && !code.layer()) {
        refuse(algorithm.name, " decodes first-order codes, not ", code.name(),
               "; use ensemble or iupa");
    }
    const TableEntry& row = table_entry(d_running->name);
    method = row.method;
    unique = row.unique;
    inner_iterations = row.inner_iterations && code.r() > 2;
}

void Plan::check_architecture(const Algorithm& algorithm) const
{
    if (const Allocation* given = allocation()) {
        require_architecture(algorithm, "Allocation", "an allocation");
        given->check_fits(code);
    }
    if (const CpaArchitecture* given = cpa_architecture()) {
        require_architecture(algorithm, "CpaArchitecture", "a CpaArchitecture");
        if (!options.fixed_point) {
            refuse("a CpaArchitecture describes fixed-point adders; give fixed_point too, or leave "
                   "it out");
        }
        if (projects()) {
            given->check_fits(code);
        }
    }
    if (has_chip_maps()) {
        require_architecture(algorithm, "EnsembleArchitecture", "an EnsembleArchitecture");
        if (!options.fixed_point) {
            refuse("an EnsembleArchitecture describes a fixed-point chip; give fixed_point too, or "
                   "leave it out");
        }
        EnsembleArchitecture::check_fits(code);
    }
}

void Plan::resolve_repair()
{
    options.repair = options.repair.value_or(!options.architecture);
    if (layer && needs_repair() && !repairs()) {
        refuse("repair=False reads the message as a chip does, and there is no chip for the "
               "layered code ",
               layer->name(), "; leave out repair");
    }
}

void Plan::resolve_projections(const Algorithm& algorithm)
{
    if (!options.projections) {
        return;
    }
    if (!algorithm.takes_projections) {
        refuse(algorithm.name, " takes no choice of projections; leave them out, or use ",
               algorithms_where([](const Algorithm& other) { return other.takes_projections; }));
    }
    if (!projects()) {
        refuse(code.name(), " has an optimal decoder, which makes no projections; leave them out");
    }
    if (options.architecture) {
        refuse("a chip runs all its projections; leave out the projections or the architecture");
    }
    if (static_cast<double>(all_projections()) > max_first_order_decodings) {
        refuse("cpa has ", all_projections(), " subspaces for ", code.name(),
               ", over the limit of 1e7 to choose from; use iupa");
    }
    options.projections =
        choose_projections(*options.projections, method == Method::collapsed ? 0 : 1,
                           static_cast<int>(all_projections()));
}

const std::vector<int>* Plan::chosen_projections() const
{
    const auto* list =
        options.projections ? std::get_if<std::vector<int>>(&*options.projections) : nullptr;
    return list && static_cast<int64_t>(list->size()) < all_projections() ? list : nullptr;
}

void Plan::check_size() const
{
    if (first_order_decodings() > max_first_order_decodings) {
        const bool iupa_fits =
            static_cast<double>(subspace_count(code.m(), code.r())) <= max_first_order_decodings;
        refuse(options.algorithm, " needs ", first_order_decodings(),
               " first-order decodings per iteration for ", code.name(),
               ", over the limit of 1e7; use ", iupa_fits ? "iupa, " : "", "ensemble or recursive");
    }
}

const Allocation* Plan::allocation() const
{
    return options.architecture ? std::get_if<Allocation>(&*options.architecture) : nullptr;
}

const CpaArchitecture* Plan::cpa_architecture() const
{
    return options.architecture ? std::get_if<CpaArchitecture>(&*options.architecture) : nullptr;
}

bool Plan::has_chip_maps() const
{
    return options.architecture &&
           std::holds_alternative<EnsembleArchitecture>(*options.architecture);
}

InputFormat Plan::input_format() const
{
    return layer ? InputFormat{ code.n(), 1, limit(), 1, 0, !projects() } : user_format(code.n());
}

InputFormat Plan::padded_format(int count) const
{
    // The kernels take frames whose length is a power of two, and are quickest from 16 on.
    InputFormat format = user_format(std::max(16, 1 << ceil_log2(count)));
    format.mean_word *= static_cast<float>(count) / static_cast<float>(format.n);
    return format;
}

InputFormat Plan::user_format(int n) const
{
    InputFormat format{ n, options.positive_bit == 1 ? -1.0F : 1.0F, limit(), 0, 0, !projects() };
    if (const auto& fixed = options.fixed_point) {
        format.gain =
            static_cast<float>(std::ldexp(fixed->gain().value_or(0), fixed->fraction_bits()));
        format.mean_word = std::ldexp(0.25F, fixed->bits());
    }
    return format;
}

double Plan::first_order_decodings() const
{
    if (!projects()) {
        return 0;
    }
    double count = 0;
    if (const Allocation* given = allocation()) {
        const size_t right_columns = code.n() / 4;
        for (const auto& [rows, columns] : given->groups()) {
            count += static_cast<double>(rows.size() * (columns.size() + right_columns));
        }
    } else if (method == Method::collapsed) {
        count = static_cast<double>(top_level_votes());
    } else if (unique && chosen_projections()) {
        for (const int b : *chosen_projections()) {
            count += static_cast<double>(subspaces_under(b, code.m(), code.r()));
        }
    } else if (unique) {
        count = static_cast<double>(subspace_count(code.m(), code.r()));
    } else {
        count = static_cast<double>(top_level_votes());
        for (int level = 1; level < code.r() - 1; level++) {
            count *= (code.n() >> level) - 1;
        }
    }
    return inner_iterations ? count * std::pow(iterations(), code.r() - 2) : count;
}

int64_t Plan::largest_sum() const
{
    const int64_t transform = int64_t{ code.n() } * limit();
    if (const CpaArchitecture* given = cpa_architecture()) {
        // A saturated accumulator and one more cycle's votes.
        return std::max(transform, (int64_t{ 2 } << ceil_log2(given->pus())) * (limit() + 1) - 1);
    }
    return transform;
}

int64_t Plan::top_level_votes() const
{
    const std::vector<int>* chosen = chosen_projections();
    return chosen ? static_cast<int64_t>(chosen->size()) : all_projections();
}

int64_t Plan::all_projections() const
{
    if (method == Method::collapsed) {
        return subspace_count(code.m(), code.r());
    }
    return (unique ? unique_projections_end(code.m(), code.r()) : code.n()) - 1;
}

int Plan::cpa_shift() const
{
    if (const CpaArchitecture* given = cpa_architecture()) {
        return given->output_shift();
    }
    return options.fixed_point ? std::max(0, floor_log2(top_level_votes()) - 2)
                               : ceil_log2(top_level_votes());
}

double Plan::average_correction() const
{
    if (!projects() || options.fixed_point) {
        return 1;
    }
    return std::ldexp(1.0, ceil_log2(top_level_votes())) / static_cast<double>(top_level_votes());
}

} // namespace gr::reedmuller
