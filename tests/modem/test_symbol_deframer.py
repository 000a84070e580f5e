# SPDX-License-Identifier: GPL-3.0-or-later
"""The deframer on symbols, with no flowgraph."""
import numpy as np
import pytest
from flowgraphs import run_stream
from gnuradio import digital
from gnuradio import reedmuller as rm

CODE = rm.Code(7, 3)
DECODER = rm.Decoder(CODE, "auto")
FRAMER = rm.Framer(CODE)


def custom(points, symbol_map=(), samples=1):
    return digital.constellation_calcdist(points, list(symbol_map), 1, samples).base()


def gray_qam(points):
    return digital.qam_constellation(points, differential=False, mod_code="gray")


PSK = {"bpsk": digital.constellation_bpsk(), "qpsk": digital.constellation_qpsk(),
       "dqpsk": digital.constellation_dqpsk(), "8psk": digital.constellation_8psk(),
       "natural 8psk": digital.constellation_8psk_natural(),
       "psk 8": digital.psk_constellation(8), "psk 16": digital.psk_constellation(16),
       "psk 4, recoded": digital.psk_constellation(4, differential=False),
       "tutorial": custom([.707 + .707j, -.707 + .707j, -.707 - .707j, .707 - .707j]),
       "grc's default": custom([-1 - 1j, -1 + 1j, 1 + 1j, 1 - 1j], [0, 1, 3, 2])}
OTHERS = {"16qam": digital.constellation_16qam(), "gray 16": gray_qam(16), "gray 64": gray_qam(64),
          "gray 256": gray_qam(256), "qam 64": digital.qam_constellation(64),
          "on-off": custom([0, 1]), "4 levels": custom([-3, -1, 3, 1]),
          "3 points": custom([1, 1j, -1])}
CONSTELLATIONS = {**PSK, **OTHERS}
MODEMS = [*((name, False) for name in CONSTELLATIONS), *((name, True) for name in PSK)]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def width_of(constellation):
    return constellation.arity().bit_length() - 1


def stock_symbols(constellation, bits, differential=False):
    """What the stock modulator puts into its filter."""
    modulator = digital.generic_mod(constellation, differential)
    modulator.disconnect_all()
    mapping = modulator._blocks[1:modulator._blocks.index(modulator.rrc_filter)]
    padded = np.packbits(np.r_[bits, np.zeros(16, int)])
    return np.array(run_stream(padded, *mapping, dtype=np.complex64).data())


def stream(rng, payloads, framer=FRAMER):
    """Frames with random bits before each, and where they start."""
    parts = []
    for payload in payloads:
        parts += [rng.integers(0, 2, rng.integers(9, 99)), framer.frame(payload)]
    return np.concatenate(parts), np.cumsum([part.size for part in parts])[::2]


def noisy(rng, symbols, constellation, esn0_db):
    power = np.mean(np.abs(constellation.points())**2) / 10**(esn0_db / 10)
    return symbols + rng.normal(0, np.sqrt(power / 2), (*np.shape(symbols), 2)) @ [1, 1j]


def received(symbols, constellation, differential=False):
    deframer = rm.Deframer(DECODER, constellation, differential)
    return [packet.payload for packet in deframer.push(symbols)]


@pytest.mark.parametrize("name, differential", MODEMS)
@pytest.mark.parametrize("code", [CODE, rm.Code(3, 3), rm.Code(7, 2)], ids=str)
def test_frames_come_back_wherever_they_start_at_any_phase_and_level(name, differential, code, rng):
    constellation, payloads = CONSTELLATIONS[name], [rng.bytes(size) for size in range(60)]
    bits, starts = stream(rng, payloads, rm.Framer(code))
    symbols = stock_symbols(constellation, bits, differential)
    if differential:
        symbols = symbols * np.exp(2j * np.pi * rng.uniform(-0.2, 0.2) * np.arange(symbols.size))
    deframer = rm.Deframer(rm.Decoder(code, "auto"), constellation, differential)
    packets = deframer.push(symbols * 10**rng.uniform(-30, 30) * np.exp(7j * rng.random()))
    assert [(packet.payload, packet.offset, packet.corrected_bits) for packet in packets] == [
        (payload, start // width_of(constellation), 0) for payload, start in zip(payloads, starts)]
    counters = deframer.counters()
    assert (counters.values, counters.bad_crcs) == (symbols.size, 0) and counters.bad_headers <= 2


@pytest.mark.parametrize("name, esn0_db", [("bpsk", 2.5), ("dqpsk", 6.5), ("qpsk", 6.5),
                                           ("psk 8", 11), ("8psk", 13.5)])
def test_differential_psk_needs_no_carrier_loop_in_noise(name, esn0_db, rng):
    payloads = [rng.bytes(32) for _ in range(200)]
    symbols = stock_symbols(PSK[name], stream(rng, payloads)[0], differential=True)
    symbols = noisy(rng, symbols * np.exp(0.1j * np.arange(symbols.size)), PSK[name], esn0_db)
    assert len(received(symbols, PSK[name], differential=True)) >= 196


@pytest.mark.parametrize("name, esn0_db", [("gray 16", 8.5), ("gray 64", 13)])
def test_lone_bursts_lose_under_half_a_db_to_a_receiver_that_is_told_all(name, esn0_db, rng):
    constellation, count, gap = CONSTELLATIONS[name], 600, 100
    points, width = np.array(constellation.points()), width_of(constellation)
    frames = np.array([np.resize(FRAMER.frame(rng.bytes(32)), 900) for _ in range(count)])
    labels = frames.reshape(count, -1, width) @ 2**np.arange(width)[::-1]
    sent = np.pad(points[labels], [(0, 0), (gap, 0)])
    power = np.mean(abs(points)**2) / 10**((esn0_db - 0.5) / 10)
    ratios = run_stream(noisy(rng, sent, constellation, esn0_db - 0.5).astype(np.complex64),
                        rm.soft_demapper_cf(constellation, level=1, noise_power=power),
                        dtype=np.float32)
    told = len(rm.Deframer(DECODER).push(ratios.data()))
    gains = 10**rng.uniform(-1, 1, (count, 1)) * np.exp(7j * rng.random((count, 1)))
    found = len(received((gains * noisy(rng, sent, constellation, esn0_db)).ravel(), constellation))
    assert count / 2 < told < count - 15 and found >= told


def test_a_long_frame_survives_a_drift_of_phase_and_level(rng):
    payload, qam = rng.bytes(4095), gray_qam(16)
    symbols = stock_symbols(qam, FRAMER.frame(payload))
    time = np.linspace(0, 1, symbols.size)
    drift = (1 + time) * np.exp(10j * time)
    assert received(drift * noisy(rng, symbols, qam, 14), qam) == [payload]


@pytest.mark.parametrize("name, differential", [
    ("gray 16", False), ("dqpsk", True), ("qpsk", True)])
@pytest.mark.parametrize("junk", [0, np.nan, np.inf, 1e6j, -3e38, 1e-44])
def test_anything_may_lie_between_frames_or_strike_a_body(name, differential, junk, rng):
    constellation = CONSTELLATIONS[name]
    frame = stock_symbols(constellation, FRAMER.frame(bytes(32)), differential)
    struck, gap = frame.copy(), np.full(301, junk, np.complex64)
    struck[[140, 180]] = junk
    gap[-1] = 0
    symbols = np.r_[gap, 1e-6 * frame, gap, struck, 1e6 * frame, gap]
    assert received(symbols, constellation, differential) == [bytes(32)] * 3


@pytest.mark.parametrize("name, differential, esn0_db", [
    ("gray 64", False, 12), ("bpsk", True, 1), ("8psk", True, 9)])
def test_pieces_of_any_size_give_the_same_as_soon_as_a_frame_ends(name, differential, esn0_db, rng):
    constellation, payloads = CONSTELLATIONS[name], [rng.bytes(32) for _ in range(60)]
    bits, starts = stream(rng, payloads)
    symbols = noisy(rng, stock_symbols(constellation, bits, differential), constellation, esn0_db)
    whole, pieces = (rm.Deframer(DECODER, constellation, differential) for _ in range(2))
    expected = whole.push(symbols)
    assert 10 < len(expected) < 60
    found = starts[[payloads.index(packet.payload) for packet in expected]]
    ends = -(-(found + FRAMER.frame_length(32)) // width_of(constellation))
    cuts = np.sort(np.r_[0, rng.integers(0, symbols.size, 500), ends, ends - 1, symbols.size])
    assert [(repr(packet), end) for start, end in zip(cuts, cuts[1:])
            for packet in pieces.push(symbols[start:end])] == list(zip(map(repr, expected), ends))
    assert pieces.counters() == whole.counters()


def test_a_frame_that_breaks_off_delays_nothing_and_flush_tries_the_last():
    qam = gray_qam(16)
    broken, whole = (stock_symbols(qam, FRAMER.frame(bytes(size))) for size in (4000, 32))
    deframer = rm.Deframer(DECODER, qam)
    assert len(deframer.push(np.r_[broken[:300], whole, whole[:215]])) == 1
    assert [packet.offset for packet in deframer.flush()] == [300 + whole.size]


@pytest.mark.parametrize("name, differential", [
    ("bpsk", False), ("gray 16", False), ("gray 256", False), ("on-off", False), ("dqpsk", True)])
def test_noise_data_and_a_carrier_give_few_syncs_and_no_packet(name, differential, rng):
    constellation = CONSTELLATIONS[name]
    deframer = rm.Deframer(DECODER, constellation, differential)
    deframer.push(rng.standard_normal(2 * 10**6, np.float32).view(np.complex64))
    deframer.push(rng.choice(np.complex64(constellation.points()), 10**6))
    deframer.push(np.full(10**4, 0.3 + 0.7j))
    counters = deframer.counters()
    assert counters.syncs == counters.bad_headers < 40


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.Deframer(DECODER, gray_qam(16), True), "only for PSK"),
    (lambda: rm.deframer_c(DECODER, custom([0, 1]), differential=True), "only for PSK"),
    (lambda: rm.deframer_c(DECODER, "qpsk"), "must be an object such as"),
    (lambda: rm.deframer_c(DECODER, custom([1])), "at least 2 points"),
    (lambda: rm.deframer_c(DECODER, custom([1, 1])), "cannot be told apart"),
    (lambda: rm.deframer_c(DECODER, custom([1, -1, 1j, -1j], samples=2)), "one sample a symbol"),
    (lambda: rm.deframer_c(DECODER, PSK["bpsk"], symbol_rate=-1), "symbol_rate must be"),
    (lambda: rm.Deframer(DECODER, PSK["bpsk"]).push(["a"]), "symbols must be numbers")])
def test_mistakes_are_named(make, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make()
