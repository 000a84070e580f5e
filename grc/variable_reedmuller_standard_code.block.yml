id: variable_reedmuller_standard_code
label: RM Standard Code Definition
category: '[Reed-Muller]'
flags: [show_id, python, cpp]

parameters:
-   id: standard
    label: Standard
    dtype: enum
    default: nr
    options: [dvbs2-pls, dvbs2x-pls, nr, lte-32, lte-20, umts-tfci, tetra-aach]
    option_labels: ['DVB-S2 header (64,7)', 'DVB-S2X header (64,8)', '5G NR (32,k)', 'LTE (32,k)',
        'LTE (20,k)', 'UMTS TFCI (32,k)', 'TETRA AACH (30,14)']
    option_attributes:
        size: [fixed, fixed, free, free, free, free, fixed]
-   id: k
    label: k (message bits)
    dtype: raw
    default: None
    options: [None]
    option_labels: [The most]
    hide: &if_sized ${ 'none' if standard.size == 'free' else 'all' }
-   id: n
    label: n (bits sent)
    dtype: raw
    default: None
    options: [None]
    option_labels: [One whole word]
    hide: *if_sized
# GRC's C++ output takes a variable's type from a field of this name.
-   id: value
    dtype: int
    default: '0'
    hide: all

value: ${ reedmuller.standard_code(standard, *((k, n) if standard.size == 'free' else ())) }

templates:
    imports: from gnuradio import reedmuller
    var_make: |-
        % if standard.size == 'free':
        self.${id} = ${id} = reedmuller.standard_code('${standard}', ${k}, ${n})
        % else:
        self.${id} = ${id} = reedmuller.standard_code('${standard}')
        % endif
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'k (message bits)', lambda:${k})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'n (bits sent)', lambda:${n})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/standard_codes.h>']
    var_make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        ${id} = 0;
            const reedmuller::Code ${id}_object = reedmuller::standard_code(
                "${standard}"${f', {expression(k)}, {expression(n)}' if standard.size == 'free' else ''});
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    A code from a standard, with its bits in the order in which they are sent. It goes wherever the ID of an RM Code Definition does, but for the burst and hardware blocks. An RM Decoder Definition with the default algorithm decodes it by exact maximum likelihood.

    k: 3 to 11 for 5G NR, 1 to 11 for LTE (32,k), 1 to 13 for LTE (20,k), and 1 to 10 for UMTS.

    n: the word is repeated or cut to this length. A cut that gives two messages the same word is refused.

    The DVB-S2 codes include their scrambling. The other standards scramble with a sequence that depends on the cell, which you must take off first.

    Any other field can use ID.n, ID.k, ID.d and ID.rate.

file_format: 1
