// SPDX-License-Identifier: GPL-3.0-or-later
// A constant table. ENTRIES has a byte for each entry, with entry 0 written first (leftmost).
module rm_table #(
    parameter DEPTH = 2,
    parameter WIDTH = 2,
    parameter [DEPTH*8-1:0] ENTRIES = 0,
    parameter ADDRESS_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input wire [ADDRESS_BITS-1:0] address,
    output wire [WIDTH-1:0] value
);
    generate
        if (WIDTH > 8) begin : refused
            WIDTH_must_be_at_most_8 here ();
        end
    endgenerate

    wire [WIDTH-1:0] entry[0:DEPTH-1];

    genvar i;
    generate
        for (i = 0; i < DEPTH; i = i + 1) begin : fill
            assign entry[i] = ENTRIES[(DEPTH-1-i)*8 +: WIDTH];
        end
    endgenerate
    assign value = entry[DEPTH > 1 ? address : 0];
endmodule
