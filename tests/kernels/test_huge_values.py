# SPDX-License-Identifier: GPL-3.0-or-later
"""A few huge values count as infinity does, and leave ordinary frames alone."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

FORMATS = [None, rm.FixedPoint(3, 2), rm.FixedPoint(3, 5)]


def with_certain_values(code, bits, soft, count, size):
    """`count` places of each frame get the right sign and `size`."""
    places = np.random.default_rng(5).random(soft.shape).argsort(axis=1) < count
    return np.where(places, np.float32(size) * (2.0 * code.encode(bits) - 1), soft).astype("f4")


@pytest.mark.parametrize("fixed_point", FORMATS, ids=str)
@pytest.mark.parametrize("algorithm", [name for name in rm.algorithms() if name != "reed"])
def test_huge_values_decode_as_infinity_does(algorithm, fixed_point):
    code = rm.Code(5, 1 if algorithm == "fht" else 3)
    bits, soft = noisy_frames(code, 5.0, 40)
    for backend in rm.backends():
        decoder = rm.Decoder(code, algorithm, fixed_point=fixed_point, backend=backend)
        for count in (1, 4):
            expected = decoder.decode_detailed(with_certain_values(code, bits, soft, count, np.inf))
            assert (expected.bits == bits).all(axis=1).mean() > 0.9
            for size in (1e3, 1e9, 3e38):
                found = decoder.decode_detailed(with_certain_values(code, bits, soft, count, size))
                np.testing.assert_array_equal(found.bits, expected.bits)
                np.testing.assert_array_equal(found.soft, expected.soft)


@pytest.mark.parametrize("m, count", [(3, 1), (4, 2), (7, 1), (7, 16)])
def test_no_size_of_value_erases_the_others(m, count):
    code = rm.Code(m, 1)
    sizes = np.geomspace(1, 1e38, 500)
    soft = np.ones((len(sizes), code.n), np.float32)
    soft[:, :count] = sizes[:, None]
    words = rm.Decoder(code, fixed_point=rm.FixedPoint(3, 2)).quantise(soft)
    assert (words < 0).all()
    assert (words[sizes > (32 if m > 3 else 100)] == [-15] * count + [-8] * (code.n - count)).all()


def test_huge_values_of_many_sizes_among_erasures():
    soft = np.zeros(64, np.float32)
    soft[:40] = [1e30, -1e20, 1e10, -1e3, np.inf, np.nan] + [1e-3] * 34
    words = rm.Decoder(rm.Code(6, 3), fixed_point=rm.FixedPoint(3, 2)).quantise(soft)
    # The zeros count in the mean: 8 * 58 / 34 is 13.6.
    assert words.tolist() == [-15, 15, -15, 15, -15, 0] + [-14] * 34 + [0] * 24


@pytest.mark.parametrize("m", [3, 6, 9])
def test_faded_and_punctured_frames_keep_the_gain_of_their_mean(m):
    code, random = rm.Code(m, 1), np.random.default_rng(m)
    fade = random.rayleigh(0.5**0.5, (2**17 // code.n, code.n))
    soft = (fade * (fade + 0.7 * random.standard_normal(fade.shape))).astype(np.float32)
    soft[::2, code.n // 4 if m > 3 else code.n:] = 0
    words = rm.Decoder(code, fixed_point=rm.FixedPoint(3, 2), positive_bit=0).quantise(soft)
    scaled = np.clip(8 * soft / np.abs(soft).mean(axis=1, keepdims=True), -15, 15)
    assert np.abs(words - scaled).max() < 0.51


@pytest.mark.parametrize("m", [2, 3, 6])
def test_back_ends_agree_on_either_side_of_the_ratio(m):
    code = rm.Code(m, m // 2)
    soft = noisy_frames(code, 3.0, 600)[1]
    soft[:, :max(1, code.n // 8)] = np.geomspace(4, 600, len(soft))[:, None]
    first, *others = (
        rm.Decoder(code, "iupa", 1, fixed_point=rm.FixedPoint(3, 2), backend=backend)
        .decode_detailed(soft).soft for backend in rm.backends())
    for other in others:
        np.testing.assert_array_equal(other, first)


KNOWN = [(rm.standard_code("nr"), 8), (rm.standard_code("nr", 11, 75), 12),
         (rm.standard_code("tetra-aach"), 10), (rm.standard_code("lte-20", 13, 40), 9),
         (rm.Code(4, 1), 3), (rm.Code(6, 3), 30), (rm.Code(7, 3), 50)]


@pytest.mark.parametrize("code, count", KNOWN, ids=str)
def test_any_number_of_known_bits_decode_as_infinity_does(code, count):
    bits, soft = noisy_frames(code, -3.0, 100)
    choices = [{"algorithm": "auto"}]
    if not code.layer:
        choices += [{"algorithm": "recursive", "fixed_point": FORMATS[1]}]
    for backend in rm.backends():
        for choice in choices:
            decoder = rm.Decoder(code, backend=backend, **choice)
            expected = decoder.decode(with_certain_values(code, bits, soft, count, np.inf))
            for size in (1e5, 1e9, 3e38):
                found = decoder.decode(with_certain_values(code, bits, soft, count, size))
                np.testing.assert_array_equal(found, expected)


def test_saturated_bytes_are_no_known_bits():
    soft = np.array([127, -128] * 7 + [1, -1], np.int8)
    words = rm.Decoder(rm.Code(4, 2), fixed_point=rm.FixedPoint(3, 2)).quantise(soft)
    assert words.tolist() == [-9, 9] * 7 + [0, 0]
