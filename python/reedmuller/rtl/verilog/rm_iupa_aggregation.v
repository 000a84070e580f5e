// SPDX-License-Identifier: GPL-3.0-or-later
// Adds up the votes of one IUPA group over CYCLES cycles, and decides three cycles after the last.
//
// The right columns' units, which come first in `votes`, feed a divider tree. The left columns'
// units feed an exact adder tree. The mean is shifted left, to count as much as its votes would.
module rm_iupa_aggregation #(
    parameter N = 2,
    parameter Q = 3,
    parameter CYCLES = 1,
    parameter RIGHT_UNITS = 1,
    parameter LEFT_UNITS = 1
) (
    input wire clk,
    input wire rst,
    input wire first,
    input wire last,
    input wire [(LEFT_UNITS+RIGHT_UNITS)*N*Q-1:0] votes,
    output wire out_valid,
    output wire [N-1:0] decided
);
    localparam UNITS = LEFT_UNITS + RIGHT_UNITS;
    localparam LEFT_BITS = Q + $clog2(LEFT_UNITS);
    // With no left columns the mean needs no weight, as only the total's sign counts.
    localparam SUM_BITS = LEFT_UNITS > 0 ? Q + $clog2(UNITS) : Q;
    localparam TOTAL_BITS = SUM_BITS + $clog2(CYCLES);

    wire [UNITS*N*Q-1:0] held_votes;
    wire [N*Q-1:0] right_mean;
    wire [N*SUM_BITS-1:0] sum, held_sum;
    wire [N*TOTAL_BITS-1:0] total;
    wire restart, unused_valid;

    rm_delay #(.WIDTH(N * Q)) vote_registers[UNITS-1:0] (
        .clk(clk), .data(votes), .delayed(held_votes)
    );
    rm_divider_tree #(.N(N), .Q(Q), .INPUTS(RIGHT_UNITS), .TURNS(1), .PIPELINED(0)) divider_tree (
        .clk(clk), .rst(rst), .in_valid(1'b1), .in_vectors(held_votes[0 +: RIGHT_UNITS*N*Q]),
        .out_valid(unused_valid), .mean(right_mean)
    );
    generate
        if (LEFT_UNITS > 0) begin : both_sides
            wire [N*LEFT_BITS-1:0] left_sum;
            rm_adder_tree #(.N(N), .Q(Q), .INPUTS(LEFT_UNITS)) adder_tree (
                .in_vectors(held_votes[RIGHT_UNITS*N*Q +: LEFT_UNITS*N*Q]), .sum(left_sum)
            );
            rm_adder #(
                .N(N), .A_BITS(LEFT_BITS), .B_BITS(Q), .B_SHIFT($clog2(RIGHT_UNITS)),
                .SUM_BITS(SUM_BITS)
            ) adder (.a_words(left_sum), .b_words(right_mean), .sum(sum));
        end else begin : right_only
            assign sum = right_mean;
        end
    endgenerate
    rm_delay #(.WIDTH(N * SUM_BITS)) sum_register (.clk(clk), .data(sum), .delayed(held_sum));

    rm_flag_delay #(.CYCLES(2)) first_flag (.clk(clk), .rst(rst), .flag(first), .delayed(restart));
    rm_flag_delay #(.CYCLES(3)) last_flag (.clk(clk), .rst(rst), .flag(last), .delayed(out_valid));
    rm_accumulator #(.N(N), .IN_BITS(SUM_BITS), .TOTAL_BITS(TOTAL_BITS)) accumulator (
        .clk(clk), .restart(CYCLES == 1 || restart), .in_words(held_sum), .total(total)
    );
    rm_hard_decision #(.N(N), .Q(TOTAL_BITS)) decision (.in_words(total), .decided(decided));
endmodule
