// SPDX-License-Identifier: GPL-3.0-or-later
// A processing unit (PU) of IPA and IUPA: projection, first-order decoder and pre-aggregation.
// It starts one of its CYCLES columns in each cycle, and gives the votes five cycles later.
module rm_processing_unit #(
    parameter M = 3,  // the second-order vector has 2^M words
    parameter Q = 3,
    parameter CYCLES = 1,
    parameter [CYCLES*8-1:0] COLUMNS = 1,  // as for rm_table; 0 is an idle cycle
    parameter STEP_BITS = CYCLES > 1 ? $clog2(CYCLES) : 1
) (
    input wire clk,
    input wire [STEP_BITS-1:0] project_step,
    input wire [(Q<<M)-1:0] project_words,
    // The same two, five cycles later.
    input wire [STEP_BITS-1:0] vote_step,
    input wire [(Q<<M)-1:0] vote_words,
    output wire [(Q<<M)-1:0] votes
);
    wire [M-1:0] project_column, vote_column;
    wire [(Q<<M)/2-1:0] projecting, projected;
    wire [(1<<M)/2-1:0] decoded;

    rm_table #(.DEPTH(CYCLES), .WIDTH(M), .ENTRIES(COLUMNS))
        project_table (.address(project_step), .value(project_column)),
        vote_table (.address(vote_step), .value(vote_column));

    rm_projection #(.M(M), .Q(Q)) projection (
        .b(project_column), .in_words(project_words), .projected(projecting)
    );
    rm_delay #(.WIDTH((Q << M) / 2)) projection_register (
        .clk(clk), .data(projecting), .delayed(projected)
    );
    rm_first_order_decoder #(.M(M - 1), .Q(Q)) first_order_decoder (
        .clk(clk), .in_words(projected), .decoded(decoded)
    );
    rm_pre_aggregation #(.M(M), .Q(Q)) pre_aggregation (
        .b(vote_column), .in_words(vote_words), .decoded(decoded), .votes(votes)
    );
endmodule
