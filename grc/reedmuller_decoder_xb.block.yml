# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_decoder_xb
label: RM Decoder
category: '[Reed-Muller]'
flags: [python, cpp]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
-   id: type
    label: Soft Input
    dtype: enum
    default: float
    options: [float, byte]
    option_labels: [Float, Int8]
    option_attributes:
        suffix: [fb, bb]
    hide: part
-   id: packed_output
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked bits, Packed bytes]
-   id: status
    label: Status Outputs
    dtype: enum
    default: '0'
    options: ['0', '1', '2', '3', '4']
    option_labels: [None, Valid, 'Valid, iterations', 'Valid, iterations, corrected',
        'Valid, iterations, corrected, confidence']
    hide: part
-   id: max_false_alarm
    label: Max False Alarm
    dtype: raw
    default: None
    options: [None, '1e-3']
    option_labels: [Not measured, '1e-3']
    hide: ${ 'part' if max_false_alarm is None else 'none' }
-   id: min_confidence
    label: Min Confidence
    dtype: raw
    default: None
    options: [None]
    option_labels: [Not measured]
    hide: ${ 'part' if min_confidence is None else 'none' }
-   id: drop
    label: If Doubtful
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Flag, Drop]
    hide: ${ 'all' if min_confidence is None and max_false_alarm is None else 'none' }
-   id: codeword_tag
    label: Codeword Tag
    dtype: string
    default: ''
    hide: ${ 'none' if codeword_tag else 'part' }
-   id: codewords_per_tag
    label: Codewords per Tag
    dtype: int
    default: '1'
    hide: ${ 'none' if codeword_tag else 'all' }

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: byte
-   label: valid
    domain: stream
    dtype: byte
    hide: ${ int(status) < 1 }
-   label: iterations
    domain: stream
    dtype: int
    hide: ${ int(status) < 2 }
-   label: corrected
    domain: stream
    dtype: int
    hide: ${ int(status) < 3 }
-   label: confidence
    domain: stream
    dtype: float
    hide: ${ int(status) < 4 }

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ max_false_alarm is None or 0 <= max_false_alarm <= 1 }
- ${ min_confidence is None or 0 <= min_confidence <= 1 }
- ${ min_confidence is None or decoder.gives_posteriors }
- ${ int(status) < 4 or min_confidence is not None }
- ${ not codeword_tag or codewords_per_tag >= 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.decoder_${type.suffix}(${decoder}, ${packed_output}, ${min_confidence}, ${False if min_confidence == max_false_alarm == 'None' else drop}, ${max_false_alarm}, ${codeword_tag}, ${codewords_per_tag})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Output', lambda:${packed_output})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Min Confidence', lambda:self.${id}.set_min_confidence(${min_confidence}))
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Max False Alarm', lambda:self.${id}.set_max_false_alarm(${max_false_alarm}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'If Doubtful', lambda:${drop})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Codeword Tag', lambda:${codeword_tag})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Codewords per Tag', lambda:${codewords_per_tag})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/decoder_fb.h>']
    declarations: reedmuller::decoder_${type.suffix}::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::decoder_${type.suffix}::make(
            ${decoder}_object, ${expression(packed_output)},
            { ${expression(min_confidence)}, ${expression(False if min_confidence == max_false_alarm == 'None' else drop)},
              ${expression(max_false_alarm)} },
            { ${expression(codeword_tag)}, ${expression(codewords_per_tag)} });
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    - set_min_confidence(${min_confidence})
    - set_max_false_alarm(${max_false_alarm})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Decodes a stream: every n soft values become k message bits. The stream must start at a codeword's first value, unless you set a Codeword Tag. Behind a modem it does not: use that tag, or RM Framer and RM Deframer.

    Decoder: the ID of an RM Decoder Definition.

    Soft Input: positive means 1, at any scale. Zero and NaN are erasures. Int8 values are signed; map hard bits to -1 and 1 first.

    Output: one bit in each byte, or eight with the highest first.

    Status Outputs carry one item per codeword. Valid is 1 if the decoder ended on a codeword, which can still be the wrong one. Corrected counts the inputs whose sign the decoder overruled.

    Each codeword is decoded as soon as it is whole. A tag moves to the first item of its codeword, and tx_eob to the last.

    Codeword Tag: the key of a tag that marks a codeword's first value, such as the Tag Name of Correlate Access Code - Tag. Codewords per Tag are decoded from each, or with 0 all up to the next tag. Other values are left out.

    Max False Alarm tells a codeword from noise. The block bounds the chance that noise alone fits the code so well. With 1e-3, at most one empty slot in a thousand passes. It works with any decoder, at any scale.

    Min Confidence tells a right codeword from a wrong one, given that one was sent. With a number from 0 to 1, the block finds the probability that it is right, for the last status output. This needs true log-likelihood ratios, and a floating-point decoder that is "Best for the code".

    If Doubtful: a codeword that fails either threshold is flagged as not valid, or dropped.

file_format: 1
