// SPDX-License-Identifier: GPL-3.0-or-later
// The sign bits of N words: a negative word is code bit 1.
module rm_hard_decision #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire [N*Q-1:0] in_words,
    output reg [N-1:0] decided
);
    integer z;
    always @* for (z = 0; z < N; z = z + 1) decided[z] = in_words[z*Q+Q-1];
endmodule
