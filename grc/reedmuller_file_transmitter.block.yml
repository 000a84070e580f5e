# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_file_transmitter
label: RM File Transmitter
category: '[Reed-Muller]/The packet link'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: path
    label: File
    dtype: file_open
    default: ''
-   id: sps
    label: Samples/Symbol
    dtype: int
    default: '4'
-   id: repair
    label: Repair Share
    dtype: raw
    default: None
-   id: payload
    label: Payload (bytes)
    dtype: int
    default: '32'
    hide: part
-   id: repeat
    label: Repeat
    dtype: int
    default: '1'
    hide: part
-   id: modulation
    label: Modulation
    dtype: enum
    default: bpsk
    options: [bpsk, qpsk]
    option_labels: [BPSK, QPSK]
    hide: part
-   id: amplitude
    label: Amplitude
    dtype: float
    default: '0.5'
    hide: part
-   id: continuous
    label: While Idle
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [End after the file, Send zeros]
-   id: weak_signal
    label: Weak Signal
    dtype: bool
    default: 'False'
    hide: part

inputs:
-   domain: message
    id: in
    optional: true

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 2 <= sps <= 32 }
- ${ repair is None or 0 <= repair <= 1 }
- ${ 1 <= payload <= 2047 }
- ${ repeat >= 1 }
- ${ 0 < amplitude <= 1 }

templates:
    imports: from gnuradio import reedmuller
    make: |-
        reedmuller.link.file_transmitter(
            ${code}, ${path}, sps=${sps}, payload=${payload}, repair=${repair}, repeat=${repeat},
            modulation='${modulation}', amplitude=${amplitude}, continuous=${continuous},
            weak_signal=${weak_signal})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'File', lambda:${path})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Samples/Symbol', lambda:${sps})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Repair Share', lambda:${repair})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Payload (bytes)', lambda:${payload})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Repeat', lambda:${repeat})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Amplitude', lambda:${amplitude})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'While Idle', lambda:${continuous})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Weak Signal', lambda:${weak_signal})

documentation: |-
    Sends a file as bursts, with its length and hash, as "gr_reedmuller tx" does. Receive them with an RM Burst Receiver and an RM File Receiver, or with "gr_reedmuller rx". Transmitting needs a licence or a licence-free band.

    Code: the ID of an RM Code Definition.

    File: may be empty. Each PDU of bytes at "in" is sent as a further file.

    Repair Share: repair packets to add, from 0 to 1. None is 0.2 for a file, and 0 for a pipe, which is then sent as it comes. With 0.2, about a sixth of all packets may be lost, whether scattered or in one outage.

    Weak Signal: a longer preamble and a stronger header, for low-rate codes. Set it at both ends.

    While Idle: "Send zeros" keeps the stream flowing, and needs a radio or a throttle downstream.

file_format: 1
