// SPDX-License-Identifier: GPL-3.0-or-later
// The pre-aggregation unit (PreAggU). The vote for position z is word z ^ b, negated where their
// coset decoded to 1. b = 0 stands for no projection, and votes zeros. It holds no register.
module rm_pre_aggregation #(
    parameter M = 2,  // the vector has 2^M words
    parameter Q = 3
) (
    input wire [M-1:0] b,
    input wire [(Q<<M)-1:0] in_words,
    input wire [(1<<M)/2-1:0] decoded,  // a bit for each coset
    output wire [(Q<<M)-1:0] votes
);
    localparam N = 1 << M;

    genvar i;
    generate
        for (i = 0; i < M; i = i + 1) begin : flip
            wire [N*Q-1:0] source, words;
            if (i == 0) begin : first
                assign source = b == 0 ? 0 : in_words;
            end else begin : later
                assign source = flip[i-1].words;
            end
            rm_exchange #(.N(N), .Q(Q), .CARE(1 << i), .MATCH(0), .DISTANCE(1 << i)) exchange (
                .enable(b[i]), .in_words(source), .out_words(words)
            );
        end
    endgenerate

    wire [N-1:0] negate;
    rm_crossbar #(.M(M), .Q(1), .RESTORE(1)) spread (
        .b(b), .in_words({decoded, decoded}), .out_words(negate)
    );
    rm_twos_complement #(.N(N), .Q(Q)) twos_complement (
        .negate(negate), .in_words(flip[M-1].words), .out_words(votes)
    );
endmodule
