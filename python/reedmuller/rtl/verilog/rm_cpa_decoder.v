// SPDX-License-Identifier: GPL-3.0-or-later
// One iteration of CPA on RM(M, 3).
//
// In each of CYCLES cycles, UNITS processing units each take a subspace. An adder tree and an
// accumulator add their votes, and the total is shifted and clamped to a word.
module rm_cpa_decoder #(
    parameter M = 4,
    parameter Q = 3,
    parameter UNITS = 1,
    parameter CYCLES = 35,
    parameter TREE_SATURATES = 0,  // to Q bits
    parameter ACCUMULATOR_SATURATES = 1,
    parameter ACCUMULATOR_BITS = Q + $clog2(UNITS),
    parameter OUTPUT_SHIFT = 0,
    parameter STEP_BITS = CYCLES > 1 ? $clog2(CYCLES) : 1
) (
    input wire clk,
    input wire rst,
    input wire in_valid,
    output wire in_ready,
    input wire [(Q<<M)-1:0] in_words,
    output wire out_valid,
    output wire [(Q<<M)-1:0] out_words,
    // A table outside answers each step with every unit's {row, column}.
    output wire [STEP_BITS-1:0] step,
    input wire [UNITS*2*(M-1)-1:0] subspaces
);
    generate
        if (M < 4 || Q < 3) begin : refused
            M_must_be_at_least_4_and_Q_at_least_3 here ();
        end else if (UNITS * CYCLES != ((1 << M) - 1) * ((1 << M) - 2) / 6) begin : refused
            UNITS_times_CYCLES_must_be_the_number_of_subspaces here ();
        end
    endgenerate

    localparam N = 1 << M;
    localparam EXACT_BITS = Q + $clog2(UNITS);
    localparam TREE_BITS = TREE_SATURATES ? Q : EXACT_BITS;
    // Six cycles in a unit and one in the adder tree.
    localparam TO_ACCUMULATOR = 7;

    wire take = in_valid && in_ready;
    reg [N*Q-1:0] frame;
    always @(posedge clk) if (take) frame <= in_words;

    wire busy, last, restart;
    rm_control #(.STEPS(CYCLES)) control (
        .clk(clk), .rst(rst), .start(take),
        .ready(in_ready), .step_begins(busy), .done(last), .step(step)
    );
    rm_flag_delay #(.CYCLES(TO_ACCUMULATOR)) first_flag (
        .clk(clk), .rst(rst), .flag(busy && step == 0), .delayed(restart)
    );
    rm_flag_delay #(.CYCLES(TO_ACCUMULATOR + 1)) last_flag (
        .clk(clk), .rst(rst), .flag(last), .delayed(out_valid)
    );

    wire [UNITS*N*Q-1:0] votes;
    wire [N*EXACT_BITS-1:0] exact_sum;
    wire [N*TREE_BITS-1:0] sum, held_sum;
    wire [N*ACCUMULATOR_BITS-1:0] total;

    rm_cpa_processing_unit #(.M(M), .Q(Q)) processing_units[UNITS-1:0] (
        .clk(clk), .subspace(subspaces), .in_words(frame), .votes(votes)
    );
    rm_adder_tree #(.N(N), .Q(Q), .INPUTS(UNITS)) adder_tree (.in_vectors(votes), .sum(exact_sum));
    generate
        if (TREE_SATURATES) begin : saturating
            rm_resize #(.N(N), .IN_BITS(EXACT_BITS), .OUT_BITS(Q)) clamp (
                .in_words(exact_sum), .out_words(sum)
            );
        end else begin : exact
            assign sum = exact_sum;
        end
    endgenerate
    rm_delay #(.WIDTH(N * TREE_BITS)) sum_register (.clk(clk), .data(sum), .delayed(held_sum));
    rm_accumulator #(
        .N(N), .IN_BITS(TREE_BITS), .TOTAL_BITS(ACCUMULATOR_BITS), .SATURATE(ACCUMULATOR_SATURATES)
    ) accumulator (.clk(clk), .restart(restart), .in_words(held_sum), .total(total));
    rm_resize #(.N(N), .IN_BITS(ACCUMULATOR_BITS), .OUT_BITS(Q), .SHIFT(OUTPUT_SHIFT)) to_word (
        .in_words(total), .out_words(out_words)
    );
endmodule
