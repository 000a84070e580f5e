// SPDX-License-Identifier: GPL-3.0-or-later
// The first-order decoder (FOD): the codeword of RM(M, 1) nearest to 2^M words, four cycles later.
// The peak of the Hadamard transform names it: bit t is parity(index & t), inverted if the peak is
// negative.
module rm_first_order_decoder #(
    parameter M = 2,
    parameter Q = 3
) (
    input wire clk,
    input wire [(Q<<M)-1:0] in_words,
    output reg [(1<<M)-1:0] decoded
);
    wire [((Q+M)<<M)-1:0] spectrum;
    wire [M-1:0] index;
    wire negative;

    rm_hadamard_transform #(.M(M), .Q(Q)) transform (
        .clk(clk), .in_words(in_words), .spectrum(spectrum)
    );
    rm_peak_search #(.M(M), .Q(Q + M)) search (
        .clk(clk), .in_words(spectrum), .index(index), .negative(negative)
    );

    integer t;
    always @* for (t = 0; t < 1 << M; t = t + 1) decoded[t] = ^(index & t[M-1:0]) ^ negative;
endmodule
