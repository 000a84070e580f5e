# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_min_sum_ff
label: RM Min-Sum
category: '[Reed-Muller]/Verilog and kernels'
flags: [python, cpp]

parameters:
-   id: vlen
    label: Vector Length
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
    vlen: ${ vlen }
    multiplicity: '2'

outputs:
-   domain: stream
    dtype: float
    vlen: ${ vlen }

asserts:
- ${ vlen >= 1 }
- ${ backend == 'auto' or backend in reedmuller.backends() }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.min_sum_ff(${vlen}, ${positive_bit}, '${backend}')
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Vector Length', lambda:${vlen})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Positive Means', lambda:${positive_bit})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/kernel_blocks.h>']
    declarations: reedmuller::min_sum_ff::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::min_sum_ff::make(
            ${expression(vlen)}, ${expression(positive_bit)}, "${backend}");
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Takes the soft values of two bits, and gives the soft value of their XOR: the smaller magnitude, with the sign of that XOR.

    NaN counts as 0, an erasure.

file_format: 1
