# SPDX-License-Identifier: GPL-3.0-or-later
"""The start of a burst stays on its first item, its end on its last, and packets know the time."""
import numpy as np
import pmt
import pytest
from flowgraphs import finish, pdu, run_stream, stream_sink, stream_source, symbols, tags_of
from gnuradio import blocks, digital, gr
from gnuradio import reedmuller as rm
from live_blocks import Feed

CODE = rm.Code(6, 3)
DECODER = rm.Decoder(CODE)
BITS = np.random.default_rng(1).integers(0, 2, 4 * CODE.k, np.uint8)
SOFT = symbols(CODE.encode(BITS)).ravel()
FIVE_BYTES = symbols(CODE.encode(np.pad(np.unpackbits(np.uint8([0, 5, 1, 2, 3, 4, 5])), (0, 28))))
DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))
STARTS = ["rx_time", "tx_command", "tx_freq", "tx_sob", "tx_time"]
ENDS = ["rx_eob", "tx_eob", "tx_freq"]


def time_of(seconds, fraction):
    return pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))


def radio_tags(sink):
    return [(offset, key) for offset, key, _ in tags_of(sink) if key in STARTS + ENDS]


def marked(length, bursts=2):
    return sorted([(length * i, key) for i in range(bursts) for key in STARTS]
                  + [(length * (i + 1) - 1, key) for i in range(bursts) for key in ENDS])


def burst_tags(length):
    return [(offset, key, True) for offset, key in marked(length)] + [
        (offset, "packet_len", length) for offset in (0, length)]


@pytest.mark.parametrize("chunk", [1, None])
@pytest.mark.parametrize("make, items, dtype", [
    (lambda: rm.encoder_bb(CODE), BITS, np.uint8),
    (lambda: rm.encoder_bb(CODE, True, True), np.packbits(BITS), np.uint8),
    (lambda: rm.encoder_bb(rm.Code(2, 1), True), np.packbits(BITS), np.uint8),
    (lambda: rm.decoder_fb(DECODER), SOFT, np.uint8),
    (lambda: rm.decoder_bb(DECODER, True), SOFT.astype(np.int8), np.uint8),
    (lambda: rm.encoder_tagged_bb(CODE), BITS, np.uint8),
    (lambda: rm.encoder_tagged_bb(rm.Code(5, 1), byte_mode=True), BITS[:5], np.uint8),
    (lambda: rm.decoder_tagged_fb(DECODER), SOFT, np.uint8),
    (lambda: rm.decoder_tagged_fb(DECODER, byte_mode=True), FIVE_BYTES.ravel(), np.uint8),
    (lambda: rm.awgn_ff(CODE, 3), SOFT, np.float32),
    (lambda: rm.soft_demapper_cf(1), SOFT.astype(np.complex64), np.float32),
    (lambda: rm.soft_demapper_cf(2), SOFT.astype(np.complex64), np.float32),
    (lambda: rm.soft_demapper_cf(digital.constellation_8psk()), SOFT.astype(np.complex64),
     np.float32),
    (lambda: rm.decoder_fb(DECODER, codeword_tag="tx_sob", codewords_per_tag=4), SOFT, np.uint8),
])
def test_starts_stay_first_and_ends_last(make, items, dtype, chunk):
    sink = run_stream(np.tile(items, 2), make(), tags=burst_tags(items.size), chunk=chunk,
                      dtype=dtype)
    assert radio_tags(sink) == marked(len(sink.data()) // 2)


def test_status_outputs_keep_them_too():
    top, decoder, valid = gr.top_block(), rm.decoder_fb(DECODER), stream_sink()
    top.connect(stream_source(np.tile(SOFT, 2), burst_tags(SOFT.size)), decoder, stream_sink())
    top.connect((decoder, 1), valid)
    top.run()
    assert radio_tags(valid) == marked(4)


def test_metadata_becomes_tags_on_the_burst():
    message = pdu(BITS[:3], tx_sob=True, tx_eob=True, tx_freq=433e6, station="north", packet_len=3)
    metadata = pmt.dict_add(pmt.car(message), pmt.intern("tx_time"), time_of(5, 0.25))
    metadata = pmt.dict_add(metadata, pmt.from_long(1), pmt.PMT_T)
    top, transmitter, sink = gr.top_block(), rm.link.burst_transmitter(CODE, gap=10), \
        stream_sink(np.complex64)
    top.connect(transmitter, sink)
    for port, sent in (("in", pdu(BITS[:3])), ("in", pmt.cons(metadata, pmt.cdr(message))),
                       ("system", DONE)):
        transmitter._post(pmt.intern(port), sent)
    top.run()
    length = len(sink.data()) // 2
    assert tags_of(sink) == [
        (0, "packet_len", length), (length, "packet_len", length), (length, "station", "north"),
        (length, "tx_freq", 433e6), (length, "tx_sob", True), (length, "tx_time", (5, 0.25)),
        (2 * length - 1, "tx_eob", True)]


def metadata_received(tags, **settings):
    """Of two bursts, which begin at samples 1000 and 21000."""
    burst = rm.link.PacketTransmitter(CODE).modulate(b"hello")
    samples = np.tile(np.pad(burst, (1000, 19000 - burst.size)), 2)
    top, feed, store = gr.top_block(), Feed(np.complex64), blocks.message_debug()
    receiver = rm.link.burst_receiver(DECODER, **settings)
    top.connect(feed, receiver)
    top.msg_connect(receiver, "out", store, "store")
    feed.feed(samples, tags, end=True)
    top.start()
    finish(top)
    port = pmt.intern("store")
    messages = [store.get_message(i) for i in range(store.num_messages())]
    messages += [store.delete_head_nowait(port) for _ in range(store.nmsgs(port))]
    return [pmt.to_python(pmt.car(message)) for message in messages]


@pytest.mark.parametrize("tagged_rate, settings", [(1e6, {}), (4e6, {"sample_rate": 1e6})])
def test_received_packets_carry_their_time_and_frequency(tagged_rate, settings):
    today = 1_800_000_000
    first, second = metadata_received([
        (0, "rx_time", time_of(today, 0.9995)), (0, "rx_rate", pmt.from_double(tagged_rate)),
        (0, "rx_freq", pmt.from_double(433e6)),
        # As a radio tags the first sample after an overflow, or after it is retuned.
        (20000, "rx_time", time_of(today + 9, 0.5)), (20000, "rx_freq", pmt.from_double(915e6)),
    ], **settings)
    assert first["rx_time"] == (today + 1, pytest.approx(0.0005, abs=1.5e-6))
    assert second["rx_time"] == (today + 9, pytest.approx(0.501, abs=1.5e-6))
    assert (first["rx_freq"], second["rx_freq"]) == (433e6, 915e6)


def test_with_no_usable_time_tag_a_packet_has_no_time():
    packets = metadata_received([(0, "rx_time", pmt.intern("noon")), (0, "rx_freq", pmt.PMT_T)])
    assert [{"rx_time", "rx_freq"} & set(packet) for packet in packets] == [set(), set()]
