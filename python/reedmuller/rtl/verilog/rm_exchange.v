// SPDX-License-Identifier: GPL-3.0-or-later
// One stage of multiplexers in a crossbar. When enabled, each word whose position z has
// (z & CARE) == MATCH trades places with the word at z + DISTANCE.
module rm_exchange #(
    parameter N = 2,  // words
    parameter Q = 1,  // bits in a word
    parameter CARE = 1,
    parameter MATCH = 0,
    parameter DISTANCE = 1
) (
    input wire enable,
    input wire [N*Q-1:0] in_words,
    output reg [N*Q-1:0] out_words
);
    generate
        if (DISTANCE < 1 || DISTANCE >= N) begin : refused
            DISTANCE_must_be_from_1_to_N_minus_1 here ();
        end
    endgenerate

    function [N*Q-1:0] words_matching(input integer match);
        integer place;
        for (place = 0; place < N; place = place + 1)
            words_matching[place*Q +: Q] = {Q{(place & CARE) == match}};
    endfunction

    localparam SHIFT = DISTANCE * Q;
    localparam [N*Q-1:0] LOWER = words_matching(MATCH);
    localparam [N*Q-1:0] UPPER = LOWER << SHIFT;
    localparam [N*Q-1:0] STAYING = ~(LOWER | UPPER);

    // Constant shifts and masks are only wiring.
    wire [N*Q-1:0] raised = {in_words[N*Q-SHIFT-1:0], {SHIFT{1'b0}}};
    wire [N*Q-1:0] lowered = {{SHIFT{1'b0}}, in_words[N*Q-1:SHIFT]};
    always @* out_words = enable ? in_words & STAYING | raised & UPPER | lowered & LOWER : in_words;
endmodule
