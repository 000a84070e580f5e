// SPDX-License-Identifier: GPL-3.0-or-later
// The control unit: after `start`, it counts through STEPS steps of HOLD cycles each.
module rm_control #(
    parameter STEPS = 4,
    parameter HOLD = 1,
    parameter STEP_BITS = STEPS > 1 ? $clog2(STEPS) : 1
) (
    input wire clk,
    input wire rst,
    input wire start,                     // only while `ready`
    output wire ready,                    // idle, or in the last cycle of the last step
    output wire step_begins,              // in the first cycle of each step
    output wire done,                     // in the last cycle of the last step
    output reg [STEP_BITS-1:0] step  // 0 while idle
);
    generate
        if (STEPS < 1 || HOLD < 1) begin : refused
            STEPS_and_HOLD_must_be_at_least_1 here ();
        end else if (STEP_BITS < $clog2(STEPS)) begin : refused
            STEP_BITS_must_count_the_STEPS here ();
        end
    endgenerate

    localparam HOLD_BITS = HOLD > 1 ? $clog2(HOLD) : 1;
    localparam [31:0] LAST_STEP = STEPS - 1;
    localparam [31:0] LAST_HELD = HOLD - 1;

    reg busy;
    reg [HOLD_BITS-1:0] held;
    wire step_ends = HOLD == 1 || held == LAST_HELD[HOLD_BITS-1:0];

    assign step_begins = busy && (HOLD == 1 || held == 0);
    assign done = busy && step_ends && step == LAST_STEP[STEP_BITS-1:0];
    assign ready = !busy || done;

    always @(posedge clk) begin
        busy <= !rst && (start || !ready);
        held <= rst || ready || step_ends ? 0 : held + 1'b1;
        if (rst || ready) step <= 0;
        else if (step_ends) step <= step + 1'b1;
    end
endmodule
