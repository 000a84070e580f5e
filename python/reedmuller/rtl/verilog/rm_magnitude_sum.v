// SPDX-License-Identifier: GPL-3.0-or-later
// The sum of 2^M unsigned numbers, M cycles later.
module rm_magnitude_sum #(
    parameter M = 1,
    parameter BITS = 2
) (
    input wire clk,
    input wire [(BITS<<M)-1:0] sizes,
    output wire [BITS+M-1:0] total
);
    generate
        if (M < 1) begin : refused
            M_must_be_at_least_1 here ();
        end
    endgenerate

    genvar l;
    generate
        for (l = 0; l < M; l = l + 1) begin : level
            localparam PAIRS = 1 << (M - 1 - l);
            localparam W = BITS + l;
            wire [2*PAIRS*W-1:0] terms;
            reg [PAIRS*(W+1)-1:0] adding, sums;

            integer i;
            always @*
                for (i = 0; i < PAIRS; i = i + 1)
                    adding[i*(W+1) +: W+1] = terms[2*i*W +: W] + terms[(2*i+1)*W +: W];
            always @(posedge clk) sums <= adding;

            if (l == 0) begin : first
                assign terms = sizes;
            end else begin : later
                assign terms = level[l-1].sums;
            end
        end
    endgenerate
    assign total = level[M-1].sums;
endmodule
