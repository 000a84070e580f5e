# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pmt
import pytest
from gnuradio import blocks, channels, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels.bursts import noise

CODE = rm.Code(7, 3)
DECODER = rm.Decoder(CODE, "ensemble")


def pdu(payload, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(payload), list(payload)))


def transmitter_of(messages, **settings):
    """A transmitter that sends the messages and ends."""
    transmitter = rm.link.burst_transmitter(CODE, **settings)
    for message in messages:
        transmitter._post(pmt.intern("in"), message)
    transmitter._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    return transmitter


def received(*chain, port="out", **settings):
    top, store = gr.top_block(), blocks.message_debug()
    receiver = rm.link.burst_receiver(DECODER, **settings)
    top.connect(*chain, receiver)
    top.msg_connect(receiver, port, store, "store")
    top.run()
    messages = [store.get_message(i) for i in range(store.num_messages())]
    # A message block may end on "done" with others still in its queue.
    while (message := store.delete_head_nowait(pmt.intern("store"))) is not None:
        messages.append(message)
    return [(pmt.to_python(pmt.car(message)), pmt.to_python(pmt.cdr(message)))
            for message in messages], receiver.statistics()


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_pdus_cross_the_stock_channel_model(modulation):
    payloads = [np.random.default_rng(size).bytes(size) for size in (0, 1, 33, 2047, 5)]
    channel = channels.channel_model(0.4, 0.01, 1.00005, [1], 1)
    packets, counts = received(transmitter_of(map(pdu, payloads), modulation=modulation), channel,
                               sample_rate=1e6)
    assert [data.tobytes() for _, data in packets] == payloads
    assert counts.packets == 5
    for number, (metadata, _) in enumerate(packets):
        assert metadata["sequence"] == number
        assert metadata["frequency_offset"] == pytest.approx(1e4, abs=100)
        assert metadata["snr_db"] == pytest.approx(8, abs=1)
        assert metadata["iterations"] >= 1
    assert packets[3][0]["corrected_bits"] > 0


def test_bad_pdus_are_dropped_and_metadata_is_sent():
    bad = [pmt.PMT_T, pdu(bytes(2048)), pdu(b"", sequence=-1), pdu(b"", stream="x"),
           pdu(b"", last=3), pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(1, [1]))]
    transmitter = transmitter_of([*bad, pdu(b"a", sequence=2**24 - 1, stream=9, last=True),
                                  pdu(b"b")])
    packets, _ = received(transmitter)
    assert [(meta["sequence"], meta["stream"], meta["last"]) for meta, _ in packets] == [
        (2**24 - 1, 9, True), (0, 0, False)]
    assert (transmitter.dropped(), transmitter.packets()) == (len(bad), 2)


@pytest.mark.parametrize("continuous", [False, True])
def test_bursts_are_tagged_and_equal_the_plain_class(continuous):
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(transmitter_of([pdu(bytes(32))] * 3, gap=50, continuous=continuous), sink)
    top.run()
    plain = rm.link.PacketTransmitter(CODE)
    expected = np.concatenate([np.pad(plain.modulate(bytes(32), i), (0, 200)) for i in range(3)])
    np.testing.assert_array_equal(sink.data(), expected)
    assert [(tag.offset, str(tag.key), pmt.to_long(tag.value)) for tag in sink.tags()] == [
        (offset, "packet_len", 4000) for offset in (0, 4000, 8000)]


def test_a_continuous_transmitter_sends_zeros_while_idle():
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(rm.link.burst_transmitter(CODE, continuous=True),
                blocks.head(gr.sizeof_gr_complex, 1000), sink)
    top.run()
    assert list(sink.data()) == [0] * 1000


def test_the_end_of_the_stream_completes_a_clipped_burst():
    burst = rm.link.PacketTransmitter(CODE).modulate(bytes(32))[:-60]
    ((_, symbols),), counts = received(blocks.vector_source_c(burst), port="symbols")
    assert counts.samples == len(burst)
    np.testing.assert_allclose(abs(symbols[:600]), 1, atol=0.1)


def test_the_soft_port_also_carries_bursts_that_fail():
    good, bad = (rm.link.PacketTransmitter(CODE).modulate(bytes(32), i) for i in range(2))
    bad[1200:3400] = 0
    samples = np.concatenate([good, bad])
    softs, counts = received(blocks.vector_source_c(samples), port="soft", keep_failed=True)
    assert len(received(blocks.vector_source_c(samples), port="soft")[0]) == 1
    assert [meta["crc_ok"] for meta, _ in softs] == [True, False]
    assert [soft.shape for _, soft in softs] == [(640,)] * 2
    assert not DECODER.decode(softs[0][1])[:288].any()
    assert (len(received(blocks.vector_source_c(samples))[0]), counts.crc_failures) == (1, 1)


def test_weak_signal_is_needed_at_both_ends(capfd):
    assert len(received(transmitter_of([pdu(b"x")], weak_signal=True), weak_signal=True)[0]) == 1
    assert not received(transmitter_of([pdu(b"x")], weak_signal=True))[0]
    assert "no packet has arrived: bursts came, but only one end" in "".join(capfd.readouterr())


@pytest.mark.parametrize("real_time", [False, True])
def test_only_a_real_time_block_sheds_effort(real_time):
    source = blocks.vector_source_c(noise(np.random.default_rng(1), 10**5), True)
    _, counts = received(source, blocks.head(gr.sizeof_gr_complex, 3 * 10**6), sample_rate=1e12,
                         real_time=real_time)
    assert (counts.shed_searches > 0) == real_time


@pytest.mark.parametrize("option, value", [
    ("preamble_threshold", 7), ("spur_threshold", 3), ("impulse_threshold", 3), ("echo_span", 33),
    ("phase_wander", 1), ("doppler", 1), ("follow_symbols", -1)])
def test_each_of_the_receivers_options_reaches_it_from_the_block(option, value):
    with pytest.raises(ValueError, match=f"{option} must be from"):
        rm.link.burst_receiver(DECODER, **{option: value})


@pytest.mark.parametrize("search, heard", [(None, 1), (120e3, 1), (20e3, 0), (0, 0)])
def test_the_block_and_the_class_both_count_in_hertz(search, heard):
    burst = np.pad(rm.link.PacketTransmitter(CODE).modulate(b"x"), 2000)
    samples = burst * np.exp(2j * np.pi * 0.1 * np.arange(burst.size))
    plain = rm.link.PacketReceiver(DECODER, sample_rate=1e6, search=search)
    packets, _ = received(blocks.vector_source_c(samples), sample_rate=1e6, search=search)
    assert [packet.frequency_offset for packet in plain.push(samples) + plain.flush()] == [
        metadata["frequency_offset"] for metadata, _ in packets] == [
        pytest.approx(1e5, abs=50)] * heard
