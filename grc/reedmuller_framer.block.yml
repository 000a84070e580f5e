# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_framer
label: RM Framer
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: packed_output
    label: Output
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: [Unpacked bits, Packed bytes]
-   id: fill
    label: While Idle
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Send nothing, Send fill]
-   id: lead_in
    label: Lead-in (bits)
    dtype: int
    default: '512'
    hide: ${ 'all' if fill else 'part' }
-   id: tail
    label: Tail (bits)
    dtype: int
    default: '256'
    hide: ${ 'all' if fill else 'part' }
-   id: length_tag_key
    label: Length Tag Key
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: message
    id: in

outputs:
-   domain: stream
    dtype: byte
-   domain: message
    id: sent
    optional: true

asserts:
- ${ isinstance(code, reedmuller.Code) }
- ${ 0 <= lead_in <= 2**20 }
- ${ 0 <= tail <= 2**20 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.framer_b(${code}, ${packed_output}, ${fill}, ${length_tag_key}, ${lead_in}, ${tail})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Output', lambda:${packed_output})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'While Idle', lambda:${fill})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Lead-in (bits)', lambda:${lead_in})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Tail (bits)', lambda:${tail})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Length Tag Key', lambda:${length_tag_key})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/framer_b.h>']
    declarations: reedmuller::framer_b::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::framer_b::make(
            ${code}_object, ${expression(packed_output)}, ${expression(fill)},
            ${expression(length_tag_key)}, ${expression(lead_in)}, ${expression(tail)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Turns each PDU of 0 to 4095 bytes into a frame of bits for your own modulator. RM Deframer finds it again behind your demodulator. A frame has a sync word, a coded length, and a coded, interleaved and scrambled body with a CRC.

    Code: the ID of an RM Code Definition, or of any other definition of a code.

    Output: packed bytes have the highest bit first, as the stock Constellation Modulator and GMSK Mod take them. Chunks to Symbols takes unpacked bits. The stock OFDM Transmitter sends a byte's lowest bit first, so give it unpacked bits through Repack Bits (1 to 8, LSB).

    While Idle: "Send fill" puts pseudo-random bits between frames, which keeps a continuous modulator running and the receiver's loops locked. The next frame waits behind about 50 ms of it. It needs a radio or a throttle downstream. With "Send nothing", each frame is a burst.

    Lead-in and Tail: pseudo-random bits around each burst's frame. The receiver's loops settle on the first, and the second pushes the frame through the modulator's filter. OFDM needs neither.

    Length Tag Key: each burst or frame, and each piece of fill, starts with a tag of its length. Leave it empty for no tag.

    A PDU's metadata becomes tags on the frame's first item, but a radio's tags, such as tx_time, go on the burst's first, and tx_eob on its last. A PDU that cannot be sent is dropped and logged.

    Each PDU comes out of port "sent" once its frame has left the flowgraph's buffers, and waiting() counts those that have not. A backlog that keeps growing is logged.

file_format: 1
