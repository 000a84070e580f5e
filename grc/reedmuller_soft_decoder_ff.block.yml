id: reedmuller_soft_decoder_ff
label: RM Soft Decoder
category: '[Reed-Muller]'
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
-   id: min_confidence
    label: Min Confidence
    dtype: real
    default: '0'
    hide: ${ 'none' if min_confidence else 'part' }
-   id: drop
    label: Below That
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Flag, Drop]
    hide: ${ 'none' if min_confidence else 'part' }
-   id: status
    label: Status Outputs
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
    option_labels: [None, Confidence, 'Confidence, valid']
    hide: part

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
- ${ decoder.gives_posteriors }
- ${ 0 <= min_confidence <= 1 }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.soft_decoder_ff(${decoder}, '${output}', ${min_confidence}, ${drop})
    callbacks:
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Decoder', lambda:self.${id}.set_decoder(${decoder}))
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Min Confidence', lambda:self.${id}.set_min_confidence(${min_confidence}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Below That', lambda:${drop})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/soft_decoder_ff.h>']
    declarations: reedmuller::soft_decoder_ff::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        this->${id} = reedmuller::soft_decoder_ff::make(
            ${decoder}_object, "${output}", { ${expression(min_confidence)}, ${expression(drop)} });
    callbacks:
    - set_decoder(${decoder}_object); (void)${decoder}
    - set_min_confidence(${min_confidence})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Soft in, soft out: every n log-likelihood ratios become better ones, for an outer decoder or for another round.

    The input's scale matters. For symbols y of +-1 in noise of variance v, multiply by 2 / v.

    Decoder: the ID of a floating-point RM Decoder Definition. Choose the Ensemble, which estimates the ratios. For a standard or first-order code they are exact, and the default algorithm will do.

    Output: n ratios of the code bits; the same less the input, which is what iterative decoders pass on; or k ratios of the message bits.

    Status Outputs carry one item per codeword. Confidence is the probability that the most likely word is the one sent. Valid is 1 if that reaches Min Confidence; other codewords can be dropped instead.

file_format: 1
