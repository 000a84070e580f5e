# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_reedmuller_code_for
label: RM Any-Size Code Definition
category: '[Reed-Muller]'
flags: [show_id, python, cpp]

parameters:
-   id: n
    label: n (bits sent)
    dtype: int
    default: '96'
-   id: k
    label: k (message bits)
    dtype: int
    default: '48'
# GRC's C++ output takes a variable's type from a field of this name.
-   id: value
    dtype: int
    default: '0'
    hide: all

value: ${ reedmuller.code_for(n, k) }

templates:
    imports: from gnuradio import reedmuller
    var_make: self.${id} = ${id} = reedmuller.code_for(${n}, ${k})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'n (bits sent)', lambda:${n})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'k (message bits)', lambda:${k})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/code_for.h>']
    var_make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        ${id} = 0;
            const reedmuller::Code ${id}_object = reedmuller::code_for(
                ${expression(n)}, ${expression(k)});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    A systematic code that carries k message bits in n, for n from 8 to 256 and any k below n. It is a Reed-Muller code, shortened and then punctured or repeated to fit.

    Put this block's ID wherever that of an RM Code Definition goes, except in the burst and hardware blocks. Leave the RM Decoder Definition's Algorithm at "Best for the code".

    The code does not detect its own errors. The RM Framer adds a CRC, and the decoder blocks can drop doubtful words.

    "gr_reedmuller info -n N -k K" says how a code is made, and about what Eb/N0 it needs.

    Any other field can use ID.n, ID.k and ID.rate.

file_format: 1
