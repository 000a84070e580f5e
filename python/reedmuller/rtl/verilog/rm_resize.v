// SPDX-License-Identifier: GPL-3.0-or-later
// Shifts N words right, then fits them to OUT_BITS. What does not fit is clamped, evenly on both
// sides, so that negating a word never overflows.
module rm_resize #(
    parameter N = 1,
    parameter IN_BITS = 4,
    parameter OUT_BITS = 3,
    parameter SHIFT = 0
) (
    input wire [N*IN_BITS-1:0] in_words,
    output wire [N*OUT_BITS-1:0] out_words
);
    generate
        if (OUT_BITS < 2 || SHIFT < 0) begin : refused
            OUT_BITS_must_be_at_least_2_and_SHIFT_at_least_0 here ();
        end
    endgenerate

    localparam WIDE = IN_BITS > OUT_BITS ? IN_BITS : OUT_BITS;
    localparam [OUT_BITS-1:0] LIMIT = {1'b0, {OUT_BITS-1{1'b1}}};

    function [N*OUT_BITS-1:0] resized(input [N*IN_BITS-1:0] words);
        integer z;
        reg [IN_BITS-1:0] word;
        reg [WIDE-1:0] wide;
        reg negative, fits;
        for (z = 0; z < N; z = z + 1) begin
            word = words[z*IN_BITS +: IN_BITS];
            negative = word[IN_BITS-1];
            wide = $signed({{WIDE-IN_BITS{negative}}, word}) >>> SHIFT;
            fits = IN_BITS - SHIFT < OUT_BITS
                || wide[WIDE-1:OUT_BITS-1] == {WIDE-OUT_BITS+1{negative}}
                && wide[OUT_BITS-1:0] != ~LIMIT;
            resized[z*OUT_BITS +: OUT_BITS] = fits ? wide[OUT_BITS-1:0] : negative ? -LIMIT : LIMIT;
        end
    endfunction

    // A bench drives this module directly, and `always @*` would miss an input's initial value.
    assign out_words = resized(in_words);
endmodule
