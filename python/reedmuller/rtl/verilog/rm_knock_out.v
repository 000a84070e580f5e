// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the best of 2^M players in M cycles. A player's low KEY_BITS are its unsigned key, and the
// lower index wins a tie.
module rm_knock_out #(
    parameter M = 1,
    parameter PLAYER_BITS = 2,
    parameter KEY_BITS = PLAYER_BITS,
    parameter LARGEST_WINS = 1
) (
    input wire clk,
    input wire [(PLAYER_BITS<<M)-1:0] entrants,
    output wire [M-1:0] index,
    output wire [PLAYER_BITS-1:0] winner
);
    generate
        if (M < 1 || KEY_BITS > PLAYER_BITS) begin : refused
            M_must_be_at_least_1_and_KEY_BITS_at_most_PLAYER_BITS here ();
        end
    endgenerate

    genvar r;
    generate
        for (r = 0; r < M; r = r + 1) begin : round
            localparam GAMES = 1 << (M - 1 - r);
            // Each round puts one more bit of the index on top.
            localparam W = PLAYER_BITS + r;
            wire [2*GAMES*W-1:0] players;
            reg [GAMES*(W+1)-1:0] winning, winners;

            integer i;
            reg [W-1:0] low, high;
            reg high_wins;
            always @*
                for (i = 0; i < GAMES; i = i + 1) begin
                    {high, low} = players[2*i*W +: 2*W];
                    high_wins = LARGEST_WINS ? high[KEY_BITS-1:0] > low[KEY_BITS-1:0]
                                             : high[KEY_BITS-1:0] < low[KEY_BITS-1:0];
                    winning[i*(W+1) +: W+1] = {high_wins, high_wins ? high : low};
                end
            always @(posedge clk) winners <= winning;

            if (r == 0) begin : first
                assign players = entrants;
            end else begin : later
                assign players = round[r-1].winners;
            end
        end
    endgenerate
    assign {index, winner} = round[M-1].winners;
endmodule
