# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_reedmuller_decoder
label: RM Decoder Definition
category: '[Reed-Muller]'
flags: [show_id, python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: variable_reedmuller_code_0
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: None
    options: [None, ipa, iupa, cpa, rpa, rupa, fht, reed, recursive, ensemble, auto]
    option_labels: [Default, IPA, IUPA, CPA, RPA, RUPA, Hadamard (r = 1),
        Reed (hard decisions), Recursive, Ensemble, Best for the code]
    hide: ${ 'none' if preset == 'none' else 'all' }
-   id: iterations
    label: Iterations
    dtype: raw
    default: None
    options: [None]
    option_labels: [Default]
    hide: ${ 'all' if preset != 'none' or algorithm not in ('None', 'ipa', 'iupa', 'cpa', 'rpa', 'rupa') else 'part' if algorithm == 'None' and iterations is None else 'none' }
-   id: projections
    label: Projections
    dtype: raw
    default: None
    options: [None]
    option_labels: [All]
    hide: ${ 'all' if preset != 'none' or algorithm not in ('None', 'ipa', 'iupa', 'cpa') else 'part' if projections is None else 'none' }
-   id: members
    label: Members
    dtype: raw
    default: None
    options: [None]
    option_labels: [Default]
    hide: ${ 'all' if preset != 'none' or algorithm not in ('None', 'auto', 'ensemble') else 'part' if members is None else 'none' }
-   id: early_stop
    label: Early Stop
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if preset != 'none' or algorithm in ('fht', 'reed', 'recursive') else 'part' }
-   id: preset
    label: Chip Preset
    category: Chip
    dtype: enum
    default: none
    options: [none, ipa-6-3, ipa-7-3, iupa-6-3-g2-l8, iupa-6-3-g2-l4, iupa-6-3-g4-l8,
        iupa-6-3-g2-l2, iupa-7-3-g2-l16, iupa-7-3-g2-l8, iupa-7-3-g2-l4, cpa-6-3-p7, cpa-6-3-p21,
        cpa-7-3-p7, cpa-7-3-p21, ensemble-6-3, ensemble-7-3]
    option_labels:
    - None
    - IPA RM(6,3)
    - IPA RM(7,3)
    - IUPA RM(6,3), 2 groups, 8 cycles
    - IUPA RM(6,3), 2 groups, 4 cycles
    - IUPA RM(6,3), 4 groups, 8 cycles
    - IUPA RM(6,3), 2 groups, 2 cycles
    - IUPA RM(7,3), 2 groups, 16 cycles
    - IUPA RM(7,3), 2 groups, 8 cycles
    - IUPA RM(7,3), 2 groups, 4 cycles
    - CPA RM(6,3), 7 units
    - CPA RM(6,3), 21 units
    - CPA RM(7,3), 7 units
    - CPA RM(7,3), 21 units
    - Ensemble RM(6,3), 8 members
    - Ensemble RM(7,3), 16 members
    hide: ${ 'part' if preset == 'none' else 'none' }
-   id: arithmetic
    label: Arithmetic
    category: Chip
    dtype: enum
    default: float
    options: [float, fixed]
    option_labels: [Floating point, Fixed point]
    hide: ${ 'all' if preset != 'none' or algorithm == 'reed' else 'part' if arithmetic == 'float' else 'none' }
-   id: integer_bits
    label: Integer Bits
    category: Chip
    dtype: int
    default: '3'
    hide: &if_fixed ${ 'part' if preset == 'none' and algorithm != 'reed' and arithmetic == 'fixed' else 'all' }
-   id: fraction_bits
    label: Fraction Bits
    category: Chip
    dtype: int
    default: '2'
    hide: *if_fixed
-   id: gain
    label: Input Gain
    category: Chip
    dtype: raw
    default: None
    options: [None]
    option_labels: [Automatic]
    hide: ${ 'part' if preset != 'none' or (algorithm != 'reed' and arithmetic == 'fixed') else 'all' }
-   id: repair
    label: Message Bits
    category: Chip
    dtype: raw
    default: None
    options: [None, 'True', 'False']
    option_labels: [Default, Repaired, The chip's own]
    hide: ${ 'all' if preset == 'none' and algorithm not in ('None', 'ipa', 'iupa', 'cpa', 'rpa', 'rupa') else 'part' if repair is None else 'none' }
-   id: maps
    label: Permutations
    category: Chip
    dtype: enum
    default: software
    options: [software, chip]
    option_labels: [The software's, The chip's]
    hide: ${ 'part' if preset == 'none' and algorithm == 'ensemble' and arithmetic == 'fixed' else 'all' }
-   id: allocation
    label: Allocation
    category: Chip
    dtype: enum
    default: none
    options: [none, search, file]
    option_labels: [None, From groups and cycles, From a file]
    hide: ${ 'all' if preset != 'none' or algorithm not in ('None', 'iupa') else 'part' if allocation == 'none' else 'none' }
-   id: groups
    label: Groups
    category: Chip
    dtype: int
    default: '2'
    hide: &if_search ${ 'none' if preset == 'none' and algorithm in ('None', 'iupa') and allocation == 'search' else 'all' }
-   id: cycles
    label: Cycles
    category: Chip
    dtype: int
    default: '4'
    hide: *if_search
-   id: allocation_file
    label: Allocation File
    category: Chip
    dtype: file_open
    hide: ${ 'none' if preset == 'none' and algorithm in ('None', 'iupa') and allocation == 'file' else 'all' }
-   id: cpa_adders
    label: Adders
    category: Chip
    dtype: enum
    default: exact
    options: [exact, hardware]
    option_labels: [Exact sum, Hardware datapath]
    hide: ${ 'part' if preset == 'none' and algorithm == 'cpa' and arithmetic == 'fixed' else 'all' }
-   id: pus
    label: Processing Units
    category: Chip
    dtype: int
    default: '7'
    hide: &if_adders ${ 'none' if preset == 'none' and algorithm == 'cpa' and arithmetic == 'fixed' and cpa_adders == 'hardware' else 'all' }
-   id: adder_tree
    label: Adder Tree
    category: Chip
    dtype: enum
    default: full
    options: [full, saturate]
    option_labels: [Full precision, Saturating]
    hide: *if_adders
-   id: accumulator
    label: Accumulator
    category: Chip
    dtype: enum
    default: saturate
    options: [full, saturate]
    option_labels: [Full precision, Saturating]
    hide: *if_adders
-   id: output_shift
    label: Output Shift
    category: Chip
    dtype: int
    default: '0'
    hide: *if_adders
-   id: positive_bit
    label: Positive Means
    category: Advanced
    dtype: int
    default: '1'
    options: ['1', '0']
    option_labels: [1 (GNU Radio), 0 (textbook LLR)]
    hide: ${ 'part' if positive_bit == 1 else 'none' }
-   id: threads
    label: Threads
    category: Advanced
    dtype: int
    default: '1'
    hide: part
-   id: backend
    label: Back End
    category: Advanced
    dtype: enum
    default: auto
    options: [auto, avx512, avx2, sse4, neon, volk, reference]
    option_labels: [Fastest, AVX-512, AVX2, SSE4, NEON, VOLK, Reference]
    hide: ${ 'part' if backend == 'auto' else 'none' }
-   id: shortcut
    label: Shortcut
    category: Advanced
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'part' if shortcut else 'none' }
# GRC's C++ output takes a variable's type from a field of this name.
-   id: value
    dtype: int
    default: '0'
    hide: all

value: ${ reedmuller.blocks.companion.defined_decoder(locals()) }

templates:
    imports: from gnuradio import reedmuller
    var_make: |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        <% architecture = companion.architecture_source(context.kwargs) %>\
        % if preset != 'none':
        self.${id} = ${id} = reedmuller.preset(
            '${preset}', ${code}, gain=${gain}, repair=${repair},
        % else:
        self.${id} = ${id} = reedmuller.Decoder(
            ${code}, ${repr(companion.algorithm_of(context.kwargs))},
        % for option in companion.option_fields(context.kwargs):
            ${option}=${context[option]},
        % endfor
        % if companion.is_fixed_point(context.kwargs):
            fixed_point=reedmuller.FixedPoint(${integer_bits}, ${fraction_bits}, ${gain}),
        % endif
        % if architecture == 'search':
            architecture=reedmuller.hardware.allocate(${code}.m, ${groups}, ${cycles}),
        % elif architecture == 'file':
            architecture=reedmuller.hardware.load_allocation(${allocation_file}),
        % elif architecture == 'adders':
            architecture=reedmuller.hardware.CpaArchitecture(
                ${pus}, '${adder_tree}', '${accumulator}', ${output_shift}),
        % elif architecture == 'maps':
            architecture=reedmuller.hardware.EnsembleArchitecture(),
        % endif
        % endif
            positive_bit=${positive_bit}, threads=${threads}, backend='${backend}',
            shortcut=${shortcut})
    # GRC puts a callback in the setter of each variable that it names. Going through the getter
    # keeps these out of the definition's own setter, which hands the decoder on to the blocks.
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Code', lambda:${code})
    - |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        % if 'iterations' in companion.option_fields(context.kwargs):
        reedmuller.blocks.live.apply(self.__class__, '${id}', 'Iterations', lambda: (
            self.get_${id}().set_iterations(${iterations}), self.set_${id}(self.get_${id}())))\
        % else:
        self.get_${id}()\
        % endif
    - |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        % if 'members' in companion.option_fields(context.kwargs):
        reedmuller.blocks.live.apply(self.__class__, '${id}', 'Members', lambda: (
            self.get_${id}().set_members(${members}), self.set_${id}(self.get_${id}())))\
        % else:
        self.get_${id}()\
        % endif
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Projections', lambda:${projections})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Message Bits', lambda:${repair})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Early Stop', lambda:${early_stop})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Integer Bits', lambda:${integer_bits})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Fraction Bits', lambda:${fraction_bits})
    - |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        % if companion.is_fixed_point(context.kwargs):
        reedmuller.blocks.live.apply(self.__class__, '${id}', 'Input Gain', lambda: (
            self.get_${id}().set_gain(${gain}), self.set_${id}(self.get_${id}())))\
        % else:
        self.get_${id}()\
        % endif
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Groups', lambda:${groups})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Cycles', lambda:${cycles})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Allocation File', lambda:${allocation_file})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Processing Units', lambda:${pus})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Output Shift', lambda:${output_shift})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Positive Means', lambda:${positive_bit})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Threads', lambda:${threads})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Shortcut', lambda:${shortcut})

cpp_templates:
    includes:
    - '#include <gnuradio/reedmuller/allocate.h>'
    - '#include <gnuradio/reedmuller/decoder.h>'
    var_make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import decoder_options %>\
        ${id} = ${code};
            reedmuller::Decoder ${id}_object = reedmuller::Decoder(${code}_object, [&] {
                reedmuller::DecoderOptions options;
        % for statement in decoder_options(context.kwargs):
                ${statement}
        % endfor
                return options;
            }());
    callbacks:
    - |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        % if 'iterations' in companion.option_fields(context.kwargs):
        ${id}_object.set_iterations(${iterations}); set_${id}(0)\
        % endif
    - |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        % if 'members' in companion.option_fields(context.kwargs):
        ${id}_object.set_members(${members}); set_${id}(0)\
        % endif
    - |-
        <%! from gnuradio.reedmuller.blocks import companion %>\
        % if companion.is_fixed_point(context.kwargs):
        ${id}_object.set_gain(${gain}); set_${id}(0)\
        % endif
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    How to decode a code. Put this block's ID in the Decoder field of any number of decoder blocks: each keeps its own copy.

    Algorithm: "Best for the code" is an exact decoder where there is one, and otherwise the Ensemble, which is the fastest way to near-optimal error rates. IPA, IUPA and CPA are the projection-aggregation decoders; RPA and RUPA also iterate at inner levels. Hadamard is optimal for r = 1. Recursive is the cheapest soft decoder, and Reed uses signs only. Default is the best for the code, but a plain code that is given Iterations, Projections, fixed point or an Allocation gets IUPA.

    Iterations: pick Default, which is ceil(m/2), or type a number.

    Projections (IPA, IUPA, CPA): the only ones that vote. Type a share such as 0.25, or a list such as [1, 5, 9, 22].

    Members: the ensemble's largest size. Default is enough to be near optimal.

    Early Stop: end a frame at its first codeword, or once five members agree or the first one's word is provably the best.

    Shortcut (Advanced tab): the projection decoders skip the work whose results are certain. No output depends on it; turn it off to time the worst case.

    The Chip tab is for modelling hardware.

    Fixed point: words of Integer Bits + Fraction Bits, 3 to 8 in all, sign included. An Automatic gain scales each frame, so the input's level does not matter. Use gain 2 on +-1 symbols to compare with the paper.

    Message Bits: a projection decoder can end on a word that is no codeword. A chip reads the message from that word as it stands, and software can often repair it. Default gives the chip's own bits for a preset, an Allocation or hardware Adders, and repairs otherwise.

    Permutations (fixed-point Ensemble): with the chip's, and no Early Stop, the decisions are exactly those of the ensemble's Verilog. It is for m from 4 to 7.

    Allocation (IUPA, r = 3): run the projections as a chip with that many groups and cycles would, or as a file from "gr_reedmuller allocate --json" says.

    Adders (fixed-point CPA): add the votes as a chip would, Processing Units at a time.

    Iterations, Members and Input Gain can follow a slider while the flowgraph runs.

    Chip Preset: an ensemble chip, or a configuration synthesised in Hashemipour-Nazari et al., "Hardware Implementation of Projection-Aggregation Decoders for Reed-Muller Codes": Q(3:2) and no early stop, with 2 iterations for the paper's. The Code must have the preset's size.

file_format: 1
