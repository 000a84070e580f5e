# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_decoder_pdu
label: RM PDU Decoder
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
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
-   domain: message
    id: in

outputs:
-   domain: message
    id: out

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ min_confidence is None or 0 <= min_confidence <= 1 }
- ${ min_confidence is None or decoder.gives_posteriors }
- ${ 1 <= max_bytes <= 65535 }
- ${ byte_mode or 8 * max_bytes >= decoder.code.k }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.decoder_pdu(${decoder}, ${byte_mode}, ${max_bytes}, ${min_confidence}, ${False if min_confidence == 'None' else drop})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Packets', lambda:${byte_mode})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Max Bytes', lambda:${max_bytes})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Min Confidence', lambda:self.${id}.set_min_confidence(${min_confidence}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Below That', lambda:${drop})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/decoder_pdu.h>']
    declarations: reedmuller::decoder_pdu::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::decoder_pdu::make(
            ${decoder}_object, ${expression(byte_mode)}, ${expression(max_bytes)},
            { ${expression(min_confidence)}, ${expression(False if min_confidence == 'None' else drop)} });
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    - set_min_confidence(${min_confidence})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Decodes each PDU of float or int8 soft values, in which positive means 1. A PDU holds whole codewords.

    Decoder: the ID of an RM Decoder Definition.

    Packets: as chosen in the encoder. The output is unpacked bits, or exactly the bytes that were sent.

    Metadata is kept, and rm_codewords, rm_valid, rm_iterations and rm_corrected_bits are added. Only a CRC shows that a packet is right.

    A malformed, oversized or wrong-length PDU is dropped with a warning.

    Min Confidence: with a number from 0 to 1, the block finds the probability that a packet is right, as rm_confidence. Below that number it is flagged as not valid, or dropped. This needs true log-likelihood ratios, and a floating-point decoder: the ensemble, or any for a standard or first-order code.

file_format: 1
