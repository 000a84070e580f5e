# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_error_rate_bf
label: RM Error Rate
category: '[Reed-Muller]/Test and measurement'
flags: [python, cpp]

parameters:
-   id: frame_bits
    label: Frame Bits
    dtype: int
    default: variable_reedmuller_code_0.k
-   id: outputs
    label: Outputs
    dtype: enum
    default: '2'
    options: ['0', '1', '2']
    option_labels: [None, FER, FER and BER]
    hide: part
-   id: window
    label: Window (frames)
    dtype: int
    default: '0'
    hide: ${ 'all' if outputs == '0' else 'none' if window else 'part' }
-   id: label
    label: Print As
    dtype: string
    default: ''
    hide: ${ 'none' if label else 'part' }

inputs:
-   label: sent
    domain: stream
    dtype: byte
-   label: received
    domain: stream
    dtype: byte

outputs:
-   label: fer
    domain: stream
    dtype: float
    hide: ${ int(outputs) < 1 }
-   label: ber
    domain: stream
    dtype: float
    hide: ${ int(outputs) < 2 }

asserts:
- ${ frame_bits >= 1 }
- ${ 0 <= window <= 2**24 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.error_rate_bf(${frame_bits}, ${window}, ${label})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Frame Bits', lambda:${frame_bits})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Window (frames)', lambda:${window})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Print As', lambda:${label})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/error_rate_bf.h>']
    declarations: reedmuller::error_rate_bf::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::error_rate_bf::make(
            ${expression(frame_bits)}, ${expression(window)}, ${expression(label)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Compares the unpacked bits that were sent with those that were received. A frame is wrong if any of its bits is.

    Frame Bits: usually the code's k, written as the ID of its RM Code Definition followed by .k

    Outputs: the frame and bit error rates, once per frame, for a number or time sink.

    Window: the outputs cover this many of the latest frames, so they follow a changing channel. 0 covers all.

    Print As: if not empty, the totals are printed under this name when the flowgraph stops.

file_format: 1
