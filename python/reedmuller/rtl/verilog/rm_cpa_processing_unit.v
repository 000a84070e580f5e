// SPDX-License-Identifier: GPL-3.0-or-later
// A processing unit (PU) of CPA: projection, first-order decoder and pre-aggregation.
// It starts a subspace in each cycle, and gives the votes six cycles later.
module rm_cpa_processing_unit #(
    parameter M = 4,
    parameter Q = 3
) (
    input wire clk,
    input wire [2*(M-1)-1:0] subspace,  // {row, column}
    input wire [(Q<<M)-1:0] in_words,
    output wire [(Q<<M)-1:0] votes
);
    localparam N = 1 << M;
    // One cycle of projection and four of first-order decoding.
    localparam WAIT = 5;

    wire [N/4*Q-1:0] projecting, projected;
    wire [N*Q-1:0] others, held_others, voting;
    wire [M-2:0] held_row, held_column;
    wire [N/4-1:0] decoded;

    rm_cpa_projection #(.M(M), .Q(Q)) projection (
        .row(subspace[M-1 +: M-1]), .column(subspace[0 +: M-1]), .in_words(in_words),
        .projected(projecting), .others(others)
    );
    rm_delay #(.WIDTH(N / 4 * Q)) projection_register (
        .clk(clk), .data(projecting), .delayed(projected)
    );
    rm_first_order_decoder #(.M(M - 2), .Q(Q)) first_order_decoder (
        .clk(clk), .in_words(projected), .decoded(decoded)
    );
    rm_delay #(.WIDTH(N * Q), .CYCLES(WAIT)) register_array (
        .clk(clk), .data(others), .delayed(held_others)
    );
    rm_delay #(.WIDTH(2 * (M - 1)), .CYCLES(WAIT)) subspace_registers (
        .clk(clk), .data(subspace), .delayed({held_row, held_column})
    );
    rm_cpa_pre_aggregation #(.M(M), .Q(Q)) pre_aggregation (
        .row(held_row), .column(held_column), .others(held_others), .decoded(decoded),
        .votes(voting)
    );
    rm_delay #(.WIDTH(N * Q)) vote_register (.clk(clk), .data(voting), .delayed(votes));
endmodule
