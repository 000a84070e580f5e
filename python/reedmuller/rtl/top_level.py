# SPDX-License-Identifier: GPL-3.0-or-later
"""The generated modules, which set the parameters of the hand-written ones in verilog/."""
import math

from .. import _hardware
from .._core import CpaArchitecture
from . import tables
from .chip import Chip

DECODER = """\
// {name}: {code}, {format}, iterations: {iterations}. Written by gr_reedmuller rtl.
//
// Word z is at bits [z*{q} +: {q}], in two's complement, and a negative word is code bit 1.
// A frame is taken on a clock edge with in_valid and in_ready, at most every {interval} cycles.
// Its result is on out_words for the one cycle of its out_valid.
module rm_decoder (
    input clk,
    input rst,  // synchronous, active high; drops the frames in flight
    input in_valid,
    output in_ready,
    input [{n}*{q}-1:0] in_words,
    output out_valid,
    output [{n}*{q}-1:0] out_words
);
    localparam M = {m}, N = {n}, Q = {q}, ITERATIONS = {iterations};
{tables}
    wire [N*Q-1:0] words[0:ITERATIONS];
    wire [ITERATIONS:0] valid;
    wire [ITERATIONS-1:0] ready;

    // The most negative word has no negation, so it is read as the next one up.
    rm_resize #(.N(N), .IN_BITS(Q), .OUT_BITS(Q)) clamp (.in_words(in_words), .out_words(words[0]));
    assign valid[0] = in_valid;
    assign in_ready = ready[0] && !rst;
    // The iterations keep one pace, so each is ready when the one before it finishes.
    wire unused_later_ready = &ready;

    genvar i;
    generate
        for (i = 0; i < ITERATIONS; i = i + 1) begin : iteration
{iteration}
        end
    endgenerate

    assign out_valid = valid[ITERATIONS];
    assign out_words = words[ITERATIONS];
endmodule
"""

#: Modules with many instances, and their inputs.
REPEATED_MODULES = {
    "rm_projection": ("b", "in_words"),
    "rm_pre_aggregation": ("b", "in_words", "decoded"),
    "rm_cpa_projection": ("row", "column", "in_words"),
    "rm_cpa_pre_aggregation": ("row", "column", "others", "decoded"),
    "rm_first_order_decoder": ("in_words",),
    "rm_average": ("pair",),
    "rm_adder": ("a_words", "b_words"),
}

VERILATOR_HINTS = """
// With their inputs kept apart, all instances of a module share one copy of the generated C++.
`ifdef VERILATOR
`verilator_config
{hints}`verilog
`endif
"""

ITERATION_PORTS = """\
                .clk(clk), .rst(rst),
                .in_valid(valid[i]), .in_ready(ready[i]), .in_words(words[i]),
                .out_valid(valid[i+1]), .out_words(words[i+1])"""

THIRD_ORDER_ITERATION = """\
            rm_third_order_decoder #(
                .M(M), .Q(Q), .IUPA({iupa}), .GROUPS({groups}), .CYCLES({cycles}),
                .ROWS(ROWS), .UNITS(UNITS), .COLUMNS(COLUMNS)
            ) decoder (
{ports}
            );"""

CPA_ITERATION = """\
            wire [{step_bits}-1:0] step;
            wire [{units}*2*(M-1)-1:0] subspaces;
            {table} schedule (.step(step), .subspaces(subspaces));
            rm_cpa_decoder #(
                .M(M), .Q(Q), .UNITS({units}), .CYCLES({cycles}), .TREE_SATURATES({tree}),
                .ACCUMULATOR_SATURATES({accumulator}), .ACCUMULATOR_BITS({bits}),
                .OUTPUT_SHIFT({shift})
            ) decoder (
{ports},
                .step(step), .subspaces(subspaces)
            );"""

AXIS = """\
// rm_decoder between two AXI4-Stream ports. Written by gr_reedmuller rtl.
//
// In: {n} words a frame, each a signed byte, negative for code bit 1. See rm_axis_input.
// Out: one beat a frame, with message bit j at bit j. tuser is set if the decoder ended on no
// codeword, and tlast if the frame's last input beat had it.
module rm_decoder_axis #(
    parameter WORDS_PER_BEAT = {words_per_beat}  // a power of two, up to {n}
) (
    input aclk,
    input aresetn,  // synchronous, active low
    input s_axis_tvalid,
    output s_axis_tready,
    input [WORDS_PER_BEAT*8-1:0] s_axis_tdata,
    input s_axis_tlast,
    output m_axis_tvalid,
    input m_axis_tready,
    output [{out_bits}-1:0] m_axis_tdata,
    output m_axis_tuser,
    output m_axis_tlast
);
    localparam N = {n}, K = {k}, Q = {q};
{masks}
    wire rst = !aresetn;
    wire frame_valid, frame_last, decoder_ready, has_room, decoded_valid, no_codeword;
    wire [N*Q-1:0] frame, decoded;
    wire [K-1:0] message, queued_message;

    rm_axis_input #(.N(N), .Q(Q), .WORDS_PER_BEAT(WORDS_PER_BEAT)) gather (
        .clk(aclk), .rst(rst),
        .tvalid(s_axis_tvalid), .tready(s_axis_tready), .tdata(s_axis_tdata), .tlast(s_axis_tlast),
        .frame_valid(frame_valid), .frame_ready(decoder_ready && has_room),
        .frame(frame), .frame_last(frame_last)
    );
    rm_decoder decoder (
        .clk(aclk), .rst(rst),
        .in_valid(frame_valid && has_room), .in_ready(decoder_ready), .in_words(frame),
        .out_valid(decoded_valid), .out_words(decoded)
    );
    rm_message #(.N(N), .K(K), .Q(Q), .MASKS(MASKS)) read_message (
        .in_words(decoded), .message(message), .no_codeword(no_codeword)
    );
    // The queue has room for every frame in flight, so a ready sink gets the decoder's full rate.
    rm_axis_output #(.WIDTH(K + 1), .ADDRESS_BITS({address_bits})) queue (
        .clk(aclk), .rst(rst), .has_room(has_room),
        .reserve(frame_valid && decoder_ready && has_room), .reserve_last(frame_last),
        .write(decoded_valid), .data({{no_codeword, message}}),
        .tvalid(m_axis_tvalid), .tready(m_axis_tready),
        .tdata({{m_axis_tuser, queued_message}}), .tlast(m_axis_tlast)
    );
    assign m_axis_tdata = {padded_message};
endmodule
"""


def cpa_iteration(chip: Chip, adders: CpaArchitecture) -> str:
    cycles, q = chip.timing().cycles_per_frame, chip.fixed_point.bits
    if saturates := adders.accumulator == "saturate":
        bits = _hardware.accumulator_bits(adders, q)
    else:
        terms = cycles if adders.adder_tree == "saturate" else cycles * chip.pus
        bits = q + (terms - 1).bit_length()
    return CPA_ITERATION.format(
        step_bits=tables.step_bits(cycles), units=chip.pus, cycles=cycles,
        table=tables.subspace_table_name(chip), tree=int(adders.adder_tree == "saturate"),
        accumulator=int(saturates), bits=bits, shift=adders.output_shift, ports=ITERATION_PORTS)


def verilator_hints() -> str:
    return VERILATOR_HINTS.format(hints="".join(
        f'no_inline -module "{module}"\n'
        + "".join(f'public_flat_rd -module "{module}" -var "{name}"\n' for name in inputs)
        for module, inputs in REPEATED_MODULES.items()))


def decoder_modules(chip: Chip) -> dict[str, str]:
    """rm_decoder and any table that it needs, by name."""
    code, modules = chip.code, {}
    if isinstance(chip.architecture, CpaArchitecture):
        constants, iteration = "", cpa_iteration(chip, chip.architecture)
        modules[tables.subspace_table_name(chip)] = tables.subspace_table(chip)
    else:
        groups = tables.groups_of(chip)
        constants = tables.group_tables(groups, code.n)
        iteration = THIRD_ORDER_ITERATION.format(
            iupa=int(chip.algorithm == "iupa"), groups=len(groups),
            cycles=len(groups[0].units[0]), ports=ITERATION_PORTS)
    modules["rm_decoder"] = tables.LICENCE + DECODER.format(
        name=chip.name, code=code.name, format=chip.fixed_point.name, iterations=chip.iterations,
        m=code.m, n=code.n, q=chip.fixed_point.bits, interval=chip.timing().cycles_per_frame,
        tables=constants, iteration=iteration) + verilator_hints()
    return modules


def axis_module(chip: Chip, words_per_beat: int) -> str:
    code, timing = chip.code, chip.timing()
    # A place is free again two cycles after its result comes.
    places = math.ceil((timing.latency_cycles + 2) / timing.cycles_per_frame)
    padding = -code.k % 8
    return tables.LICENCE + AXIS.format(
        n=code.n, k=code.k, q=chip.fixed_point.bits, words_per_beat=words_per_beat,
        out_bits=code.k + padding, masks=tables.mask_table(code),
        address_bits=tables.step_bits(places),
        padded_message=f"{{{padding}'d0, queued_message}}" if padding else "queued_message")
