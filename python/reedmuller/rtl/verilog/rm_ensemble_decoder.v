// SPDX-License-Identifier: GPL-3.0-or-later
// The automorphism ensemble on RM(M, R): one recursive decoder that takes a member in each cycle.
//
// Member j decodes the frame with its places multiplied by a^(11 j) in GF(2^M). So the frame's
// register only permutes itself in each cycle, and the best word so far turns along with it. The
// word that correlates best with the frame wins, and the earlier member wins a tie.
module rm_ensemble_decoder #(
    parameter M = 4,
    parameter R = 1,
    parameter Q = 3,
    parameter MEMBERS = 2
) (
    input wire clk,
    input wire rst,
    input wire in_valid,
    output wire in_ready,
    input wire [(Q<<M)-1:0] in_words,  // none may be the most negative word
    output wire out_valid,
    output wire [(1<<M)-1:0] decoded,
    output reg [Q+M-2:0] metric  // its correlation with the words
);
    localparam N = 1 << M;
    localparam POWER = 11;
    localparam MEMBER_BITS = MEMBERS > 1 ? $clog2(MEMBERS) : 1;

    generate
        if (MEMBERS < 1 || Q < 3) begin : refused
            MEMBERS_must_be_at_least_1_and_Q_at_least_3 here ();
        end
    endgenerate

    wire take = in_valid && in_ready;
    wire [MEMBER_BITS-1:0] unused_member;
    wire [3:0] unused_flags;
    rm_control #(.STEPS(MEMBERS)) feed_control (
        .clk(clk), .rst(rst), .start(take), .step(unused_member),
        .ready(in_ready), .step_begins(unused_flags[0]), .done(unused_flags[1])
    );

    reg [N*Q-1:0] frame;
    wire [N*Q-1:0] turned_frame, words;
    wire [N*(Q-1)-1:0] sizes;
    rm_field_permutation #(.M(M), .Q(Q), .POWER(POWER)) turn_frame (
        .in_words(frame), .out_words(turned_frame)
    );
    always @(posedge clk) frame <= in_ready ? in_words : turned_frame;
    rm_magnitudes #(.N(N), .Q(Q)) magnitudes (
        .clk(clk), .in_words(frame), .out_words(words), .sizes(sizes)
    );

    // The flags run one cycle ahead of member 0.
    wire taken, start_judging, last;
    wire [N-1:0] word;
    wire [Q+M-2:0] word_metric;
    wire [MEMBER_BITS-1:0] member;
    rm_flag_delay take_flag (.clk(clk), .rst(rst), .flag(take), .delayed(taken));
    rm_recursive_decoder #(.M(M), .R(R), .Q(Q)) decoder (
        .clk(clk), .rst(rst), .in_flag(taken), .in_words(words), .in_sizes(sizes),
        .out_flag(start_judging), .decoded(word), .metric(word_metric)
    );
    rm_control #(.STEPS(MEMBERS)) judge_control (
        .clk(clk), .rst(rst), .start(start_judging), .step(member),
        .ready(unused_flags[2]), .step_begins(unused_flags[3]), .done(last)
    );

    // The word follows a cycle after its metric, so that no comparison drives N multiplexers.
    reg [Q+M-2:0] best_metric;
    reg [N-1:0] held_word, best_word;
    reg was_better;
    wire [N-1:0] turned_best;
    wire better = member == 0 || word_metric > best_metric;
    rm_field_permutation #(.M(M), .POWER(POWER)) turn_best (
        .in_words(best_word), .out_words(turned_best)
    );
    always @(posedge clk) begin
        if (better) best_metric <= word_metric;
        {was_better, held_word} <= {better, word};
        best_word <= was_better ? held_word : turned_best;
        metric <= best_metric;
    end

    rm_field_permutation #(.M(M), .POWER(-POWER * (MEMBERS - 1))) turn_back (
        .in_words(best_word), .out_words(decoded)
    );
    rm_flag_delay #(.CYCLES(2)) last_flag (.clk(clk), .rst(rst), .flag(last), .delayed(out_valid));
endmodule
