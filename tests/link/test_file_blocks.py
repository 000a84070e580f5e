# SPDX-License-Identifier: GPL-3.0-or-later
import gc
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm

from flowgraphs import finish, pdu, run_pdus, stream_source
from live_blocks import Catch, wait_until

CODE = rm.Code(7, 3)


def as_pdu(packet):
    return pdu(np.frombuffer(packet.payload, np.uint8), sequence=packet.sequence,
               stream=packet.stream, last=packet.last)


def test_the_block_sends_what_tx_does(run):
    run("tx --in data.bin --out air.cf32 --repair 0.3 --repeat 2")
    top, sink = gr.top_block(), blocks.vector_sink_c()
    # Nothing but the flowgraph holds the block.
    top.connect(rm.link.file_transmitter(CODE, "data.bin", repair=0.3, repeat=2), sink)
    gc.collect()
    for _ in ("a first run", "a second"):
        sink.reset()
        top.start()
        finish(top)
        assert np.array_equal(sink.data(), np.fromfile("air.cf32", "c8"))


def test_the_blocks_receive_what_tx_sends(run):
    run("tx --in data.bin --out air.cf32 --repair 1")
    top, files = gr.top_block(), rm.link.file_receiver("copy.bin")
    receiver = rm.link.burst_receiver(rm.Decoder(CODE, "ensemble"))
    top.connect(stream_source(np.fromfile("air.cf32", "c8")[10000:]), receiver)
    top.msg_connect(receiver, "out", files, "in")
    top.start()
    finish(top)
    assert (files.files(), Path("copy.bin").read_bytes()) == (1, Path("data.bin").read_bytes())


def test_each_whole_file_gives_one_pdu_and_bad_pdus_are_dropped():
    first, second, cut = (list(rm.link.file_packets(bytes([fill]) * 200, repair=1))
                          for fill in b"abc")
    packets = [packet for pair in zip(first[1:], second) for packet in pair] + first + cut[:3]
    bad = [pmt.PMT_T, pdu(np.zeros(3, np.uint8)), pdu(np.zeros(3, np.uint8), sequence=-1, stream=0)]
    files = run_pdus(bad + [as_pdu(packet) for packet in packets], rm.link.file_receiver())
    assert {bytes(data): metadata for metadata, data in files} == {
        b"a" * 200: {"bytes": 200, "hash_matched": True, "repaired_packets": 1},
        b"b" * 200: {"bytes": 200, "hash_matched": True, "repaired_packets": 0}}
    assert len(files) == 2


def test_pdus_are_sent_as_files_across_a_lock():
    top, sender, files = gr.top_block(), rm.link.file_transmitter(CODE), rm.link.file_receiver()
    receiver = rm.link.burst_receiver(rm.Decoder(CODE, "ensemble"))
    top.connect(sender, receiver)
    top.msg_connect(receiver, "out", files, "in")
    top.start()
    for count in (1, 2):
        sender._post(pmt.intern("in"), pdu(np.full(1000, count, np.uint8)))
        wait_until(lambda: files.files() == count)
        top.lock()
        top.unlock()
    top.stop()
    top.wait()
    assert files.files() == 2


def test_a_file_that_is_sent_again_after_another_is_delivered_again():
    sent = [b"ON", b"OFF", b"ON"]
    packets = [packet for content in sent for packet in rm.link.file_packets(content, repeat=2)]
    files = run_pdus(map(as_pdu, packets), rm.link.file_receiver())
    assert [bytes(data) for _, data in files] == sent


def test_a_lock_costs_a_file_no_packet(run):
    top, catch = gr.top_block(), Catch(np.complex64, allowance=10_000)
    top.connect(rm.link.file_transmitter(CODE, "data.bin", repair=0), catch)
    top.start()
    wait_until(lambda: catch.allowance == 0)
    top.lock()
    top.unlock()
    catch.allowance = np.inf
    finish(top)
    receiver = rm.link.PacketReceiver(rm.Decoder(CODE, "ensemble"))
    heard = receiver.push(catch.items) + receiver.flush()
    assert {packet.payload for packet in heard} == {
        packet.payload for packet in rm.link.file_packets(Path("data.bin").read_bytes(), repair=0)}


def test_a_transmitter_that_is_dropped_closes_its_file(run):
    def is_open():
        return any(link.resolve().name == "data.bin" for link in Path("/proc/self/fd").iterdir())

    block = rm.link.file_transmitter(CODE, "data.bin")
    assert is_open()
    del block
    assert not is_open()


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.link.file_transmitter(CODE, "absent"), "No such file"),
    (lambda: rm.link.file_transmitter(CODE, repair=2), "from 0 to 1"),
    (lambda: rm.link.file_transmitter(CODE, payload=0), "from 1 to 2047"),
    (lambda: rm.link.file_receiver("absent/copy.bin"), "cannot write"),
])
def test_mistakes_raise_before_the_flowgraph_starts(run, make, cause):
    with pytest.raises((OSError, ValueError), match=cause):
        make()
