# SPDX-License-Identifier: GPL-3.0-or-later
"""The bound on the chance that noise alone fits a codeword, against the formula and the noise."""
import math
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

CODES = [*map(rm.standard_code, rm.standard_codes()), rm.standard_code("nr", 5, 100),
         rm.Code(6, 3), rm.Code(7, 3)]


def false_alarm(code, soft, algorithm="auto", **options):
    return rm.Decoder(code, algorithm, **options).decode_detailed(soft).false_alarm


def by_integration(code, soft, bits):
    """2^k times the area of the cap, as a logarithm, by the midpoint rule over its angle."""
    rho = soft @ (2.0 * code.encode(bits) - 1) / np.linalg.norm(soft) / math.sqrt(len(soft))
    steps, angle, n = 200_000, math.acos(rho), len(soft)
    logs = (n - 2) * np.log(np.sin((np.arange(steps) + 0.5) * angle / steps))
    cap = logs.max() + math.log(np.exp(logs - logs.max()).sum() * angle / steps)
    sphere = math.lgamma((n - 1) / 2) + math.lgamma(0.5) - math.lgamma(n / 2)
    return min(0.0, code.k * math.log(2) + cap - sphere)


@pytest.mark.parametrize("code, ebn0", [
    (rm.Code(1, 0), 3.0), (rm.Code(2, 1), 8.0), (rm.Code(7, 0), -3.0), (rm.Code(6, 3), 4.0),
    (rm.standard_code("lte-20", 3, 19), 3.0), (rm.standard_code("nr", 3, 9001), 3.0),
    (rm.Code(11, 7), 5.5)], ids=str)
def test_it_is_the_area_of_the_caps(code, ebn0):
    soft = noisy_frames(code, ebn0, 12)[1]
    result = rm.Decoder(code, "fht" if code.layer else "recursive").decode_detailed(soft)
    expected = np.exp([by_integration(code, frame.astype(float), bits)
                       for frame, bits in zip(soft, result.bits)])
    assert ((0 < expected) & (expected < 1)).any()
    np.testing.assert_allclose(result.false_alarm, expected, rtol=1e-4, atol=1e-300)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_noise_passes_no_more_often_than_it_says(code):
    noise = np.random.default_rng(1).standard_normal((20_000, code.n), np.float32)
    chances = false_alarm(code, noise)
    # The words' caps hardly overlap, so the bound is nearly reached.
    assert 120 < (chances <= 0.01).sum() < 245
    for scale in (1e-30, 1e30):
        np.testing.assert_allclose(false_alarm(code, noise[:200] * np.float32(scale)),
                                   chances[:200], rtol=1e-4)


@pytest.mark.parametrize("code, esn0, share", [(rm.standard_code("dvbs2-pls"), -4, 0.98),
                                               (rm.Code(7, 3), 0, 0.99)], ids=str)
def test_weak_words_are_kept(code, esn0, share):
    soft = noisy_frames(code, esn0 - 10 * math.log10(code.rate), 10_000)[1]
    assert (false_alarm(code, soft) <= 1e-3).mean() > share


@pytest.mark.parametrize("name", [name for name in rm.algorithms() if name != "fht"])
def test_every_decoder_gives_the_chance_of_the_message_that_it_delivers(name):
    code = rm.Code(6, 3, systematic=True)
    soft = noisy_frames(code, 2.0, 30)[1]
    words = None if name == "reed" else rm.FixedPoint(3, 2)
    result = rm.Decoder(code, name, fixed_point=words, positive_bit=0).decode_detailed(-soft)
    expected = [by_integration(code, *frame) for frame in zip(soft.astype(float), result.bits)]
    np.testing.assert_allclose(result.false_alarm, np.exp(expected), rtol=1e-4)


@pytest.mark.parametrize("size", [0, np.nan, np.inf, 1e9])
def test_erased_and_certain_values_do_not_count(size):
    whole, cut = rm.standard_code("nr", 6), rm.standard_code("nr", 6, 20)
    bits, soft = noisy_frames(whole, 12.0, 50)
    soft[:, 20:] = size * (2.0 * whole.encode(bits) - 1)[:, 20:]
    np.testing.assert_allclose(false_alarm(whole, soft), false_alarm(cut, soft[:, :20]), rtol=1e-6)


def test_a_frame_with_nothing_in_it_has_no_evidence():
    frames = np.zeros((4, 64))
    frames[1], frames[2], frames[3, 0] = np.nan, np.inf, -3
    assert false_alarm(rm.Code(6, 3), frames).tolist() == [1, 1, 1, 1]


def test_it_describes_the_input_as_it_was_decoded():
    code = rm.Code(6, 3)
    soft = noisy_frames(code, 5.0, 20)[1]
    expected = false_alarm(code, soft)
    for given in (soft.copy(), soft.astype(float), soft.copy().ravel()):
        result = rm.Decoder(code, "auto").decode_detailed(given)
        given[:], result.bits[:] = -1, 0
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)).false_alarm, expected)
        assert result.false_alarm is result.false_alarm
