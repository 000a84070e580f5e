// SPDX-License-Identifier: GPL-3.0-or-later
// The paper's MinSum on N pairs: the smaller magnitude, with the product of the signs.
module rm_min_sum #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire [N*Q-1:0] x_words,
    input wire [N*Q-1:0] y_words,
    output reg [N*Q-1:0] out_words
);
    integer t;
    reg [Q-1:0] x, y, least;
    reg [Q-2:0] x_size, y_size;

    always @*
        for (t = 0; t < N; t = t + 1) begin
            x = x_words[t*Q +: Q];
            y = y_words[t*Q +: Q];
            x_size = x[Q-1] ? -x[Q-2:0] : x[Q-2:0];
            y_size = y[Q-1] ? -y[Q-2:0] : y[Q-2:0];
            least = {1'b0, x_size < y_size ? x_size : y_size};
            out_words[t*Q +: Q] = x[Q-1] ^ y[Q-1] ? -least : least;
        end
endmodule
