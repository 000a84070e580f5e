# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_projection_ff
label: RM Min-Sum Projection
category: '[Reed-Muller]/Verilog and kernels'
flags: [python, cpp]

parameters:
-   id: m
    label: m (length 2^m)
    dtype: int
    default: '6'
-   id: b
    label: Projection
    dtype: int
    default: '1'
-   id: positive_bit
    label: Positive Means
    dtype: int
    default: '1'
    options: ['1', '0']
    option_labels: [1 (GNU Radio), 0 (textbook LLR)]
    hide: ${ 'part' if positive_bit == 1 else 'none' }
-   id: backend
    label: Back End
    category: Advanced
    dtype: enum
    default: auto
    options: [auto, avx512, avx2, sse4, neon, volk, reference]
    option_labels: [Fastest, AVX-512, AVX2, SSE4, NEON, VOLK, Reference]
    hide: ${ 'part' if backend == 'auto' else 'none' }

inputs:
-   domain: stream
    dtype: float
    vlen: ${ 2**m }

outputs:
-   domain: stream
    dtype: float
    vlen: ${ 2**m // 2 }

asserts:
- ${ 1 <= m <= 12 }
- ${ 1 <= b < 2**m }
- ${ backend == 'auto' or backend in reedmuller.backends() }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.projection_ff(${m}, ${b}, ${positive_bit}, '${backend}')
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'm (length 2^m)', lambda:${m})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Projection', lambda:self.${id}.set_b(${b}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Positive Means', lambda:${positive_bit})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/kernel_blocks.h>']
    declarations: reedmuller::projection_ff::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::projection_ff::make(
            ${expression(m)}, ${expression(b)}, ${expression(positive_bit)}, "${backend}");
    callbacks:
    - set_b(${b})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Turns a noisy word of RM(m, r) into one of RM(m-1, r-1), of half the length. Each output is the min-sum of positions z and z XOR b, where z is the output's number with a 0 inserted at b's highest bit.

    Projection: b, from 1 to 2^m - 1. It can follow a variable while the flowgraph runs.

    Put a Stream to Vector block of 2^m items before it.

file_format: 1
