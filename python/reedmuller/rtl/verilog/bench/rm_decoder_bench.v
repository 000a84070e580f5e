// SPDX-License-Identifier: GPL-3.0-or-later
// Checks rm_decoder against the software's words, with a reset in mid-frame and with pauses.
// In this folder:  iverilog -s rm_decoder_bench -o bench *.v ../*.v && vvp bench
module rm_decoder_bench;
    `include "vectors.vh"
    `include "design.vh"
    localparam N = RM_N, Q = RM_WORD_BITS;

    reg [Q-1:0] stimulus[0:RM_FRAMES*N-1];
    reg [Q-1:0] results[0:RM_FRAMES*N-1];

    reg clk = 0, rst = 1, in_valid = 0;
    reg [N*Q-1:0] in_words = 0;
    wire in_ready, out_valid;
    wire [N*Q-1:0] out_words;

`ifdef RM_HAS_METRIC
    reg [Q+RM_M-2:0] metrics[0:RM_FRAMES-1];
    wire [Q+RM_M-2:0] out_metric;
    initial $readmemh("metrics.hex", metrics);
`endif

    rm_decoder decoder (
`ifdef RM_HAS_METRIC
        .out_metric(out_metric),
`endif
        .clk(clk), .rst(rst), .in_valid(in_valid), .in_ready(in_ready), .in_words(in_words),
        .out_valid(out_valid), .out_words(out_words)
    );

    always #5 clk = !clk;

    // Inputs change on the falling edge, and outputs are read on the rising one.
    task send(input integer frame);
        integer z;
        begin
            for (z = 0; z < N; z = z + 1) in_words[z*Q +: Q] = stimulus[frame*N + z];
            in_valid = 1;
            @(posedge clk) while (!in_ready) @(posedge clk);
            @(negedge clk) in_valid = 0;
        end
    endtask

    integer sent, received = 0, position;

    initial begin
        $readmemh("stimulus.hex", stimulus);
        $readmemh(RM_RESULTS, results);
        @(negedge clk) rst = 0;

        // Nothing may come of a frame that a reset cuts short.
        send(RM_FRAMES - 1);
        repeat (RM_LATENCY / 3) @(negedge clk);
        rst = 1;
        @(negedge clk) rst = 0;

        for (sent = 0; sent < RM_FRAMES; sent = sent + 1) begin
            if (sent % 3 == 2) repeat (RM_INTERVAL + sent / 3) @(negedge clk);
            send(sent);
        end
        repeat (RM_LATENCY + 1) @(negedge clk);
        if (received != RM_FRAMES) $fatal(1, "FAIL: %0d of %0d frames came", received, RM_FRAMES);
        $display("PASS: %0d frames", received);
        $finish;
    end

    initial begin
        repeat (4 * (RM_FRAMES + 2) * RM_LATENCY) @(negedge clk);
        $fatal(1, "FAIL: in_ready stayed low");
    end

    always @(posedge clk)
        if (!rst && out_valid !== 1'b0) begin
            for (position = 0; position < N; position = position + 1)
                if (out_words[position*Q +: Q] !== results[received*N + position])
                    $fatal(1, "FAIL: frame %0d, position %0d is %0d, not %0d", received, position,
                           $signed(out_words[position*Q +: Q]),
                           $signed(results[received*N + position]));
`ifdef RM_HAS_METRIC
            if (out_metric !== metrics[received])
                $fatal(1, "FAIL: frame %0d has metric %0d, not %0d", received, out_metric,
                       metrics[received]);
`endif
            received = received + 1;
        end
endmodule
`undef RM_HAS_METRIC
