// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/volk/volk_kernels.h"

#include "common/bits.h"
#include "kernels/volk/first_order_decoding.h"
#include "kernels/volk/volk_rows.h"

namespace gr::reedmuller {
namespace {

using namespace volk_rows;

//! Calls step(t, z, rows) for runs of cosets from t on, whose members run on from z and z ^ b.
template <typename Step>
void for_each_run(int m, int b, const Step& step)
{
    const int run = b & -b;
    const int top = floor_log2(b);
    for (int t = 0; t < 1 << (m - 1); t += run) {
        step(t, insert_zero(t, top), run);
    }
}

class VolkKernels final : public LaneKernels<float>
{
public:
    explicit VolkKernels(int m)
        : LaneKernels(width),
          d_first_order(m),
          d_negated(make_rows(1 << m)),
          d_spare(make_rows(1 << m)),
          d_decision(make_rows(2))
    {
    }

    void multiply(const float* x, const float* symbols, float* product, int rows) override
    {
        volk_rows::multiply(x, symbols, product, rows);
    }

    void
    multiply_add(const float* a, const float* b, const float* c, float* result, int rows) override
    {
        multiply(a, b, d_spare[0], rows);
        add(d_spare[0], c, result, rows);
    }

    void merge(const float* x, float* into, int rows, Merge how) override
    {
        if (how == Merge::store) {
            std::copy_n(x, rows * width, into);
            return;
        }
        add(into, x, into, rows);
        if (how == Merge::average) {
            scale_down(into, 1, true, into, rows);
        }
    }

    void project(const float* x, int m, int b, float* projected) override
    {
        for_each_run(m, b, [&](int t, int z, int rows) {
            min_sum(row(x, z), row(x, z ^ b), row(projected, t), rows);
        });
    }

    void vote(const float* x, int m, int b, const float* word, float* votes, Merge how) override
    {
        vote_with(volk_rows::multiply, x, m, b, word, votes, how);
    }

    void vote_min_sum(const float* x,
                      int m,
                      int b,
                      const float* cosets,
                      int count,
                      float* votes,
                      Merge how) override
    {
        const auto join = [this](auto... arguments) { min_sum(arguments...); };
        for (int i = 0; i < count; i++, how = Merge::add) {
            vote_with(join, x, m, b, row(cosets, i << (m - 1)), votes, how);
        }
    }

    void hadamard(const float* x, int m, float* spectrum) override
    {
        std::copy_n(d_first_order.hadamard(x, m, 0), width << m, spectrum);
    }

    void decode_first_order(const float* x, int m, float* word) override
    {
        d_first_order.decide(x, m, d_decision[0]);
        d_first_order.write_word(d_decision[0], m, 1, word);
    }

    void decode_projections(
        const float* x, int m, const uint16_t* columns, int count, float* decisions) override
    {
        // Min-sum is also max(min(a, b), min(-a, -b)), and the columns can share the negation.
        const float* negated = d_negated[0];
        if (count > 2) {
            scale(x, -1, d_negated[0], 1 << m);
        }
        float* projected = d_first_order.input();
        for (int i = 0; i < count; i++) {
            const int b = columns[i];
            if (b == 0) {
                std::fill_n(row(decisions, 2 * i), 2 * width, 0);
                continue;
            }
            if (count > 2) {
                for_each_run(m, b, [&](int t, int z, int rows) {
                    smaller(row(x, z), row(x, z ^ b), row(projected, t), rows);
                    smaller(row(negated, z), row(negated, z ^ b), d_spare[t], rows);
                });
                larger(projected, d_spare[0], projected, 1 << (m - 1));
            } else {
                project(x, m, b, projected);
            }
            d_first_order.decide(projected, m - 1, row(decisions, 2 * i));
        }
    }

    void vote_first_order(const float* x,
                          int m,
                          const uint16_t* columns,
                          int count,
                          int /*tree*/,
                          const float* decisions,
                          float* votes,
                          Merge how) override
    {
        float* word = d_first_order.input();
        for (int i = 0; i < count; i++, how = Merge::add) {
            // Column 0 has a word of zeros, so any projection gives its votes.
            const int b = std::max<int>(columns[i], 1);
            d_first_order.write_word(row(decisions, 2 * i), m - 1, how == Merge::add ? -1 : 1,
                                     word);
            if (how != Merge::add) {
                vote(x, m, b, word, votes, how);
                continue;
            }
            for_each_run(m, b, [&](int t, int z, int rows) {
                multiply(row(x, z ^ b), row(word, t), d_spare[z], rows);
                multiply(row(x, z), row(word, t), d_spare[z ^ b], rows);
            });
            subtract(votes, d_spare[0], votes, 1 << m);
        }
    }

private:
    //! max(min(a, b), -max(a, b))
    void min_sum(const float* a, const float* b, float* result, int rows)
    {
        larger(a, b, d_negated[0], rows);
        scale(d_negated[0], -1, d_negated[0], rows);
        smaller(a, b, result, rows);
        larger(result, d_negated[0], result, rows);
    }

    //! join(partners, cosets, result, rows) makes the votes.
    template <typename Join>
    void vote_with(const Join& join,
                   const float* x,
                   int m,
                   int b,
                   const float* cosets,
                   float* votes,
                   Merge how)
    {
        for_each_run(m, b, [&](int t, int z, int rows) {
            for (const int to : { z, z ^ b }) {
                if (how == Merge::store) {
                    join(row(x, to ^ b), row(cosets, t), row(votes, to), rows);
                } else {
                    join(row(x, to ^ b), row(cosets, t), d_spare[0], rows);
                    merge(d_spare[0], row(votes, to), rows, how);
                }
            }
        });
    }

    VolkFirstOrder d_first_order;
    Rows<float> d_negated;
    Rows<float> d_spare;
    Rows<float> d_decision;
};

std::unique_ptr<LaneKernels<float>> make(int m) { return std::make_unique<VolkKernels>(m); }

} // namespace

const KernelFactories volk_kernels = { width, make };

} // namespace gr::reedmuller
