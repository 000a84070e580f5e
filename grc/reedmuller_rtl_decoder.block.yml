# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_rtl_decoder
label: RM RTL Decoder
category: '[Reed-Muller]/Verilog and kernels'
flags: [python]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: reedmuller.preset('iupa-6-3-g2-l8')
-   id: pus
    label: Processing Units
    dtype: raw
    default: None
    hide: ${ 'part' if pus is None else 'none' }
-   id: packed_output
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked bits, Packed bytes]
-   id: repair
    label: Message Bits
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [The chip's own, Repaired in software]
    hide: ${ 'none' if repair else 'part' }

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ isinstance(decoder, str) or reedmuller.rtl.design.design_of(reedmuller.hardware.chip.chip_of(decoder, pus)) }

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.rtl.rtl_decoder_fb(${decoder}, ${pus}, ${packed_output}, ${repair})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Decoder', lambda:${decoder})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Processing Units', lambda:${pus})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Output', lambda:${packed_output})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Message Bits', lambda:${repair})

documentation: |-
    Decodes a stream through the Verilog that `gr_reedmuller rtl` writes, simulated by Verilator. Every n soft values become k message bits, the same as RM Decoder gives with a Chip Preset. It is for trying hardware in a flowgraph, and far slower than RM Decoder.

    Decoder: the ID of an RM Decoder Definition with a Chip Preset. Without a preset it must be in fixed point: the Ensemble with the chip's Permutations, or on RM(5,3) to RM(7,3), IPA, CPA, or IUPA with an allocation. It may also be the folder of a written design, in quotes, which runs with your edits.

    Processing Units: for IPA (None means 16), and for CPA with exact sums. The other definitions already say.

    Message Bits: IPA, IUPA and CPA can end on a word that is no codeword. The chip's own bits are then read from that word as it is, which gives the error rate that it would have on a board. Software can repair some of those messages. The ensemble always ends on a codeword.

    The first run of a design compiles it, which takes up to a minute. It needs Verilator, make and a C++ compiler.

file_format: 1
