// SPDX-License-Identifier: GPL-3.0-or-later
// A second-order decoder, or group: UNITS processing units that share a vector for CYCLES cycles.
//
// IPA averages all their votes in a divider tree, and decides CYCLES + M + 4 cycles after the edge
// that takes the vector. IUPA uses rm_iupa_aggregation, and takes CYCLES + 7.
module rm_second_order_decoder #(
    parameter M = 3,  // the vector has 2^M words
    parameter Q = 3,
    parameter IUPA = 0,
    parameter CYCLES = 8,
    parameter UNITS = 1,
    // CYCLES bytes for each unit, leftmost first. IUPA's right columns come before its left ones.
    parameter [(8<<M)-1:0] COLUMNS = 0
) (
    input wire clk,
    input wire rst,
    input wire in_valid,  // at least CYCLES cycles apart
    input wire [(Q<<M)-1:0] in_words,
    output wire out_valid,
    output wire [(1<<M)-1:0] decided
);
    generate
        if (UNITS < 1 || UNITS * CYCLES > 1 << M) begin : refused
            UNITS_must_be_from_1_to_the_columns_over_CYCLES here ();
        end
    endgenerate

    localparam N = 1 << M;
    localparam STEP_BITS = CYCLES > 1 ? $clog2(CYCLES) : 1;
    localparam UNIT_LATENCY = 5;

    wire [N*Q-1:0] project_words, vote_words;
    wire [STEP_BITS-1:0] project_step, vote_step;
    wire start_voting, voting, last_vote;
    wire [3:0] unused_flags;

    rm_register_array #(.WIDTH(N * Q), .INTERVAL(CYCLES), .WAIT(UNIT_LATENCY)) register_array (
        .clk(clk), .rst(rst), .write(in_valid), .data(in_words),
        .newest(project_words), .oldest(vote_words), .oldest_changes(start_voting)
    );
    rm_control #(.STEPS(CYCLES)) project_control (
        .clk(clk), .rst(rst), .start(in_valid), .step(project_step),
        .ready(unused_flags[0]), .step_begins(unused_flags[1]), .done(unused_flags[2])
    );
    rm_control #(.STEPS(CYCLES)) vote_control (
        .clk(clk), .rst(rst), .start(start_voting), .step(vote_step),
        .ready(unused_flags[3]), .step_begins(voting), .done(last_vote)
    );

    wire [UNITS*N*Q-1:0] votes;
    genvar u;
    generate
        for (u = 0; u < UNITS; u = u + 1) begin : unit
            rm_processing_unit #(
                .M(M), .Q(Q), .CYCLES(CYCLES), .COLUMNS(COLUMNS[(N-u*CYCLES)*8-1 -: CYCLES*8])
            ) processing_unit (
                .clk(clk), .project_step(project_step), .project_words(project_words),
                .vote_step(vote_step), .vote_words(vote_words), .votes(votes[u*N*Q +: N*Q])
            );
        end

        if (IUPA) begin : iupa
            localparam RIGHT_UNITS = N / 2 / CYCLES;
            rm_iupa_aggregation #(
                .N(N), .Q(Q), .CYCLES(CYCLES),
                .RIGHT_UNITS(RIGHT_UNITS), .LEFT_UNITS(UNITS - RIGHT_UNITS)
            ) aggregation (
                .clk(clk), .rst(rst), .first(voting && vote_step == 0), .last(last_vote),
                .votes(votes), .out_valid(out_valid), .decided(decided)
            );
        end else begin : ipa
            wire [N*Q-1:0] mean;
            wire unused_last_vote = last_vote;
            rm_divider_tree #(.N(N), .Q(Q), .INPUTS(UNITS), .TURNS(CYCLES)) divider_tree (
                .clk(clk), .rst(rst), .in_valid(voting), .in_vectors(votes),
                .out_valid(out_valid), .mean(mean)
            );
            rm_hard_decision #(.N(N), .Q(Q)) decision (.in_words(mean), .decided(decided));
        end
    endgenerate
endmodule
