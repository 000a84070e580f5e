// SPDX-License-Identifier: GPL-3.0-or-later
// The divider tree: the mean of INPUTS * TURNS vectors, both powers of two, by halving the sums of
// neighbours. INPUTS vectors come with each `in_valid`.
//
// The first log2(INPUTS) levels work in parallel, and the others in sequence. Each takes a cycle,
// but with PIPELINED = 0 the parallel ones take none.
module rm_divider_tree #(
    parameter N = 1,
    parameter Q = 3,
    parameter INPUTS = 2,
    parameter TURNS = 2,
    parameter PIPELINED = 1
) (
    input wire clk,
    input wire rst,
    input wire in_valid,
    input wire [INPUTS*N*Q-1:0] in_vectors,
    output wire out_valid,
    output wire [N*Q-1:0] mean
);
    generate
        if (1 << $clog2(INPUTS * TURNS) != INPUTS * TURNS) begin : refused
            INPUTS_and_TURNS_must_be_powers_of_two here ();
        end
    endgenerate

    localparam PARALLEL_LEVELS = $clog2(INPUTS);
    localparam LEVELS = $clog2(INPUTS * TURNS);

    genvar l;
    generate
        for (l = 0; l <= LEVELS; l = l + 1) begin : level
            localparam VECTORS = l < PARALLEL_LEVELS ? INPUTS >> l : 1;
            wire valid;
            wire [VECTORS*N*Q-1:0] vectors;

            if (l == 0) begin : leaves
                assign valid = in_valid;
                assign vectors = in_vectors;
            end else if (l > PARALLEL_LEVELS) begin : sequential
                rm_divider_stage #(.N(N), .Q(Q)) stage (
                    .clk(clk), .rst(rst),
                    .in_valid(level[l-1].valid), .in_words(level[l-1].vectors),
                    .out_valid(valid), .mean(vectors)
                );
            end else begin : parallel
                wire [2*VECTORS*N*Q-1:0] pairs;
                if (PIPELINED) begin : registered
                    rm_flag_delay valid_flag (
                        .clk(clk), .rst(rst), .flag(level[l-1].valid), .delayed(valid)
                    );
                    rm_delay #(.WIDTH(2 * N * Q)) registers[VECTORS-1:0] (
                        .clk(clk), .data(level[l-1].vectors), .delayed(pairs)
                    );
                end else begin : direct
                    assign valid = level[l-1].valid;
                    assign pairs = level[l-1].vectors;
                end
                rm_average #(.N(N), .Q(Q)) averages[VECTORS-1:0] (.pair(pairs), .mean(vectors));
            end
        end
    endgenerate

    wire unused_without_registers = clk ^ rst;
    assign out_valid = level[LEVELS].valid;
    assign mean = level[LEVELS].vectors;
endmodule
