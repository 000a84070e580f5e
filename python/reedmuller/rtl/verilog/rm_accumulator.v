// SPDX-License-Identifier: GPL-3.0-or-later
// Adds a vector to `total` in every cycle, and starts from zero with `restart`. With SATURATE each
// new total is clamped to TOTAL_BITS; without, TOTAL_BITS must be enough.
module rm_accumulator #(
    parameter N = 1,
    parameter IN_BITS = 3,
    parameter TOTAL_BITS = 4,
    parameter SATURATE = 0
) (
    input wire clk,
    input wire restart,
    input wire [N*IN_BITS-1:0] in_words,
    output reg [N*TOTAL_BITS-1:0] total
);
    generate
        if (TOTAL_BITS < IN_BITS) begin : refused
            TOTAL_BITS_must_be_at_least_IN_BITS here ();
        end
    endgenerate

    localparam SUM_BITS = SATURATE ? TOTAL_BITS + 1 : TOTAL_BITS;

    wire [N*TOTAL_BITS-1:0] so_far = restart ? 0 : total;
    wire [N*SUM_BITS-1:0] sum;
    wire [N*TOTAL_BITS-1:0] next_total;

    rm_adder #(.N(N), .A_BITS(TOTAL_BITS), .B_BITS(IN_BITS), .SUM_BITS(SUM_BITS)) adder (
        .a_words(so_far), .b_words(in_words), .sum(sum)
    );
    generate
        if (SATURATE) begin : saturating
            rm_resize #(.N(N), .IN_BITS(SUM_BITS), .OUT_BITS(TOTAL_BITS)) clamp (
                .in_words(sum), .out_words(next_total)
            );
        end else begin : exact
            assign next_total = sum;
        end
    endgenerate

    always @(posedge clk) total <= next_total;
endmodule
