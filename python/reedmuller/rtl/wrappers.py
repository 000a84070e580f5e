# SPDX-License-Identifier: GPL-3.0-or-later
"""The generated modules that put the cores between AXI4-Stream ports."""
import math

from .._core import Code
from . import tables
from .chip import Chip

#: DMA engines take streams of a power of two of bytes, and seldom fewer than this.
FEWEST_DMA_BYTES = 4

PORTS = """\
    input wire aclk,
    input wire aresetn,  // synchronous, active low
    input wire s_axis_tvalid,
    output wire s_axis_tready,
    input wire [{in_bytes}*8-1:0] s_axis_tdata,
    input wire [{in_bytes}-1:0] s_axis_tkeep,
    input wire s_axis_tlast,
    output wire m_axis_tvalid,
    input wire m_axis_tready,
    output wire [OUT_BYTES*8-1:0] m_axis_tdata,
    output wire [OUT_BYTES-1:0] m_axis_tkeep,
{user}    output wire m_axis_tlast{metric}
"""

DECODER_PARAMETERS = """\
    parameter WORDS_PER_BEAT = {words_per_beat},  // a power of two, up to {n}
    parameter POSITIVE_BIT = 0,  // the code bit that a positive byte stands for: 1 in GNU Radio
    parameter SHIFT = 0,  // each byte is divided by 2^SHIFT before it is clamped to {q} bits
    parameter OUT_BYTES = {out_bytes}  // in an output beat
"""

GATHER = """\
    rm_axis_input #(.N({lanes}), .Q({q}), .WORDS_PER_BEAT({in_bytes})) gather (
        .clk(aclk), .rst(rst), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .tdata({data}), .tkeep(s_axis_tkeep), .tlast(s_axis_tlast),
        .frame_valid(frame_valid), .frame_ready(frame_ready), .frame(frame),
        .frame_last(frame_last), .frame_empty(frame_empty)
    );
"""

QUEUE = """\
    // The queue has room for every frame in flight, so a ready sink gets the core's full rate.
    rm_axis_output #(
        .WIDTH({width}), .USER_BITS({user_bits}), .OUT_BYTES(OUT_BYTES), .ADDRESS_BITS({places})
    ) queue (
        .clk(aclk), .rst(rst), .has_room(has_room), .reserve(frame_valid && frame_ready),
        .reserve_last(frame_last), .reserve_empty(frame_empty),
        .write(result_valid), .data({data}), .user({user}),
        .tvalid(m_axis_tvalid), .tready(m_axis_tready), .tdata(m_axis_tdata),
        .tkeep(m_axis_tkeep), .tuser({tuser}), .tlast(m_axis_tlast)
    );
"""

DECODER_DMA = """\
// Written by gr_reedmuller rtl: rm_decoder between two AXI4-Stream ports that suit a DMA engine.
//
// In: {n} signed bytes a frame. See rm_byte_words for their scale, and rm_axis_input for tkeep.
// Out: each frame's {k} message bits, bit 0 lowest, in whole beats. tuser is set if the decoder
// ended on no codeword, and tlast if the frame's last input beat had it.
module rm_decoder_dma #(
{parameters}) (
{ports});
    localparam N = {n}, K = {k}, Q = {q};
{masks}
    wire rst = !aresetn;
    wire frame_valid, frame_last, frame_empty, decoder_ready, has_room, result_valid, no_codeword;
    wire frame_ready = decoder_ready && has_room;
    wire [WORDS_PER_BEAT*Q-1:0] words;
    wire [N*Q-1:0] frame, decoded;
    wire [K-1:0] message;
{metric_wire}
    rm_byte_words #(.N(WORDS_PER_BEAT), .Q(Q), .POSITIVE_BIT(POSITIVE_BIT), .SHIFT(SHIFT)) scale (
        .bytes(s_axis_tdata), .words(words)
    );
{gather}\
    rm_decoder decoder (
        .clk(aclk), .rst(rst),
        .in_valid(frame_valid && has_room), .in_ready(decoder_ready), .in_words(frame),
        .out_valid(result_valid), .out_words(decoded){metric}
    );
    rm_message #(.N(N), .K(K), .Q(Q), .CHECKS({checks}), .MASKS(MASKS)) read_message (
        .in_words(decoded), .message(message), .no_codeword(no_codeword)
    );
{queue}\
endmodule
"""

DECODER_AXIS = """\
// Written by gr_reedmuller rtl: rm_decoder_dma for streams that have no tkeep. By default each
// frame's message comes out in one beat, of as few bytes as hold it.
module rm_decoder_axis #(
{parameters}) (
{ports});
    wire [OUT_BYTES-1:0] unused_tkeep;

    rm_decoder_dma #(
        .WORDS_PER_BEAT(WORDS_PER_BEAT), .POSITIVE_BIT(POSITIVE_BIT), .SHIFT(SHIFT),
        .OUT_BYTES(OUT_BYTES)
    ) stream (
        .aclk(aclk), .aresetn(aresetn),
        .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready), .s_axis_tdata(s_axis_tdata),
        .s_axis_tkeep({{WORDS_PER_BEAT{{1'b1}}}}), .s_axis_tlast(s_axis_tlast),
        .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready), .m_axis_tdata(m_axis_tdata),
        .m_axis_tkeep(unused_tkeep), .m_axis_tuser(m_axis_tuser),
        .m_axis_tlast(m_axis_tlast){metric}
    );
endmodule
"""

ENCODER_AXIS = """\
// Written by gr_reedmuller rtl: rm_encoder between two AXI4-Stream ports that suit a DMA engine.
//
// In: each frame's {k} message bits, bit 0 lowest, in whole beats. See rm_axis_input for tkeep.
// Out: its {n} code bits in the same way. tlast is set if the frame's last input beat had it.
module rm_encoder_axis #(
    parameter IN_BYTES = {in_bytes},  // in an input beat
    parameter OUT_BYTES = {out_bytes}  // in an output beat
) (
{ports});
    localparam N = {n}, K = {k};
    localparam FRAME_BYTES = (K + IN_BYTES * 8 - 1) / (IN_BYTES * 8) * IN_BYTES;

    wire rst = !aresetn;
    wire frame_valid, frame_last, frame_empty, has_room, result_valid, unused_tuser;
    wire frame_ready = has_room;
    wire [FRAME_BYTES*8-1:0] frame;
    wire unused_padding = &frame;
    wire [N-1:0] codeword;

{gather}\
    rm_encoder encoder (
        .clk(aclk), .rst(rst), .in_valid(frame_valid && frame_ready), .in_message(frame[K-1:0]),
        .out_valid(result_valid), .out_codeword(codeword)
    );
{queue}\
endmodule
"""


def dma_bytes(bits: int) -> int:
    """The narrowest beat that holds the bits and that a DMA engine takes."""
    return max(FEWEST_DMA_BYTES, 1 << (math.ceil(bits / 8) - 1).bit_length())


def queue_address_bits(latency: int, interval: int) -> int:
    # A place is free again two cycles after its result comes.
    return tables.step_bits(math.ceil((latency + 2) / interval))


def decoder_wrappers(chip: Chip, words_per_beat: int) -> dict[str, str]:
    """rm_decoder_dma, and rm_decoder_axis around it."""
    code, timing, metric_bits = chip.code, chip.timing(), chip.metric_bits
    sizes = {"n": code.n, "k": code.k, "q": chip.fixed_point.bits}

    def with_metric(text: str) -> str:
        return text if metric_bits else ""

    def parameters(out_bytes: int) -> str:
        return DECODER_PARAMETERS.format(words_per_beat=words_per_beat, out_bytes=out_bytes,
                                         **sizes)

    ports = PORTS.format(
        in_bytes="WORDS_PER_BEAT", user="    output wire m_axis_tuser,\n",
        metric=with_metric(f",\n    output wire [{metric_bits}-1:0] m_axis_metric  "
                           "// the frame's out_metric, with each of its beats"))
    # The ensemble ends on a codeword, so nothing need check that.
    checks = 0 if chip.members else code.n - code.k
    dma = DECODER_DMA.format(
        parameters=parameters(dma_bytes(code.k)), ports=ports, checks=checks, **sizes,
        masks=tables.mask_table(tables.message_masks(code)[:code.k + checks]),
        metric_wire=with_metric(f"    wire [{metric_bits}-1:0] metric;\n"),
        metric=with_metric(", .out_metric(metric)"),
        gather=GATHER.format(lanes="N", q="Q", in_bytes="WORDS_PER_BEAT", data="words"),
        queue=QUEUE.format(
            width="K", data="message", user_bits=1 + metric_bits,
            user=with_metric("{metric, no_codeword}") or "no_codeword",
            tuser=with_metric("{m_axis_metric, m_axis_tuser}") or "m_axis_tuser",
            places=queue_address_bits(timing.latency_cycles, timing.cycles_per_frame)))
    axis = DECODER_AXIS.format(
        parameters=parameters(math.ceil(code.k / 8)),
        ports="".join(line for line in ports.splitlines(keepends=True) if "tkeep" not in line),
        metric=with_metric(",\n        .m_axis_metric(m_axis_metric)"))
    return {"rm_decoder_dma": tables.LICENCE + dma, "rm_decoder_axis": tables.LICENCE + axis}


def encoder_wrapper(code: Code) -> str:
    return tables.LICENCE + ENCODER_AXIS.format(
        n=code.n, k=code.k, in_bytes=dma_bytes(code.k), out_bytes=dma_bytes(code.n),
        ports=PORTS.format(in_bytes="IN_BYTES", user="", metric=""),
        gather=GATHER.format(lanes="FRAME_BYTES", q=8, in_bytes="IN_BYTES", data="s_axis_tdata"),
        queue=QUEUE.format(width="N", data="codeword", user_bits=1, user="1'b0",
                           tuser="unused_tuser", places=queue_address_bits(1, 1)))
