// SPDX-License-Identifier: GPL-3.0-or-later
// The paper's TwosCom: negates word z where bit z of `negate` is set.
module rm_twos_complement #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire [N-1:0] negate,
    input wire [N*Q-1:0] in_words,
    output reg [N*Q-1:0] out_words
);
    integer z;

    always @*
        for (z = 0; z < N; z = z + 1)
            out_words[z*Q +: Q] = (in_words[z*Q +: Q] ^ {Q{negate[z]}}) + {{Q-1{1'b0}}, negate[z]};
endmodule
