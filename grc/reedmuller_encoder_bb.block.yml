# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_encoder_bb
label: RM Encoder
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: packed_input
    label: Input
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked bits, Packed bytes]
-   id: packed_output
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked bits, Packed bytes]

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ isinstance(code, reedmuller.Code) }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.encoder_bb(${code}, ${packed_input}, ${packed_output})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Input', lambda:${packed_input})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Output', lambda:${packed_output})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/encoder_bb.h>']
    declarations: reedmuller::encoder_bb::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::encoder_bb::make(
            ${code}_object, ${expression(packed_input)}, ${expression(packed_output)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Encodes a stream: every k message bits become n coded bits.

    Code: the ID of an RM Code Definition.

    Input, Output: unpacked is one bit in each byte, as Chunks to Symbols takes. Packed is eight, the highest first, as File Source gives and Constellation Modulator takes.

    A tag moves to the first item of its codeword, and tx_eob to the last. If the stream ends inside a message, the remainder is logged and dropped; to send an exact length, use the tagged or PDU encoder in byte mode.

file_format: 1
