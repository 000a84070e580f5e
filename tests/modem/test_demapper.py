# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values from GNU Radio's constellation objects, against ratios worked out in NumPy."""
import numpy as np
import pmt
import pytest
from flowgraphs import finish, run_stream, stream_source, tags_of
from gnuradio import blocks, digital, gr
from gnuradio import reedmuller as rm

QAM16 = digital.qam_constellation(16, differential=False, mod_code="gray")
PSK8 = digital.constellation_8psk()
QAM64 = digital.qam_constellation(64, differential=False, mod_code="gray")


def custom(points, samples=1, symbol_map=()):
    return digital.constellation_calcdist(points, list(symbol_map), 1, samples).base()


CONSTELLATIONS = {
    "bpsk": digital.constellation_bpsk(), "qpsk": digital.constellation_qpsk(), "8psk": PSK8,
    "16qam": digital.constellation_16qam(), "64qam": QAM64, "on-off": custom([0, 1]),
    "gray 16qam": QAM16, "256qam": digital.qam_constellation(256, False, "gray"),
    "qpsk on the axes": digital.psk_constellation(4, differential=False),
    "4 by 2, off centre": custom([x + dx + y for x in (-3, 0) for y in (1j, 2j) for dx in (0, 1)]),
    "upright pair": custom([1 - 1j, 1 + 2j]),
    "two samples": custom(np.exp(1j * np.arange(16)**2).tolist(), samples=2)}


def points_of(constellation):
    return np.array(constellation.v_points())


def width_of(constellation):
    """Its own bits_per_symbol() leaves points out where a symbol has several samples."""
    return constellation.arity().bit_length() - 1


def send(constellation, bits, esn0_db, seed=1):
    """The noisy symbols, one a row, and the noise's power."""
    points, width = points_of(constellation), width_of(constellation)
    sent = points[np.reshape(bits, (-1, width)) @ 2**np.arange(width)[::-1]]
    power = (abs(points)**2).sum(axis=1).mean() / 10**(esn0_db / 10)
    noise = np.random.default_rng(seed).standard_normal((*sent.shape, 2)) @ [1, 1j]
    return (sent + np.sqrt(power / 2) * noise).astype(np.complex64), power


def random_symbols(constellation, count, esn0_db):
    bits = np.random.default_rng(2).integers(0, 2, count * width_of(constellation))
    return send(constellation, bits, esn0_db)


def exact_ratios(constellation, received, power):
    points = points_of(constellation)
    weights = -(abs(received[:, None] - points)**2).sum(axis=2) / power
    ones = [np.arange(len(points)) >> shift & 1 == 1
            for shift in reversed(range(width_of(constellation)))]
    return np.transpose([np.logaddexp.reduce(weights[:, one], axis=1) -
                         np.logaddexp.reduce(weights[:, ~one], axis=1) for one in ones]).ravel()


def demapped(block, received, **options):
    return np.array(run_stream(received.astype(np.complex64), block, dtype=np.float32,
                               **options).data())


@pytest.mark.parametrize("name", CONSTELLATIONS)
@pytest.mark.parametrize("esn0_db", [0, 15, 40])
def test_with_level_and_noise_given_the_ratios_are_exact(name, esn0_db):
    constellation = CONSTELLATIONS[name]
    received, power = random_symbols(constellation, 300, esn0_db)
    block = rm.soft_demapper_cf(constellation, level=4, noise_power=16 * power)
    np.testing.assert_allclose(demapped(block, 4 * received, chunk=7),
                               exact_ratios(constellation, received, power), rtol=1e-4, atol=1e-4)
    assert block.snr_db() == pytest.approx(esn0_db, abs=1e-4)


@pytest.mark.parametrize("constellation", [
    digital.psk_constellation(8), digital.constellation_dqpsk(), digital.constellation_qpsk(),
    digital.qam_constellation(16), custom([1, 1j, -1, -1j], symbol_map=[1, 2, 3, 0])])
def test_the_bits_are_those_that_the_stock_modulator_was_given(constellation):
    data = np.random.default_rng(1).integers(0, 256, 300, np.uint8)
    modulator = digital.generic_mod(constellation, differential=False)
    modulator.disconnect_all()
    mapping = modulator._blocks[1:modulator._blocks.index(modulator.rrc_filter)]
    soft = run_stream(data, *mapping, rm.soft_demapper_cf(constellation), dtype=np.float32).data()
    np.testing.assert_array_equal(np.packbits(np.greater(soft, 0)), data)


@pytest.mark.parametrize("name, esn0_db", [
    ("bpsk", -6), ("qpsk", 2), ("8psk", 6), ("16qam", 9), ("16qam", 35), ("64qam", 22),
    ("on-off", 8), ("two samples", 10)])
@pytest.mark.parametrize("given", ["nothing", "level", "noise_power"])
def test_what_is_not_given_is_estimated(name, esn0_db, given):
    received, power = random_symbols(CONSTELLATIONS[name], 8000, esn0_db)
    truth = {"level": 0.03, "noise_power": 0.03**2 * power}
    block = rm.soft_demapper_cf(CONSTELLATIONS[name],
                                **{key: value for key, value in truth.items() if key == given})
    demapped(block, 0.03 * received)
    assert block.snr_db() == pytest.approx(esn0_db, abs=0.8)
    assert (block.level(), block.noise_power()) == pytest.approx(tuple(truth.values()), rel=0.15)


@pytest.mark.parametrize("constellation, esn0_db", [(QAM16, 7.5), (PSK8, 5)], ids=["16qam", "8psk"])
def test_estimates_cost_hardly_a_frame_at_any_level(constellation, esn0_db):
    code = rm.Code(7, 3)
    bits = np.random.default_rng(1).integers(0, 2, (1500, code.k))
    received, power = send(constellation, code.encode(bits), esn0_db)

    def frame_errors(soft):
        return (rm.Decoder(code, "auto").decode(soft.reshape(-1, code.n)) != bits).any(axis=1).sum()

    exact = frame_errors(exact_ratios(constellation, received, power))
    assert exact > 20
    for level in (0.01, 100):
        assert frame_errors(demapped(rm.soft_demapper_cf(constellation),
                                     level * received)) <= 1.15 * exact


@pytest.mark.parametrize("before, settled", [("weak", 200), ("strong", 200), ("noise", 1300)])
def test_the_estimates_follow_a_sudden_change(before, settled):
    received, power = random_symbols(QAM16, 3000, 18)
    earlier = {"weak": received / 100, "strong": received * 100,
               "noise": random_symbols(QAM16, 3000, -40)[0] / 100}[before]
    soft = demapped(rm.soft_demapper_cf(QAM16), np.r_[earlier, received])[4 * (3000 + settled):]
    exact = exact_ratios(QAM16, received[settled:], power)
    assert np.median(abs(soft / exact - 1)) < 0.1 and np.mean(soft * exact < 0) < 1e-3


@pytest.mark.parametrize("constellation, esn0_db", [(QAM16, 12), (QAM16, 25), (QAM64, 20)])
@pytest.mark.parametrize("gap", [100, 777, 20_000])
def test_the_level_is_held_between_bursts(constellation, esn0_db, gap):
    bursts, power = random_symbols(constellation, 8 * 300, esn0_db)
    air = np.random.default_rng(3).normal(0, np.sqrt(power / 2), (8, 300 + gap, 2)) @ [1, 1j]
    air[:, :300] = bursts.reshape(8, 300)
    soft = demapped(rm.soft_demapper_cf(constellation), 5 * air).reshape(8, 300 + gap, -1)
    exact = exact_ratios(constellation, bursts, power).reshape(8, 300, -1)
    starts, exact = soft[1:, :32], exact[1:, :32]
    assert np.median(abs(starts / exact - 1)) < 0.25 and np.mean(starts * exact < 0) < 0.015


def test_silence_and_values_that_are_not_finite_are_erasures_and_spoil_nothing():
    received = random_symbols(PSK8, 3000, 12)[0].ravel()
    junk = np.repeat([0, np.nan, np.inf], 100)
    block = rm.soft_demapper_cf(PSK8)
    soft = demapped(block, np.r_[junk, received[:2000], junk, received[2000:]])
    assert np.count_nonzero(soft) == 3 * received.size and np.isfinite(soft).all()
    assert block.snr_db() == pytest.approx(12, abs=0.5)
    assert np.isfinite(demapped(block, np.r_[received[:99], 3e38, 1e-44, received[:99]])).all()


def test_the_snr_is_published():
    top, block, store = gr.top_block(), rm.soft_demapper_cf(PSK8), blocks.message_debug()
    assert block.snr_db() is None
    top.connect(stream_source(random_symbols(PSK8, 20000, 12)[0]), block, blocks.null_sink(4))
    top.msg_connect(block, "snr", store, "store")
    top.start()
    finish(top)
    message = (store.get_message(0) if store.num_messages()
               else store.delete_head_nowait(pmt.intern("store")))
    assert pmt.to_python(message) == ("snr_db", pytest.approx(12, abs=0.5))


def test_tags_follow_symbols_of_several_samples():
    sink = run_stream(np.ones(8, np.complex64), rm.soft_demapper_cf(CONSTELLATIONS["two samples"]),
                      tags=[(2, "mark", 1), (7, "tx_eob", True)], dtype=np.float32)
    assert tags_of(sink) == [(3, "mark", 1), (11, "tx_eob", True)]


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.soft_demapper_cf(3), "give its constellation object"),
    (lambda: rm.soft_demapper_cf("8psk"), "must be an object such as"),
    (lambda: rm.soft_demapper_cf(custom([1])), "at least 2 points"),
    (lambda: rm.soft_demapper_cf(custom([0, 0])), "finite, and not all 0"),
    (lambda: rm.soft_demapper_cf(custom([1, -1], symbol_map=[0, 2])), "symbol map"),
    (lambda: rm.soft_demapper_cf(PSK8, noise_power=0), "noise_power must be a number above 0"),
    (lambda: rm.soft_demapper_cf(PSK8, level=np.nan), "level must be a number above 0"),
    (lambda: rm.soft_demapper_cf(2).set_level(1), "made from a constellation")])
def test_mistakes_are_named(make, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make()
