// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/codeword_gate.h"

#include "blocks/runtime/radio_tags.h"
#include "common/refuse.h"

#include <algorithm>

namespace gr::reedmuller {

CodewordGate::CodewordGate(const CodewordTag& rule, size_t n, size_t item_size)
    : d_key(pmt::intern(rule.key)), d_per_tag(rule.codewords), d_n(n), d_item_size(item_size)
{
    if (rule.codewords < 0) {
        refuse("codewords_per_tag must be 1 or more, or 0 for all up to the next tag, not ",
               rule.codewords);
    }
}

void CodewordGate::restart(uint64_t offset)
{
    d_items.clear();
    d_tags.clear();
    d_marks.clear();
    d_taken = 0;
    d_end = d_settled = offset;
}

void CodewordGate::add(const void* items, size_t count, std::vector<tag_t> tags)
{
    const uint64_t needed_from =
        d_marks.empty() ? d_end : std::min(next_start(), d_marks.size() > 1 ? d_marks[1] : d_end);
    const size_t needed_bytes = (d_end - needed_from) * d_item_size;
    // Waiting until half are spent moves each item once, on average.
    if (2 * needed_bytes <= d_items.size()) {
        d_items.erase(d_items.begin(), d_items.end() - static_cast<ptrdiff_t>(needed_bytes));
    }
    const auto* bytes = static_cast<const uint8_t*>(items);
    d_items.insert(d_items.end(), bytes, bytes + count * d_item_size);
    d_end += count;

    sort_by_offset(tags);
    for (const tag_t& tag : tags) {
        if (tag.key == d_key && (d_marks.empty() || d_marks.back() != tag.offset)) {
            d_marks.push_back(tag.offset);
        }
        d_tags.push_back(tag);
    }
    move_on();
}

bool CodewordGate::has_codeword() const { return unfinished_items() >= d_n; }

size_t CodewordGate::take(size_t most, std::vector<uint8_t>& values, std::vector<tag_t>& tags)
{
    values.clear();
    tags.clear();
    size_t codewords = 0;
    for (; codewords < most && has_codeword(); codewords++) {
        const uint64_t start = next_start();
        const uint8_t* first = d_items.data() + d_items.size() - (d_end - start) * d_item_size;
        values.insert(values.end(), first, first + d_n * d_item_size);
        // Where runs overlap, the latest has the tags.
        const uint64_t end = std::min(start + d_n, d_marks.size() > 1 ? d_marks[1] : d_end);
        for (; !d_tags.empty() && d_tags.front().offset < end; d_tags.pop_front()) {
            tags.push_back(d_tags.front());
            tags.back().offset += codewords * d_n - start;
        }
        d_settled = std::max(d_settled, start + d_n);
        d_taken++;
        move_on();
    }
    return codewords;
}

void CodewordGate::move_on()
{
    const auto run_is_over = [this] {
        return d_per_tag > 0 ? d_taken == d_per_tag
                             : d_marks.size() > 1 && d_marks[1] < next_start() + d_n;
    };
    while (!d_marks.empty() && run_is_over()) {
        d_marks.pop_front();
        d_taken = 0;
    }
    const uint64_t next = d_marks.empty() ? d_end : d_marks.front();
    while (!d_tags.empty() && d_tags.front().offset < next) {
        d_tags.pop_front();
    }
    if (next > d_settled) {
        d_skipped += next - d_settled;
        d_settled = next;
    }
}

} // namespace gr::reedmuller
