# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_reedmuller_fec_encoder
label: RM Encoder for gr-fec
category: '[Reed-Muller]/Using gr-fec'
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: codewords
    label: Codewords per Frame
    dtype: int
    default: '64'
-   id: ndim
    label: Parallelism
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
-   id: dim1
    label: Dimension 1
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 1 else 'all' }
-   id: dim2
    label: Dimension 2
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ reedmuller.fec_encoder.make(code, codewords * code.k) }

asserts:
- ${ isinstance(code, reedmuller.Code) }
- ${ codewords >= 1 }
- ${ int(ndim) < 1 or dim1 >= 1 }
- ${ int(ndim) < 2 or dim2 >= 1 }

templates:
    imports: from gnuradio import reedmuller
    var_make: |-
        <% one = f'reedmuller.fec_encoder.make({code}, ({codewords}) * {code}.k)' %>\
        % if int(ndim) == 0:
        self.${id} = ${id} = ${one}\
        % elif int(ndim) == 1:
        self.${id} = ${id} = [${one} for _ in range(${dim1})]\
        % else:
        self.${id} = ${id} = [[${one} for _ in range(${dim2})] for _ in range(${dim1})]\
        % endif
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Codewords per Frame', lambda:${codewords})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Dimension 1', lambda:${dim1})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Dimension 2', lambda:${dim2})

documentation: |-
    A Reed-Muller encoder for gr-fec's own blocks: FEC Extended Encoder, its tagged and async forms, and BER Curve Gen. Use each definition in one block only.

    Code: the ID of an RM Code Definition.

    Codewords per Frame: a stream is handled this many at a time, and a last, partial frame is lost. The tagged and async blocks follow each packet's length instead.

    Parallelism: 0 makes one object, 1 a list for a threaded block or for the points of a BER curve, and 2 a list of lists for a threaded BER curve.

    gr-fec never removes the zeros that fill a packet's last codeword, and can overrun its buffer unless its MTU exceeds the longest packet by a codeword. Leave the puncture pattern at '11'. The RM PDU and RM Tagged blocks return exact lengths and survive bad packets.

file_format: 1
