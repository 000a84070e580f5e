// SPDX-License-Identifier: GPL-3.0-or-later
// Carries a control flag beside a pipeline. A reset clears it, which drops the frames in flight.
module rm_flag_delay #(
    parameter CYCLES = 1
) (
    input wire clk,
    input wire rst,
    input wire flag,
    output wire delayed
);
    generate
        if (CYCLES < 1) begin : refused
            CYCLES_must_be_at_least_1 here ();
        end
    endgenerate

    reg [CYCLES:1] earlier;
    wire [CYCLES:0] history = {earlier, flag};

    always @(posedge clk) earlier <= rst ? 0 : history[CYCLES-1:0];
    assign delayed = history[CYCLES];
endmodule
