# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_decoder_tagged_xb
label: RM Tagged Decoder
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
-   id: length_tag_key
    label: Length Tag Key
    dtype: string
    default: packet_len
-   id: byte_mode
    label: Packets
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Whole messages of bits, Any number of bytes]
-   id: max_bytes
    label: Max Bytes
    dtype: int
    default: '65535'
    hide: part
-   id: min_confidence
    label: Min Confidence
    dtype: raw
    default: None
    options: [None]
    option_labels: [Not measured]
    hide: ${ 'part' if min_confidence is None else 'none' }
-   id: drop
    label: Below That
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Flag, Drop]
    hide: ${ 'all' if min_confidence is None else 'none' }

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ min_confidence is None or 0 <= min_confidence <= 1 }
- ${ min_confidence is None or decoder.gives_posteriors }
- ${ 1 <= max_bytes <= 65535 }
- ${ byte_mode or 8 * max_bytes >= decoder.code.k }
- ${ len(length_tag_key) > 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.decoder_tagged_${type.suffix}(${decoder}, ${length_tag_key}, ${byte_mode}, ${max_bytes}, ${min_confidence}, ${False if min_confidence == 'None' else drop})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Length Tag Key', lambda:${length_tag_key})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Packets', lambda:${byte_mode})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Max Bytes', lambda:${max_bytes})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Min Confidence', lambda:self.${id}.set_min_confidence(${min_confidence}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Below That', lambda:${drop})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/decoder_tagged_fb.h>']
    declarations: reedmuller::decoder_tagged_${type.suffix}::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::decoder_tagged_${type.suffix}::make(
            ${decoder}_object, ${expression(length_tag_key)}, ${expression(byte_mode)},
            ${expression(max_bytes)},
            { ${expression(min_confidence)}, ${expression(False if min_confidence == 'None' else drop)} });
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    - set_min_confidence(${min_confidence})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Decodes each packet of a tagged stream of soft values, in which positive means 1.

    Decoder: the ID of an RM Decoder Definition.

    Packets: as chosen in the encoder. The output is unpacked bits, or exactly the bytes that were sent.

    A packet's first item gets the tags rm_codewords, rm_valid, rm_iterations and rm_corrected_bits. Only a CRC shows that a packet is right.

    A packet of a wrong length is dropped with a warning, and decoding resumes at the next length tag.

    Min Confidence: with a number from 0 to 1, the block finds the probability that a packet is right, as rm_confidence. Below that number it is flagged as not valid, or dropped. This needs true log-likelihood ratios, and a floating-point decoder: the ensemble, or any for a standard or first-order code.

file_format: 1
