# SPDX-License-Identifier: GPL-3.0-or-later
"""The generated cores, which set the parameters of the hand-written ones in verilog/."""
from .. import _hardware
from .._core import Code, CpaArchitecture
from . import tables
from .chip import Chip

DECODER = """\
// Written by gr_reedmuller rtl: {name}, {code}, {format}, {effort}.
//
// Word z is at bits [z*{q} +: {q}], in two's complement, and a negative word is code bit 1.
// A frame is taken on a clock edge with in_valid and in_ready, at most every {interval} cycles.
// Its result is on out_words for the one cycle of its out_valid.
module rm_decoder (
    input wire clk,
    input wire rst,  // synchronous, active high; drops the frames in flight
    input wire in_valid,
    output wire in_ready,
    input wire [{n}*{q}-1:0] in_words,
    output wire out_valid,
    output wire [{n}*{q}-1:0] out_words{metric_port}
);
{body}endmodule
"""

CLAMP = """\
    // The most negative word has no negation, so it is read as the next one up.
    rm_resize #(.N(N), .IN_BITS(Q), .OUT_BITS(Q)) clamp (.in_words(in_words), .out_words({words}));\
"""

ITERATIONS = """\
    localparam M = {m}, N = {n}, Q = {q}, ITERATIONS = {iterations};
{tables}
    wire [N*Q-1:0] words[0:ITERATIONS];
    wire [ITERATIONS:0] valid;
    wire [ITERATIONS-1:0] ready;

{clamp}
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

ENSEMBLE = """\
    localparam M = {m}, R = {r}, N = {n}, Q = {q}, MEMBERS = {members};
    localparam [Q-1:0] LIMIT = {{1'b0, {{Q-1{{1'b1}}}}}};

    wire [N*Q-1:0] words;
    wire [N-1:0] decided;
    wire ready;

{clamp}
    assign in_ready = ready && !rst;

    rm_ensemble_decoder #(.M(M), .R(R), .Q(Q), .MEMBERS(MEMBERS)) ensemble (
        .clk(clk), .rst(rst), .in_valid(in_valid), .in_ready(ready), .in_words(words),
        .out_valid(out_valid), .decoded(decided), .metric(out_metric)
    );

    // The decision is hard, so every word is the largest of its sign.
    genvar z;
    generate
        for (z = 0; z < N; z = z + 1) begin : position
            assign out_words[z*Q +: Q] = decided[z] ? -LIMIT : LIMIT;
        end
    endgenerate
"""

METRIC_PORT = """,
    // With out_valid: the sum of the input words, each negated where the decision is 1.
    output wire [{bits}-1:0] out_metric"""

ENCODER = """\
// Written by gr_reedmuller rtl: the encoder of {code}.
//
// Message bit j is at bit j, and code bit z at bit z. It takes a message on every clock edge with
// in_valid, and the codeword follows a cycle later.
module rm_encoder (
    input wire clk,
    input wire rst,  // synchronous, active high
    input wire in_valid,
    input wire [{k}-1:0] in_message,
    output reg out_valid,
    output reg [{n}-1:0] out_codeword
);
    // The columns of the generator matrix.
{masks}
    wire [{n}-1:0] codeword;
    rm_parities #(.INPUTS({k}), .OUTPUTS({n}), .MASKS(MASKS)) encode (
        .bits(in_message), .parities(codeword)
    );

    always @(posedge clk) begin
        out_valid <= !rst && in_valid;
        out_codeword <= codeword;
    end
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


def projection_body(chip: Chip) -> str:
    code = chip.code
    if isinstance(chip.architecture, CpaArchitecture):
        constants, iteration = "", cpa_iteration(chip, chip.architecture)
    else:
        groups = tables.groups_of(chip)
        constants = tables.group_tables(groups, code.n)
        iteration = THIRD_ORDER_ITERATION.format(
            iupa=int(chip.algorithm == "iupa"), groups=len(groups),
            cycles=len(groups[0].units[0]), ports=ITERATION_PORTS)
    return ITERATIONS.format(m=code.m, n=code.n, q=chip.fixed_point.bits,
                             iterations=chip.iterations, tables=constants, iteration=iteration,
                             clamp=CLAMP.format(words="words[0]"))


def decoder_modules(chip: Chip) -> dict[str, str]:
    """rm_decoder and any table that it needs, by name."""
    code, q, modules = chip.code, chip.fixed_point.bits, {}
    if chip.members:
        body = ENSEMBLE.format(m=code.m, r=code.r, n=code.n, q=q, members=chip.members,
                               clamp=CLAMP.format(words="words"))
        effort, metric_port = f"members: {chip.members}", METRIC_PORT.format(bits=chip.metric_bits)
    else:
        body, effort, metric_port = projection_body(chip), f"iterations: {chip.iterations}", ""
    if isinstance(chip.architecture, CpaArchitecture):
        modules[tables.subspace_table_name(chip)] = tables.subspace_table(chip)
    modules["rm_decoder"] = tables.LICENCE + DECODER.format(
        name=chip.name, code=code.name, format=chip.fixed_point.name, effort=effort, n=code.n, q=q,
        interval=chip.timing().cycles_per_frame, metric_port=metric_port, body=body
    ) + ("" if chip.members else verilator_hints())
    return modules


def encoder_module(code: Code) -> str:
    return tables.LICENCE + ENCODER.format(
        code=code.name, n=code.n, k=code.k, masks=tables.mask_table(code.generator.T))
