// SPDX-License-Identifier: GPL-3.0-or-later
// The fast Hadamard transform of 2^M words, exact and in natural order. It takes two cycles, or
// with PIPELINED one for each of its M stages.
module rm_hadamard_transform #(
    parameter M = 2,
    parameter Q = 3,
    parameter PIPELINED = 0
) (
    input wire clk,
    input wire [(Q<<M)-1:0] in_words,
    output wire [((Q+M)<<M)-1:0] spectrum  // words of Q + M bits
);
    generate
        if (M < (PIPELINED ? 1 : 2)) begin : refused
            M_must_be_at_least_2_or_1_if_PIPELINED here ();
        end
    endgenerate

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
            if (PIPELINED || s == (M - 1) / 2 || s == M - 1) begin : registered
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
