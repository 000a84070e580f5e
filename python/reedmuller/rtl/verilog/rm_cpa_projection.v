// SPDX-License-Identifier: GPL-3.0-or-later
// CPA's projection unit. It sorts a frame into the cosets of a two-dimensional subspace, by the
// row and then the column that reach it, and takes their min-sums. It holds no register.
module rm_cpa_projection #(
    parameter M = 3,
    parameter Q = 3
) (
    input wire [M-2:0] row,
    input wire [M-2:0] column,
    input wire [(Q<<M)-1:0] in_words,
    output wire [(Q<<M)/4-1:0] projected,
    output wire [(Q<<M)-1:0] others  // see rm_fs_min_sum
);
    wire [(Q<<M)-1:0] halves, quarters;

    rm_crossbar #(.M(M), .Q(Q)) by_row (.b({1'b0, row}), .in_words(in_words), .out_words(halves));
    rm_crossbar #(.M(M - 1), .Q(Q)) by_column[1:0] (
        .b(column), .in_words(halves), .out_words(quarters)
    );
    rm_fs_min_sum #(.N(1 << (M - 2)), .Q(Q)) fs_min_sum (
        .in_words(quarters), .projected(projected), .others(others)
    );
endmodule
