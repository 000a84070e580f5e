# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_decoder_xb
label: RM Decoder
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
-   id: type
    label: Soft Input
    dtype: enum
    default: float
    options: [float, byte]
    option_labels: [Float, Int8]
    option_attributes:
        suffix: [fb, bb]
    hide: part
-   id: packed_output
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked bits, Packed bytes]
-   id: status
    label: Status Outputs
    dtype: enum
    default: '0'
    options: ['0', '1', '2', '3']
    option_labels: [None, Valid, 'Valid, iterations', 'Valid, iterations, corrected']
    hide: part

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: byte
-   label: valid
    domain: stream
    dtype: byte
    hide: ${ int(status) < 1 }
-   label: iterations
    domain: stream
    dtype: int
    hide: ${ int(status) < 2 }
-   label: corrected
    domain: stream
    dtype: int
    hide: ${ int(status) < 3 }

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.decoder_${type.suffix}(${decoder}, ${packed_output})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Output', lambda:${packed_output})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/decoder_fb.h>']
    declarations: reedmuller::decoder_${type.suffix}::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::decoder_${type.suffix}::make(
            ${decoder}_object, ${expression(packed_output)});
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Decodes a stream: every n soft values become k message bits. The stream must start at a codeword's first value.

    Decoder: the ID of an RM Decoder Definition.

    Soft Input: positive means 1, at any scale. Zero and NaN are erasures. Int8 values are signed; map hard bits to -1 and 1 first.

    Output: one bit in each byte, or eight with the highest first.

    Status Outputs carry one item per codeword. Valid is 1 if the decoder ended on a codeword, which can still be the wrong one. Corrected counts the inputs whose sign the decoder overruled.

    Each codeword is decoded as soon as it is whole. A tag moves to the first item of its codeword, and tx_eob to the last.

file_format: 1
