// SPDX-License-Identifier: GPL-3.0-or-later
// The recursive (Plotkin) decoder of RM(M, R), as a pipeline that takes a vector in every cycle.
//
// A codeword is (u, u ^ v). One copy of this module decodes v in RM(M - 1, R - 1), and another then
// decodes u in RM(M - 1, R), down to first-order and single-parity-check codes.
//
// No sum is clamped. So the correlation of (u, u ^ v) with the input equals that of u with its own
// soft values, and the last leaf's metric is the whole word's.
module rm_recursive_decoder #(
    parameter M = 3,
    parameter R = 1,
    parameter Q = 3,
    parameter SCORED = 1  // whether `metric` is needed
) (
    input wire clk,
    input wire rst,
    input wire in_flag,
    input wire [(Q<<M)-1:0] in_words,
    input wire [((Q-1)<<M)-1:0] in_sizes,  // their magnitudes
    output wire out_flag,  // in_flag, delayed as long as the words
    output wire [(1<<M)-1:0] decoded,
    output wire [Q+M-2:0] metric  // its correlation with the words
);
    localparam HALF = 1 << (M - 1);
    localparam SPLIT_CYCLES = 2;  // of rm_plotkin_difference, and of rm_plotkin_sum

    // The cycles that this module takes for RM(m, r). The row's entry d is for m - r = d.
    // Each copy has this function, which is no fault.
    /* verilator lint_off VARHIDDEN */
    function integer latency(input integer m, input integer r);
        integer order, d;
        reg [16*32-1:0] row;
        begin
            row = 0;
            for (order = 1; order <= r; order = order + 1)
                for (d = 1; d <= m - r; d = d + 1)
                    if (d == 1) row[d*32 +: 32] = order + 2;
                    else if (order == 1) row[d*32 +: 32] = 2 * d + 3;
                    else row[d*32 +: 32] = 2 * SPLIT_CYCLES + row[d*32 +: 32] + row[(d-1)*32 +: 32];
            latency = row[(m-r)*32 +: 32];
        end
    endfunction
    /* verilator lint_on VARHIDDEN */

    generate
        if (R < 1 || R >= M || M > 15) begin : refused
            R_must_be_from_1_to_M_minus_1_and_M_at_most_15 here ();
        end else if (R == M - 1 || R == 1) begin : leaf
            rm_flag_delay #(.CYCLES(latency(M, R))) leaf_flag (
                .clk(clk), .rst(rst), .flag(in_flag), .delayed(out_flag)
            );
            if (R == M - 1) begin : parity
                rm_parity_leaf #(.M(M), .Q(Q), .SCORED(SCORED)) decoder (
                    .clk(clk), .in_words(in_words), .in_sizes(in_sizes),
                    .decoded(decoded), .metric(metric)
                );
            end else begin : first_order
                wire unused_sizes = &in_sizes;
                rm_first_order_leaf #(.M(M), .Q(Q)) decoder (
                    .clk(clk), .in_words(in_words), .decoded(decoded), .metric(metric)
                );
            end
        end else begin : split
            wire [2*HALF*Q-1:0] held_words;
            wire [HALF*Q-1:0] v_words, u_sizes;
            wire [HALF*(Q-1)-1:0] v_sizes;
            wire [HALF*(Q+1)-1:0] u_words;
            wire [HALF-1:0] v, held_v, u;
            wire [Q+M-3:0] unused_metric;
            wire v_in_flag, v_out_flag, u_in_flag;

            rm_plotkin_difference #(.N(HALF), .Q(Q)) difference (
                .clk(clk), .in_words(in_words), .in_sizes(in_sizes),
                .out_words(v_words), .out_sizes(v_sizes)
            );
            rm_recursive_decoder #(.M(M - 1), .R(R - 1), .Q(Q), .SCORED(0)) v_decoder (
                .clk(clk), .rst(rst), .in_flag(v_in_flag), .in_words(v_words), .in_sizes(v_sizes),
                .out_flag(v_out_flag), .decoded(v), .metric(unused_metric)
            );
            rm_delay #(
                .WIDTH(2 * HALF * Q), .CYCLES(SPLIT_CYCLES + latency(M - 1, R - 1))
            ) word_registers (.clk(clk), .data(in_words), .delayed(held_words));

            rm_plotkin_sum #(.N(HALF), .Q(Q)) adders (
                .clk(clk), .in_words(held_words), .v(v), .out_words(u_words), .out_sizes(u_sizes)
            );
            rm_recursive_decoder #(.M(M - 1), .R(R), .Q(Q + 1), .SCORED(SCORED)) u_decoder (
                .clk(clk), .rst(rst), .in_flag(u_in_flag), .in_words(u_words), .in_sizes(u_sizes),
                .out_flag(out_flag), .decoded(u), .metric(metric)
            );
            rm_delay #(.WIDTH(HALF), .CYCLES(SPLIT_CYCLES + latency(M - 1, R))) v_registers (
                .clk(clk), .data(v), .delayed(held_v)
            );

            rm_flag_delay #(.CYCLES(SPLIT_CYCLES))
                v_flag (.clk(clk), .rst(rst), .flag(in_flag), .delayed(v_in_flag)),
                u_flag (.clk(clk), .rst(rst), .flag(v_out_flag), .delayed(u_in_flag));
            assign decoded = {u ^ held_v, u};
        end
    endgenerate
endmodule
