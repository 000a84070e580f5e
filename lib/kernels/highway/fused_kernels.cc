// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/highway/aggregation.h"
#include "kernels/highway/byte_pairs.h"
#include "kernels/highway/frames.h"
#include "kernels/highway/targets.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {
namespace {

//! Where the two members of each coset are, in bytes from the first row.
struct Cosets {
    HWY_INLINE size_t leader(size_t t) const { return leaders[t]; }
    HWY_INLINE size_t partner(size_t leader) const { return leader ^ b; }

    const uint32_t* leaders;
    size_t b;
};

template <typename T>
HWY_INLINE Vector<T> projected_value(const T* x, const Cosets& cosets, size_t t)
{
    const size_t z = cosets.leader(t);
    return min_sum(load_at(x, z), load_at(x, cosets.partner(z)));
}

template <typename T>
class Fused final : public FrameKernels<T>
{
    using V = Vector<T>;

public:
    Fused(int m, int largest_word)
        : d_m(m),
          d_largest_word(largest_word),
          d_pairs(this->make_rows(2 << largest_specialised)),
          d_scratch(this->make_rows(1 << m)),
          d_votes(m)
    {
        for (int bit = 0; bit < m; bit++) {
            for (int t = 0; t < 1 << (m - 1); t++) {
                d_leaders.push_back(insert_zero(t, bit) * row_bytes);
            }
        }
    }

    void multiply(const T* a, const T* b, T* product, int rows) override
    {
        for_each_row(rows, [=](size_t i)
                               HWY_ATTR { store(hn::Mul(load(a, i), load(b, i)), product, i); });
    }

    void multiply_add(const T* a, const T* b, const T* c, T* result, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            store(hn::Add(hn::Mul(load(a, i), load(b, i)), load(c, i)), result, i);
        });
    }

    void merge(const T* x, T* into, int rows, Merge how) override
    {
        with_merge(how, [=](auto fixed) HWY_ATTR {
            for_each_row(rows, [=](size_t i) HWY_ATTR {
                merge_at<decltype(fixed)::value>(load(x, i), into, i * row_bytes);
            });
        });
    }

    void hard_decide(const T* x, T* word, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR { store(symbol<T>(load(x, i)), word, i); });
    }

    void add_scaled(const T* x, T weight, T* sum, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            store(hn::Add(hn::Mul(load(x, i), all(weight)), load(sum, i)), sum, i);
        });
    }

    void add_clamped(const T* x, T x_limit, T* sum, T sum_limit, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            const V added = hn::Add(bounded(load(x, i), all(x_limit)), load(sum, i));
            store(bounded(added, all(sum_limit)), sum, i);
        });
    }

    void project(const T* x, int m, int b, T* projected) override
    {
        const size_t half = size_t{ 1 } << (m - 1);
        if (static_cast<size_t>(b) == half) {
            const T* upper = x + half * width<T>;
            for_each_row(half, [=](size_t t) HWY_ATTR {
                store(min_sum(load(x, t), load(upper, t)), projected, t);
            });
            return;
        }
        const Cosets cosets = cosets_of(b);
        for_each_row(half, [=](size_t t)
                               HWY_ATTR { store(projected_value(x, cosets, t), projected, t); });
    }

    void vote(const T* x, int m, int b, const T* word, T* votes, Merge how) override
    {
        vote_with(x, m, b, word, votes, how,
                  [](V value, V own) HWY_ATTR { return hn::Mul(value, own); });
    }

    void vote_min_sum(const T* x, int m, int b, const T* cosets, T* votes, Merge how) override
    {
        vote_with(x, m, b, cosets, votes, how,
                  [](V value, V own) HWY_ATTR { return min_sum(value, own); });
    }

    void
    decode_projections(const T* x, int m, const uint16_t* columns, int count, T* decisions) override
    {
        with_log_size(m - 1, [&](auto size) HWY_ATTR {
            decode_projections<size>(x, m, columns, count, decisions);
        });
    }

    int widest_tree() const override { return FirstOrderVotes<T>::widest_tree; }

    void vote_first_order(const T* x,
                          int m,
                          const uint16_t* columns,
                          int count,
                          int tree,
                          const T* decisions,
                          T* votes,
                          Merge how) override
    {
        switch (tree) {
        case 1:
            return d_votes.template run<1>(x, m, columns, count, decisions, votes, how);
        case 2:
            return d_votes.template run<2>(x, m, columns, count, decisions, votes, how);
        case 4:
            return d_votes.template run<4>(x, m, columns, count, decisions, votes, how);
        default:
            return d_votes.template run<8>(x, m, columns, count, decisions, votes, how);
        }
    }

    void decode_first_order(const T* x, int m, T* word) override
    {
        with_log_size(m, [&](auto size) HWY_ATTR {
            const auto source = [x](int t) HWY_ATTR { return load(x, t); };
            write_word(decide_first_order<size>(source, m, d_scratch[0]), size == 0 ? m : size,
                       word);
        });
    }

    void decode_parity(const T* x, int m, T* word) override
    {
        V weakest = hn::Abs(load(x, 0));
        V odd = all<T>(0);
        for_each_row(1 << m, [&](size_t z) HWY_ATTR {
            const V value = load(x, z);
            weakest = hn::Min(weakest, hn::Abs(value));
            odd = hn::Xor(odd, symbol<T>(value));
        });
        // An even number of symbols XOR to zero, or to flip_bits() if their parity is odd.
        for_each_row(1 << m, [&](size_t z) HWY_ATTR {
            const V value = load(x, z);
            const V flip = hn::IfThenElseZero(hn::Eq(hn::Abs(value), weakest), odd);
            odd = hn::Xor(odd, flip);
            store(hn::Xor(symbol<T>(value), flip), word, z);
        });
    }

    void permute(const T* x, int n, const uint16_t* image, T* permuted) override
    {
        for_each_row(n, [=](size_t z) HWY_ATTR { store(load(x, z), permuted, image[z]); });
    }

    void score(const T* x,
               int n,
               const uint16_t* image,
               const T* word,
               T* correlations,
               uint64_t* packed) override
    {
        if (n < 64) {
            std::fill_n(packed, width<T>, 0);
        }
        using Piece = hwy::MakeUnsigned<T>;
        constexpr int piece_bits = 8 * sizeof(Piece);
        const int length = std::min(n, piece_bits);
        const size_t word_bytes = std::max(n, 64) / 8;
        V sums[2] = { all<T>(0), all<T>(0) };
        for (int start = 0; start < n; start += length) {
            auto signs = all<Piece>(0);
            for_each_row(length, [&](size_t i) HWY_ATTR {
                const V value = load(word, image[start + i]);
                const auto sign = hn::BitCast(tag<Piece>, hn::And(value, hn::SignBit(tag<T>)));
                // Taking turns halves the chain of dependent adds.
                const V added = hn::Add(sums[0], hn::Mul(value, load(x + start * width<T>, i)));
                sums[0] = sums[1];
                sums[1] = added;
                signs = hn::Or(hn::ShiftRight<1>(signs), sign);
            });
            HWY_ALIGN Piece pieces[width<T>];
            store(hn::ShiftRightSame(signs, piece_bits - length), pieces, 0);
            for (int lane = 0; lane < width<T>; lane++) {
                std::memcpy(reinterpret_cast<char*>(packed) + lane * word_bytes + start / 8,
                            pieces + lane, sizeof(Piece));
            }
        }
        store(hn::Add(sums[0], sums[1]), correlations, 0);
    }

    void correlate_capped(const T* x, int n, const T* word, const T* caps, T* sums) override
    {
        const V cap = load(caps, 0);
        V sum = all<T>(0);
        for_each_row(n, [&](size_t z) HWY_ATTR {
            sum = hn::Add(sum, hn::Min(hn::Mul(load(x, z), load(word, z)), cap));
        });
        store(sum, sums, 0);
    }

private:
    HWY_INLINE Cosets cosets_of(int b) const
    {
        return { d_leaders.data() + (floor_log2(b) << (d_m - 1)), b * row_bytes };
    }

    template <typename Vote>
    HWY_INLINE void
    vote_with(const T* x, int m, int b, const T* per_coset, T* votes, Merge how, const Vote& vote)
    {
        const Cosets cosets = cosets_of(b);
        with_merge(how, [=](auto fixed) HWY_ATTR {
            for_each_row(1 << (m - 1), [=](size_t t) HWY_ATTR {
                const V own = load(per_coset, t);
                const size_t z = cosets.leader(t);
                const size_t partner = cosets.partner(z);
                merge_at<decltype(fixed)::value>(vote(load_at(x, partner), own), votes, z);
                merge_at<decltype(fixed)::value>(vote(load_at(x, z), own), votes, partner);
            });
        });
    }

    template <int size>
    HWY_NOINLINE HWY_FLATTEN void
    decode_projections(const T* x, int m, const uint16_t* columns, int count, T* decisions)
    {
        T* scratch = d_scratch[0];
        const auto keep = [decisions](int i, const Decision<T>& decision) HWY_ATTR {
            store(decision.index, decisions, 2 * i);
            store(decision.first_symbol, decisions, 2 * i + 1);
        };
        // Columns 0 and 1, where they occur, come first; only others have neighbouring leaders.
        const bool paired = std::is_integral_v<T> && size >= 4 && count >= 4 &&
                            d_largest_word <= largest_paired_word;
        int i = 0;
        for (; i < count && (!paired || columns[i] < 2); i++) {
            if (columns[i] == 0) {
                keep(i, { all<T>(0), all<T>(0) });
                continue;
            }
            const Cosets cosets = cosets_of(columns[i]);
            const auto source = [=](int t) HWY_ATTR { return projected_value(x, cosets, t); };
            keep(i, decide_first_order<size>(source, m - 1, scratch));
        }
        if constexpr (std::is_integral_v<T> && size >= 4) {
            if (!paired) {
                return;
            }
            pair_bytes(x, 2 << size, d_pairs[0]);
            const auto* pairs = reinterpret_cast<const int8_t*>(d_pairs[0]);
            for (; i < count; i++) {
                const Cosets cosets = cosets_of(columns[i]);
                const auto source = [=](int t)
                                        HWY_ATTR { return projected_value(pairs, cosets, t); };
                keep(i, decide_paired<size>(source, scratch));
            }
        }
    }

    int d_m;
    int d_largest_word;
    Rows<T> d_pairs;
    Rows<T> d_scratch;
    FirstOrderVotes<T> d_votes;
    //! For each highest bit of b, the byte offset of each coset's leader.
    std::vector<uint32_t> d_leaders;
};

template <typename T>
std::unique_ptr<LaneKernels<T>> make_fused(int m, int largest_word)
{
    return std::make_unique<Fused<T>>(m, largest_word);
}

} // namespace
} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace gr::reedmuller {
const FusedKernels REEDMULLER_KERNELS = { HWY_NAMESPACE::make_fused<int16_t>,
                                          HWY_NAMESPACE::make_fused<float> };
} // namespace gr::reedmuller
