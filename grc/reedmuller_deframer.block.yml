# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_deframer
label: RM Deframer
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
-   id: bits_per_symbol
    label: Resolve
    dtype: int
    default: '1'
    options: ['1', '2']
    option_labels: [Inverted bits, Four QPSK locks]
-   id: bit_rate
    label: Bit Rate
    dtype: real
    default: '0'
    hide: ${ 'none' if bit_rate else 'part' }
-   id: length_tag_key
    label: Length Tag Key
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: message
    id: out
    optional: true

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ bits_per_symbol in (1, 2) }
- ${ bit_rate >= 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.deframer_f(${decoder}, ${bits_per_symbol}, ${bit_rate}, ${length_tag_key})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Resolve', lambda:${bits_per_symbol})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Bit Rate', lambda:${bit_rate})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Length Tag Key', lambda:${length_tag_key})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/deframer_f.h>']
    declarations: reedmuller::deframer_f::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::deframer_f::make(
            ${decoder}_object, ${expression(bits_per_symbol)}, ${expression(bit_rate)},
            ${expression(length_tag_key)});
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Finds the frames of RM Framer in the soft values from your own demodulator, and gives a PDU for each that passes its CRC. The values may have any scale and any delay. Put no slicer before it; if you have only hard bits, map them to -1 and 1. If it stops with no packet, it logs what it saw instead.

    Decoder: the ID of an RM Decoder Definition, for the framer's code.

    Resolve: a carrier loop can lock upside down, and for QPSK at any quarter turn. Choose "Four QPSK locks" for Gray-coded QPSK, and "Inverted bits" for anything else. The modem then needs no differential coding.

    Bit Rate: soft values a second. With it, each packet gets an rx_time from the radio's tags.

    The metadata has offset (in soft values), corrected_bits, inverted and swapped, the radio's rx_freq, and any tags that lay on the frame except the Length Tag Key.

file_format: 1
