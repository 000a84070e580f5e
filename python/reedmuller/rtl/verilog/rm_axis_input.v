// SPDX-License-Identifier: GPL-3.0-or-later
// Gathers AXI4-Stream beats into frames of N words. Each word is a signed byte, the first in the
// lowest lane, and is clamped to Q bits. A `tlast` inside a frame ends it, and the missing words
// are zeros, so one short packet does not shift the frames after it.
module rm_axis_input #(
    parameter N = 4,
    parameter Q = 3,
    parameter WORDS_PER_BEAT = 2  // a power of two, up to N
) (
    input clk,
    input rst,
    input tvalid,
    output tready,
    input [WORDS_PER_BEAT*8-1:0] tdata,
    input tlast,
    output reg frame_valid,
    input frame_ready,
    output [N*Q-1:0] frame,
    output reg frame_last
);
    localparam BEATS = N / WORDS_PER_BEAT;
    localparam WIDTH = WORDS_PER_BEAT * Q;
    localparam [BEATS-1:0] FIRST = 1;

    wire [WIDTH-1:0] words;
    rm_resize #(.N(WORDS_PER_BEAT), .IN_BITS(8), .OUT_BITS(Q)) clamp (
        .in_words(tdata), .out_words(words)
    );

    assign tready = !rst && (!frame_valid || frame_ready);
    wire take = tvalid && tready;
    reg [BEATS-1:0] next_beat;  // one bit set
    wire frame_ends = tlast || next_beat[BEATS-1];

    always @(posedge clk) begin
        if (rst) next_beat <= FIRST;
        else if (take) next_beat <= frame_ends ? FIRST : next_beat << 1;
        frame_valid <= !rst && (take ? frame_ends : frame_valid && !frame_ready);
        if (take) frame_last <= tlast;
    end

    genvar i;
    generate
        for (i = 0; i < BEATS; i = i + 1) begin : beat
            reg [WIDTH-1:0] held;
            always @(posedge clk)
                if (take && (next_beat[i] || next_beat[0])) held <= next_beat[i] ? words : 0;
            assign frame[i*WIDTH +: WIDTH] = held;
        end
    endgenerate
endmodule
