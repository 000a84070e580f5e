// SPDX-License-Identifier: GPL-3.0-or-later
// Sorts a vector into the cosets {z, z ^ b} of a projection b, or with RESTORE sorts it back.
//
// Coset t has z = t with a zero inserted at b's highest set bit. Word z goes to place t of the
// lower half, and word z ^ b to place t of the upper half.
//
// The paper has one crossbar for each b and selects among them. But this reordering is a linear
// map of the position's bits, so stages of two-way multiplexers serve every b. The first M - 1
// stages carry the position bit at b's highest set bit up to the top. The others XOR the upper
// half's positions with the rest of b. Stages whose bits of b never change become wires.
module rm_crossbar #(
    parameter M = 2,  // the vector has 2^M words
    parameter Q = 1,
    parameter RESTORE = 0
) (
    input wire [M-1:0] b,
    input wire [(Q<<M)-1:0] in_words,
    output wire [(Q<<M)-1:0] out_words
);
    generate
        if (M < 2) begin : refused
            M_must_be_at_least_2 here ();
        end
    endgenerate

    localparam N = 1 << M;
    localparam STAGES = 2 * (M - 1);

    genvar s;
    generate
        for (s = 0; s < STAGES; s = s + 1) begin : stage
            // Each stage undoes itself, so restoring runs them backwards.
            localparam PLACE = RESTORE ? STAGES - 1 - s : s;
            localparam CARRIES = PLACE < M - 1;
            localparam BIT = PLACE % (M - 1);

            wire below_highest = b[M-1:BIT+1] != 0;
            wire [N*Q-1:0] source, words;
            if (s == 0) begin : first
                assign source = in_words;
            end else begin : later
                assign source = stage[s-1].words;
            end
            rm_exchange #(
                .N(N), .Q(Q), .DISTANCE(1 << BIT),
                .CARE(CARRIES ? 3 << BIT : N / 2 + (1 << BIT)),
                .MATCH(CARRIES ? 1 << BIT : N / 2)
            ) exchange (
                .enable(CARRIES ? !below_highest : below_highest && b[BIT]),
                .in_words(source), .out_words(words)
            );
        end
    endgenerate
    assign out_words = stage[STAGES-1].words;
endmodule
