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

asserts:
- ${ 2 <= sps <= 32 }
- ${ sample_rate > 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.burst_receiver(${decoder}, sps=${sps}, sample_rate=${sample_rate})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Samples/Symbol', lambda:${sps})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Sample Rate', lambda:${sample_rate})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/burst_receiver.h>']
    declarations: reedmuller::burst_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::burst_receiver::make(
            ${decoder}_object, ${expression(sps)}, ${expression(sample_rate)});
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Finds the bursts of the RM Burst Transmitter or "gr_reedmuller tx", and gives a PDU for each that passes its CRC. Connect it straight to the radio: it needs no gain control, DC blocker, filter or tracking loop. The frequency may be off by 6% of the symbol rate. The modulation is read from each burst.

    Decoder: the ID of an RM Decoder Definition, for the transmitter's code.

    Sample Rate: turns the frequency offset into hertz, and samples into time.

    The metadata has sequence, stream, last, offset (in samples), snr_db (Es/N0), frequency_offset, corrected_bits and iterations, and rx_time and rx_freq if the radio tags its samples. Connect "symbols" to a QT GUI Constellation Sink of type Complex Message.

file_format: 1
