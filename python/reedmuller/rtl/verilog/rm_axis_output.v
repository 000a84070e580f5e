// SPDX-License-Identifier: GPL-3.0-or-later
// Queues results for an AXI4-Stream. The core cannot stall, so each frame reserves its place here
// before it enters.
//
// A result leaves in as many beats as it needs, low bytes first, and zeros fill the last. An empty
// frame leaves as one beat with no `tkeep`.
module rm_axis_output #(
    parameter WIDTH = 1,
    parameter USER_BITS = 1,
    parameter OUT_BYTES = 1,
    parameter ADDRESS_BITS = 2  // the queue has 2^ADDRESS_BITS places
) (
    input wire clk,
    input wire rst,
    output reg has_room,  // a register, as the whole input side waits on it
    input wire reserve,
    input wire reserve_last,  // comes out as `tlast` on that frame's last beat
    input wire reserve_empty,
    input wire write,
    input wire [WIDTH-1:0] data,
    input wire [USER_BITS-1:0] user,
    output wire tvalid,
    input wire tready,
    output wire [OUT_BYTES*8-1:0] tdata,
    output wire [OUT_BYTES-1:0] tkeep,
    output wire [USER_BITS-1:0] tuser,
    output wire tlast
);
    localparam DEPTH = 1 << ADDRESS_BITS;
    localparam BEAT_BITS = OUT_BYTES * 8;
    localparam BEATS = (WIDTH + BEAT_BITS - 1) / BEAT_BITS;
    localparam COUNT_BITS = BEATS > 1 ? $clog2(BEATS) : 1;
    localparam [31:0] LAST_BEAT = BEATS - 1;

    generate
        if (OUT_BYTES < 1 || ADDRESS_BITS < 1) begin : refused
            OUT_BYTES_and_ADDRESS_BITS_must_be_at_least_1 here ();
        end
    endgenerate

    reg [USER_BITS+WIDTH-1:0] results[0:DEPTH-1];
    reg [1:0] marks[0:DEPTH-1];
    // Counts of frames, with one bit more than an address to tell full from empty.
    reg [ADDRESS_BITS:0] reserved, written, sent;
    reg [COUNT_BITS-1:0] beat;

    wire [WIDTH-1:0] result;
    wire ends_packet, empty;
    assign {tuser, result} = results[sent[ADDRESS_BITS-1:0]];
    assign {ends_packet, empty} = marks[sent[ADDRESS_BITS-1:0]];
    wire [BEATS*BEAT_BITS-1:0] padded = {{BEATS*BEAT_BITS-WIDTH{1'b0}}, result};
    wire frame_ends = BEATS == 1 || empty || beat == LAST_BEAT[COUNT_BITS-1:0];
    wire frees = tvalid && tready && frame_ends;
    wire one_place_left = reserved + 1'b1 == {!sent[ADDRESS_BITS], sent[ADDRESS_BITS-1:0]};

    assign tvalid = !rst && written != sent;
    assign tdata = padded[(BEATS > 1 ? beat * BEAT_BITS : 0) +: BEAT_BITS];
    assign tkeep = {OUT_BYTES{!empty}};
    assign tlast = ends_packet && frame_ends;

    always @(posedge clk) begin
        if (reserve) marks[reserved[ADDRESS_BITS-1:0]] <= {reserve_last, reserve_empty};
        if (write) results[written[ADDRESS_BITS-1:0]] <= {user, data};
        has_room <= rst || frees || has_room && !(reserve && one_place_left);
        if (rst) begin
            reserved <= 0;
            written <= 0;
            sent <= 0;
            beat <= 0;
        end else begin
            if (reserve) reserved <= reserved + 1'b1;
            if (write) written <= written + 1'b1;
            if (tvalid && tready) beat <= frame_ends ? 0 : beat + 1'b1;
            if (frees) sent <= sent + 1'b1;
        end
    end
endmodule
