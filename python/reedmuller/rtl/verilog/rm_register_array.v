// SPDX-License-Identifier: GPL-3.0-or-later
// The register array, which keeps a vector for all the units that work on it.
//
// Vectors come at least INTERVAL cycles apart. Each shows on `newest` for INTERVAL cycles, for
// projection, and again WAIT cycles later on `oldest`, for pre-aggregation. That takes the paper's
// ceil(WAIT / INTERVAL) + 1 registers. Each hands its vector to the next just before it could be
// overwritten, so reading needs no multiplexer.
module rm_register_array #(
    parameter WIDTH = 1,
    parameter INTERVAL = 2,
    parameter WAIT = 5
) (
    input wire clk,
    input wire rst,
    input wire write,
    input wire [WIDTH-1:0] data,
    output wire [WIDTH-1:0] newest,
    output wire [WIDTH-1:0] oldest,
    output wire oldest_changes  // `write`, WAIT cycles later
);
    generate
        if (INTERVAL < 1 || WAIT < 1) begin : refused
            INTERVAL_and_WAIT_must_be_at_least_1 here ();
        end
    endgenerate

    localparam DEPTH = (WAIT + INTERVAL - 1) / INTERVAL + 1;

    genvar e;
    generate
        for (e = 0; e < DEPTH; e = e + 1) begin : entry
            wire load;
            wire [WIDTH-1:0] source;
            reg [WIDTH-1:0] held;
            if (e == 0) begin : first
                assign load = write;
                assign source = data;
            end else begin : later
                rm_flag_delay #(
                    .CYCLES(e < DEPTH - 1 ? INTERVAL : WAIT - (e - 1) * INTERVAL)
                ) turn (.clk(clk), .rst(rst), .flag(entry[e-1].load), .delayed(load));
                assign source = entry[e-1].held;
            end
            // A vector that is needed for one cycle only need not be held.
            always @(posedge clk) if (load || INTERVAL == 1) held <= source;
        end
    endgenerate

    assign newest = entry[0].held;
    assign oldest = entry[DEPTH-1].held;
    assign oldest_changes = entry[DEPTH-1].load;
endmodule
