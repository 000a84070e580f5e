// SPDX-License-Identifier: GPL-3.0-or-later
// CPA's pre-aggregation unit. A position's vote is the min-sum of its coset's other members,
// negated where the coset decoded to 1 (TwosCom) and sorted back into place (ReArrange).
// It holds no register.
module rm_cpa_pre_aggregation #(
    parameter M = 3,
    parameter Q = 3
) (
    input wire [M-2:0] row,
    input wire [M-2:0] column,
    input wire [(Q<<M)-1:0] others,  // see rm_fs_min_sum
    input wire [(1<<M)/4-1:0] decoded,
    output wire [(Q<<M)-1:0] votes
);
    localparam N = 1 << M;

    reg [N*Q-1:0] quarters;
    wire [N*Q-1:0] halves;

    integer z;
    reg sign;
    reg [Q-2:0] size;
    always @*
        for (z = 0; z < N; z = z + 1) begin
            {sign, size} = others[z*Q +: Q];
            quarters[z*Q +: Q] = sign ^ decoded[z%(N/4)] ? -{1'b0, size} : {1'b0, size};
        end

    rm_crossbar #(.M(M - 1), .Q(Q), .RESTORE(1)) by_column[1:0] (
        .b(column), .in_words(quarters), .out_words(halves)
    );
    rm_crossbar #(.M(M), .Q(Q), .RESTORE(1)) by_row (
        .b({1'b0, row}), .in_words(halves), .out_words(votes)
    );
endmodule
