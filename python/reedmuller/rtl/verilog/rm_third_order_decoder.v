// SPDX-License-Identifier: GPL-3.0-or-later
// One iteration of IPA or IUPA on RM(M, 3).
//
// Each of GROUPS groups projects the frame on one of its rows every CYCLES cycles. Its second-order
// decoder decides that projection, pre-aggregation turns the decision into votes, and a divider
// tree averages the votes of all rows.
module rm_third_order_decoder #(
    parameter M = 4,
    parameter Q = 3,
    parameter IUPA = 0,
    parameter GROUPS = 1,
    parameter CYCLES = 8,
    parameter ROW_COUNT = IUPA ? 1 << (M - 1) : 1 << M,
    // Tables of bytes, with group 0 leftmost: each group's rows in the order that it takes them,
    // its number of units, and its 2^(M-1) columns as rm_second_order_decoder takes them.
    parameter [ROW_COUNT*8-1:0] ROWS = 0,
    parameter [GROUPS*8-1:0] UNITS = 1,
    parameter [GROUPS*(4<<M)-1:0] COLUMNS = 0
) (
    input wire clk,
    input wire rst,
    input wire in_valid,
    output wire in_ready,
    input wire [(Q<<M)-1:0] in_words,
    output wire out_valid,
    output wire [(Q<<M)-1:0] out_words
);
    generate
        if (M < 4 || M > 8 || Q < 3) begin : refused
            M_must_be_from_4_to_8_and_Q_at_least_3 here ();
        end else if (ROW_COUNT % GROUPS != 0) begin : refused
            GROUPS_must_divide_the_rows here ();
        end
    endgenerate

    localparam N = 1 << M;
    localparam TURNS = ROW_COUNT / GROUPS;
    localparam TURN_BITS = TURNS > 1 ? $clog2(TURNS) : 1;
    localparam SECOND_ORDER_LATENCY = IUPA ? CYCLES + 7 : CYCLES + (M - 1) + 4;

    wire take = in_valid && in_ready;
    wire [N*Q-1:0] project_words, vote_words;
    wire [TURN_BITS-1:0] project_turn, vote_turn;
    wire new_row, start_voting;
    wire [3:0] unused_flags;

    rm_register_array #(
        .WIDTH(N * Q), .INTERVAL(TURNS * CYCLES), .WAIT(1 + SECOND_ORDER_LATENCY)
    ) register_array (
        .clk(clk), .rst(rst), .write(take), .data(in_words),
        .newest(project_words), .oldest(vote_words), .oldest_changes(start_voting)
    );
    rm_control #(.STEPS(TURNS), .HOLD(CYCLES)) project_control (
        .clk(clk), .rst(rst), .start(take), .step(project_turn),
        .ready(in_ready), .step_begins(new_row), .done(unused_flags[0])
    );
    rm_control #(.STEPS(TURNS), .HOLD(CYCLES)) vote_control (
        .clk(clk), .rst(rst), .start(start_voting), .step(vote_turn),
        .ready(unused_flags[1]), .step_begins(unused_flags[2]), .done(unused_flags[3])
    );

    wire [GROUPS-1:0] decided_valid;
    wire [GROUPS*N*Q-1:0] votes;
    genvar g;
    generate
        for (g = 0; g < GROUPS; g = g + 1) begin : group
            localparam AFTER = GROUPS - 1 - g;
            wire [M-1:0] project_row, vote_row;
            wire [N/2*Q-1:0] projected;
            wire [N/2-1:0] decided;

            rm_table #(.DEPTH(TURNS), .WIDTH(M), .ENTRIES(ROWS[AFTER*TURNS*8 +: TURNS*8]))
                project_table (.address(project_turn), .value(project_row)),
                vote_table (.address(vote_turn), .value(vote_row));

            rm_projection #(.M(M), .Q(Q)) projection (
                .b(project_row), .in_words(project_words), .projected(projected)
            );
            rm_second_order_decoder #(
                .M(M - 1), .Q(Q), .IUPA(IUPA), .CYCLES(CYCLES),
                .UNITS({24'd0, UNITS[AFTER*8 +: 8]}), .COLUMNS(COLUMNS[AFTER*N/2*8 +: N/2*8])
            ) second_order_decoder (
                .clk(clk), .rst(rst), .in_valid(new_row), .in_words(projected),
                .out_valid(decided_valid[g]), .decided(decided)
            );
            rm_pre_aggregation #(.M(M), .Q(Q)) pre_aggregation (
                .b(vote_row), .in_words(vote_words), .decoded(decided),
                .votes(votes[g*N*Q +: N*Q])
            );
        end
    endgenerate

    rm_divider_tree #(.N(N), .Q(Q), .INPUTS(GROUPS), .TURNS(TURNS)) divider_tree (
        .clk(clk), .rst(rst), .in_valid(&decided_valid), .in_vectors(votes),
        .out_valid(out_valid), .mean(out_words)
    );
endmodule
