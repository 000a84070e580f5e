// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/allocation.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::reedmuller {
namespace {

using Json = nlohmann::json;

template <typename... Parts>
[[noreturn]] void damaged(const Parts&... parts)
{
    refuse("the allocation is damaged: ", parts...);
}

// The library's own messages quote the input, which may be long or not text at all.
[[noreturn]] void not_json(const std::string& text, size_t offset)
{
    if (offset >= text.size()) {
        refuse("the allocation is incomplete: its JSON ends early");
    }
    const std::string before = text.substr(0, offset);
    const size_t line_start = before.find_last_of('\n') + 1;
    damaged("it is not JSON at line ", std::count(before.begin(), before.end(), '\n') + 1,
            ", column ", offset - line_start + 1);
}

Json parse(const std::string& text)
{
    if (text.size() > Allocation::max_json_bytes) {
        refuse("an allocation's JSON has at most ", Allocation::max_json_bytes, " bytes, not ",
               text.size());
    }
    // The library would take it for the end, and pass over whatever follows.
    if (const size_t zero = text.find('\0'); zero != std::string::npos) {
        not_json(text, zero);
    }
    try {
        return Json::parse(text);
    } catch (const Json::parse_error& error) {
        not_json(text, error.byte - 1);
    } catch (const Json::out_of_range&) {
        damaged("a number is out of range");
    }
}

//! A value, and where it stands in the document for messages.
class Node
{
public:
    Node(const Json& value, std::string path) : d_value(value), d_path(std::move(path)) {}

    Node field(const char* name) const
    {
        require(d_value.is_object(), "an object");
        const std::string path = d_path.empty() ? name : d_path + "." + name;
        const auto found = d_value.find(name);
        if (found == d_value.end()) {
            refuse("the allocation is incomplete: ", path, " is missing");
        }
        return { *found, path };
    }

    std::vector<Node> items() const
    {
        require(d_value.is_array(), "an array");
        std::vector<Node> nodes;
        for (const Json& item : d_value) {
            nodes.emplace_back(item, d_path + "[" + std::to_string(nodes.size()) + "]");
        }
        return nodes;
    }

    int integer() const
    {
        require(d_value.is_number(), "a whole number");
        const auto number = d_value.get<double>();
        require(number == std::floor(number), "a whole number");
        if (std::abs(number) > std::numeric_limits<int>::max()) {
            damaged(d_path, " is out of range: ", d_value);
        }
        return static_cast<int>(number);
    }

    std::vector<int> integers() const
    {
        std::vector<int> numbers;
        for (const Node& item : items()) {
            numbers.push_back(item.integer());
        }
        return numbers;
    }

private:
    void require(bool holds, const char* kind) const
    {
        if (holds) {
            return;
        }
        const bool lengthy = d_value.is_string() || d_value.is_structured();
        const std::string article = d_value.is_string() ? "a " : "an ";
        damaged(d_path.empty() ? "its JSON" : d_path, " must be ", kind, ", not ",
                lengthy ? article + d_value.type_name() : d_value.dump());
    }

    const Json& d_value;
    std::string d_path;
};

} // namespace

Allocation Allocation::from_json(const std::string& text)
{
    const Json json = parse(text);
    const Node root(json, "");
    if (const int version = root.field("version").integer(); version != format_version) {
        refuse("the allocation has version ", version, ", but this release reads version ",
               format_version);
    }
    const int m = root.field("m").integer();
    const int cycles = root.field("cycles").integer();
    const int pus = root.field("pus").integer();
    std::vector<Group> groups;
    for (const Node& group : root.field("groups").items()) {
        groups.push_back({ group.field("rows").integers(), group.field("columns").integers() });
    }
    Allocation allocation(m, cycles, std::move(groups));
    if (pus != allocation.pus()) {
        damaged("pus is ", pus, ", but its groups need ", allocation.pus());
    }
    return allocation;
}

std::string Allocation::to_json() const
{
    nlohmann::ordered_json json = {
        { "version", format_version }, { "m", d_m }, { "cycles", d_cycles }, { "pus", pus() }
    };
    for (const Group& group : d_groups) {
        json["groups"].push_back({ { "rows", group.rows }, { "columns", group.columns } });
    }
    return json.dump();
}

} // namespace gr::reedmuller
