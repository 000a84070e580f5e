// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the K message bits from a decoded frame's hard decision, and checks that it is a codeword.
// Each message bit and each check is the parity of the decided bits under a mask.
module rm_message #(
    parameter N = 2,
    parameter K = 1,
    parameter Q = 3,
    parameter CHECKS = N - K,  // 0 after a decoder that gives only codewords
    parameter [(K+CHECKS)*N-1:0] MASKS = 0  // leftmost first: K for the message, then the checks
) (
    input wire [N*Q-1:0] in_words,
    output wire [K-1:0] message,
    output wire no_codeword
);
    wire [N-1:0] decided;
    wire [K+CHECKS-1:0] parities;

    rm_hard_decision #(.N(N), .Q(Q)) decision (.in_words(in_words), .decided(decided));
    rm_parities #(.INPUTS(N), .OUTPUTS(K + CHECKS), .MASKS(MASKS)) read (
        .bits(decided), .parities(parities)
    );
    assign message = parities[K-1:0];
    assign no_codeword = parities >> K != 0;
endmodule
