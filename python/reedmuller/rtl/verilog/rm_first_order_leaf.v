// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes RM(M, 1) as rm_first_order_decoder does, but with one adder or comparison in each of its
// 2M + 1 cycles.
//
// With a and b the Hadamard transforms of the even and the odd positions, the whole transform is
// a + b and a - b. The larger magnitude of those is |a| + |b|, so no subtractor is needed.
module rm_first_order_leaf #(
    parameter M = 2,
    parameter Q = 3
) (
    input wire clk,
    input wire [(Q<<M)-1:0] in_words,
    output reg [(1<<M)-1:0] decoded,
    output reg [Q+M-2:0] metric  // its correlation with the words
);
    generate
        if (M < 2) begin : refused
            M_must_be_at_least_2 here ();
        end
    endgenerate

    localparam HALF = 1 << (M - 1);
    localparam W = Q + M - 1;  // of a and b, and of the unsigned |a| + |b|

    integer z;
    reg [2*HALF*Q-1:0] evens_then_odds;
    always @*
        for (z = 0; z < 2 * HALF; z = z + 1)
            evens_then_odds[(z%2*HALF + z/2)*Q +: Q] = in_words[z*Q +: Q];

    wire [2*HALF*W-1:0] spectra, held_spectra;
    wire [2*HALF*(W-1)-1:0] sizes;
    rm_hadamard_transform #(.M(M - 1), .Q(Q), .PIPELINED(1)) transforms[1:0] (
        .clk(clk), .in_words(evens_then_odds), .spectrum(spectra)
    );
    rm_magnitudes #(.N(2 * HALF), .Q(W)) magnitudes (
        .clk(clk), .in_words(spectra), .out_words(held_spectra), .sizes(sizes)
    );

    // A player is {whether to invert the odd positions, and the even ones, |a| + |b|}. Where a or b
    // is zero both halves take the other's sign, which is the lower index of the two that tie.
    integer i;
    reg [W-2:0] a_size, b_size;
    reg a_sign, b_sign;
    reg [HALF*(W+2)-1:0] entering, entrants;
    always @*
        for (i = 0; i < HALF; i = i + 1) begin
            a_size = sizes[i*(W-1) +: W-1];
            b_size = sizes[(HALF+i)*(W-1) +: W-1];
            a_sign = held_spectra[i*W + W-1];
            b_sign = held_spectra[(HALF+i)*W + W-1];
            entering[i*(W+2) +: W+2] = {b_size == 0 ? a_sign : b_sign,
                                        a_size == 0 ? b_sign : a_sign,
                                        {1'b0, a_size} + {1'b0, b_size}};
        end
    always @(posedge clk) entrants <= entering;

    wire [M-2:0] index;
    wire [1:0] invert;
    wire [W-1:0] peak;
    rm_knock_out #(.M(M - 1), .PLAYER_BITS(W + 2), .KEY_BITS(W), .LARGEST_WINS(1)) search (
        .clk(clk), .entrants(entrants), .index(index), .winner({invert, peak})
    );

    integer t;
    reg [2*HALF-1:0] decoding;
    always @* for (t = 0; t < 2 * HALF; t = t + 1) decoding[t] = ^(index & t[M-1:1]) ^ invert[t[0]];
    always @(posedge clk) {decoded, metric} <= {decoding, peak};
endmodule
