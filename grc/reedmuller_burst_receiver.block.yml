# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_burst_receiver
label: RM Burst Receiver
category: '[Reed-Muller]/The packet link'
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
    dtype: raw
    default: None
    hide: part
-   id: any_code
    label: Codes
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: [Any, Only the decoder's]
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
-   id: keep_failed
    label: Soft Port Has
    category: Stages
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Good bursts, All bursts]
    hide: part
-   id: preamble_threshold
    label: Preamble Threshold
    category: Stages
    dtype: real
    default: '15'
    hide: part
-   id: spur_threshold
    label: Spur Threshold
    category: Stages
    dtype: real
    default: '20'
    hide: part
-   id: impulse_threshold
    label: Impulse Threshold
    category: Stages
    dtype: real
    default: '16'
    hide: part
-   id: echo_span
    label: Echo Span (symbols)
    category: Stages
    dtype: int
    default: '16'
    hide: part
-   id: phase_wander
    label: Phase Wander
    category: Stages
    dtype: real
    default: '5e-5'
    hide: part
-   id: doppler
    label: Fading (cycles/symbol)
    category: Stages
    dtype: real
    default: '0.002'
    hide: part
-   id: follow_symbols
    label: Follow (symbols)
    category: Stages
    dtype: int
    default: '100000'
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
- ${ search is None or 0 <= search <= sample_rate / 2 }
- ${ 8 <= preamble_threshold <= 128 }
- ${ spur_threshold >= 4 and impulse_threshold >= 4 }
- ${ echo_span >= 0 and follow_symbols >= 0 }
- ${ 1e-9 <= phase_wander <= 1e-2 }
- ${ 1e-5 <= doppler <= 0.02 }

templates:
    imports: from gnuradio import reedmuller
    make: |-
        reedmuller.link.burst_receiver(
            ${decoder}, sps=${sps}, sample_rate=${sample_rate}, search=${search},
            weak_signal=${weak_signal}, real_time=${real_time}, keep_failed=${keep_failed},
            preamble_threshold=${preamble_threshold}, spur_threshold=${spur_threshold},
            impulse_threshold=${impulse_threshold}, echo_span=${echo_span},
            phase_wander=${phase_wander}, doppler=${doppler}, follow_symbols=${follow_symbols},
            any_code=${any_code})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Samples/Symbol', lambda:${sps})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Sample Rate', lambda:${sample_rate})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Search (Hz)', lambda:${search})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Codes', lambda:${any_code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Weak Signal', lambda:${weak_signal})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Real Time', lambda:${real_time})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Soft Port Has', lambda:${keep_failed})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Preamble Threshold', lambda:${preamble_threshold})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Spur Threshold', lambda:${spur_threshold})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Impulse Threshold', lambda:${impulse_threshold})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Echo Span (symbols)', lambda:${echo_span})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Phase Wander', lambda:${phase_wander})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Fading (cycles/symbol)', lambda:${doppler})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Follow (symbols)', lambda:${follow_symbols})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/burst_receiver.h>']
    declarations: reedmuller::burst_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        {
            reedmuller::ReceiverOptions options;
            options.sample_rate = ${expression(sample_rate)};
            options.search = ${expression(search)};
            options.real_time = ${expression(real_time)};
            options.weak_signal = ${expression(weak_signal)};
            options.any_code = ${expression(any_code)};
            options.keep_failed = ${expression(keep_failed)};
            options.preamble_threshold = ${expression(preamble_threshold)};
            options.spur_threshold = ${expression(spur_threshold)};
            options.impulse_threshold = ${expression(impulse_threshold)};
            options.echo_span = ${expression(echo_span)};
            options.phase_wander = ${expression(phase_wander)};
            options.doppler = ${expression(doppler)};
            options.follow_symbols = ${expression(follow_symbols)};
            this->${id} = reedmuller::burst_receiver::make(
                ${decoder}_object, ${expression(sps)}, options);
        }
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Finds the bursts of the RM Burst Transmitter or "gr_reedmuller tx", and gives a PDU for each that passes its CRC. Connect it straight to the radio: it needs no tuning, gain control, DC blocker, filter or equaliser. The modulation is read from each burst. If it stops with no packet, it logs what it saw instead.

    Decoder: the ID of an RM Decoder Definition.

    Codes: with Any, a burst in another code is decoded too, with the same algorithm and settings, unless they do not suit that code or would take too long.

    Sample Rate: turns the frequency offset into hertz, and samples into time.

    Search: the largest frequency offset, in hertz. None searches wherever the signal fits in the band, and a narrower search is faster.

    Weak Signal: must be as at the transmitter.

    Real Time: on a radio, leaves out retries and searches when it falls behind the Sample Rate, rather than lose samples.

    The Stages tab tunes the receiver's stages, which the manual's page on the receiver describes. The defaults suit every channel in its table.

    The metadata has sequence, stream, last, offset (in samples), snr_db (Es/N0), frequency_offset, corrected_bits, iterations, crc_ok, swapped_iq, burst (how many came before), the code's m, r and systematic, and rx_time and rx_freq if the radio tags its samples. Connect "symbols" to a QT GUI Constellation Sink of type Complex Message. "soft" carries the soft values that any decoder would be given first. Soft Port Has, on the Stages tab, can add the bursts that fail their CRC.

file_format: 1
