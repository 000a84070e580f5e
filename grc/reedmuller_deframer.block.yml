# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_deframer
label: RM Deframer
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: type
    label: Input
    dtype: enum
    default: float
    options: [complex, float]
    option_labels: [Complex symbols, Soft values]
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
-   id: constellation
    label: Constellation
    dtype: raw
    default: digital.constellation_bpsk()
    hide: ${ 'none' if type == 'complex' else 'all' }
-   id: differential
    label: Differential Encoding
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if type == 'complex' else 'all' }
-   id: bits_per_symbol
    label: Resolve
    dtype: int
    default: '1'
    options: ['1', '2']
    option_labels: [Inverted bits, Four QPSK locks]
    hide: ${ 'all' if type == 'complex' else 'none' }
-   id: bit_rate
    label: Input Rate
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
    dtype: ${ type }

outputs:
-   domain: message
    id: out
    optional: true

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ bits_per_symbol in (1, 2) }
- ${ bit_rate >= 0 }

templates:
    imports: |-
        from gnuradio import digital
        from gnuradio import reedmuller
    make: |-
        % if type == 'complex':
        reedmuller.deframer_c(${decoder}, ${constellation}, ${differential}, ${bit_rate}, ${length_tag_key})
        % else:
        reedmuller.deframer_f(${decoder}, ${bits_per_symbol}, ${bit_rate}, ${length_tag_key})
        % endif
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Constellation', lambda:${constellation})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Differential Encoding', lambda:${differential})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Resolve', lambda:${bits_per_symbol})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Input Rate', lambda:${bit_rate})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Length Tag Key', lambda:${length_tag_key})

cpp_templates:
    includes:
    - '#include <gnuradio/digital/constellation.h>'
    - '#include <gnuradio/reedmuller/deframer_c.h>'
    - '#include <gnuradio/reedmuller/deframer_f.h>'
    declarations: reedmuller::deframer_${ 'c' if type == 'complex' else 'f' }::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        % if type == 'complex':
        this->${id} = reedmuller::deframer_c::make(
            ${decoder}_object, ${expression(constellation)}, ${expression(differential)},
        % else:
        this->${id} = reedmuller::deframer_f::make(
            ${decoder}_object, ${expression(bits_per_symbol)},
        % endif
            ${expression(bit_rate)}, ${expression(length_tag_key)});
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    link: ['gnuradio::gnuradio-digital', 'gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Finds the frames of RM Framer behind your own demodulator, and gives a PDU for each that passes its CRC. The input may have any scale and any delay. If it stops with no packet, it logs what it saw instead.

    Input: for PSK or QAM, give it the complex symbols from Symbol Sync, or from the carrier loop after that. Each frame's sync word gives its phase, level and noise, so any lock will do. For other modems give it soft values, with no slicer before it. If you have only hard bits, map them to -1 and 1.

    Decoder: the ID of an RM Decoder Definition, for the framer's code.

    Constellation and Differential Encoding: the same as in the Constellation Modulator. Differential encoding is for PSK alone, and needs no carrier loop.

    Resolve: soft values can arrive upside down, and those of Gray-coded QPSK at any quarter turn.

    Input Rate: symbols or soft values a second. With it, each packet gets an rx_time from the radio's tags.

    The metadata has offset (in input items), corrected_bits, the radio's rx_freq, and any tags that lay on the frame except the Length Tag Key. From soft values it also has inverted and swapped.

file_format: 1
