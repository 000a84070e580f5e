# SPDX-License-Identifier: GPL-3.0-or-later
"""Our blocks beside stock ones, which they must neither stall nor end."""
import numpy as np
import pmt
import pytest
from flowgraphs import finish, pdu, stream_source, symbols
from gnuradio import blocks, gr
from gnuradio import pdu as pdu_blocks
from gnuradio import reedmuller as rm
from live_blocks import wait_until

DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))


def run(top):
    top.start()
    finish(top)


@pytest.mark.parametrize("m, r, threads, cap", [
    (6, 3, 1, 0), (1, 0, 1, 0), (3, 1, 4, 0), (4, 1, 8, 0), (5, 2, 1, 1024), (6, 3, 2, 1024),
    (10, 8, 1, 1024)])
@pytest.mark.parametrize("status", [1, 3])
@pytest.mark.parametrize("packed", [False, True])
def test_bits_and_status_can_meet_again(m, r, threads, cap, status, packed):
    code = rm.Code(m, r)
    frames = min(100_000, 2**22 // code.n)
    decoder = rm.decoder_fb(rm.Decoder(code, "recursive", threads=threads), packed)
    if cap:
        decoder.set_max_output_buffer(cap)
    # The status goes straight to the join, as a block on its way would lend it a buffer.
    join, size = (blocks.xor_bb(), 1) if status == 1 else (blocks.add_ii(), 4)
    top, end = gr.top_block(), blocks.null_sink(size)
    top.connect(blocks.null_source(4), blocks.head(4, frames * code.n), decoder)
    unpack = [blocks.unpack_k_bits_bb(8)] if packed else []
    widen = [blocks.char_to_float(), blocks.float_to_int()] if size == 4 else []
    top.connect((decoder, 0), *unpack, blocks.keep_one_in_n(1, code.k), *widen, (join, 0))
    for port in range(1, status):
        top.connect((decoder, port), blocks.null_sink(1 if port == 1 else 4))
    top.connect((decoder, status), (join, 1))
    top.connect(join, end)
    run(top)
    assert end.nitems_read(0) == frames


def test_the_longest_packet_can_meet_what_was_sent():
    code = rm.Code(6, 3)
    bits = np.random.default_rng(1).integers(0, 2, 8 * 65535 // code.k * code.k, np.uint8)
    top, errors = gr.top_block(), rm.error_rate_bf(code.k)
    source = stream_source(bits, [(0, "packet_len", bits.size)])
    top.connect(source, rm.encoder_tagged_bb(code), blocks.char_to_float(),
                blocks.add_const_ff(-0.5), rm.decoder_tagged_fb(rm.Decoder(code)), (errors, 1))
    top.connect(source, (errors, 0))
    run(top)
    assert (errors.counts().bits, errors.counts().bit_errors) == (bits.size, 0)


def through_stock_blocks(block, items, kind=gr.types.byte_t):
    """A packet from a stock tagged block, through ours and into another. Returns what that read."""
    source = pdu_blocks.pdu_to_tagged_stream(kind, "packet_len")
    top, end = gr.top_block(), pdu_blocks.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
    top.connect(source, block, end)
    source._post(pmt.intern("pdus"), pdu(items))
    top.start()
    wait_until(lambda: end.nitems_read(0) > 0)
    top.stop()
    top.wait()
    return end.nitems_read(0)


@pytest.mark.parametrize("code", [rm.Code(6, 3), rm.Code(5, 1)], ids=str)
def test_the_longest_packet_passes_between_stock_tagged_blocks(code):
    data = np.random.default_rng(1).integers(0, 256, 65535, np.uint8)
    bits = np.unpackbits(np.concatenate([[255, 255], data]).astype(np.uint8))
    coded = code.encode(np.pad(bits, (0, -bits.size % code.k))).ravel()
    assert through_stock_blocks(rm.encoder_tagged_bb(code, byte_mode=True), data) == coded.size
    decoder = rm.decoder_tagged_fb(rm.Decoder(code, "recursive"), byte_mode=True)
    assert through_stock_blocks(decoder, symbols(coded), gr.types.float_t) == data.size


def bursts_into_a_stock_block(transmitter, sizes):
    top, end = gr.top_block(), pdu_blocks.tagged_stream_to_pdu(gr.types.complex_t, "packet_len")
    top.connect(transmitter, end)
    for size in sizes:
        transmitter._post(pmt.intern("in"), pdu(np.zeros(size, np.uint8)))
    transmitter._post(pmt.intern("system"), DONE)
    run(top)
    return end.nitems_read(0)


@pytest.mark.parametrize("code, sps, gap", [(rm.Code(7, 3), 4, 0), (rm.Code(7, 3), 32, 5000),
                                            (rm.Code(8, 2), 4, 100)], ids=str)
def test_the_longest_burst_passes_into_a_stock_tagged_block(code, sps, gap):
    plain = rm.link.PacketTransmitter(code, sps)
    sizes = [100, plain.max_payload, 1]
    read = bursts_into_a_stock_block(rm.link.burst_transmitter(code, sps, gap=gap), sizes)
    assert read == sum(plain.burst_length(size) + gap * sps for size in sizes)


def test_a_burst_that_would_end_a_stock_block_is_dropped_with_the_cure(capfd):
    code = rm.Code(7, 3)
    transmitter = rm.link.burst_transmitter(code)
    transmitter.set_max_output_buffer(8192)
    read = bursts_into_a_stock_block(transmitter, [100, 1])
    assert (read, transmitter.dropped()) == (rm.link.PacketTransmitter(code).burst_length(1), 1)
    assert "set Min Output Buffer to" in "".join(capfd.readouterr())


@pytest.mark.parametrize("key, delivered", [("packet_len", 1), ("", 2)])
def test_only_a_reader_of_whole_packets_limits_their_length(key, delivered):
    code = rm.Code(6, 3)
    encoder, top = rm.encoder_tagged_bb(code), gr.top_block()
    encoder.set_max_output_buffer(4096)
    long = 100 * code.k
    tags = [(0, "packet_len", long), (long, "packet_len", code.k)]
    top.connect(stream_source(np.zeros(long + code.k, np.uint8), tags), encoder,
                blocks.repack_bits_bb(1, 8, key), blocks.null_sink(1))
    run(top)
    assert (encoder.counters().packets, encoder.counters().dropped_packets) == (
        delivered, 2 - delivered)
