// SPDX-License-Identifier: GPL-3.0-or-later
// The mean of two vectors, rounded down: (a + b) >> 1 for each of N positions.
module rm_average #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire [2*N*Q-1:0] pair,
    output reg [N*Q-1:0] mean
);
    integer z;
    reg [Q-1:0] a, b, half;
    reg unused_remainder;

    always @*
        for (z = 0; z < N; z = z + 1) begin
            a = pair[z*Q +: Q];
            b = pair[(N+z)*Q +: Q];
            {half, unused_remainder} = {a[Q-1], a} + {b[Q-1], b};
            mean[z*Q +: Q] = half;
        end
endmodule
