# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_burst_transmitter
label: RM Burst Transmitter
category: '[Reed-Muller]/The packet link'
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: sps
    label: Samples/Symbol
    dtype: int
    default: '4'
-   id: modulation
    label: Modulation
    dtype: enum
    default: bpsk
    options: [bpsk, qpsk]
    option_labels: [BPSK, QPSK]
-   id: amplitude
    label: Amplitude
    dtype: float
    default: '0.5'
    hide: part
-   id: gap
    label: Gap (symbols)
    dtype: int
    default: '0'
    hide: part
-   id: continuous
    label: While Idle
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Send nothing, Send zeros]
-   id: length_tag_key
    label: Length Tag Key
    dtype: string
    default: packet_len
    hide: part
-   id: weak_signal
    label: Weak Signal
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part

inputs:
-   domain: message
    id: in

outputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: sent
    optional: true

asserts:
- ${ 2 <= sps <= 32 }
- ${ 0 < amplitude <= 1 }
- ${ 0 <= gap <= 2**20 }

templates:
    imports: from gnuradio import reedmuller
    make: |-
        reedmuller.link.burst_transmitter(
            ${code}, sps=${sps}, modulation='${modulation}', amplitude=${amplitude}, gap=${gap},
            continuous=${continuous}, length_tag_key=${length_tag_key},
            weak_signal=${weak_signal})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Samples/Symbol', lambda:${sps})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Amplitude', lambda:${amplitude})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Gap (symbols)', lambda:${gap})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'While Idle', lambda:${continuous})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Length Tag Key', lambda:${length_tag_key})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Weak Signal', lambda:${weak_signal})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/burst_transmitter.h>']
    declarations: reedmuller::burst_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::burst_transmitter::make(
            ${code}_object, ${expression(sps)}, "${modulation}", ${expression(amplitude)},
            ${expression(gap)}, ${expression(continuous)}, ${expression(length_tag_key)},
            ${expression(weak_signal)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Sends each PDU of 0 to 2047 bytes as one root-raised-cosine burst, for the RM Burst Receiver or "gr_reedmuller rx". Transmitting needs a licence or a licence-free band.

    Code: the ID of an RM Code Definition.

    Amplitude: the RMS level. Peaks reach 1.6 times that, so stay at or below 0.6 for a radio.

    While Idle: "Send nothing" suits the RM Radio Sink, and stock sinks that can send bursts if they are given the Length Tag Key. "Send zeros" keeps the stream flowing for any other sink, and needs a radio or a throttle downstream. The next burst waits behind about 50 ms of them.

    Weak Signal: a longer preamble and header and more pilots, for codes that work below an Es/N0 of -3 dB. The receiver needs it too.

    Packets are numbered from 0. A PDU's metadata may set "sequence", "stream" and "last", and all of it becomes tags on the burst's first sample, so tx_time asks a radio for a timed burst. tx_eob goes on the last sample. A PDU that cannot be sent is dropped and logged.

    Each PDU comes out of port "sent" once its burst has left the flowgraph's buffers, and waiting() counts those that have not. A backlog that keeps growing is logged.

file_format: 1
