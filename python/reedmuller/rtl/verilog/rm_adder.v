// SPDX-License-Identifier: GPL-3.0-or-later
// a + (b << B_SHIFT) for each of N positions. The sum's words must be wide enough to hold it.
module rm_adder #(
    parameter N = 1,
    parameter A_BITS = 3,
    parameter B_BITS = A_BITS,
    parameter B_SHIFT = 0,
    parameter SUM_BITS = A_BITS + 1
) (
    input wire [N*A_BITS-1:0] a_words,
    input wire [N*B_BITS-1:0] b_words,
    output reg [N*SUM_BITS-1:0] sum
);
    generate
        if (SUM_BITS < A_BITS || SUM_BITS < B_BITS + B_SHIFT) begin : refused
            SUM_BITS_must_hold_both_terms here ();
        end
    endgenerate

    integer z;
    reg [A_BITS-1:0] a;
    reg [B_BITS-1:0] b;

    always @*
        for (z = 0; z < N; z = z + 1) begin
            a = a_words[z*A_BITS +: A_BITS];
            b = b_words[z*B_BITS +: B_BITS];
            sum[z*SUM_BITS +: SUM_BITS] = {{SUM_BITS-A_BITS{a[A_BITS-1]}}, a}
                                        + ({{SUM_BITS-B_BITS{b[B_BITS-1]}}, b} << B_SHIFT);
        end
endmodule
