# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_reedmuller_code
label: RM Code Definition
category: '[Reed-Muller]'
flags: [show_id, python, cpp]

parameters:
-   id: m
    label: m (length 2^m)
    dtype: int
    default: '6'
-   id: r
    label: r (order)
    dtype: int
    default: '3'
-   id: systematic
    label: Systematic
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if systematic else 'part' }
-   id: order
    label: Message Order
    dtype: enum
    default: paper
    options: [paper, octave, komm, sionna]
    option_labels: [This module's, Octave's, komm's, Sionna's]
    hide: ${ 'part' if order == 'paper' else 'none' }
# GRC's C++ output takes a variable's type from a field of this name.
-   id: value
    dtype: int
    default: '0'
    hide: all

value: ${ reedmuller.Code(m, r, systematic, order) }

templates:
    imports: from gnuradio import reedmuller
    var_make: self.${id} = ${id} = reedmuller.Code(${m}, ${r}, ${systematic}, '${order}')
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'm (length 2^m)', lambda:${m})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'r (order)', lambda:${r})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Systematic', lambda:${systematic})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/code.h>']
    var_make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        ${id} = 0;
            const reedmuller::Code ${id}_object = reedmuller::Code(
                ${expression(m)}, ${expression(r)}, ${expression(systematic)}, "${order}");
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    The Reed-Muller code RM(m, r), with 1 <= m <= 12 and 0 <= r <= m. Much of the literature writes the same code as RM(r, m).

    Put this block's ID in the Code field of an encoder and of an RM Decoder Definition. Any other field can use ID.n (coded bits), ID.k (message bits), ID.d (minimum distance) and ID.rate.

    RM(5,1): n = 32, k = 6, d = 16
    RM(6,3): n = 64, k = 42, d = 8
    RM(7,3): n = 128, k = 64, d = 16

    For any other size, use RM Any-Size Code Definition.

    Systematic: the message bits appear unchanged in the codeword, so a wrong frame has fewer wrong bits.

    Message Order: the codewords are the same in every tool, but each lists a message's bits its own way. Choose the tool that encoded them.

file_format: 1
