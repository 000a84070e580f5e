// SPDX-License-Identifier: GPL-3.0-or-later
// The magnitudes of N words, a cycle later, with the words beside them. No word may be the most
// negative one.
module rm_magnitudes #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire clk,
    input wire [N*Q-1:0] in_words,
    output reg [N*Q-1:0] out_words,
    output reg [N*(Q-1)-1:0] sizes
);
    generate
        if (Q < 2) begin : refused
            Q_must_be_at_least_2 here ();
        end
    endgenerate

    integer z;
    reg sign;
    reg [Q-2:0] rest;
    reg [N*(Q-1)-1:0] next_sizes;

    always @*
        for (z = 0; z < N; z = z + 1) begin
            {sign, rest} = in_words[z*Q +: Q];
            next_sizes[z*(Q-1) +: Q-1] = (rest ^ {Q-1{sign}}) + {{Q-2{1'b0}}, sign};
        end

    always @(posedge clk) begin
        out_words <= in_words;
        sizes <= next_sizes;
    end
endmodule
