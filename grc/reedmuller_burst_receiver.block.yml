# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_burst_receiver
label: RM Burst Receiver
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
-   id: sps
    label: Samples/Symbol
    dtype: int
    default: '4'
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: search
    label: Search (Hz)
    dtype: real
    default: '0'
    hide: part
-   id: weak_signal
    label: Weak Signal
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: real_time
    label: Real Time
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: message
    id: out
    optional: true
-   domain: message
    id: symbols
    optional: true
-   domain: message
    id: soft
    optional: true

asserts:
- ${ 2 <= sps <= 32 }
- ${ sample_rate > 0 }
- ${ 0 <= search <= sample_rate / 2 }

templates:
    imports: from gnuradio import reedmuller
    make: |-
        reedmuller.burst_receiver(
            ${decoder}, sps=${sps}, sample_rate=${sample_rate}, search=${search},
            weak_signal=${weak_signal}, real_time=${real_time})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Samples/Symbol', lambda:${sps})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Sample Rate', lambda:${sample_rate})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Search (Hz)', lambda:${search})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Weak Signal', lambda:${weak_signal})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Real Time', lambda:${real_time})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/burst_receiver.h>']
    declarations: reedmuller::burst_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::burst_receiver::make(
            ${decoder}_object, ${expression(sps)}, ${expression(sample_rate)},
            ${expression(search)}, ${expression(weak_signal)}, ${expression(real_time)});
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Finds the bursts of the RM Burst Transmitter or "gr_reedmuller tx", and gives a PDU for each that passes its CRC. Connect it straight to the radio: it needs no tuning, gain control, DC blocker, filter or equaliser. The modulation is read from each burst. If it stops with no packet, it logs what it saw instead.

    Decoder: the ID of an RM Decoder Definition, for the transmitter's code.

    Sample Rate: turns the frequency offset into hertz, and samples into time.

    Search: the largest frequency offset. 0 is wherever the signal fits in the band; less is faster.

    Weak Signal: must be as at the transmitter.

    Real Time: on a radio, leaves out retries and searches when it falls behind the Sample Rate, rather than lose samples.

    The metadata has sequence, stream, last, offset (in samples), snr_db (Es/N0), frequency_offset, corrected_bits, iterations, crc_ok and swapped_iq, and rx_time and rx_freq if the radio tags its samples. Connect "symbols" to a QT GUI Constellation Sink of type Complex Message. "soft" carries the decoder's input as floats, also for the bursts that fail their CRC.

file_format: 1
