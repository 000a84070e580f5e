// SPDX-License-Identifier: GPL-3.0-or-later
// The full-precision adder tree: the sum of INPUTS vectors. It holds no register.
module rm_adder_tree #(
    parameter N = 1,
    parameter Q = 3,
    parameter INPUTS = 3
) (
    input wire [INPUTS*N*Q-1:0] in_vectors,
    output wire [N*(Q+$clog2(INPUTS))-1:0] sum
);
    generate
        if (INPUTS < 1) begin : refused
            INPUTS_must_be_at_least_1 here ();
        end
    endgenerate

    localparam LEVELS = $clog2(INPUTS);

    genvar l;
    generate
        for (l = 0; l <= LEVELS; l = l + 1) begin : level
            localparam VECTORS = ((INPUTS - 1) >> l) + 1;
            localparam WIDTH = N * (Q + l);
            wire [VECTORS*WIDTH-1:0] vectors;

            if (l == 0) begin : leaves
                assign vectors = in_vectors;
            end else begin : adding
                localparam PAIRS = (((INPUTS - 1) >> (l - 1)) + 1) / 2;
                localparam HALF = PAIRS * (WIDTH - N);
                rm_adder #(.N(N), .A_BITS(Q + l - 1)) adders[PAIRS-1:0] (
                    .a_words(level[l-1].vectors[0 +: HALF]),
                    .b_words(level[l-1].vectors[HALF +: HALF]),
                    .sum(vectors[0 +: PAIRS*WIDTH])
                );
                if (VECTORS > PAIRS) begin : odd_one_out
                    rm_resize #(.N(N), .IN_BITS(Q + l - 1), .OUT_BITS(Q + l)) widen (
                        .in_words(level[l-1].vectors[2*HALF +: WIDTH-N]),
                        .out_words(vectors[PAIRS*WIDTH +: WIDTH])
                    );
                end
            end
        end
    endgenerate
    assign sum = level[LEVELS].vectors;
endmodule
