// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/codeword_gate.h"

#include "common/refuse.h"

#include <algorithm>

namespace gr::reedmuller {

CodewordGate::CodewordGate(const CodewordTag& rule, size_t n)
    : d_key(pmt::intern(rule.key)), d_per_tag(rule.codewords), d_n(n)
{
    if (rule.codewords < 0) {
        refuse("codewords_per_tag must be 1 or more, or 0 for all up to the next tag, not ",
               rule.codewords);
    }
}

size_t
CodewordGate::find(const std::vector<tag_t>& tags, uint64_t offset, size_t count, size_t most)
{
    std::vector<size_t> marks;
    for (const tag_t& tag : tags) {
        if (tag.key == d_key) {
            marks.push_back(tag.offset - offset);
        }
    }
    std::sort(marks.begin(), marks.end());

    d_starts.clear();
    d_skipped = 0;
    size_t item = 0;
    while (item < count && d_starts.size() < most) {
        if (std::binary_search(marks.begin(), marks.end(), item)) {
            d_left = d_per_tag > 0 ? d_per_tag : SIZE_MAX;
        }
        const auto later = std::upper_bound(marks.begin(), marks.end(), item);
        const bool interrupted = later != marks.end() && *later < item + d_n;
        const size_t next = later != marks.end() ? *later : count;
        // A codeword that was counted on is completed, so that a false tag inside it does no harm.
        if (d_left == 0 || (interrupted && d_per_tag == 0)) {
            d_skipped += next - item;
            item = next;
        } else if (item + d_n <= count) {
            d_starts.push_back(item);
            d_left--;
            item = std::min(item + d_n, next);
        } else {
            break;
        }
    }
    return item;
}

std::optional<size_t> CodewordGate::codeword_of(size_t item) const
{
    const size_t begun =
        std::upper_bound(d_starts.begin(), d_starts.end(), item) - d_starts.begin();
    return begun > 0 && item < d_starts[begun - 1] + d_n ? std::optional(begun - 1) : std::nullopt;
}

} // namespace gr::reedmuller
