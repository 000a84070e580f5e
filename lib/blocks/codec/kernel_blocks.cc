// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/scheduler.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/kernel_blocks.h>
#include <gnuradio/reedmuller/kernels.h>

#include <atomic>

namespace gr::reedmuller {
namespace {

io_signature::sptr float_vectors(int streams, int length)
{
    return io_signature::make(streams, streams, length * sizeof(float));
}

template <typename Interface>
class KernelBlock : public Interface
{
public:
    explicit KernelBlock(const Kernels& kernels) : d_kernels(kernels) {}

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return true;
    }

protected:
    Kernels d_kernels;

private:
    OutputBuffers d_buffers;
};

class MinSumBlock : public KernelBlock<min_sum_ff>
{
public:
    MinSumBlock(int vlen, const Kernels& kernels)
        : gr::sync_block("reedmuller_min_sum", float_vectors(2, vlen), float_vectors(1, vlen)),
          KernelBlock(kernels),
          d_vlen(vlen)
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        d_kernels.min_sum(static_cast<const float*>(inputs[0]),
                          static_cast<const float*>(inputs[1]), count * d_vlen,
                          static_cast<float*>(outputs[0]));
        return count;
    }

private:
    size_t d_vlen;
};

class ProjectionBlock final : public KernelBlock<projection_ff>
{
public:
    ProjectionBlock(int m, int b, const Kernels& kernels)
        : gr::sync_block(
              "reedmuller_projection", float_vectors(1, 1 << m), float_vectors(1, 1 << (m - 1))),
          KernelBlock(kernels),
          d_m(m)
    {
        set_b(b);
    }

    int b() const override { return d_b; }

    void set_b(int b) override
    {
        require_range("the projection b", b, 1, (1 << d_m) - 1);
        d_b = b;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        d_kernels.project(static_cast<const float*>(inputs[0]), count, d_m, d_b,
                          static_cast<float*>(outputs[0]));
        return count;
    }

private:
    int d_m;
    std::atomic<int> d_b = 1;
};

class HadamardBlock : public KernelBlock<hadamard_ff>
{
public:
    HadamardBlock(int m, const Kernels& kernels)
        : gr::sync_block("reedmuller_hadamard", float_vectors(1, 1 << m), float_vectors(1, 1 << m)),
          KernelBlock(kernels),
          d_m(m)
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        d_kernels.hadamard(static_cast<const float*>(inputs[0]), count, d_m,
                           static_cast<float*>(outputs[0]));
        return count;
    }

private:
    int d_m;
};

} // namespace

min_sum_ff::sptr min_sum_ff::make(int vlen, int positive_bit, const std::string& backend)
{
    require_range("vlen", vlen, 1, 1 << 20);
    return gnuradio::make_block_sptr<MinSumBlock>(vlen, Kernels(backend, positive_bit));
}

projection_ff::sptr projection_ff::make(int m, int b, int positive_bit, const std::string& backend)
{
    require_range("m", m, 1, Code::max_m);
    return gnuradio::make_block_sptr<ProjectionBlock>(m, b, Kernels(backend, positive_bit));
}

hadamard_ff::sptr hadamard_ff::make(int m, const std::string& backend)
{
    require_range("m", m, 1, Code::max_m);
    return gnuradio::make_block_sptr<HadamardBlock>(m, Kernels(backend));
}

} // namespace gr::reedmuller
