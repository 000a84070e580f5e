# SPDX-License-Identifier: GPL-3.0-or-later
"""Input that is not the decoder's code is noticed, and a weak signal that is never is."""
import numpy as np
import pytest
from flowgraphs import pdu, run_pdus, run_stream, symbols
from gnuradio import reedmuller as rm
from gnuradio.reedmuller._core import InputWatch

CODES = [rm.Code(5, 1), rm.Code(5, 2), rm.Code(6, 3), rm.Code(6, 4), rm.Code(7, 3),
         rm.code_for(48, 24), rm.standard_code("nr", 11)]
RM63 = rm.Code(6, 3)


def received(code, frames, sigma, channel="awgn", seed=1):
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, (frames, code.k), np.uint8)
    shape = (frames, code.n)
    fade = random.rayleigh(0.5**0.5, shape) if channel == "fading" else 1
    soft = fade * (fade * symbols(code.encode(bits)) + sigma * random.standard_normal(shape))
    return bits, np.float32(np.sign(soft) if channel == "hard" else soft)


def findings(decoder, soft, piece=50):
    """The finding after each piece, and the watch."""
    watch, soft, found = InputWatch(decoder), soft.reshape(-1, decoder.code.n), []
    for part in np.split(soft, range(piece, len(soft), piece)):
        watch.observe(part, decoder.decode(part))
        found.append(watch.finding)
    return found, watch


def sigma_at(decoder, channel, frame_error_rate):
    low, high = 0.05, 5.0
    for _ in range(9):
        sigma = (low * high) ** 0.5
        bits, soft = received(decoder.code, 1500, sigma, channel, seed=2)
        fails = (decoder.decode(soft) != bits).any(axis=1).mean() > frame_error_rate
        low, high = (low, sigma) if fails else (sigma, high)
    return low


@pytest.mark.parametrize("channel", ["awgn", "fading", "hard"])
@pytest.mark.parametrize("code, algorithm", [
    *((code, "auto") for code in CODES), (rm.Code(5, 0), "auto"), (rm.Code(5, 4), "auto"),
    (rm.Code(4, 1), "auto"),
    (rm.Code(4, 4), "auto"), (RM63, "iupa"), (RM63, "reed")], ids=str)
def test_it_is_silent_while_most_frames_decode(code, algorithm, channel):
    decoder = rm.Decoder(code, algorithm)
    soft = received(code, 4000, sigma_at(decoder, channel, 0.47), channel)[1]
    for part in np.split(soft, 2):
        assert set(findings(decoder, part, 500)[0]) == {""}


@pytest.mark.parametrize("sigma", [0, 0.4])
@pytest.mark.parametrize("code, algorithm", [
    (RM63, "auto"), (RM63, "iupa"), (rm.Code(6, 4), "auto"), (rm.Code(7, 3), "auto"),
    (rm.Code(5, 1), "auto"), (rm.Code(6, 2), "auto"), (rm.code_for(48, 24), "auto"),
    (rm.standard_code("nr", 11), "auto")], ids=str)
def test_a_lost_place_is_found_within_1000_frames_and_so_is_the_recovery(code, algorithm, sigma):
    soft = received(code, 4001, sigma)[1].ravel()
    for lost in (1, 7, code.n // 4, code.n // 2):
        slipped = soft[2000 * code.n + lost:][:1000 * code.n]
        stream = np.concatenate([soft[:2000 * code.n], slipped, soft[3001 * code.n:]])
        found, watch = findings(rm.Decoder(code, algorithm), stream, 1000)
        assert found == ["", "", "no_fit", ""], lost
        assert 500 < watch.doubted_frames < 1300 and watch.frames == 4000


@pytest.mark.parametrize("sigma", [0, 0.4])
@pytest.mark.parametrize("sent, code", [
    (RM63, rm.Code(6, 2)), (RM63, rm.code_for(64, 40)), (RM63, rm.Code(7, 3)),
    (rm.Code(7, 4), rm.Code(7, 3)), (rm.code_for(48, 24), RM63), (rm.Code(6, 2), rm.Code(6, 1))],
    ids=str)
def test_another_code_is_found_within_1000_frames(sent, code, sigma):
    soft = received(sent, 2000, sigma)[1].ravel()[:1000 * code.n]
    found, watch = findings(rm.Decoder(code), soft)
    assert found[-1] == "no_fit" and watch.doubted_frames == 1000
    assert code.name in watch.description


@pytest.mark.parametrize("code", [*CODES, rm.Code(4, 4)], ids=str)
@pytest.mark.parametrize("sigma, factor", [(0, 1), (0.4, 1), (0.4, np.pi), (0.4, 1234.567)])
def test_doubles_read_as_floats_are_named(code, sigma, factor):
    doubles = received(code, 100, sigma)[1].astype(np.float64) * factor
    assert findings(rm.Decoder(code), doubles.view(np.float32))[0][-1] == "doubles"


@pytest.mark.parametrize("sigma", [0.4, 0.6])
@pytest.mark.parametrize("code", CODES, ids=str)
def test_one_word_again_and_again_is_no_fault_though_it_fits_at_any_offset(code, sigma):
    soft = np.random.default_rng(1).normal(-1, sigma / (code.rate / 0.6) ** 0.5, (2000, code.n))
    assert set(findings(rm.Decoder(code), soft, 500)[0]) == {""}


@pytest.mark.parametrize("code, flips", [(RM63, 1), (RM63, 3), (rm.Code(7, 3), 8)], ids=str)
def test_the_same_number_of_flips_in_every_frame_is_no_fault(code, flips):
    signs = np.random.default_rng(1).permuted(
        np.tile(symbols(np.arange(code.n) >= flips), (1000, 1)), axis=1)
    assert set(findings(rm.Decoder(code), received(code, 1000, 0)[1] * signs)[0]) == {""}


@pytest.mark.parametrize("value", [0, np.nan, np.inf])
def test_silence_erasures_and_certain_values_are_no_fault(value):
    soft = received(RM63, 2000, 0.3)[1]
    marked = np.random.default_rng(1).random(soft.shape) < 0.15
    soft[marked] = np.copysign(value, soft[marked])
    stream = np.concatenate([np.zeros_like(soft), soft])
    assert set(findings(rm.Decoder(RM63), stream)[0]) == {""}


@pytest.mark.parametrize("gain, finding", [(0.01, "gain_low"), (2, ""), (None, ""),
                                           (100, "gain_high")])
def test_a_fixed_gain_that_wastes_the_words_is_reported(gain, finding):
    decoder = rm.Decoder(RM63, "iupa", fixed_point=rm.FixedPoint(3, 2, gain))
    found, watch = findings(decoder, received(RM63, 200, 0.4)[1])
    assert found[-1] == finding
    assert watch.doubted_frames == (200 if finding == "gain_low" else 0)


def test_a_block_logs_each_spell_once(capfd):
    good = received(RM63, 1500, 0.4)[1].ravel()
    stream = np.concatenate([good, np.roll(good, 5), good, np.roll(good, 9)])
    run_stream(stream, rm.decoder_fb(rm.Decoder(RM63)))
    assert "".join(capfd.readouterr()).count("too badly") == 2
    run_pdus(map(pdu, np.roll(good, 5).reshape(-1, 640)), rm.decoder_pdu(rm.Decoder(RM63)))
    assert "".join(capfd.readouterr()).count("too badly") == 1


def test_a_block_that_tests_for_false_alarms_expects_noise(capfd):
    noise = np.random.default_rng(1).standard_normal(2000 * RM63.n, np.float32)
    run_stream(noise, rm.decoder_fb(rm.Decoder(RM63), max_false_alarm=1e-3))
    assert "too badly" not in "".join(capfd.readouterr())
