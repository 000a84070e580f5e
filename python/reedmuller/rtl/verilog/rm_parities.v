// SPDX-License-Identifier: GPL-3.0-or-later
// A matrix over GF(2): output j is the parity of the inputs under mask j.
module rm_parities #(
    parameter INPUTS = 2,
    parameter OUTPUTS = 1,
    parameter [OUTPUTS*INPUTS-1:0] MASKS = 0  // mask 0 is written first (leftmost)
) (
    input wire [INPUTS-1:0] bits,
    output wire [OUTPUTS-1:0] parities
);
    genvar j;
    generate
        for (j = 0; j < OUTPUTS; j = j + 1) begin : parity
            assign parities[j] = ^(bits & MASKS[(OUTPUTS-1-j)*INPUTS +: INPUTS]);
        end
    endgenerate
endmodule
