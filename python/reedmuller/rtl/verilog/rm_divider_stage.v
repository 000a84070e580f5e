// SPDX-License-Identifier: GPL-3.0-or-later
// A sequential level of the divider tree. A shift register gathers two vectors, and their mean
// shows in the cycle after the second.
module rm_divider_stage #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire clk,
    input wire rst,
    input wire in_valid,
    input wire [N*Q-1:0] in_words,
    output reg out_valid,
    output wire [N*Q-1:0] mean
);
    reg [N*Q-1:0] newer, older;
    reg has_one;

    always @(posedge clk) begin
        if (in_valid) begin
            newer <= in_words;
            older <= newer;
        end
        has_one <= !rst && has_one != in_valid;
        out_valid <= !rst && has_one && in_valid;
    end

    rm_average #(.N(N), .Q(Q)) average (.pair({newer, older}), .mean(mean));
endmodule
