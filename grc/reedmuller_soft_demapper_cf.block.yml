# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_soft_demapper_cf
label: RM Soft Demapper
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: bits_per_symbol
    label: Modulation
    dtype: int
    default: '1'
    options: ['1', '2']
    option_labels: [BPSK, QPSK]
-   id: gain
    label: Gain
    dtype: real
    default: '1.0'
    hide: ${ 'part' if gain == 1 else 'none' }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    dtype: float

asserts:
- ${ bits_per_symbol in (1, 2) }
- ${ gain > 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.soft_demapper_cf(${bits_per_symbol}, ${gain})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Modulation', lambda:${bits_per_symbol})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Gain', lambda:self.${id}.set_gain(${gain}))

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/soft_demapper_cf.h>']
    declarations: reedmuller::soft_demapper_cf::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::soft_demapper_cf::make(
            ${expression(bits_per_symbol)}, ${expression(gain)});
    callbacks:
    - set_gain(${gain})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Turns symbols into soft values for a decoder. They are proportional to the exact log-likelihood ratios, with no cap and no table.

    Modulation: labelled as digital.constellation_bpsk() and constellation_qpsk() are. For QPSK the first bit is the sign of the imaginary part, and the second that of the real part.

    Gain: a clean symbol of unit energy gives +-Gain. It matters for a fixed-point decoder with a set Input Gain, and for soft output or a confidence, which need 4 Es/N0 for BPSK and 2 Es/N0 for QPSK.

file_format: 1
