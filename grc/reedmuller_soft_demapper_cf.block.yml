# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_soft_demapper_cf
label: RM Soft Demapper
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: bits_per_symbol
    label: Modulation
    dtype: int
    default: '1'
    options: ['1', '2', '0']
    option_labels: [BPSK, QPSK, Constellation object]
-   id: constellation
    label: Constellation
    dtype: raw
    default: digital.constellation_8psk()
    hide: ${ 'all' if bits_per_symbol else 'none' }
-   id: level
    label: Level
    dtype: raw
    default: None
    options: [None]
    option_labels: [Estimated]
    hide: ${ 'all' if bits_per_symbol else 'part' if level is None else 'none' }
-   id: noise_power
    label: Noise Power
    dtype: raw
    default: None
    options: [None]
    option_labels: [Estimated]
    hide: ${ 'all' if bits_per_symbol else 'part' if noise_power is None else 'none' }
-   id: gain
    label: Gain
    dtype: real
    default: '1.0'
    hide: ${ 'part' if gain == 1 else 'none' }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    dtype: float
-   domain: message
    id: snr
    optional: true
    hide: ${ bits_per_symbol != 0 }

asserts:
- ${ bits_per_symbol in (0, 1, 2) }
- ${ bits_per_symbol != 0 or hasattr(constellation, 'points') }
- ${ bits_per_symbol != 0 or level is None or level > 0 }
- ${ bits_per_symbol != 0 or noise_power is None or noise_power > 0 }
- ${ gain > 0 }

templates:
    imports: |-
        from gnuradio import digital
        from gnuradio import reedmuller
    make: |-
        % if bits_per_symbol == '0':
        reedmuller.soft_demapper_cf(${constellation}, ${gain}, ${level}, ${noise_power})
        % else:
        reedmuller.soft_demapper_cf(${bits_per_symbol}, ${gain})
        % endif
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Modulation', lambda:${bits_per_symbol})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Gain', lambda:self.${id}.set_gain(${gain}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Constellation', lambda:${constellation})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Level', lambda:self.${id}.set_level(${level}))
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Noise Power', lambda:self.${id}.set_noise_power(${noise_power}))

cpp_templates:
    includes:
    - '#include <gnuradio/digital/constellation.h>'
    - '#include <gnuradio/reedmuller/soft_demapper_cf.h>'
    declarations: reedmuller::soft_demapper_cf::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::soft_demapper_cf::make(
        % if bits_per_symbol == '0':
            ${expression(constellation)}, ${expression(gain)}, ${expression(level)}, ${expression(noise_power)});
        % else:
            ${expression(bits_per_symbol)}, ${expression(gain)});
        % endif
    callbacks:
    - set_gain(${gain})
    - set_level(${level})
    - set_noise_power(${noise_power})
    link: ['gnuradio::gnuradio-digital', 'gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Turns symbols into soft values for a decoder or a deframer, with no cap and no table.

    Modulation: BPSK and QPSK are labelled as digital.constellation_bpsk() and constellation_qpsk() are. Their soft values are proportional to the log-likelihood ratios, which is all that plain decoding needs. "Constellation object" takes any constellation, such as 8PSK or QAM, and gives the true ratios, which soft output and a confidence need. The modem before it must have found the phase.

    Constellation: the ID of the stock Constellation Object that the modulator has, or a call such as digital.constellation_8psk(). Turn the modulator's Differential Encoding off.

    Level and Noise Power: the input is Level times the constellation's points, plus noise of that mean squared magnitude. Each is estimated over about 1000 symbols unless you give it, so the data must be scrambled, as RM Framer's is. Port "snr" carries Es/N0 in dB every 4096 symbols.

    Gain multiplies the output. For BPSK and QPSK, a clean symbol of unit energy gives +-Gain.

file_format: 1
