// SPDX-License-Identifier: GPL-3.0-or-later
// CPA's fsMinSum with its extension unit (MSEU), on N cosets of four words. It holds no register.
//
// Member j of coset t is word j * N + t. The coset's min-sum has its first minimum. The min-sum of
// all members but one has the first minimum too, unless that member holds it; then the second.
module rm_fs_min_sum #(
    parameter N = 1,
    parameter Q = 3
) (
    input wire [4*N*Q-1:0] in_words,
    output reg [N*Q-1:0] projected,
    output reg [4*N*Q-1:0] others  // for each member, as {sign, magnitude}
);
    integer t, j;
    reg [Q-1:0] word;
    reg [3:0] signs;
    reg [4*(Q-1)-1:0] sizes;
    reg [Q-2:0] a, b, c, d, first, second;
    reg b_least, d_least, upper_least;

    always @*
        for (t = 0; t < N; t = t + 1) begin
            for (j = 0; j < 4; j = j + 1) begin
                word = in_words[(j*N+t)*Q +: Q];
                signs[j] = word[Q-1];
                sizes[j*(Q-1) +: Q-1] = word[Q-1] ? -word[Q-2:0] : word[Q-2:0];
            end

            // The sorting network: order each pair, then compare the pairs.
            {d, c, b, a} = sizes;
            b_least = b < a;
            d_least = d < c;
            {b, a} = b_least ? {a, b} : {b, a};
            {d, c} = d_least ? {c, d} : {d, c};
            upper_least = c < a;
            {c, b, first} = upper_least ? {a, d, c} : {c, b, a};
            second = c < b ? c : b;

            projected[t*Q +: Q] = ^signs ? -{1'b0, first} : {1'b0, first};
            for (j = 0; j < 4; j = j + 1)
                others[(j*N+t)*Q +: Q] = {
                    ^signs ^ signs[j],
                    j[1:0] == {upper_least, upper_least ? d_least : b_least} ? second : first
                };
        end
endmodule
