# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_encoder_pdu
label: RM PDU Encoder
category: '[Reed-Muller]/Tagged streams and PDUs'
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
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

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out

asserts:
- ${ isinstance(code, reedmuller.Code) }
- ${ 1 <= max_bytes <= 65535 }
- ${ byte_mode or 8 * max_bytes >= code.k }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.encoder_pdu(${code}, ${byte_mode}, ${max_bytes})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Packets', lambda:${byte_mode})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Max Bytes', lambda:${max_bytes})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/encoder_pdu.h>']
    declarations: reedmuller::encoder_pdu::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::encoder_pdu::make(
            ${code}_object, ${expression(byte_mode)}, ${expression(max_bytes)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Encodes each byte PDU into a PDU of unpacked bits, and keeps its metadata.

    Code: the ID of an RM Code Definition.

    Packets: either a multiple of k unpacked bits, or from 0 to Max Bytes bytes, which are sent with their length so that the decoder returns exactly those. Give the decoder the same choice.

    A malformed, oversized or wrong-length PDU is dropped with a warning.

file_format: 1
