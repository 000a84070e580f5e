# SPDX-License-Identifier: GPL-3.0-or-later
"""Shapes, signs, scales, special values and batches."""
import copy
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

from support import VECTOR_BACKENDS

CODE = rm.Code(6, 3)
BITS, SOFT = noisy_frames(CODE, 3.0, 150)
DECODERS = [rm.Decoder(CODE, algorithm, fixed_point=fixed_point)
            for algorithm in ("ipa", "iupa", "cpa", "rupa", "recursive", "ensemble")
            for fixed_point in (None, rm.FixedPoint())]
each_decoder = pytest.mark.parametrize(
    "decoder", DECODERS, ids=lambda d: f"{d.algorithm}-{'fixed' if d.fixed_point else 'float'}")


def assert_same(found, expected, frames=slice(None)):
    for field in ("bits", "codewords", "soft", "valid", "iterations"):
        np.testing.assert_array_equal(getattr(found, field), getattr(expected, field)[frames],
                                      field)


@pytest.mark.parametrize("backend", VECTOR_BACKENDS)
@pytest.mark.parametrize("fixed_point", [None, rm.FixedPoint()], ids=["float", "fixed"])
@pytest.mark.parametrize("algorithm, m, r", [("iupa", 6, 3), ("iupa", 6, 4), ("ipa", 5, 3),
                                             ("ipa", 7, 2), ("cpa", 5, 3), ("cpa", 7, 3),
                                             ("ensemble", 6, 3), ("ensemble", 7, 3)])
def test_batch_size_does_not_matter(algorithm, m, r, fixed_point, backend):
    decoder = rm.Decoder(rm.Code(m, r), algorithm, fixed_point=fixed_point, backend=backend)
    soft = noisy_frames(decoder.code, 1.5, 150)[1]
    whole = decoder.decode_detailed(soft)
    edges = np.cumsum([0, 1, 1, 1, 2, 3, 7, 8, 9, 16, 17, 33])
    for part in map(slice, edges, edges[1:]):
        assert_same(decoder.decode_detailed(soft[part]), whole, part)


@pytest.mark.parametrize("algorithm", ["iupa", "ensemble"])
def test_threads_do_not_matter(algorithm):
    soft = noisy_frames(CODE, 3.0, 20_001)[1]
    assert_same(rm.Decoder(CODE, algorithm, threads=3).decode_detailed(soft),
                rm.Decoder(CODE, algorithm).decode_detailed(soft))


@each_decoder
@pytest.mark.parametrize("exponent", [-1000, -110, -20, 20, 125, 1000])
def test_any_finite_scale_works(decoder, exponent):
    np.testing.assert_array_equal(decoder.decode(np.ldexp(SOFT.astype(float), exponent)),
                                  decoder.decode(SOFT))


@pytest.mark.parametrize("scale, outlier", [(1, 1e300), (1e-300, 1), (1e100, 1e-300)])
def test_one_value_beyond_float32_does_not_set_the_scale(scale, outlier):
    soft = (2.0 * CODE.encode(BITS) - 1) * scale
    soft[:, 5] = np.sign(soft[:, 5]) * outlier
    np.testing.assert_array_equal(rm.Decoder(CODE, "reed").decode(soft), BITS)


@pytest.mark.parametrize("scale, expected", [(2.0**-100, 2.0**-100), (1e300, np.finfo("f4").max)])
def test_soft_output_keeps_the_inputs_scale_as_far_as_float32_reaches(scale, expected):
    signs = 2.0 * CODE.encode(BITS[:3]) - 1
    np.testing.assert_array_equal(rm.Decoder(CODE, "iupa").decode_detailed(scale * signs).soft,
                                  expected * signs)


@each_decoder
def test_nan_is_an_erasure(decoder):
    with_nan, with_zero = 2.0 * CODE.encode(BITS) - 1, 2.0 * CODE.encode(BITS) - 1
    with_nan[:, [3, 20, 41]], with_zero[:, [3, 20, 41]] = np.nan, 0
    np.testing.assert_array_equal(decoder.decode(with_nan), BITS)
    np.testing.assert_array_equal(decoder.decode_detailed(with_nan).codewords,
                                  decoder.decode_detailed(with_zero).codewords)


@each_decoder
@pytest.mark.parametrize("share", [0.02, 0.3, 1.0])
def test_infinity_is_certainty(decoder, share):
    bits, soft = noisy_frames(CODE, 2.0, 4000)
    certain = np.where(CODE.encode(bits), np.inf, -np.inf)
    helped = np.where(np.random.default_rng(5).random(soft.shape) < share, certain, soft)
    result = decoder.decode_detailed(helped)
    errors = (result.bits != bits).any(axis=1).sum()
    assert errors <= (1 - share) * (decoder.decode(soft) != bits).any(axis=1).sum()
    assert np.isfinite(result.soft).all()


@each_decoder
def test_special_values_touch_no_other_frame(decoder):
    soft = SOFT.copy()
    soft[1::2] = np.resize([np.nan, np.inf, -np.inf, 3e38, 1e-45, 0], soft[1::2].shape)
    soft[1], soft[3] = np.nan, np.inf
    assert_same(decoder.decode_detailed(SOFT[::2]), decoder.decode_detailed(soft), np.s_[::2])


@pytest.mark.parametrize("algorithm", ["iupa", "ensemble", "reed"])
def test_positive_bit_zero_takes_textbook_llrs(algorithm):
    ours = rm.Decoder(CODE, algorithm).decode_detailed(SOFT)
    textbook = rm.Decoder(CODE, algorithm, positive_bit=0).decode_detailed(-SOFT)
    np.testing.assert_array_equal(textbook.bits, ours.bits)
    np.testing.assert_array_equal(textbook.soft, -ours.soft)
    np.testing.assert_array_equal(ours.soft > 0, ours.codewords)


@pytest.mark.parametrize("algorithm", ["ipa", "iupa", "cpa"])
def test_soft_output_is_the_average_vote_in_the_inputs_units(algorithm):
    clean = 7.0 * (2.0 * CODE.encode(BITS[:3]) - 1)
    result = rm.Decoder(CODE, algorithm, early_stop=False).decode_detailed(clean)
    np.testing.assert_allclose(result.soft, clean, rtol=1e-5)
    assert result.iterations.tolist() == [3, 3, 3]
    assert rm.Decoder(CODE, algorithm).decode_detailed(clean).iterations.tolist() == [0, 0, 0]


def test_quantising_rounds_half_to_even_and_clamps_symmetrically():
    decoder = rm.Decoder(rm.Code(3, 1), fixed_point=rm.FixedPoint(3, 2, gain=2), positive_bit=0)
    soft = [1 / 16, 3 / 16, -5 / 16, 1, 50, -50, np.nan, -np.inf]
    assert decoder.quantise(soft).tolist() == [0, 2, -2, 8, 15, -15, 0, -15]


def test_automatic_gain_puts_the_mean_at_a_quarter_of_the_range():
    decoder = rm.Decoder(rm.Code(2, 1), fixed_point=rm.FixedPoint(3, 2), positive_bit=0)
    assert decoder.quantise([30, -10, 20, -20]).tolist() == [12, -4, 8, -8]


def test_decode_is_the_datapath_on_quantised_words():
    decoder = rm.Decoder(CODE, fixed_point=rm.FixedPoint(), early_stop=False)
    np.testing.assert_array_equal(decoder.decode_words(decoder.quantise(SOFT)) < 0,
                                  decoder.decode_detailed(SOFT).codewords)


def test_lists_other_types_and_strides_decode_alike():
    decoder = rm.Decoder(CODE)
    soft = np.round(SOFT * 20)
    for variant in (soft.tolist(), soft.astype(float), soft.astype(np.int8), soft.astype(">f4"),
                    soft.astype(np.float16), soft.astype(np.longdouble), np.asfortranarray(soft),
                    np.repeat(soft, 2, axis=1)[:, ::2]):
        np.testing.assert_array_equal(decoder.decode(variant), decoder.decode(soft))


@pytest.mark.parametrize("given, bits, per_frame", [
    ((64,), (42,), (1,)), ((192,), (126,), (3,)), ((3, 64), (3, 42), (3,)),
    ((2, 3, 64), (2, 3, 42), (2, 3)), ((0,), (0,), (0,)), ((0, 64), (0, 42), (0,)),
])
def test_the_output_is_shaped_like_the_input(given, bits, per_frame):
    result = rm.Decoder(CODE).decode_detailed(np.ones(given))
    assert (result.bits.shape, result.soft.shape, result.valid.shape) == (bits, given, per_frame)


def test_iterations_can_change():
    decoder = rm.Decoder(CODE, iterations=3)
    decoder.decode(SOFT)
    decoder.iterations = 1
    assert_same(decoder.decode_detailed(SOFT), rm.Decoder(CODE, iterations=1).decode_detailed(SOFT))
    with pytest.raises(ValueError, match="iterations must be from 1 to 64"):
        decoder.iterations = 0
    assert decoder.iterations == 1


def test_the_gain_can_change():
    decoder = rm.Decoder(CODE, fixed_point=rm.FixedPoint(4, 2))
    decoder.decode(SOFT)
    for gain in (0.3, None):
        decoder.set_gain(gain)
        fresh = rm.Decoder(CODE, fixed_point=rm.FixedPoint(4, 2, gain))
        assert_same(decoder.decode_detailed(SOFT), fresh.decode_detailed(SOFT))
    with pytest.raises(ValueError, match="gain must be"):
        decoder.set_gain(0)
    with pytest.raises(ValueError, match="give it fixed_point"):
        rm.Decoder(CODE).set_gain(2)


def test_the_largest_ensemble_runs_every_member():
    decoder = rm.Decoder(rm.Code(4, 2), "ensemble", members=65536, early_stop=False)
    bits, soft = noisy_frames(decoder.code, 10.0, 1)
    result = decoder.decode_detailed(soft)
    assert (result.iterations.tolist(), result.bits.tolist()) == ([65536], bits.tolist())


def test_decoders_copy_and_pickle():
    decoder = rm.Decoder(CODE, "cpa", 2, fixed_point=rm.FixedPoint(4, 2, 1.5),
                         architecture=rm.hardware.CpaArchitecture(21, output_shift=2))
    for twin in (copy.deepcopy(decoder), pickle.loads(pickle.dumps(decoder))):
        assert twin == decoder and twin is not decoder
        assert_same(twin.decode_detailed(SOFT), decoder.decode_detailed(SOFT))


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_results_and_allocations_pickle(protocol):
    decoder = rm.Decoder(CODE, architecture=rm.hardware.allocate(6, 2, 4))
    result = decoder.decode_detailed(SOFT)
    twin, twin_result = pickle.loads(pickle.dumps((decoder, result), protocol))
    assert twin == decoder
    assert_same(twin_result, result)


def test_the_environment_chooses_the_automatic_back_end(monkeypatch):
    monkeypatch.delenv("REEDMULLER_BACKEND", raising=False)
    assert rm.Decoder(CODE).backend == rm.backends()[0]
    monkeypatch.setenv("REEDMULLER_BACKEND", "volk")
    assert rm.Decoder(CODE).backend == "volk"
    assert rm.Decoder(CODE, backend="reference").backend == "reference"
    monkeypatch.setenv("REEDMULLER_BACKEND", "mmx")
    with pytest.raises(ValueError, match="'mmx' .from REEDMULLER_BACKEND.*volk"):
        rm.Decoder(CODE)
