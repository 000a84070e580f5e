// SPDX-License-Identifier: GPL-3.0-or-later
// Turns N signed bytes into the decoder's words, as the software quantises: a byte is divided by
// 2^SHIFT, rounded half to even, and clamped. In a word, negative is code bit 1.
module rm_byte_words #(
    parameter N = 1,
    parameter Q = 3,
    parameter POSITIVE_BIT = 0,  // the code bit that a positive byte stands for
    parameter SHIFT = 0
) (
    input wire [N*8-1:0] bytes,
    output wire [N*Q-1:0] words
);
    localparam [8:0] UNDER_HALF = ((1 << SHIFT) - 1) / 2;

    function [N*9-1:0] scaled(input [N*8-1:0] all_bytes);
        integer z;
        reg signed [8:0] value;
        for (z = 0; z < N; z = z + 1) begin
            value = {all_bytes[z*8+7], all_bytes[z*8 +: 8]};
            if (SHIFT > 0) value = value + UNDER_HALF + {8'd0, value[SHIFT]};
            value = value >>> SHIFT;
            scaled[z*9 +: 9] = POSITIVE_BIT == 1 ? -value : value;
        end
    endfunction

    generate
        if (POSITIVE_BIT != 0 && POSITIVE_BIT != 1) begin : refused
            POSITIVE_BIT_must_be_0_or_1 here ();
        end else if (SHIFT < 0 || SHIFT > 7) begin : refused
            SHIFT_must_be_from_0_to_7 here ();
        end
    endgenerate

    rm_resize #(.N(N), .IN_BITS(9), .OUT_BITS(Q)) clamp (
        .in_words(scaled(bytes)), .out_words(words)
    );
endmodule
