// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the word of largest magnitude among 2^M, by a knock-out in which the lower index wins a
// tie. It takes two cycles.
module rm_peak_search #(
    parameter M = 2,
    parameter Q = 3
) (
    input wire clk,
    input wire [(Q<<M)-1:0] in_words,
    output wire [M-1:0] index,
    output wire negative
);
    generate
        if (M < 2) begin : refused
            M_must_be_at_least_2 here ();
        end
    endgenerate

    localparam N = 1 << M;
    // A player is {index, sign, magnitude}.
    localparam PLAYER = M + Q;

    reg [N*PLAYER-1:0] entrants;
    integer z;
    reg sign;
    reg [Q-2:0] rest;
    always @*
        for (z = 0; z < N; z = z + 1) begin
            {sign, rest} = in_words[z*Q +: Q];
            entrants[z*PLAYER +: PLAYER] =
                {z[M-1:0], sign, (rest ^ {Q-1{sign}}) + {{Q-2{1'b0}}, sign}};
        end

    genvar r;
    generate
        for (r = 0; r < M; r = r + 1) begin : round
            localparam GAMES = N >> (r + 1);
            wire [2*GAMES*PLAYER-1:0] players;
            reg [GAMES*PLAYER-1:0] winning;
            wire [GAMES*PLAYER-1:0] winners;

            integer i;
            reg [PLAYER-1:0] low, high;
            always @*
                for (i = 0; i < GAMES; i = i + 1) begin
                    {high, low} = players[2*i*PLAYER +: 2*PLAYER];
                    winning[i*PLAYER +: PLAYER] = high[Q-2:0] > low[Q-2:0] ? high : low;
                end

            if (r == 0) begin : first
                assign players = entrants;
            end else begin : later
                assign players = round[r-1].winners;
            end
            if (r == M / 2 - 1 || r == M - 1) begin : registered
                reg [GAMES*PLAYER-1:0] held;
                always @(posedge clk) held <= winning;
                assign winners = held;
            end else begin : direct
                assign winners = winning;
            end
        end
    endgenerate

    wire [Q-2:0] unused_magnitude;
    assign {index, negative, unused_magnitude} = round[M-1].winners;
endmodule
