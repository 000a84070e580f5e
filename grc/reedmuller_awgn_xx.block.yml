# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_awgn_xx
label: RM AWGN Channel
category: '[Reed-Muller]/Test and measurement'
flags: [python, cpp]

parameters:
-   id: type
    label: Type
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [Complex, Float]
    option_attributes:
        suffix: [cc, ff]
    hide: part
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: ebn0_db
    label: Eb/N0 (dB)
    dtype: real
    default: '4.0'
-   id: bits_per_symbol
    label: Bits per Symbol
    dtype: int
    default: '1'
    hide: ${ 'part' if bits_per_symbol == 1 else 'none' }
-   id: symbol_energy
    label: Symbol Energy
    dtype: real
    default: '1.0'
    hide: ${ 'part' if symbol_energy == 1 else 'none' }
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: ${ type }

asserts:
- ${ code is None or isinstance(code, reedmuller.Code) }
- ${ ebn0_db >= -100 }
- ${ 1 <= bits_per_symbol <= 16 }
- ${ symbol_energy > 0 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.awgn_${type.suffix}(${code}, ${ebn0_db}, ${bits_per_symbol}, ${symbol_energy}, ${seed})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Eb/N0 (dB)', lambda:self.${id}.set_ebn0_db(${ebn0_db}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Bits per Symbol', lambda:${bits_per_symbol})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Symbol Energy', lambda:${symbol_energy})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Seed', lambda:${seed})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/awgn.h>']
    declarations: reedmuller::awgn_${type.suffix}::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::awgn_${type.suffix}::make(
            ${'std::nullopt' if code == 'None' else code + '_object'}, ${expression(ebn0_db)},
            ${expression(bits_per_symbol)}, ${expression(symbol_energy)}, ${expression(seed)});
    callbacks:
    - set_ebn0_db(${ebn0_db})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Adds white Gaussian noise to one sample per symbol. Eb is the energy per message bit, so codes of different rates compare fairly.

    Code: the ID of an RM Code Definition, or None for uncoded bits.

    Eb/N0: it can follow a slider while the flowgraph runs.

    Symbol Energy: the input's mean squared magnitude. It is 1 for +-1, and 4 for the points of digital.constellation_qpsk().

    Seed: the same seed gives the same noise, so give independent channels different ones.

file_format: 1
