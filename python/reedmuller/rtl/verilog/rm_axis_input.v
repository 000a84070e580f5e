// SPDX-License-Identifier: GPL-3.0-or-later
// Gathers AXI4-Stream beats into frames of N words, the first word in the lowest lane.
//
// A `tlast` inside a frame ends it, and the missing words are zeros, so one short packet does not
// shift the frames after it. A lane without `tkeep` is a zero too, and a beat with none at all
// takes no place in the frame. If such a beat has `tlast` between frames, it makes an empty frame.
module rm_axis_input #(
    parameter N = 4,
    parameter Q = 3,
    parameter WORDS_PER_BEAT = 2
) (
    input wire clk,
    input wire rst,
    input wire tvalid,
    output wire tready,
    input wire [WORDS_PER_BEAT*Q-1:0] tdata,
    input wire [WORDS_PER_BEAT-1:0] tkeep,
    input wire tlast,
    output reg frame_valid,
    input wire frame_ready,
    output wire [N*Q-1:0] frame,
    output reg frame_last,
    output reg frame_empty
);
    localparam BEATS = N / WORDS_PER_BEAT;
    localparam WIDTH = WORDS_PER_BEAT * Q;
    localparam [BEATS-1:0] FIRST = 1;

    generate
        if (WORDS_PER_BEAT < 1 || N % WORDS_PER_BEAT != 0) begin : refused
            WORDS_PER_BEAT_must_divide_the_frame here ();
        end
    endgenerate

    wire free = !frame_valid || frame_ready;
    assign tready = !rst && free;
    wire take = tvalid && tready;
    wire has_words = tkeep != 0;
    reg [BEATS-1:0] next_beat;  // one bit set
    wire frame_ends = tlast || next_beat[BEATS-1] && has_words;

    always @(posedge clk) begin
        if (rst) next_beat <= FIRST;
        else if (take && (has_words || tlast)) next_beat <= frame_ends ? FIRST : next_beat << 1;
        frame_valid <= !rst && (take ? frame_ends : frame_valid && !frame_ready);
        if (take) {frame_last, frame_empty} <= {tlast, next_beat[0] && !has_words};
    end

    wire [WIDTH-1:0] words;
    genvar i;
    generate
        for (i = 0; i < WORDS_PER_BEAT; i = i + 1) begin : lane
            assign words[i*Q +: Q] = tkeep[i] ? tdata[i*Q +: Q] : 0;
        end
        for (i = 0; i < BEATS; i = i + 1) begin : beat
            reg [WIDTH-1:0] held;
            // A place follows the input until its beat comes, which keeps tvalid off these enables.
            always @(posedge clk)
                if (free && (next_beat[i] || next_beat[0])) held <= next_beat[i] ? words : 0;
            assign frame[i*WIDTH +: WIDTH] = held;
        end
    endgenerate
endmodule
