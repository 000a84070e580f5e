id: reedmuller_soft_decoder_ff
label: RM Soft-Output Decoder
category: '[Reed-Muller]/Soft output'
flags: [python, cpp]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: variable_reedmuller_decoder_0
-   id: output
    label: Output
    dtype: enum
    default: code
    options: [code, extrinsic, message]
    option_labels: [Code bits, 'Code bits, less the input', Message bits]
-   id: max_false_alarm
    label: Max False Alarm
    dtype: raw
    default: None
    options: [None, '1e-3']
    option_labels: [Not measured, '1e-3']
    hide: ${ 'part' if max_false_alarm is None else 'none' }
-   id: min_confidence
    label: Min Confidence
    dtype: real
    default: '0'
    hide: ${ 'none' if min_confidence else 'part' }
-   id: drop
    label: If Doubtful
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Flag, Drop]
    hide: ${ 'none' if min_confidence or max_false_alarm is not None else 'part' }
-   id: status
    label: Status Outputs
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
    option_labels: [None, Confidence, 'Confidence, valid']
    hide: part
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
    dtype: float

outputs:
-   domain: stream
    dtype: float
-   label: confidence
    domain: stream
    dtype: float
    hide: ${ int(status) < 1 }
-   label: valid
    domain: stream
    dtype: byte
    hide: ${ int(status) < 2 }

asserts:
- ${ isinstance(decoder, reedmuller.Decoder) }
- ${ max_false_alarm is None or 0 <= max_false_alarm <= 1 }
- ${ decoder.gives_posteriors }
- ${ 0 <= min_confidence <= 1 }
- ${ not codeword_tag or codewords_per_tag >= 0 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.soft_decoder_ff(${decoder}, '${output}', ${min_confidence}, ${drop}, ${max_false_alarm}, ${codeword_tag}, ${codewords_per_tag})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Min Confidence', lambda:self.${id}.set_min_confidence(${min_confidence}))
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Max False Alarm', lambda:self.${id}.set_max_false_alarm(${max_false_alarm}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'If Doubtful', lambda:${drop})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Codeword Tag', lambda:${codeword_tag})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Codewords per Tag', lambda:${codewords_per_tag})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/soft_decoder_ff.h>']
    declarations: reedmuller::soft_decoder_ff::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::soft_decoder_ff::make(
            ${decoder}_object, "${output}",
            { ${expression(min_confidence)}, ${expression(drop)}, ${expression(max_false_alarm)} },
            { ${expression(codeword_tag)}, ${expression(codewords_per_tag)} });
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    - set_min_confidence(${min_confidence})
    - set_max_false_alarm(${max_false_alarm})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Use this only if you need soft values out. To turn soft values into bits, use RM Decoder.

    Soft in, soft out: every n log-likelihood ratios become better ones, for an outer decoder or for another round.

    The input's scale matters. For symbols y of +-1 in noise of variance v, multiply by 2 / v.

    Decoder: the ID of a floating-point RM Decoder Definition. Leave its Algorithm at "Best for the code". The ratios are exact for a standard or first-order code, and otherwise the ensemble estimates them.

    Output: n ratios of the code bits; the same less the input, which is what iterative decoders pass on; or k ratios of the message bits.

    Status Outputs carry one item per codeword. Confidence is the probability that the most likely word is the one sent. Valid is 1 if that reaches Min Confidence, and the chance that noise alone gave the word is within any Max False Alarm. Other codewords can be dropped instead.

    Codeword Tag and Codewords per Tag are as in RM Decoder.

file_format: 1
