// SPDX-License-Identifier: GPL-3.0-or-later
// Queues results for an AXI4-Stream. The decoder cannot stall, so each frame reserves its place
// here before it enters.
module rm_axis_output #(
    parameter WIDTH = 1,
    parameter ADDRESS_BITS = 2  // the queue has 2^ADDRESS_BITS places
) (
    input clk,
    input rst,
    output has_room,
    input reserve,
    input reserve_last,  // comes out as that frame's `tlast`
    input write,
    input [WIDTH-1:0] data,
    output tvalid,
    input tready,
    output [WIDTH-1:0] tdata,
    output tlast
);
    localparam DEPTH = 1 << ADDRESS_BITS;

    reg [WIDTH-1:0] results[0:DEPTH-1];
    reg [DEPTH-1:0] lasts;
    // Counts of frames, with one bit more than an address to tell full from empty.
    reg [ADDRESS_BITS:0] reserved, written, sent;

    assign has_room = reserved != {!sent[ADDRESS_BITS], sent[ADDRESS_BITS-1:0]};
    assign tvalid = !rst && written != sent;
    assign tdata = results[sent[ADDRESS_BITS-1:0]];
    assign tlast = lasts[sent[ADDRESS_BITS-1:0]];

    always @(posedge clk) begin
        if (reserve) lasts[reserved[ADDRESS_BITS-1:0]] <= reserve_last;
        if (write) results[written[ADDRESS_BITS-1:0]] <= data;
        if (rst) begin
            reserved <= 0;
            written <= 0;
            sent <= 0;
        end else begin
            if (reserve) reserved <= reserved + 1'b1;
            if (write) written <= written + 1'b1;
            if (tvalid && tready) sent <= sent + 1'b1;
        end
    end
endmodule
