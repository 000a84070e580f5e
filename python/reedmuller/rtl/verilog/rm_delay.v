// SPDX-License-Identifier: GPL-3.0-or-later
// CYCLES pipeline registers in a row. Data needs no reset.
module rm_delay #(
    parameter WIDTH = 1,
    parameter CYCLES = 1
) (
    input wire clk,
    input wire [WIDTH-1:0] data,
    output wire [WIDTH-1:0] delayed
);
    generate
        if (CYCLES < 1) begin : refused
            CYCLES_must_be_at_least_1 here ();
        end
    endgenerate

    genvar s;
    generate
        for (s = 0; s < CYCLES; s = s + 1) begin : stage
            reg [WIDTH-1:0] held;
            if (s == 0) begin : first
                always @(posedge clk) held <= data;
            end else begin : later
                always @(posedge clk) held <= stage[s-1].held;
            end
        end
    endgenerate
    assign delayed = stage[CYCLES-1].held;
endmodule
