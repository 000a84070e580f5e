# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio source and the radio sink, on each of the stand-ins in soapy_device.cc."""
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm

from flowgraphs import finish, pdu
from live_blocks import Feed, wait_until
from radios import (FREQUENCY, RECEIVERS, TRANSMITTERS, WITH_CLOCK, on_the_air, put_on_the_air,
                    settings)

CODE = rm.Code(7, 3)
DECODER = rm.Decoder(CODE, "ensemble")
PAYLOAD = np.arange(32, dtype=np.uint8)
BURST = rm.link.PacketTransmitter(CODE).modulate(PAYLOAD.tobytes())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, stand_in_radios):
    monkeypatch.chdir(tmp_path)
    yield
    Path("air").unlink(missing_ok=True)


def source(device, frequency=FREQUENCY, **options):
    return rm.link.radio_source(rm.link.Radio(f"driver={device}", frequency, **options))


def sink(device, **options):
    return rm.link.radio_sink(rm.link.Radio(f"driver={device}", FREQUENCY, **options))


@contextmanager
def running(*chain, messages=None):
    top = gr.top_block()
    top.connect(*chain)
    if messages:
        top.msg_connect(chain[-1], "out", messages, "store")
    top.start()
    try:
        yield top
    finally:
        top.stop()
        top.wait()


def signal_on_the_air():
    """From the first loud sample to the last, at the link's rate."""
    rate, samples = on_the_air()
    samples = samples[::round(rate / 1e6)] if samples.size else samples
    loud = np.flatnonzero(abs(samples) > 0.1)
    return samples[loud[0]:loud[-1] + 1] if loud.size else samples[:0]


LOUD_PART = np.ptp(np.flatnonzero(abs(BURST) > 0.1))


def burst_marks():
    return [line.split() for line in Path("bursts").read_text().splitlines()]


@pytest.mark.parametrize("device", TRANSMITTERS)
def test_a_lone_pdu_leaves_in_one_piece_while_the_flowgraph_runs(device):
    bursts, radio = rm.link.burst_transmitter(CODE), sink(device)
    with running(bursts, radio):
        bursts._post(pmt.intern("in"), pdu(PAYLOAD))
        wait_until(lambda: signal_on_the_air().size >= LOUD_PART - 4)
        heard = signal_on_the_air()
    assert heard.size == pytest.approx(LOUD_PART, abs=4)
    receiver = rm.link.PacketReceiver(DECODER)
    [packet] = receiver.push(np.pad(heard, 500)) + receiver.flush()
    assert (packet.payload, packet.corrected_bits) == (PAYLOAD.tobytes(), 0)
    assert radio.failure is None


@pytest.mark.parametrize("device", RECEIVERS)
def test_packets_carry_the_new_frequency_after_a_retuning(device):
    put_on_the_air(np.pad(BURST, 8000))
    radio, store = source(device, FREQUENCY - 50e3), blocks.message_debug()

    def heard():
        return [pmt.to_python(pmt.car(store.get_message(i))) for i in range(store.num_messages())]

    with running(radio, rm.link.burst_receiver(DECODER, sample_rate=1e6), messages=store):
        wait_until(store.num_messages)
        radio.set_frequency(FREQUENCY + 40e3)
        radio.set_gain(12)
        wait_until(lambda: sum(packet["rx_freq"] > FREQUENCY for packet in heard()) >= 3)
    packets = heard()
    frequencies = [packet["rx_freq"] for packet in packets]
    assert frequencies == sorted(frequencies)
    assert set(frequencies) == {FREQUENCY - 50e3, FREQUENCY + 40e3}
    for packet in (packets[0], *packets[-2:]):
        assert packet["rx_freq"] + packet["frequency_offset"] == pytest.approx(FREQUENCY, abs=100)
    assert all(("rx_time" in packet) == (device in WITH_CLOCK) for packet in packets)
    assert settings()["gain"] == "12"


@pytest.mark.parametrize("device", WITH_CLOCK)
def test_a_timed_burst_goes_to_the_driver_with_its_time_and_its_end(device):
    bursts = rm.link.burst_transmitter(CODE)
    when = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double(0.25))
    metadata = pmt.dict_add(pmt.make_dict(), pmt.intern("tx_time"), when)
    with running(bursts, radio := sink(device)):
        bursts._post(pmt.intern("in"), pmt.cons(metadata, pmt.to_pmt(PAYLOAD)))
        wait_until(lambda: signal_on_the_air().size >= LOUD_PART - 4)
    samples = round(BURST.size * radio.device_rate() / 1e6)
    assert burst_marks() == [["timed", "250000000"], ["ended", str(samples)]]


def test_a_radio_with_no_clock_says_that_it_cannot_wait(capfd):
    feed = Feed(np.complex64)
    feed.feed(BURST, [(0, "tx_time", pmt.make_tuple(pmt.from_uint64(900), pmt.from_double(0)))],
              end=True)
    with running(feed, sink("plutosdr")) as top:
        finish(top)
    assert signal_on_the_air().size == pytest.approx(LOUD_PART, abs=4)
    assert "has no clock" in "".join(capfd.readouterr())


@pytest.mark.parametrize("device", ["plutosdr", "uhd"])
def test_a_pause_inside_a_burst_counts_as_an_underflow(device):
    feed, radio = Feed(np.complex64), sink(device)
    with running(feed, radio):
        feed.feed(BURST[:2000], [(0, "packet_len", pmt.from_long(BURST.size))])
        wait_until(lambda: signal_on_the_air().size > 1900)
        time.sleep(0.1)
        feed.feed(BURST[2000:])
        wait_until(radio.underflows)


def radiated():
    return [float(line.split()[1]) for line in Path("frequencies").read_text().splitlines()]


@pytest.mark.parametrize("device, lacked", [("plutosdr", 144.8e6), ("uhd", 5.8e9)])
def test_a_refused_change_leaves_the_radio_as_it_was(device, lacked):
    feed, radio = Feed(np.complex64), sink(device, gain=20)
    with running(feed, radio) as top:
        wait_until(radio.device_rate)
        with pytest.raises(ValueError, match=f"lacks --freq {lacked:.0f}: it reads back"):
            radio.set_frequency(lacked)
        with pytest.raises(ValueError, match="lacks --gain 90"):
            radio.set_gain(90)
        assert (radio.frequency(), radio.gain()) == (FREQUENCY, 20)
        feed.feed(BURST)
        wait_until(Path("frequencies").exists)
        radio.set_gain(10)
        radio.set_frequency(915e6)
        feed.feed(BURST, end=True)
        finish(top)
    assert (radiated(), settings()["gain"], radio.failure) == ([FREQUENCY, 915e6], "10", None)


def test_a_change_that_is_refused_while_the_radio_opens_is_a_warning():
    with running(radio := source("plutosdr,fault=slow_open", gain=20), blocks.null_sink(8)):
        radio.set_gain(90)
        radio.set_frequency(100e6)
        wait_until(lambda: radio.counts().samples or radio.failure)
        assert (radio.frequency(), radio.gain(), radio.failure) == (FREQUENCY, 20, None)
    assert "lacks --gain 90" in radio.warnings()[0] and "--freq 100000000" in radio.warnings()[1]


@pytest.mark.parametrize("device", ["plutosdr", "uhd"])
def test_each_burst_leaves_whole_on_the_frequency_of_its_tag(device):
    def burst(*tags):
        feed.feed(BURST, [(0, "packet_len", pmt.from_long(BURST.size)),
                          *((at, "tx_freq", pmt.to_pmt(hertz)) for at, hertz in tags)])

    feed, radio = Feed(np.complex64), sink(device, gain=20)
    burst((0, 868e6), (BURST.size - 1, 915e6))
    burst()
    # The radio lacks this frequency, so the two bursts for it stay off the air.
    burst((0, 10e6))
    burst()
    burst((0, 434e6))
    feed.feed(BURST[:0], end=True)
    with running(feed, radio) as top:
        finish(top)
    assert (radiated(), radio.failure, radio.frequency()) == ([868e6, 915e6, 434e6], None, 434e6)
    assert np.sum(abs(on_the_air()[1])**2) == pytest.approx(3 * np.sum(abs(BURST)**2), rel=0.01)
    assert "lacks --freq 10000000" in radio.warnings()[0]


def test_a_burst_tag_that_says_no_marks_nothing():
    feed = Feed(np.complex64)
    feed.feed(BURST, [(0, "tx_sob", pmt.PMT_T), (1000, "tx_eob", pmt.PMT_F),
                      (2000, "tx_sob", pmt.PMT_F), (BURST.size - 1, "tx_eob", pmt.PMT_T)], end=True)
    with running(feed, sink("uhd")) as top:
        finish(top)
    assert len(burst_marks()) == 1 and signal_on_the_air().size == pytest.approx(LOUD_PART, abs=4)


def test_samples_beyond_full_scale_are_clipped_and_do_not_wrap():
    loud = np.tile(np.complex64([1, -1j, 1.5 - 7j, np.nan, np.inf, 0.5]), 100)
    feed, radio = Feed(np.complex64), sink("plutosdr", gain=0)
    feed.feed(loud, end=True)
    with running(feed, radio) as top:
        finish(top)
    sent = np.trim_zeros(on_the_air()[1])
    assert sent == pytest.approx(np.tile([1, -1j, 1 - 1j, 0, 1, 0.5], 100), abs=0.002)
    assert "clipped" in radio.warnings()[0]


@pytest.mark.parametrize("device, rates, expected", [
    ("plutosdr", (None, None), (2e6, 2e6)), ("plutosdr", (None, 3e6), (3e6, 3e6)),
    ("plutosdr", (1.5e6, None), (1.5e6, 1.5e6)), ("uhd", (1e6, 2e6), (1e6, 2e6))])
def test_one_flowgraph_sends_to_itself_through_one_radio(device, rates, expected):
    bursts, store = rm.link.burst_transmitter(CODE), blocks.message_debug()
    out, back = sink(device, rate=rates[0]), source(device, rate=rates[1])
    receiver, top = rm.link.burst_receiver(DECODER), gr.top_block()
    top.connect(bursts, out)
    top.connect(back, receiver)
    top.msg_connect(receiver, "out", store, "store")
    top.start()
    try:
        bursts._post(pmt.intern("in"), pdu(PAYLOAD))
        wait_until(lambda: store.num_messages() or out.failure or back.failure)
    finally:
        top.stop()
        top.wait()
    assert (out.failure, back.failure) == (None, None)
    assert (out.device_rate(), back.device_rate()) == expected
    assert list(pmt.u8vector_elements(pmt.cdr(store.get_message(0)))) == list(PAYLOAD)


def test_a_second_rate_on_one_clock_is_refused_and_the_first_goes_on():
    with running(first := source("plutosdr", rate=2e6), blocks.null_sink(8)):
        wait_until(first.device_rate)
        with running(blocks.null_source(8), second := sink("plutosdr", rate=3e6)) as top:
            finish(top)
        assert "has one clock" in second.failure
        assert (first.failure, settings()["rate"]) == (None, "2000000")


def test_a_link_that_is_too_slow_for_the_rate_is_noticed_both_ways():
    with running(radio := source("plutosdr,fault=slow", rate=1e6), blocks.null_sink(8)):
        wait_until(lambda: radio.overflows() or radio.failure)
    assert radio.failure is None and "some are being lost" in radio.warnings()[0]
    with running(blocks.null_source(8), radio := sink("plutosdr,fault=slow")):
        wait_until(lambda: radio.underflows() or radio.failure)
    assert radio.failure is None


@pytest.mark.parametrize("fault", ["frozen_open", "frozen"])
def test_a_driver_that_hangs_does_not_hold_up_a_stop(fault):
    top, device = gr.top_block(), f"plutosdr,fault={fault},serial=1"
    top.connect(source(device, patience=1000), blocks.null_sink(8))
    top.connect(blocks.null_source(8), sink(f"{device}2", patience=1000))
    top.start()
    time.sleep(0.2)
    top.stop()
    finish(top)
