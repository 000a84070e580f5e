// SPDX-License-Identifier: GPL-3.0-or-later
//
// The Highway back ends. This file is compiled once for each instruction set.
#include "kernels/highway/conditioning.h"
#include "kernels/highway/coset_screen.h"
#include "kernels/highway/exponentials.h"
#include "kernels/highway/fused_projection_kernels.h"
#include "kernels/highway/recursive.h"
#include "kernels/highway/targets.h"
#include "kernels/highway/word_guess.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {
namespace {

//! A row of sums is two registers: the even lanes, then the odd ones.
class ByteKernels final : public FusedProjectionKernels<int8_t, ProjectionKernels<int8_t>>
{
public:
    using FusedProjectionKernels::FusedProjectionKernels;

    void narrow_to_lanes(const int16_t* const* frames, int n, int8_t* rows) override
    {
        n < tile<int16_t> ? ProjectionKernels::narrow_to_lanes(frames, n, rows)
                          : frames_to_rows(frames, n, rows);
    }

    void widen_from_lanes(const int8_t* rows, int n, int16_t* const* frames) override
    {
        n < tile<int16_t> ? ProjectionKernels::widen_from_lanes(rows, n, frames)
                          : rows_to_frames(rows, n, frames);
    }

    void add_scaled(const int8_t* x, int weight, int16_t* sums, int rows, Merge how) override
    {
        with_merge(how, [=](auto fixed) HWY_ATTR {
            const auto add = [=](const auto& scaled) HWY_ATTR {
                for_each_row(rows, [=](size_t i) HWY_ATTR {
                    const Bytes value = load(x, i);
                    REEDMULLER_UNROLL
                    for (size_t half = 0; half < 2; half++) {
                        merge_at<decltype(fixed)::value>(scaled(widened(value, half)), sums,
                                                         (2 * i + half) * row_bytes);
                    }
                });
            };
            if (weight == 1) {
                add([](auto value) HWY_ATTR { return value; });
            } else {
                add([=](auto value) HWY_ATTR { return hn::Mul(value, all<int16_t>(weight)); });
            }
        });
    }

    void
    scale_down(const int16_t* sums, int shift, bool /*whole*/, int8_t* result, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            store(narrowed(hn::ShiftRightSame(load(sums, 2 * i), shift),
                           hn::ShiftRightSame(load(sums, 2 * i + 1), shift)),
                  result, i);
        });
    }

    void decide_sums(const int16_t* sums, int8_t* word, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            const auto even = hn::ShiftRight<8>(as<uint16_t>(load(sums, 2 * i)));
            const auto odd = hn::And(as<uint16_t>(load(sums, 2 * i + 1)), all<uint16_t>(0xFF00));
            store(symbol<int8_t>(as<int8_t>(hn::Or(even, odd))), word, i);
        });
    }
};

template <typename T>
class FusedKernels final : public FusedProjectionKernels<T, LaneKernels<T>>
{
    using V = Vector<T>;

public:
    explicit FusedKernels(int m) : FusedProjectionKernels<T, LaneKernels<T>>(m), d_recursion(m) {}

    void add_scaled(const T* x, int weight, T* sums, int rows, Merge how) override
    {
        with_merge(how, [=](auto fixed) HWY_ATTR {
            for_each_row(rows, [=](size_t i) HWY_ATTR {
                merge_at<decltype(fixed)::value>(hn::Mul(load(x, i), all<T>(weight)), sums,
                                                 i * row_bytes);
            });
        });
    }

    void decide_sums(const T* sums, T* word, int rows) override
    {
        this->hard_decide(sums, word, rows);
    }

    void condition(const InputFormat& format,
                   const float* soft,
                   size_t frames,
                   T* values,
                   double* units) override
    {
        const size_t n = format.n;
        if (n < width<float> || (n > most_in_32_bits && format.has_automatic_gain())) {
            return LaneKernels<T>::condition(format, soft, frames, values, units);
        }
        // Few enough frames to stay in the first-level cache between the passes.
        const size_t most = std::clamp<size_t>(4096 / n, 1, width<float>);
        for (size_t first = 0; first < frames; first += most) {
            condition_ordinary(format, soft + first * n, std::min(most, frames - first),
                               frames - first, values + first * n, units + first);
        }
        for (size_t frame = 0; frame < frames; frame++) {
            if (units[frame] == 0) {
                LaneKernels<T>::condition(format, soft + frame * n, 1, values + frame * n,
                                          units + frame);
            }
        }
    }

    void pack_signs(const T* frame, int n, uint64_t* word) override
    {
        if (n < width<T>) {
            return LaneKernels<T>::pack_signs(frame, n, word);
        }
        for (int start = 0; start < n; start += 64) {
            uint64_t limb = 0;
            for (int z = 0; z < std::min(n, 64); z += width<T>) {
                uint64_t signs = 0;
                const auto negative = hn::Lt(hn::LoadU(tag<T>, frame + start + z), all<T>(0));
                hn::StoreMaskBits(tag<T>, negative, reinterpret_cast<uint8_t*>(&signs));
                limb |= signs << z;
            }
            word[start / 64] = limb;
        }
    }

    void multiply_add(const T* a, const T* b, const T* c, T* result, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            store(hn::Add(hn::Mul(load(a, i), load(b, i)), load(c, i)), result, i);
        });
    }

    void add_clamped(const T* x, T x_limit, T* sum, T sum_limit, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            const V added = hn::Add(bounded(load(x, i), all(x_limit)), load(sum, i));
            store(bounded(added, all(sum_limit)), sum, i);
        });
    }

    void hadamard(const T* x, int m, T* spectrum) override { write_hadamard(x, m, spectrum); }

    void track_peak(const T* x, int rows, bool by_magnitude, int first, T* peak) override
    {
        const auto search = [=](const auto& size_of) HWY_ATTR {
            V best = load(peak, 0);
            V best_number = load(peak, 1);
            V largest = size_of(best);
            V number = all<T>(first);
            for_each_row(rows, [&](size_t i) HWY_ATTR {
                const V value = load(x, i);
                const auto better = hn::Gt(size_of(value), largest);
                largest = hn::Max(largest, size_of(value));
                best = hn::IfThenElse(better, value, best);
                best_number = hn::IfThenElse(better, number, best_number);
                number = hn::Add(number, all<T>(1));
            });
            store(best, peak, 0);
            store(best_number, peak, 1);
        };
        if (by_magnitude) {
            search([](V value) HWY_ATTR { return hn::Abs(value); });
        } else {
            search([](V value) HWY_ATTR { return value; });
        }
    }

    void decode_parity(const T* x, int m, T* word) override { write_parity_word(x, m, word); }

    bool decode_recursive(const T* x, int m, int r, T* word) override
    {
        write_symbols(d_recursion.decode(x, m, r), 1 << m, word);
        return true;
    }

    bool decode_member(const T* x,
                       const T* scored,
                       int m,
                       int r,
                       const Permutation& map,
                       T* correlations,
                       uint64_t* packed) override
    {
        const Piece<T>* pieces = d_recursion.decode_permuted(x, map.source, m, r);
        const auto sign_at = [pieces, image = map.image](size_t z) HWY_ATTR {
            const size_t t = image[z];
            return bit_on_top<T>(load(pieces, t / piece_bits<T>), t % piece_bits<T>);
        };
        write_score(scored, 1 << m, sign_at, correlations, packed);
        return true;
    }

    void permute(const T* x, int n, const uint16_t* source, T* permuted) override
    {
        for_each_row(n, [=](size_t t) HWY_ATTR { store(load(x, source[t]), permuted, t); });
    }

    void permute_to_lanes(
        const T* frame, int n, const uint16_t* const* sources, int count, T* rows) override
    {
        for (int lane = 0; lane < count; lane++) {
            for_each_row(n, [=, source = sources[lane]](size_t t) HWY_ATTR {
                // Copied as bytes, since CPUs store more integers than floats in a cycle.
                std::memcpy(rows + t * width<T> + lane, frame + source[t], sizeof(T));
            });
        }
    }

    void score(const T* x,
               int n,
               const uint16_t* image,
               const T* word,
               T* correlations,
               uint64_t* packed) override
    {
        if (n < 8) {
            return LaneKernels<T>::score(x, n, image, word, correlations, packed);
        }
        const auto sign_at = [=](size_t z) HWY_ATTR { return as<Piece<T>>(load(word, image[z])); };
        write_score(x, n, sign_at, correlations, packed);
    }

    void correlate_capped(const T* x, int n, const T* word, const T* caps, T* sums) override
    {
        const auto add = [=, cap = load(caps, 0)](V so_far, int z) HWY_ATTR {
            return hn::Add(so_far, hn::Min(hn::Mul(load(x, z), load(word, z)), cap));
        };
        store(add_up_rows<T>(n, add), sums, 0);
    }

    void
    add_up_smallest(const T* y, int n, int count, const T* ranges, int rounds, T* sums) override
    {
        store(sum_of_smallest(y, n, count, load(ranges, 0), rounds), sums, 0);
    }

private:
    FusedRecursion<T> d_recursion;
};

template <typename Interface, typename Made, typename... Arguments>
std::unique_ptr<Interface> make(Arguments... arguments)
{
    return std::make_unique<Made>(arguments...);
}

constexpr WordSearchFactories word_search = { make<WordGuess, FusedWordGuess>,
                                              make<CosetScreen, FusedCosetScreen> };

constexpr KernelFactories factories = { width<float>,
                                        make<LaneKernels<float>, FusedKernels<float>>,
                                        make<LaneKernels<int16_t>, FusedKernels<int16_t>>,
                                        make<ProjectionKernels<int8_t>, ByteKernels>,
                                        { exp_each, log_each },
                                        &word_search };

} // namespace
} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace gr::reedmuller {
const KernelFactories REEDMULLER_KERNELS = HWY_NAMESPACE::factories;
} // namespace gr::reedmuller
