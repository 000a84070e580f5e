// SPDX-License-Identifier: GPL-3.0-or-later
// Sends the beats of in.mem through `WRAPPER, and prints each beat that comes out. Both sides pause
// at random. A beat is {tlast, tkeep, tdata}.
`timescale 1ns / 1ps
module stream_driver #(
    parameter IN_BYTES = 1,
    parameter OUT_BYTES = 1,
    parameter BEATS = 1,
    parameter QUIET_CYCLES = 1  // with no beat in or out, after which it ends
);
    reg [IN_BYTES*9:0] beats[0:BEATS-1];
    reg aclk = 0, aresetn = 0, s_tvalid = 0, m_tready = 0;
    reg [IN_BYTES*9:0] s_beat = 0;
    wire s_tready, m_tvalid, m_tlast;
    wire [OUT_BYTES*8-1:0] m_tdata;
    wire [OUT_BYTES-1:0] m_tkeep;

    `WRAPPER wrapper (
        .aclk(aclk), .aresetn(aresetn), .s_axis_tvalid(s_tvalid), .s_axis_tready(s_tready),
        .s_axis_tdata(s_beat[0 +: IN_BYTES*8]), .s_axis_tkeep(s_beat[IN_BYTES*8 +: IN_BYTES]),
        .s_axis_tlast(s_beat[IN_BYTES*9]), .m_axis_tvalid(m_tvalid), .m_axis_tready(m_tready),
        .m_axis_tdata(m_tdata), .m_axis_tkeep(m_tkeep), .m_axis_tlast(m_tlast)
    );

    always #5 aclk = !aclk;

    integer seed = 1, sent = 0, quiet = 0;
    initial $readmemh("in.mem", beats);

    always @(posedge aclk) begin
        aresetn <= 1;
        quiet = quiet + 1;
        if (s_tvalid && s_tready) begin
            sent = sent + 1;
            quiet = 0;
        end
        if (aresetn && m_tvalid && m_tready) begin
            $display("%b %b %h", m_tlast, m_tkeep, m_tkeep == 0 ? 0 : m_tdata);
            quiet = 0;
        end
        if (!s_tvalid || s_tready) begin
            s_tvalid <= sent < BEATS && $random(seed) % 8 != 0;
            if (sent < BEATS) s_beat <= beats[sent];
        end
        m_tready <= $random(seed) % 2 == 0;
        if (quiet > QUIET_CYCLES) $finish;
    end
endmodule
