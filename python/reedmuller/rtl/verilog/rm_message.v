// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the K message bits from a decoded frame's hard decision, and checks that it is a codeword.
// Each message bit and each check is the parity of the decided bits under a mask.
module rm_message #(
    parameter N = 2,
    parameter K = 1,
    parameter Q = 3,
    parameter [N*N-1:0] MASKS = 0  // leftmost first: K for the message, then N - K checks
) (
    input [N*Q-1:0] in_words,
    output [K-1:0] message,
    output no_codeword
);
    wire [N-1:0] decided, parities;
    rm_hard_decision #(.N(N), .Q(Q)) decision (.in_words(in_words), .decided(decided));

    genvar j;
    generate
        for (j = 0; j < N; j = j + 1) begin : parity
            assign parities[j] = ^(decided & MASKS[(N-1-j)*N +: N]);
        end
    endgenerate
    assign message = parities[K-1:0];
    assign no_codeword = |parities[N-1:K];
endmodule
