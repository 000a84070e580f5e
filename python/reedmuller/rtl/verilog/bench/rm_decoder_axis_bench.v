// SPDX-License-Identifier: GPL-3.0-or-later
// Checks rm_decoder_axis: the frames once at full rate, then again with random gaps at the input
// and random back pressure at the output, which starts with a stall that fills the queue.
// In this folder:  iverilog -s rm_decoder_axis_bench -o bench *.v ../*.v && vvp bench
module rm_decoder_axis_bench #(
    parameter WORDS_PER_BEAT = 8,
    parameter SEED = 1
);
    `include "vectors.vh"
    `include "design.vh"
    localparam N = RM_N, Q = RM_WORD_BITS, OUT_BITS = (RM_K + 7) / 8 * 8;
    localparam BEATS = N / WORDS_PER_BEAT;
    localparam PACE = BEATS > RM_INTERVAL ? BEATS : RM_INTERVAL;
    // Each half has more frames than the queue can hold.
    localparam HALF = RM_FRAMES + 2 * RM_LATENCY / RM_INTERVAL;

    reg signed [Q-1:0] stimulus[0:RM_FRAMES*N-1];
    reg [RM_K:0] messages[0:RM_FRAMES-1];  // {tuser, message}

    reg aclk = 0, aresetn = 0, s_tvalid = 0, s_tlast = 0, m_tready = 1;
    reg [WORDS_PER_BEAT*8-1:0] s_tdata = 0;
    wire s_tready, m_tvalid, m_tuser, m_tlast;
    wire [OUT_BITS-1:0] m_tdata;

`ifdef RM_HAS_METRIC
    reg [Q+RM_M-2:0] metrics[0:RM_FRAMES-1];
    wire [Q+RM_M-2:0] m_metric;
    initial $readmemh("metrics.hex", metrics);
`endif

    // The stimulus is in words, which need no shift. The sign is the design's own.
    localparam SIGN = RM_POSITIVE_BIT == 1 ? -1 : 1;
    rm_decoder_axis #(.WORDS_PER_BEAT(WORDS_PER_BEAT), .SHIFT(0)) decoder (
`ifdef RM_HAS_METRIC
        .m_axis_metric(m_metric),
`endif
        .aclk(aclk), .aresetn(aresetn),
        .s_axis_tvalid(s_tvalid), .s_axis_tready(s_tready), .s_axis_tdata(s_tdata),
        .s_axis_tlast(s_tlast),
        .m_axis_tvalid(m_tvalid), .m_axis_tready(m_tready), .m_axis_tdata(m_tdata),
        .m_axis_tuser(m_tuser), .m_axis_tlast(m_tlast)
    );

    always #5 aclk = !aclk;

    // Frame 1 of the stimulus is all zeros, so it can go as one beat that ends a short packet.
    function is_short(input integer frame);
        is_short = frame >= HALF && frame % RM_FRAMES == 1;
    endfunction

    function ends_packet(input integer frame);
        ends_packet = frame % 3 == 2 || is_short(frame);
    endfunction

    integer seed = SEED, sent, beat, beats, lane;

    // Inputs change on the falling edge, and outputs are read on the rising one.
    initial begin
        $readmemh("stimulus.hex", stimulus);
        $readmemb("messages.mem", messages);
        @(negedge aclk) aresetn = 1;
        for (sent = 0; sent < 2 * HALF; sent = sent + 1) begin
            beats = is_short(sent) ? 1 : BEATS;
            for (beat = 0; beat < beats; beat = beat + 1) begin
                if (sent >= HALF) while ($random(seed) % 3 == 0) @(negedge aclk);
                for (lane = 0; lane < WORDS_PER_BEAT; lane = lane + 1)
                    s_tdata[lane*8 +: 8] =
                        SIGN * stimulus[sent%RM_FRAMES*N + beat*WORDS_PER_BEAT + lane];
                s_tlast = ends_packet(sent) && beat == beats - 1;
                s_tvalid = 1;
                @(posedge aclk) while (!s_tready) @(posedge aclk);
                @(negedge aclk) s_tvalid = 0;
            end
        end
    end

    integer received = 0, cycle = 0, previous = 0;
    reg waiting = 0;

    initial begin
        while (received < HALF) @(negedge aclk);
        m_tready = 0;
        repeat (2 * HALF * PACE) @(negedge aclk);
        while (received < 2 * HALF) @(negedge aclk) m_tready = $random(seed) % 3 == 0;
        repeat (RM_LATENCY) @(negedge aclk);
        $display("PASS: %0d frames", received);
        $finish;
    end

    always @(posedge aclk)
        if (aresetn) begin
            if (m_tvalid !== 1'b0) begin
                if (received == 2 * HALF) $fatal(1, "FAIL: a beat came for no frame");
                if ({m_tuser, m_tdata[RM_K-1:0]} !== messages[received%RM_FRAMES]
                    || m_tdata >> RM_K !== 0 || m_tlast !== ends_packet(received))
                    $fatal(1, "FAIL: frame %0d is %h, with tuser %b and tlast %b", received,
                           m_tdata, m_tuser, m_tlast);
`ifdef RM_HAS_METRIC
                if (m_metric !== metrics[received%RM_FRAMES])
                    $fatal(1, "FAIL: frame %0d has metric %0d", received, m_metric);
`endif
                if (received > 0 && received < HALF && cycle - previous != PACE)
                    $fatal(1, "FAIL: frame %0d took %0d cycles", received, cycle - previous);
                previous = cycle;
                if (m_tready) received = received + 1;
            end else if (waiting) $fatal(1, "FAIL: frame %0d was withdrawn", received);
            waiting = m_tvalid && !m_tready;
            cycle = cycle + 1;
            if (cycle > 20 * HALF * (PACE + 2) + 4 * RM_LATENCY)
                $fatal(1, "FAIL: stalled at frame %0d", received);
        end
endmodule
`undef RM_HAS_METRIC
