// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/subspaces.h"
#include "common/bits.h"
#include "common/split_mix.h"
#include "hardware/allocation_shape.h"
#include "hardware/cover.h"

#include <gnuradio/reedmuller/allocate.h>

#include <algorithm>

// Any change to these constants, or to the order of the random draws, changes the allocations
// and so the words that a preset decodes to.
namespace gr::reedmuller {
namespace {

//! The work spent on one cycle count, in about the matrix entries looked at.
constexpr int64_t work_limit = 150'000'000;
constexpr int work_per_move = 8;

// A move that uncovers d subspaces is kept with probability (odds / 256)^d.
constexpr int hottest_odds = 32;
constexpr int coldest_odds = 3;
//! The same for moving a unit to another group.
constexpr int sharing_odds = 100;

// Annealing starts hasty, as most units come off easily, and slows with each failure.
constexpr int first_moves_per_odds = 128;
constexpr int slowdown_divisor = 32;

int left_pus_lower_bound(int m, int groups, int cycles)
{
    // Every left column has a subspace that all three of its rows reach in that column.
    const int to_run_every_column = ceil_div((1 << (m - 2)) - 1, cycles);
    const int subspaces = static_cast<int>(subspace_count(m - 1, 3));
    const int entries_per_unit = cycles * (1 << (m - 1)) / groups;
    return std::max(to_run_every_column, ceil_div(subspaces, entries_per_unit));
}

//! Takes units off a valid allocation, one at a time, and anneals until it is valid again.
class Search
{
public:
    Search(int cycles, SplitMix& random) : d_cycles(cycles), d_random(random) {}

    Cover minimise(Cover best, int lower_bound)
    {
        drop_needless_columns(best);
        while (units(best) > lower_bound) {
            Cover smaller = best;
            for (int group = 0; group < smaller.groups(); group++) {
                set_units(smaller, group, units(smaller, group));
            }
            remove_unit(smaller);
            if (!repair(smaller)) {
                break;
            }
            best = smaller;
            drop_needless_columns(best);
        }
        return best;
    }

private:
    int random_below(int count) { return static_cast<int>(((d_random() >> 32) * count) >> 32); }

    int units(const Cover& cover, int group) const
    {
        return ceil_div(cover.width(group), d_cycles);
    }

    int units(const Cover& cover) const
    {
        int total = 0;
        for (int group = 0; group < cover.groups(); group++) {
            total += units(cover, group);
        }
        return total;
    }

    void set_units(Cover& cover, int group, int count)
    {
        const int width = std::min(count * d_cycles, cover.left_columns());
        while (cover.width(group) < width) {
            cover.add_column(group, cover.width(group));
        }
        while (cover.width(group) > width) {
            cover.drop_column(group, random_below(cover.width(group)));
        }
    }

    int random_group(const Cover& cover, int unwanted_width)
    {
        int group = 0;
        do {
            group = random_below(cover.groups());
        } while (cover.width(group) == unwanted_width);
        return group;
    }

    void remove_unit(Cover& cover)
    {
        const int group = random_group(cover, 0);
        set_units(cover, group, units(cover, group) - 1);
    }

    void add_unit(Cover& cover)
    {
        const int group = random_group(cover, cover.left_columns());
        set_units(cover, group, units(cover, group) + 1);
    }

    static void drop_needless_columns(Cover& cover)
    {
        for (int group = 0; group < cover.groups(); group++) {
            for (int i = cover.width(group) - 1; i >= 0; i--) {
                cover.drop_column(group, i);
                if (cover.uncovered() > 0) {
                    cover.add_column(group, cover.width(group));
                }
            }
        }
    }

    //! Annealing keeps each group's units, so between runs one unit tries another group.
    bool repair(Cover& cover)
    {
        anneal(cover);
        while (cover.uncovered() > 0 && d_work < work_limit) {
            d_moves_per_odds += d_moves_per_odds / slowdown_divisor;
            Cover moved = cover;
            remove_unit(moved);
            add_unit(moved);
            anneal(moved);
            if (moved.uncovered() <= tolerated(cover, sharing_odds)) {
                cover = moved;
            }
        }
        return cover.uncovered() == 0;
    }

    void anneal(Cover& cover)
    {
        for (int odds = hottest_odds; odds >= coldest_odds && d_work < work_limit; odds--) {
            for (int move = 0; move < d_moves_per_odds && cover.uncovered() > 0; move++) {
                const int most_uncovered = tolerated(cover, odds);
                const int group = random_below(cover.groups());
                d_work += work_per_move;
                if (random_below(2) == 0) {
                    try_rows(cover, group, most_uncovered);
                } else {
                    try_columns(cover, group, most_uncovered);
                }
            }
        }
    }

    //! The Metropolis rule without exp(), whose last digit differs between machines.
    int tolerated(const Cover& cover, int odds)
    {
        int uncovered = cover.uncovered();
        while (random_below(256) < odds) {
            uncovered++;
        }
        return uncovered;
    }

    void try_rows(Cover& cover, int group, int most_uncovered)
    {
        const int other = group ^ (1 + random_below(cover.groups() - 1));
        const int i = random_below(cover.rows_per_group());
        const int j = random_below(cover.rows_per_group());
        cover.swap_rows(group, i, other, j);
        if (cover.uncovered() > most_uncovered) {
            cover.swap_rows(group, i, other, j);
        }
        d_work += cover.width(group) + cover.width(other);
    }

    void try_columns(Cover& cover, int group, int most_uncovered)
    {
        const int width = cover.width(group);
        if (width == 0 || width == cover.left_columns()) {
            return;
        }
        const int i = random_below(width);
        const int j = width + random_below(cover.left_columns() - width);
        cover.swap_columns(group, i, j);
        if (cover.uncovered() > most_uncovered) {
            cover.swap_columns(group, i, j);
        }
        d_work += cover.rows_per_group();
    }

    int d_cycles;
    SplitMix& d_random;
    int64_t d_work = 0;
    int d_moves_per_odds = first_moves_per_odds;
};

} // namespace

int pus_lower_bound(int m, int groups, int cycles)
{
    check_allocation_shape(m, groups, cycles);
    return left_pus_lower_bound(m, groups, cycles) + groups * (1 << (m - 2)) / cycles;
}

std::vector<Allocation> allocate_series(int m, int groups, int fewest_cycles, uint64_t seed)
{
    check_allocation_shape(m, groups, fewest_cycles);
    SplitMix random(seed);
    Cover best(m, groups);
    std::vector<Allocation> series;
    // With more cycles there are fewer units to share out, and that answer is a good start.
    for (int cycles = std::max(fewest_cycles, 1 << (m - 3)); cycles >= fewest_cycles; cycles /= 2) {
        best = Search(cycles, random).minimise(best, left_pus_lower_bound(m, groups, cycles));
        series.push_back(best.allocation(cycles));
    }
    return series;
}

Allocation allocate(int m, int groups, int cycles, uint64_t seed)
{
    return allocate_series(m, groups, cycles, seed).back();
}

} // namespace gr::reedmuller
