# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver on the air that cheap radios have, and what it says when nothing arrives."""
import re
import sys

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels.bursts import noise, resampled
from gnuradio.reedmuller.link.channels.impairments import (
    crystal, drift, gain_step, impulses, key_fob, multipath, rayleigh, spur, swapped_iq, two_rays,
    wandering_dc, white_noise)
from gnuradio.reedmuller.link.channels.survival import CONDITIONS, Condition, drift_limit

from support import ROOT

CODE = rm.Code(7, 3)
ENSEMBLE = rm.Decoder(CODE, "ensemble")
SILENCE = np.zeros((100, 3800), np.complex64)
#: The manual's table: for each channel, the packets of 1000 that cross it.
MANUAL = {name.replace("−", "-"): int(count) for name, count in re.findall(
    r"^\| (.+) \| (\d+) \|$", (ROOT / "docs/experiments.md").read_text(), re.M)}


def sent(count=20, code=CODE, **settings):
    transmitter = rm.link.PacketTransmitter(code, amplitude=1, **settings)
    return np.array([transmitter.modulate(bytes([number]) * 32, number) for number in range(count)])


def through(bursts, *impairments):
    random = np.random.default_rng(1)
    for impairment in impairments:
        bursts = impairment(bursts, random)
    return bursts


def receive(samples, piece=10**9, **options):
    receiver, flat = rm.link.PacketReceiver(ENSEMBLE, **options), np.ravel(samples)
    packets = [packet for first in range(0, len(flat), piece)
               for packet in receiver.push(flat[first:first + piece])]
    return packets + receiver.flush(), receiver.statistics


@pytest.mark.parametrize("condition", CONDITIONS, ids=lambda condition: condition.name)
def test_the_link_survives(condition):
    """Of 100 packets, one may be lost where the manual shows any loss, and otherwise none."""
    assert condition.delivered(100) >= MANUAL[condition.name] // 10


@pytest.mark.parametrize("impairment, without", [
    (spur(30, 41e3), {"spur_threshold": np.inf}),
    (key_fob(20, -45e3), {"spur_threshold": np.inf}),
    (wandering_dc(20, 200), {"spur_threshold": np.inf}),
    (impulses(30, 8000), {"impulse_threshold": np.inf}),
    (two_rays(3), {"echo_span": 0}),
    (multipath(3), {"echo_span": 0}),
    (crystal(60, 2400), {"search": 0.14}),
    (white_noise(0), {"preamble_threshold": 100}),
])
def test_each_channel_needs_its_stage(impairment, without):
    heard = through(sent(), impairment, white_noise(10))
    assert len(receive(heard)[0]) >= 18
    assert len(receive(heard, **without)[0]) <= 12


def test_troubles_may_come_together_and_in_small_pieces():
    heard = through(sent(), two_rays(3), crystal(60, 915), white_noise(10), spur(20, -30e3),
                    impulses(30, 1000))
    assert len(receive(heard, piece=700)[0]) == 20


@pytest.mark.parametrize("sps, esn0_db", [(2, 1.5), (4, 1.5), (4, 30), (9, 1.5)])
def test_each_burst_is_found_wherever_it_fits(sps, esn0_db):
    random = np.random.default_rng(sps)
    bursts = sent(40, sps=sps)
    offsets = random.permutation(np.linspace(-1, 1, 40)) * (0.5 - 0.675 / sps)
    heard = (bursts * np.exp(2j * np.pi * np.outer(offsets, np.arange(bursts.shape[1])))).ravel()
    packets, _ = receive(heard + noise(random, heard.size, sps / 10 ** (esn0_db / 10)), sps=sps)
    assert [packet.frequency_offset for packet in packets] == pytest.approx(offsets, abs=5e-5)


def test_swapped_i_and_q_are_reported():
    heard = through(sent(2, modulation="qpsk"), crystal(-20, 1000))
    mirrored = through(heard, swapped_iq())
    for samples, swapped, offset in ((heard, False, 0.02), (mirrored, True, -0.02)):
        assert [(packet.swapped_iq, round(packet.frequency_offset, 4))
                for packet in receive(samples)[0]] == [(swapped, offset)] * 2


@pytest.mark.parametrize("chain, settings", [
    ([drift(300, 1200), white_noise(2)], {}),
    ([drift(300, 1200), white_noise(6)], {"modulation": "qpsk"}),
    ([drift(200, 1200), white_noise(10), spur(20, 3e4)], {}),
    ([two_rays(3), drift(200, 1200), white_noise(10)], {}),
    ([drift(200, 1200), white_noise(10)], {"payload_bytes": 255}),
    ([drift(20, 1200), white_noise(-4)], {"code": rm.Code(8, 2), "weak_signal": True}),
])
def test_a_drifting_carrier_is_followed(chain, settings):
    assert Condition("", [chain], **settings).delivered(20) >= 19


@pytest.mark.parametrize("esn0_db", [1, 10])
@pytest.mark.parametrize("hertz_per_second", [6, 12, 23, 32, 45, 70, 140])
def test_no_slower_drift_falls_between_the_methods(hertz_per_second, esn0_db):
    packets, counts = receive(through(sent(), drift(hertz_per_second, 1200), white_noise(esn0_db)))
    assert len(packets) >= 19
    assert counts.mean_snr_db == pytest.approx(esn0_db, abs=0.6)


def test_the_limit_on_drift_is_the_manuals():
    assert 480 < 1200**2 * drift_limit(Condition("", [[white_noise(10)]]), 20) < 700


@pytest.mark.parametrize("payload_bytes, bursts", [(32, 40), (255, 12)])
def test_a_pass_straight_overhead_is_followed(payload_bytes, bursts):
    """At 435 MHz and 1200 Bd, from 400 km up at 7.6 km/s: the drift reaches 210 Hz/s."""
    sps, rate = 16, 19200
    transmitter = rm.link.PacketTransmitter(CODE, sps, amplitude=1)
    air = np.concatenate([transmitter.modulate(bytes(payload_bytes), i) for i in range(bursts)])
    seconds = (np.arange(len(air)) - len(air) / 2) / rate
    wavelengths = np.hypot(400e3, 7.6e3 * seconds) * 435e6 / 3e8
    heard = air * np.exp(-2j * np.pi * wavelengths) + noise(np.random.default_rng(1), len(air),
                                                            sps / 10**0.3)
    packets, _ = receive(heard, sps=sps, sample_rate=rate)
    doppler = -np.diff(wavelengths)[len(air) // bursts // 2::len(air) // bursts] * rate
    assert [packet.frequency_offset for packet in packets] == pytest.approx(doppler, abs=5)


def first_try(packet):
    return np.packbits(ENSEMBLE.decode(packet.soft))[4:36].tobytes()


def test_soft_values_are_those_of_the_first_try_and_include_failures():
    heard = through(sent(40), white_noise(-1.5))
    packets, counts = receive(heard, keep_failed=True)
    good = [packet for packet in packets if packet.crc_ok]
    assert 5 < len(good) == counts.packets == len(receive(heard)[0])
    assert 5 < len(packets) - len(good) == counts.crc_failures
    assert {packet.soft.shape for packet in packets} == {(640,)}
    assert 0.75 * len(good) < sum(first_try(packet) == packet.payload for packet in good)


@pytest.mark.parametrize("impairment", [spur(30, 41e3), multipath(3), gain_step(-20),
                                        drift(200, 1200), swapped_iq()])
def test_soft_values_are_repaired_too(impairment):
    modulation = "qpsk" if impairment == swapped_iq() else "bpsk"
    packets, _ = receive(through(sent(modulation=modulation), white_noise(12), impairment))
    assert [first_try(packet) for packet in packets] == [bytes([i]) * 32 for i in range(20)]


@pytest.mark.parametrize("impairments, unweighted_db", [
    ([white_noise(10), gain_step(20)], 3), ([rayleigh(100, 2400), white_noise(20)], 10)])
def test_the_measured_level_is_that_of_weighted_symbols(impairments, unweighted_db):
    packets, _ = receive(through(sent(), *impairments))
    assert np.median([packet.snr_db for packet in packets]) > unweighted_db + 5


@pytest.mark.parametrize("interferer", [spur(30, 41e3), key_fob(20, -45e3), impulses(30, 1000),
                                        wandering_dc(20, 200), gain_step(20)])
def test_an_interferer_alone_gives_no_packet(interferer):
    packets, counts = receive(through(SILENCE, white_noise(10), interferer))
    assert not packets
    assert counts.cause in ("no_energy", "unknown_signal")


def test_a_receiver_that_is_behind_sheds_effort_but_no_good_packet():
    hopeless = np.tile(through(sent(), white_noise(-3)), (10, 1))
    heard = np.concatenate([hopeless, through(sent(), white_noise(10))])
    packets, counts = receive(heard, sample_rate=1e12, real_time=True)
    assert [packet.sequence for packet in packets[-20:]] == list(range(20))
    assert 0 < counts.shed_bursts <= counts.crc_failures + counts.header_failures
    assert counts.shed_searches > 0
    _, counts = receive(hopeless[:20], sample_rate=2, real_time=True)
    assert counts.shed_bursts == counts.shed_searches == 0


def clipped(samples):
    return np.clip(samples.view(np.float32), -1, 1).view(np.complex64)


@pytest.mark.parametrize("heard, options, cause, words", [
    (lambda: sent(1), {}, "", ""),
    (lambda: [], {}, "no_samples", "no samples"),
    (lambda: SILENCE[:5] + 1, {}, "no_energy", "never change"),
    (lambda: through(SILENCE, white_noise(46)), {}, "no_energy", "-40 dB of full scale"),
    (lambda: clipped(through(SILENCE[:5], white_noise(0))), {}, "clipping", "lower the gain"),
    (lambda: through(sent(sps=8), white_noise(10)), {}, "other_symbol_rate",
     "about 12(49|50).. Bd"),
    (lambda: resampled(sent().ravel(), 0, 0.024), {}, "other_symbol_rate", "about 244... Bd"),
    (lambda: through(sent(), crystal(60, 2400), white_noise(10)), {"search": 0.01},
     "unknown_signal",
     "-14.... Hz from the centre"),
    (lambda: sent(2, rm.Code(6, 3)), {"any_code": False}, "wrong_code", r"RM\(6,3\)"),
    (lambda: sent(2, weak_signal=True), {}, "other_format", "weak signal"),
    (lambda: sent(5), {"weak_signal": True}, "other_format", "weak signal"),
    (lambda: through(sent(5), white_noise(-3.5)), {}, "damaged", "too weak"),
    (lambda: sent(1)[0, :1500], {}, "truncated", "inside a burst"),
])
def test_it_says_what_it_saw(heard, options, cause, words):
    _, counts = receive(heard(), **options)
    assert counts.cause == cause
    assert re.search(words, counts.diagnosis(1e6))


def test_it_leaves_the_callers_arithmetic_alone():
    receive(through(sent(2), two_rays(3), spur(20, 1e4)))
    assert sys.float_info.min / 2 > 0
