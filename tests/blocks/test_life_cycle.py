# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block through stop and start, a second run(), lock and unlock, and being dropped."""
import gc
import os
import weakref
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
import pytest
from flowgraphs import finish, pdu, symbols
from gnuradio import blocks, digital, fec, gr
from gnuradio import pdu as pdu_blocks
from gnuradio import reedmuller as rm
from live_blocks import Catch, Feed, wait_until
from radios import FREQUENCY
from rtl_chips import SIMULATES, small_iupa

CODE = rm.Code(6, 3)
DECODER = rm.Decoder(CODE, "ensemble")
# Long enough that no default buffer holds the packet on either side of a codec.
BITS = np.random.default_rng(1).integers(0, 2, 2000 * CODE.k, np.uint8)
SOFT = symbols(CODE.encode(BITS)).ravel()
PAYLOAD = np.arange(200, dtype=np.uint8)
BURST = rm.link.PacketTransmitter(CODE).modulate(PAYLOAD.tobytes())
SILENCE = np.zeros(40000, np.complex64)
TIME = pmt.make_tuple(pmt.from_uint64(5), pmt.from_double(0.25))
DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))


@dataclass
class Case:
    make: Any
    #: An array for a stream input, or a list of messages.
    given: Any
    #: Items of a stream output, or messages.
    count: int = 1
    #: The type of a stream output. None for messages; a stock type for a tagged stream.
    output: Any = None
    inputs: int = 1


def fec_encoder():
    return fec.encoder(rm.fec_encoder.make(CODE, 100 * CODE.k), 1, 1)


def fec_decoder():
    return fec.decoder(rm.fec_decoder.make(DECODER, 100 * CODE.k), 4, 1)


def on_items(block, length, output_length):
    """A block of vectors, between the stock blocks that make and undo them."""
    outer = gr.hier_block2("on_items", gr.io_signature(1, 1, 4), gr.io_signature(1, 1, 4))
    outer.connect(outer, blocks.stream_to_vector(4, length), block,
                  blocks.vector_to_stream(4, output_length), outer)
    return outer


FILE_PACKETS = list(rm.link.file_packets(PAYLOAD.tobytes(), 32, 0.0))
FILE_PDUS = [pdu(np.frombuffer(payload, np.uint8), sequence=sequence, stream=stream, last=last)
             for payload, sequence, stream, last in FILE_PACKETS]
FILE_SAMPLES = sum(rm.link.PacketTransmitter(CODE).modulate(*packet).size
                   for packet in FILE_PACKETS)
BYTES, COMPLEX = gr.types.byte_t, gr.types.complex_t
INT8 = SOFT.astype(np.int8)
CASES = {
    "encoder_bb": Case(lambda: rm.encoder_bb(CODE), BITS, SOFT.size, np.uint8),
    "decoder_fb": Case(lambda: rm.decoder_fb(DECODER), SOFT, BITS.size, np.uint8),
    "decoder_bb": Case(lambda: rm.decoder_bb(DECODER, True), INT8, BITS.size // 8, np.uint8),
    "soft_decoder_ff": Case(lambda: rm.soft_decoder_ff(DECODER, "extrinsic"), SOFT[:6400], 6400,
                            np.float32),
    "min_sum_ff": Case(lambda: rm.min_sum_ff(1), SOFT, SOFT.size, np.float32, inputs=2),
    "projection_ff": Case(lambda: on_items(rm.projection_ff(6, 5), 64, 32), SOFT, SOFT.size // 2,
                          np.float32),
    "hadamard_ff": Case(lambda: on_items(rm.hadamard_ff(6), 64, 64), SOFT, SOFT.size, np.float32),
    "rtl_decoder_fb": Case(lambda: rm.rtl.rtl_decoder_fb(small_iupa()), SOFT[:3200], 2600,
                           np.uint8),
    "encoder_tagged_bb": Case(lambda: rm.encoder_tagged_bb(CODE), BITS, output=BYTES),
    "decoder_tagged_fb": Case(lambda: rm.decoder_tagged_fb(DECODER), SOFT, output=BYTES),
    "decoder_tagged_bb": Case(lambda: rm.decoder_tagged_bb(DECODER), INT8, output=BYTES),
    "encoder_pdu": Case(lambda: rm.encoder_pdu(CODE), [pdu(BITS, mark=1)]),
    "decoder_pdu": Case(lambda: rm.decoder_pdu(DECODER), [pdu(SOFT, mark=1)]),
    "fec_encoder": Case(fec_encoder, BITS, SOFT.size, np.uint8),
    "fec_decoder": Case(fec_decoder, SOFT, BITS.size, np.uint8),
    "awgn_ff": Case(lambda: rm.awgn_ff(CODE, 3), SOFT, SOFT.size, np.float32),
    "awgn_cc": Case(lambda: rm.awgn_cc(CODE, 3), BURST, BURST.size, np.complex64),
    "soft_demapper_cf": Case(lambda: rm.soft_demapper_cf(2), BURST, 2 * BURST.size, np.float32),
    "error_rate_bf": Case(lambda: rm.error_rate_bf(CODE.k), BITS, 2000, np.float32, inputs=2),
    "framer_b": Case(lambda: rm.framer_b(CODE), [pdu(np.tile(PAYLOAD, 20), mark=1)], output=BYTES),
    "deframer_f": Case(lambda: rm.deframer_f(DECODER, bit_rate=1e3),
                       np.r_[SOFT[:500], symbols(rm.Framer(CODE).frame(PAYLOAD))]),
    "deframer_c": Case(lambda: rm.deframer_c(DECODER, digital.constellation_bpsk()),
                       np.r_[SOFT[:500], symbols(rm.Framer(CODE).frame(PAYLOAD))].astype("c8")),
    "burst_transmitter": Case(lambda: rm.link.burst_transmitter(CODE), [pdu(PAYLOAD, sequence=7)],
                              output=COMPLEX),
    "burst_receiver": Case(lambda: rm.link.burst_receiver(DECODER, sample_rate=1e6),
                           np.concatenate([SILENCE[:500], BURST, SILENCE])),
    "file_transmitter": Case(lambda: rm.link.file_transmitter(CODE, repair=0.0), [pdu(PAYLOAD)],
                             FILE_SAMPLES, np.complex64),
    "file_receiver": Case(rm.link.file_receiver, FILE_PDUS),
    "rate_converter": Case(lambda: rm.link.rate_converter(1e6, 1e6), BURST, BURST.size,
                           np.complex64),
}
NAMES = [pytest.param(name, marks=[SIMULATES] * name.startswith("rtl")) for name in CASES]
#: The blocks at the ends of a flowgraph, whose other side is a radio or a file that `stack` closes.
ENDS = {
    "radio_source": lambda stack: rm.link.radio_source(rm.link.Radio("driver=uhd", FREQUENCY)),
    "radio_sink": lambda stack: rm.link.radio_sink(rm.link.Radio("driver=uhd", FREQUENCY)),
    "recording_source": lambda stack: rm.link.recording_source(
        stack.enter_context(rm.link.open_recording("/dev/zero", "cf32"))),
    "recording_sink": lambda stack: rm.link.recording_sink(
        stack.enter_context(rm.link.create_recording(os.devnull))),
}
#: Here a stock block makes the output, or one in Python, which has no say before buffers are made.
SIZED_BY_GNU_RADIO = {"fec_encoder", "fec_decoder", "projection_ff", "hadamard_ff",
                      "rtl_decoder_fb"}
STREAM_OUTPUTS = [name for name, case in CASES.items()
                  if case.output is not None and name not in SIZED_BY_GNU_RADIO]


class Bench:
    """One block between a feed and whatever catches its output."""

    def __init__(self, case):
        self.case, self.block, self.top = case, case.make(), gr.top_block()
        self.store, self.stored, self.feed, self.catch = blocks.message_debug(), 0, None, None
        if isinstance(case.given, np.ndarray):
            self.feed = Feed(case.given.dtype.type)
            for port in range(case.inputs):
                self.top.connect(self.feed, (self.block, port))
        if case.output is None:
            self.top.msg_connect(self.block, "out", self.store, "store")
        elif isinstance(case.output, type):
            self.catch = Catch(case.output)
            self.top.connect(self.block, self.catch)
        else:
            stock = pdu_blocks.tagged_stream_to_pdu(case.output, "packet_len")
            self.top.connect(self.block, stock)
            self.top.msg_connect(stock, "pdus", self.store, "store")

    def give(self, end=False):
        given = self.case.given
        if self.feed:
            tags = [(0, "packet_len", pmt.from_long(given.size)), (0, "rx_time", TIME),
                    (given.size - 1, "tx_eob", pmt.PMT_T)]
            self.feed.feed(given, tags, end)
            return
        for message in given:
            self.block._post(pmt.intern("in"), message)
        if end:
            self.block._post(pmt.intern("system"), DONE)

    def get_busy(self):
        """Leave the block with work that it has begun, and cannot have finished."""
        given = self.case.given
        if self.feed:
            self.feed.feed(given[:given.size // 2 + 1],
                           [(0, "packet_len", pmt.from_long(given.size))])
            wait_until(lambda: self.feed.waiting.size == 0)
        elif self.catch:
            self.catch.allowance = 100
            self.give()
            self.catch.take(100)
            self.catch.allowance = np.inf
        else:
            for message in given[:(len(given) + 1) // 2] * 50:
                self.block._post(pmt.intern("in"), message)

    def run_to_the_end(self):
        self.give(end=True)
        self.top.start()
        finish(self.top)
        return self.result(ended=True)

    def result(self, ended=False):
        if self.catch:
            return self.catch.take(self.case.count)
        port, wanted = pmt.intern("store"), self.stored + self.case.count
        # A stock block can end with its last message still queued.
        queued = self.store.nmsgs(port) if ended else 0
        wait_until(lambda: self.store.num_messages() + queued >= wanted)
        messages = list(map(self.store.get_message, range(self.stored, self.store.num_messages())))
        self.stored += len(messages)
        messages += [self.store.delete_head_nowait(port) for _ in range(queued)]
        return [(pmt.write_string(pmt.car(message)), pmt.to_python(pmt.cdr(message)).tolist())
                for message in messages]


def stop_and_start(top):
    top.stop()
    top.wait()
    top.start()


def lock_and_unlock(top):
    top.lock()
    top.unlock()


INTERRUPTIONS = pytest.mark.parametrize("interrupt", [stop_and_start, lock_and_unlock])


@pytest.fixture
def running():
    started = []

    def start(top):
        started.append(top)
        top.start()

    yield start
    for top in started:
        top.stop()
        top.wait()


def test_the_table_has_every_block():
    blocks_of_ours = {name for home in (rm, rm.link, rm.rtl) for name, value in vars(home).items()
                      if isinstance(value, type) and (
                          hasattr(value, "to_basic_block") or issubclass(value, gr.hier_block2))}
    assert blocks_of_ours - {"codec_block", "decoder_block"} - set(CASES) == set(ENDS)


@pytest.mark.parametrize("name", NAMES)
@INTERRUPTIONS
def test_an_interrupted_block_gives_the_same_again(name, interrupt, running):
    bench = Bench(CASES[name])
    running(bench.top)
    results = []
    for _ in range(3):
        bench.give()
        results.append(bench.result())
        if bench.feed:
            wait_until(lambda: bench.feed.waiting.size == 0)
        interrupt(bench.top)
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("name", NAMES)
def test_a_second_run_gives_the_same_again(name):
    bench = Bench(CASES[name])
    assert bench.run_to_the_end() == bench.run_to_the_end() == bench.run_to_the_end()


@pytest.mark.parametrize("name", NAMES)
@INTERRUPTIONS
def test_a_block_that_is_interrupted_in_mid_work_ends_and_works_again(name, interrupt, running):
    bench = Bench(CASES[name])
    expected = bench.run_to_the_end()
    running(bench.top)
    bench.get_busy()
    interrupt(bench.top)
    bench.give(end=True)
    finish(bench.top)
    bench.result(ended=True)
    assert bench.run_to_the_end() == expected


def end_in_a_flowgraph(name, stack):
    """The block, its flowgraph, and a function that counts the samples that have passed."""
    block, top = ENDS[name](stack), gr.top_block()
    pace = blocks.throttle(8, 4e6)
    top.connect(*([block, pace, blocks.null_sink(8)] if name.endswith("source")
                  else [blocks.null_source(8), pace, block]))
    return block, top, lambda: pace.nitems_written(0)


def wait_for_more(passed):
    """More than the buffers hold, so the block has worked."""
    wanted = passed() + 50_000
    wait_until(lambda: passed() > wanted)


@pytest.fixture
def own_folder(stand_in_radios, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ENDS)
@INTERRUPTIONS
def test_an_end_that_is_interrupted_in_mid_work_goes_on(name, interrupt, running, own_folder):
    with ExitStack() as stack:
        block, top, passed = end_in_a_flowgraph(name, stack)
        running(top)
        wait_for_more(passed)
        interrupt(top)
        wait_for_more(passed)
        top.stop()
        top.wait()
    assert block.failure is None


def held():
    """The open files and the threads of this process."""
    gc.collect()
    return {(kind, name) for kind in ("fd", "task") for name in os.listdir(f"/proc/self/{kind}")}


@pytest.mark.parametrize("name", [*NAMES, *ENDS])
def test_a_block_that_is_dropped_in_mid_work_leaves_nothing(name, own_folder):
    def use_and_drop():
        with ExitStack() as stack:
            if name in ENDS:
                block, top, passed = end_in_a_flowgraph(name, stack)
                top.start()
                wait_for_more(passed)
            else:
                bench = Bench(CASES[name])
                block, top = bench.block, bench.top
                top.start()
                bench.get_busy()
            top.stop()
            top.wait()
        return weakref.ref(block)

    # Libraries keep some things from their first use.
    use_and_drop()
    before = held()
    block = use_and_drop()
    wait_until(lambda: len(held()) <= len(before) and block() is None)


@pytest.mark.parametrize("name", STREAM_OUTPUTS)
@INTERRUPTIONS
def test_the_output_buffer_keeps_its_size(name, interrupt, running):
    """A reader that takes nothing sees the buffer fill to the size that the user asked for."""
    case, wanted = CASES[name], 150_000
    block, top = case.make(), gr.top_block()
    block.set_min_output_buffer(0, wanted)
    size = block.output_signature().sizeof_stream_item(0)
    catch = Catch({1: np.uint8, 4: np.float32, 8: np.complex64}[size], allowance=0)
    top.connect(block, catch)
    if isinstance(case.given, np.ndarray):
        item = case.given.itemsize
        source = blocks.stream_to_tagged_stream(item, 1, case.given.size, "packet_len")
        top.connect(blocks.null_source(item), source)
        for port in range(case.inputs):
            top.connect(source, (block, port))
    else:
        for _ in range(30):
            block._post(pmt.intern("in"), case.given[0])
    running(top)
    for _ in range(2):
        wait_until(lambda: catch.offered >= wanted - 1)
        interrupt(top)
        catch.offered = 0
    wait_until(lambda: catch.offered >= wanted - 1)


def packet_sender(kind):
    """A block, a feed or None, its output type, and a function that sends packets of bytes."""
    if kind != "tagged":
        block, dtype = ((rm.link.burst_transmitter(CODE), np.complex64) if kind == "burst"
                        else (rm.framer_b(CODE), np.uint8))
        return block, None, dtype, lambda data: block._post(pmt.intern("in"), pdu(data))
    feed = Feed(np.uint8)
    return (rm.encoder_tagged_bb(CODE, byte_mode=True), feed, np.uint8,
            lambda data: feed.feed(data, [(0, "packet_len", pmt.from_long(data.size))]))


@pytest.mark.parametrize("kind", ["burst", "frame", "tagged"])
@INTERRUPTIONS
def test_packets_that_were_cut_or_unread_are_sent_again_whole(kind, interrupt, running):
    def output(cut_at=np.inf):
        block, feed, dtype, send = packet_sender(kind)
        top, catch = gr.top_block(), Catch(dtype, allowance=cut_at)
        top.connect(*([feed] if feed else []), block, catch)
        for size in (10, 200, 30):
            send(PAYLOAD[:size])
        running(top)
        return top, catch

    _, catch = output()
    wait_until(lambda: len(catch.tags) == 3)
    lengths = [int(value) for _, _, value in sorted(catch.tags)]
    whole, _ = catch.take(sum(lengths))

    cut_at = lengths[0] + 100
    top, catch = output(cut_at)
    assert catch.take(cut_at)[0] == whole[:cut_at]
    wait_until(lambda: catch.offered == sum(lengths) - cut_at)
    interrupt(top)
    catch.allowance = np.inf
    assert catch.take(sum(lengths[1:])) == (whole[lengths[0]:], [
        (0, "packet_len", str(lengths[1])), (lengths[1], "packet_len", str(lengths[2]))])


@INTERRUPTIONS
def test_a_packet_cut_on_its_way_in_is_reported(interrupt, running, capfd):
    block, feed, catch, top = rm.decoder_tagged_fb(DECODER), Feed(np.float32), Catch(np.uint8), \
        gr.top_block()
    top.connect(feed, block, catch)
    running(top)
    length = [(0, "packet_len", pmt.from_long(128))]
    feed.feed(SOFT[:100], length)
    wait_until(lambda: block.nitems_read(0) == 100)
    interrupt(top)
    feed.feed(SOFT[100:128])
    feed.feed(SOFT[:128], length)
    assert catch.take(84)[0] == BITS[:84].tolist()
    assert block.counters().dropped_packets == 1
    assert "restarted after 100 of its 128 items" in "".join(capfd.readouterr())


@INTERRUPTIONS
def test_a_burst_that_had_arrived_is_not_lost(interrupt, running):
    receiver, feed, store, top = rm.link.burst_receiver(DECODER), Feed(np.complex64), \
        blocks.message_debug(), gr.top_block()
    top.connect(feed, receiver)
    top.msg_connect(receiver, "out", store, "store")
    running(top)
    feed.feed(BURST[:-60])
    wait_until(lambda: receiver.statistics().samples == BURST.size - 60)
    interrupt(top)
    wait_until(lambda: store.num_messages() == 1)
    assert pmt.u8vector_elements(pmt.cdr(store.get_message(0))) == PAYLOAD.tolist()
