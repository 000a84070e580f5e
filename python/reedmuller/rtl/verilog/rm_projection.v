// SPDX-License-Identifier: GPL-3.0-or-later
// The projection unit (ProjU): the min-sum of each coset {z, z ^ b}. It holds no register.
module rm_projection #(
    parameter M = 2,  // the input has 2^M words, and the output half as many
    parameter Q = 3
) (
    input wire [M-1:0] b,
    input wire [(Q<<M)-1:0] in_words,
    output wire [(Q<<M)/2-1:0] projected
);
    wire [(Q<<M)/2-1:0] lower, upper;

    rm_crossbar #(.M(M), .Q(Q)) crossbar (.b(b), .in_words(in_words), .out_words({upper, lower}));
    rm_min_sum #(.N(1 << (M - 1)), .Q(Q)) min_sum (
        .x_words(lower), .y_words(upper), .out_words(projected)
    );
endmodule
