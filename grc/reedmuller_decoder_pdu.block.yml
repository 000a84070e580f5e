# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_decoder_pdu
label: RM PDU Decoder
category: '[Reed-Muller]/Tagged streams and PDUs'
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
-   id: max_false_alarm
    label: Max False Alarm
    dtype: raw
    default: None
    options: [None, '1e-3']
    option_labels: [Not measured, '1e-3']
    hide: ${ 'part' if max_false_alarm is None else 'none' }
-   id: min_confidence
    label: Min Confidence
    dtype: raw
    default: None
    options: [None]
    option_labels: [Not measured]
    hide: ${ 'part' if min_confidence is None else 'none' }
-   id: drop
    label: If Doubtful
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Flag, Drop]
    hide: ${ 'all' if min_confidence is None and max_false_alarm is None else 'none' }

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ max_false_alarm is None or 0 <= max_false_alarm <= 1 }
- ${ min_confidence is None or 0 <= min_confidence <= 1 }
- ${ min_confidence is None or decoder.gives_posteriors }
- ${ 1 <= max_bytes <= 65535 }
- ${ byte_mode or 8 * max_bytes >= decoder.code.k }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.decoder_pdu(${decoder}, ${byte_mode}, ${max_bytes}, ${min_confidence}, ${False if min_confidence == max_false_alarm == 'None' else drop}, ${max_false_alarm})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Packets', lambda:${byte_mode})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Max Bytes', lambda:${max_bytes})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Min Confidence', lambda:self.${id}.set_min_confidence(${min_confidence}))
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Max False Alarm', lambda:self.${id}.set_max_false_alarm(${max_false_alarm}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'If Doubtful', lambda:${drop})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/decoder_pdu.h>']
    declarations: reedmuller::decoder_pdu::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::decoder_pdu::make(
            ${decoder}_object, ${expression(byte_mode)}, ${expression(max_bytes)},
            { ${expression(min_confidence)}, ${expression(False if min_confidence == max_false_alarm == 'None' else drop)},
              ${expression(max_false_alarm)} });
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    - set_min_confidence(${min_confidence})
    - set_max_false_alarm(${max_false_alarm})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Decodes each PDU of float or int8 soft values, in which positive means 1. A PDU holds whole codewords.

    Decoder: the ID of an RM Decoder Definition.

    Packets: as chosen in the encoder. The output is unpacked bits, or exactly the bytes that were sent.

    Metadata is kept, and rm_codewords, rm_valid, rm_iterations and rm_corrected_bits are added. Only a CRC shows that a packet is right.

    A malformed, oversized or wrong-length PDU is dropped with a warning.

    Max False Alarm tells a packet from noise. The block bounds the chance that noise alone fits the code so well, as rm_false_alarm. With 1e-3, at most one empty slot in a thousand passes. It works with any decoder, at any scale.

    Min Confidence tells a right packet from a wrong one, given that one was sent. With a number from 0 to 1, the block finds the probability that it is right, as rm_confidence. This needs true log-likelihood ratios, and a floating-point decoder that is "Best for the code".

    If Doubtful: a packet that fails either threshold is flagged as not valid, or dropped.

file_format: 1
