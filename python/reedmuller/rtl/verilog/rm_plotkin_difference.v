// SPDX-License-Identifier: GPL-3.0-or-later
// The soft values of v in a word (u, u ^ v): the min-sum of its halves. It takes two cycles, the
// first for the signs and magnitudes and the second for the words.
module rm_plotkin_difference #(
    parameter N = 1,  // words in a half
    parameter Q = 3
) (
    input wire clk,
    input wire [2*N*Q-1:0] in_words,
    input wire [2*N*(Q-1)-1:0] in_sizes,  // their magnitudes
    output reg [N*Q-1:0] out_words,
    output reg [N*(Q-1)-1:0] out_sizes
);
    integer t;
    reg [Q-2:0] low, high;
    reg [N-1:0] signing, signs;
    reg [N*(Q-1)-1:0] choosing, least;
    always @*
        for (t = 0; t < N; t = t + 1) begin
            low = in_sizes[t*(Q-1) +: Q-1];
            high = in_sizes[(N+t)*(Q-1) +: Q-1];
            choosing[t*(Q-1) +: Q-1] = high < low ? high : low;
            signing[t] = in_words[t*Q + Q-1] ^ in_words[(N+t)*Q + Q-1];
        end
    always @(posedge clk) {signs, least} <= {signing, choosing};

    integer z;
    reg [N*Q-1:0] signing_words;
    always @*
        for (z = 0; z < N; z = z + 1)
            signing_words[z*Q +: Q] =
                ({1'b0, least[z*(Q-1) +: Q-1]} ^ {Q{signs[z]}}) + {{Q-1{1'b0}}, signs[z]};
    always @(posedge clk) {out_words, out_sizes} <= {signing_words, least};
endmodule
