// SPDX-License-Identifier: GPL-3.0-or-later
// The soft values of u in a word (u, u ^ v), once v is known: the sum of its halves, with v's signs
// taken off the upper one. The sums are exact, and take two cycles with their magnitudes.
module rm_plotkin_sum #(
    parameter N = 1,  // words in a half
    parameter Q = 3
) (
    input wire clk,
    input wire [2*N*Q-1:0] in_words,
    input wire [N-1:0] v,
    output wire [N*(Q+1)-1:0] out_words,
    output wire [N*Q-1:0] out_sizes
);
    integer t;
    reg [Q-1:0] low, high, flipped;
    reg [Q:0] sum;
    reg unused_carry_in;
    reg [N*(Q+1)-1:0] adding, sums;
    always @*
        for (t = 0; t < N; t = t + 1) begin
            low = in_words[t*Q +: Q];
            high = in_words[(N+t)*Q +: Q];
            flipped = high ^ {Q{v[t]}};
            // The 1 that completes a negation enters as the carry of an extra bit, so that one
            // adder does it all.
            {sum, unused_carry_in} = {low[Q-1], low, 1'b1} + {flipped[Q-1], flipped, v[t]};
            adding[t*(Q+1) +: Q+1] = sum;
        end
    always @(posedge clk) sums <= adding;

    rm_magnitudes #(.N(N), .Q(Q + 1)) magnitudes (
        .clk(clk), .in_words(sums), .out_words(out_words), .sizes(out_sizes)
    );
endmodule
