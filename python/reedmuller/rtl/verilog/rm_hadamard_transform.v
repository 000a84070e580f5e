// SPDX-License-Identifier: GPL-3.0-or-later
// The fast Hadamard transform of 2^M words, exact and in natural order. It takes two cycles.
module rm_hadamard_transform #(
    parameter M = 2,
    parameter Q = 3
) (
    input clk,
    input [(Q<<M)-1:0] in_words,
    output [((Q+M)<<M)-1:0] spectrum  // words of Q + M bits
);
    localparam N = 1 << M;

    genvar s;
    generate
        for (s = 0; s < M; s = s + 1) begin : stage
            localparam W = Q + s;

            wire [N*W-1:0] source;
            reg [N*(W+1)-1:0] butterflies;
            wire [N*(W+1)-1:0] words;

            // Every stage is wired alike: neighbours' sums go low, and their differences high.
            integer i;
            reg signed [W-1:0] even, odd;
            always @*
                for (i = 0; i < N / 2; i = i + 1) begin
                    {odd, even} = source[2*i*W +: 2*W];
                    butterflies[i*(W+1) +: W+1] = even + odd;
                    butterflies[(N/2+i)*(W+1) +: W+1] = even - odd;
                end

            if (s == 0) begin : first
                assign source = in_words;
            end else begin : later
                assign source = stage[s-1].words;
            end
            if (s == (M - 1) / 2 || s == M - 1) begin : registered
                reg [N*(W+1)-1:0] held;
                always @(posedge clk) held <= butterflies;
                assign words = held;
            end else begin : direct
                assign words = butterflies;
            end
        end
    endgenerate
    assign spectrum = stage[M-1].words;
endmodule
