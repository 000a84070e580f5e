// SPDX-License-Identifier: GPL-3.0-or-later
// Checks rm_encoder_axis against the software's codewords, a byte a beat, with random gaps at the
// input and random back pressure at the output.
// In this folder:
//     iverilog -s rm_encoder_axis_bench -o bench *.v ../*.v ../encoder/*.v && vvp bench
module rm_encoder_axis_bench #(
    parameter SEED = 1
);
    `include "vectors.vh"
    `include "design.vh"
    localparam IN_BEATS = (RM_K + 7) / 8, OUT_BEATS = RM_N / 8;

    reg [RM_K:0] messages[0:RM_FRAMES-1];  // the top bit is not part of the message
    reg [RM_N-1:0] codewords[0:RM_FRAMES-1];

    reg aclk = 0, aresetn = 0, s_tvalid = 0, s_tlast = 0, m_tready = 0;
    reg [7:0] s_tdata = 0;
    wire s_tready, m_tvalid, m_tkeep, m_tlast;
    wire [7:0] m_tdata;

    rm_encoder_axis #(.IN_BYTES(1), .OUT_BYTES(1)) encoder (
        .aclk(aclk), .aresetn(aresetn),
        .s_axis_tvalid(s_tvalid), .s_axis_tready(s_tready), .s_axis_tdata(s_tdata),
        .s_axis_tkeep(1'b1), .s_axis_tlast(s_tlast),
        .m_axis_tvalid(m_tvalid), .m_axis_tready(m_tready), .m_axis_tdata(m_tdata),
        .m_axis_tkeep(m_tkeep), .m_axis_tlast(m_tlast)
    );

    always #5 aclk = !aclk;

    integer seed = SEED, sent, received = 0, cycle = 0;

    // A packet has two frames. Inputs change on the falling edge, and outputs are read on the
    // rising one.
    initial begin
        $readmemb("messages.mem", messages);
        $readmemb("codewords.mem", codewords);
        @(negedge aclk) aresetn = 1;
        for (sent = 0; sent < RM_FRAMES * IN_BEATS; sent = sent + 1) begin
            while ($random(seed) % 3 == 0) @(negedge aclk);
            s_tdata = messages[sent/IN_BEATS] >> sent % IN_BEATS * 8;
            s_tlast = (sent + 1) % (2 * IN_BEATS) == 0;
            s_tvalid = 1;
            @(posedge aclk) while (!s_tready) @(posedge aclk);
            @(negedge aclk) s_tvalid = 0;
        end
    end

    always @(negedge aclk) m_tready = $random(seed) % 3 == 0;

    always @(posedge aclk) begin
        if (aresetn && m_tvalid !== 1'b0 && m_tready) begin
            if (m_tdata !== codewords[received/OUT_BEATS][received%OUT_BEATS*8 +: 8]
                || m_tkeep !== 1'b1 || m_tlast !== ((received + 1) % (2 * OUT_BEATS) == 0))
                $fatal(1, "FAIL: byte %0d is %h, with tkeep %b and tlast %b", received, m_tdata,
                       m_tkeep, m_tlast);
            received = received + 1;
        end
        if (received == RM_FRAMES * OUT_BEATS) begin
            $display("PASS: %0d frames", RM_FRAMES);
            $finish;
        end
        cycle = cycle + 1;
        if (cycle > 40 * RM_FRAMES * OUT_BEATS) $fatal(1, "FAIL: stalled at byte %0d", received);
    end
endmodule
`undef RM_HAS_METRIC
