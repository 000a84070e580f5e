# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_encoder_tagged_bb
label: RM Tagged Stream Encoder
category: '[Reed-Muller]/Tagged streams and PDUs'
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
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

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ isinstance(code, reedmuller.Code) }
- ${ 1 <= max_bytes <= 65535 }
- ${ byte_mode or 8 * max_bytes >= code.k }
- ${ len(length_tag_key) > 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.encoder_tagged_bb(${code}, ${length_tag_key}, ${byte_mode}, ${max_bytes})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Length Tag Key', lambda:${length_tag_key})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Packets', lambda:${byte_mode})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Max Bytes', lambda:${max_bytes})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/encoder_tagged_bb.h>']
    declarations: reedmuller::encoder_tagged_bb::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::encoder_tagged_bb::make(
            ${code}_object, ${expression(length_tag_key)}, ${expression(byte_mode)},
            ${expression(max_bytes)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Encodes each packet of a tagged stream into unpacked bits, and gives it a new length tag.

    Code: the ID of an RM Code Definition.

    Packets: either a multiple of k unpacked bits, or up to Max Bytes bytes, which are sent with their length so that the decoder returns exactly those. Give the decoder the same choice.

    A packet of a wrong length is dropped with a warning, and encoding resumes at the next length tag. Other tags move to the first item of their codeword, and tx_eob to the last.

file_format: 1
