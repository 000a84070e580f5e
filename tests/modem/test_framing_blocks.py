# SPDX-License-Identifier: GPL-3.0-or-later
"""RM Framer and RM Deframer in flowgraphs. tests/blocks stops and restarts them."""
import time

import numpy as np
import pmt
import pytest
from flowgraphs import finish, in_chunks, pdu, stream_sink, stream_source, symbols, tags_of
from gnuradio import blocks, digital, filter, gr
from gnuradio import pdu as pdu_blocks
from gnuradio import reedmuller as rm
from live_blocks import Catch, Feed, wait_until

CODE = rm.Code(7, 3)
DECODER = rm.Decoder(CODE, "auto")
FRAMER = rm.Framer(CODE)
HELLO = symbols(FRAMER.frame(b"hello"))
MARGINS = 512 + 256
DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))


def payload(data, **metadata):
    return pdu(np.frombuffer(data, np.uint8), **metadata)


def send_all(framer, messages, *chain):
    top = gr.top_block()
    top.connect(framer, *chain)
    for message in messages:
        framer._post(pmt.intern("in"), message)
    framer._post(pmt.intern("system"), DONE)
    top.start()
    finish(top)


def stored(store):
    messages = [store.get_message(i) for i in range(store.num_messages())]
    port = pmt.intern("store")
    messages += [store.delete_head_nowait(port) for _ in range(store.nmsgs(port))]
    return [(pmt.to_python(pmt.car(message)), bytes(pmt.u8vector_elements(pmt.cdr(message))))
            for message in messages]


def deframed(soft, tags=(), chunk=None, deframer=None):
    top, store = gr.top_block(), blocks.message_debug()
    deframer = deframer or rm.deframer_f(DECODER)
    top.connect(stream_source(soft, tags), in_chunks(soft, chunk), deframer)
    top.msg_connect(deframer, "out", store, "store")
    top.start()
    finish(top)
    return stored(store)


@pytest.fixture
def top():
    flowgraph = gr.top_block()
    yield flowgraph
    flowgraph.stop()
    flowgraph.wait()


@pytest.mark.parametrize("packed", [False, True])
def test_frames_come_out_with_their_length_and_metadata(packed):
    sink = stream_sink()
    send_all(rm.framer_b(CODE, packed, lead_in=0, tail=0),
             [payload(b""), payload(b"hello", tx_sob=True, tx_eob=True, packet_len=5)], sink)
    first, second = ((np.packbits(bits) if packed else bits).tolist()
                     for bits in map(FRAMER.frame, (b"", b"hello")))
    assert sink.data() == first + second
    assert tags_of(sink) == [
        (0, "packet_len", len(first)), (len(first), "packet_len", len(second)),
        (len(first), "tx_sob", True), (len(first + second) - 1, "tx_eob", True)]


def test_a_burst_has_the_radios_tags_at_its_ends_and_the_others_on_its_frame():
    sink = stream_sink()
    send_all(rm.framer_b(CODE, lead_in=37, tail=16),
             [payload(b"hello", tx_time=(1, 0.5), tx_eob=True, sender=7)], sink)
    assert symbols(sink.data()[40:-16]).tolist() == HELLO.tolist()
    assert tags_of(sink) == [(0, "packet_len", 56 + HELLO.size), (0, "tx_time", (1, 0.5)),
                             (40, "sender", 7), (55 + HELLO.size, "tx_eob", True)]
    with pytest.raises(ValueError, match="tail must be from 0"):
        rm.framer_b(CODE, tail=-1)


@pytest.mark.parametrize("points", [4, 256])
def test_a_lone_frame_gets_through_the_stock_modulators_filter(points):
    code, sink = rm.Code(3, 3), stream_sink(np.complex64)
    qam = digital.qam_constellation(points, differential=False, mod_code="gray")
    matched = filter.fir_filter_ccf(4, filter.firdes.root_raised_cosine(1, 4, 1, 0.35, 49))
    send_all(rm.framer_b(code, packed_output=True), [payload(b"hello")],
             digital.generic_mod(qam, False, 4), matched, sink)
    assert len(rm.Deframer(rm.Decoder(code, "auto"), qam).push(sink.data())) == 1


SENDERS = pytest.mark.parametrize("make, dtype", [
    (lambda: rm.framer_b(CODE), np.uint8), (lambda: rm.link.burst_transmitter(CODE), np.complex64)],
    ids=["framer", "burst transmitter"])


@SENDERS
def test_a_packet_counts_as_sent_once_it_has_left_every_buffer(make, dtype, top):
    sender, catch, store = make(), Catch(dtype, allowance=0), blocks.message_debug()
    top.connect(sender, blocks.copy(np.dtype(dtype).itemsize), catch)
    top.msg_connect(sender, "sent", store, "store")
    for number in range(3):
        sender._post(pmt.intern("in"), payload(b"hello", number=number))
    assert sender.waiting() == 3
    top.start()
    wait_until(lambda: sender.packets() == 3 and catch.offered > 0)
    length = sender.nitems_written(0) // 3
    for count in range(1, 4):
        assert sender.waiting() == 4 - count
        catch.allowance = length
        wait_until(lambda: store.num_messages() == count)
    assert sender.waiting() == 0
    assert stored(store) == [({"number": number}, b"hello") for number in range(3)]


@SENDERS
def test_a_backlog_is_logged_if_it_keeps_growing_and_not_for_one_batch(make, dtype, top, capfd):
    sender, printed = make(), []
    top.connect(sender, Catch(dtype, allowance=0))
    top.start()
    for _ in range(200):
        sender._post(pmt.intern("in"), payload(b""))
    wait_until(lambda: sender.nmsgs(pmt.intern("in")) == 0)
    assert "backlog" not in "".join(capfd.readouterr())

    def is_logged():
        sender._post(pmt.intern("in"), payload(b""))
        time.sleep(0.05)
        printed.extend(capfd.readouterr())
        return "the backlog keeps growing" in "".join(printed)

    wait_until(is_logged)


def test_a_bad_pdu_is_dropped_logged_and_counted(capfd):
    framer, sink = rm.framer_b(CODE, length_tag_key="", lead_in=0, tail=0), stream_sink()
    odd_metadata = pmt.cons(pmt.list2(pmt.PMT_T, pmt.from_long(1)), pmt.cdr(payload(b"hello")))
    send_all(framer, [pmt.PMT_T, pdu(HELLO), payload(bytes(4096)), odd_metadata], sink)
    assert (framer.packets(), framer.dropped()) == (1, 3)
    assert (symbols(sink.data()).tolist(), tags_of(sink)) == (HELLO.tolist(), [])
    assert "at most 4095 bytes" in "".join(capfd.readouterr())


@pytest.mark.parametrize("code", [CODE, rm.Code(8, 1)], ids=str)
def test_the_longest_frame_passes_into_a_stock_tagged_block(code):
    plain, end = rm.Framer(code), pdu_blocks.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
    sizes = [100, plain.max_payload, 1]
    send_all(rm.framer_b(code), [payload(bytes(size)) for size in sizes], end)
    assert end.nitems_read(0) == sum(plain.frame_length(size) + MARGINS for size in sizes)


def test_a_frame_that_would_end_a_stock_block_is_dropped_with_the_cure(capfd):
    framer, end = rm.framer_b(CODE), pdu_blocks.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
    framer.set_max_output_buffer(8192)
    send_all(framer, [payload(bytes(4000)), payload(b"hello")], end)
    assert (end.nitems_read(0), framer.dropped()) == (HELLO.size + MARGINS, 1)
    assert "set Min Output Buffer to" in "".join(capfd.readouterr())


def test_fill_is_balanced_and_tagged_and_frames_lie_in_it(top):
    framer, catch = rm.framer_b(CODE, packed_output=True, fill=True), Catch(np.uint8, 10_000)
    top.connect(framer, blocks.repack_bits_bb(8, 1, "packet_len", False, gr.GR_MSB_FIRST), catch)
    top.start()
    before, _ = catch.take(10_000)
    framer._post(pmt.intern("in"), payload(b"hello"))
    deframer, packets = rm.Deframer(DECODER), []
    while not packets:
        catch.allowance = 10_000
        packets = deframer.push(symbols(catch.take(10_000)[0]))
    assert 0.47 < np.mean(before) < 0.53 and packets[0].payload == b"hello"


def test_fill_does_not_pile_up_in_a_stock_modulator(top):
    """Its buffers hold over 100,000 bits, all of which the next frame would wait behind."""
    framer, throttle = rm.framer_b(CODE, True, fill=True), blocks.throttle(8, 4 * 5000)
    top.connect(framer, digital.generic_mod(digital.constellation_bpsk(), False, 4), throttle,
                blocks.null_sink(8))
    top.start()
    wait_until(lambda: throttle.nitems_read(0) > 4 * 4000)
    assert 8 * framer.nitems_written(0) - throttle.nitems_read(0) / 4 < 10_000


def test_zeros_do_not_pile_up_behind_the_burst_transmitter(top):
    """The buffers hold over 16,000 samples."""
    sender, catch = rm.link.burst_transmitter(CODE, continuous=True), Catch(np.complex64, 0)
    top.connect(sender, blocks.copy(8), catch)
    top.start()
    for _ in range(20):
        catch.allowance = 100
        catch.take(100)
        time.sleep(0.02)
    assert sender.nitems_written(0) - 2000 < 4000


def test_fill_feeds_a_block_that_waits_for_more_than_it_says(top):
    end = pdu_blocks.tagged_stream_to_pdu(gr.types.byte_t, "long")
    top.connect(rm.framer_b(CODE, fill=True), blocks.stream_to_tagged_stream(1, 1, 400, "long"),
                end)
    top.start()
    wait_until(lambda: end.nitems_read(0) > 4000)


@pytest.mark.parametrize("chunk", [1, 333, None])
def test_packets_carry_their_place_and_the_tags_on_their_frame(chunk):
    soft = np.r_[np.zeros(100, np.float32), HELLO, -HELLO]
    soft[500] *= -1
    tags = [(99, "before", 1), (100, "first", 2), (100, "packet_len", 512), (611, "last", 3),
            (612, "next", 4), (0, "rx_freq", 433e6), (0, "rx_time", (5, 0.25))]
    common = {"swapped": False, "rx_freq": 433e6}
    assert deframed(soft, tags, chunk, rm.deframer_f(DECODER, bit_rate=1000)) == [
        ({"offset": 100, "corrected_bits": 1, "inverted": False, "first": 2, "last": 3,
          "rx_time": (5, pytest.approx(0.35)), **common}, b"hello"),
        ({"offset": 612, "corrected_bits": 0, "inverted": True, "next": 4,
          "rx_time": (5, pytest.approx(0.862)), **common}, b"hello")]


@pytest.mark.parametrize("chunk", [1, None])
def test_a_packet_from_symbols_carries_its_place_in_symbols(chunk):
    qpsk = digital.constellation_qpsk()
    labels = FRAMER.frame(b"hello").reshape(-1, 2) @ [2, 1]
    air = np.r_[np.zeros(100), np.array(qpsk.points())[labels], 0]
    tags = [(99, "before", 1), (100, "first", 2), (355, "last", 3), (356, "after", 4),
            (0, "rx_time", (5, 0.25))]
    deframer = rm.deframer_c(DECODER, qpsk, symbol_rate=1000)
    assert deframed(np.complex64(1j * air), tags, chunk, deframer) == [
        ({"offset": 100, "corrected_bits": 0, "first": 2, "last": 3,
          "rx_time": (5, pytest.approx(0.35))}, b"hello")]


def test_a_packet_comes_with_its_last_value(top):
    feed, deframer, store = Feed(np.float32), rm.deframer_f(DECODER), blocks.message_debug()
    top.connect(feed, deframer)
    top.msg_connect(deframer, "out", store, "store")
    top.start()
    feed.feed(HELLO[:-1])
    wait_until(lambda: deframer.counters().values == HELLO.size - 1)
    assert deframer.counters().packets == 0
    deframer.set_decoder(rm.Decoder(CODE, "ipa"))
    feed.feed(HELLO[-1:])
    wait_until(lambda: store.num_messages() == 1)


def test_a_last_frame_whose_end_stayed_in_the_filters_is_delivered():
    assert [data for _, data in deframed(HELLO[:-26])] == [b"hello"]


@pytest.mark.parametrize("soft, advice", [
    (symbols(rm.Framer(rm.Code(6, 3)).frame(b"hello")), "the framer's code is not RM(7,3)"),
    (HELLO[::-1][:300], "no frame was found in 300 values"),
    (np.cumprod(-HELLO), "differential coding"), (np.ones(300, np.float32), "not Gray's"),
    (np.complex64(np.cumprod(-HELLO)), "differential coding and the code are the sender's"),
    (np.maximum(HELLO[:300], 0), "map hard bits to -1 and 1")], ids=range(6))
def test_a_deframer_that_gets_nothing_says_why(soft, advice, capfd):
    of_symbols = np.iscomplexobj(soft) and rm.deframer_c(DECODER, digital.constellation_bpsk())
    assert deframed(soft, deframer=of_symbols) == []
    assert advice in "".join(capfd.readouterr())
