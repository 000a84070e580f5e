// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes the single-parity-check code RM(M, M - 1) in M + 1 cycles. If the signs have odd parity,
// it flips the first word of least magnitude.
module rm_parity_leaf #(
    parameter M = 2,
    parameter Q = 3,
    parameter SCORED = 1  // without, `metric` is zero
) (
    input wire clk,
    input wire [(Q<<M)-1:0] in_words,
    input wire [((Q-1)<<M)-1:0] in_sizes,  // their magnitudes
    output reg [(1<<M)-1:0] decoded,
    output wire [Q+M-2:0] metric  // its correlation with the words
);
    localparam N = 1 << M;
    localparam [N-1:0] ONE = 1;

    wire [N-1:0] signs, held_signs;
    wire odd;
    wire [M-1:0] weakest;
    wire [Q-2:0] least;

    rm_hard_decision #(.N(N), .Q(Q)) decision (.in_words(in_words), .decided(signs));
    rm_delay #(.WIDTH(N + 1), .CYCLES(M)) sign_registers (
        .clk(clk), .data({^signs, signs}), .delayed({odd, held_signs})
    );
    rm_knock_out #(.M(M), .PLAYER_BITS(Q - 1), .LARGEST_WINS(0)) search (
        .clk(clk), .entrants(in_sizes), .index(weakest), .winner(least)
    );
    always @(posedge clk) decoded <= odd ? held_signs ^ ONE << weakest : held_signs;

    generate
        if (SCORED) begin : scored
            wire [Q+M-2:0] total;
            rm_magnitude_sum #(.M(M), .BITS(Q - 1)) sum (
                .clk(clk), .sizes(in_sizes), .total(total)
            );
            // The flipped word counts against the total instead of towards it.
            rm_delay #(.WIDTH(Q + M - 1)) metric_register (
                .clk(clk), .data(total - {{M-1{1'b0}}, least & {Q-1{odd}}, 1'b0}), .delayed(metric)
            );
        end else begin : unscored
            wire unused_least = &least;
            assign metric = 0;
        end
    endgenerate
endmodule
