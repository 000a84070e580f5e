# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_hadamard_ff
label: RM Hadamard Transform
category: '[Reed-Muller]/Verilog and kernels'
flags: [python, cpp]

parameters:
-   id: m
    label: m (length 2^m)
    dtype: int
    default: '6'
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
    vlen: ${ 2**m }

asserts:
- ${ 1 <= m <= 12 }
- ${ backend == 'auto' or backend in reedmuller.backends() }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.hadamard_ff(${m}, '${backend}')
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'm (length 2^m)', lambda:${m})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/kernel_blocks.h>']
    declarations: reedmuller::hadamard_ff::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::hadamard_ff::make(
            ${expression(m)}, "${backend}");
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    The fast Walsh-Hadamard transform of each vector, in natural order and not normalised: twice gives the input times 2^m.

    Output i is the correlation with a word of the first-order code RM(m, 1), so the largest magnitude names the most likely one.

    Put a Stream to Vector block of 2^m items before it.

file_format: 1
