# SPDX-License-Identifier: GPL-3.0-or-later
"""Every vector back end against the reference, through whole decodes."""
import multiprocessing

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

from support import VECTOR_BACKENDS

PROJECTION_CASES = [
    ("ipa", 4, 2), ("ipa", 5, 3), ("ipa", 7, 2), ("iupa", 5, 2), ("iupa", 6, 3), ("iupa", 6, 4),
    ("iupa", 8, 2), ("cpa", 5, 2), ("cpa", 6, 3), ("cpa", 6, 4), ("rpa", 5, 3), ("rupa", 5, 3),
    ("rupa", 6, 4),
]
WORD_CASES = [
    ("recursive", 1, 0), ("recursive", 1, 1), ("recursive", 2, 1), ("recursive", 5, 0),
    ("recursive", 6, 5), ("recursive", 6, 6), ("recursive", 8, 4), ("recursive", 12, 2),
    *(("fht", m, 1) for m in range(3, 13)),
    ("ensemble", 4, 2), ("ensemble", 5, 2), ("ensemble", 6, 3), ("ensemble", 7, 3),
]
FIELDS = ("bits", "codewords", "valid", "iterations")


def awkward_words(code, limit):
    """Random words, ties, saturation and zeros, in a count that fills no vector evenly."""
    random = np.random.default_rng(code.m * 100 + code.r)
    signs = 1 - 2 * code.encode(random.integers(0, 2, (2, code.k))).astype(int)
    return np.concatenate([
        random.integers(-limit, limit + 1, (12, code.n)),
        random.integers(-1, 2, (12, code.n)),
        random.choice([-limit, limit], (6, code.n)),
        limit * signs,
        np.outer([0, limit, -limit], np.ones(code.n, int)),
    ])


def on_each_backend(code, algorithm, **options):
    reference = rm.Decoder(code, algorithm, backend="reference", **options)
    return reference, [rm.Decoder(code, algorithm, backend=b, **options) for b in VECTOR_BACKENDS]


def check_words(code, algorithm, fixed_point, frames=None, **options):
    words = awkward_words(code, fixed_point.limit)
    chosen = np.arange(len(words)) if frames is None else np.resize(frames, len(words))
    reference, others = on_each_backend(code, algorithm, fixed_point=fixed_point, **options)
    distinct, places = np.unique(chosen, return_inverse=True)
    expected = reference.decode_words(words[distinct])[places]
    for decoder in others:
        for count in (len(words), 1):
            found = decoder.decode_words(words[chosen][:count])
            np.testing.assert_array_equal(found, expected[:count], decoder.backend)


def check_results(code, algorithm, soft, **options):
    reference, others = on_each_backend(code, algorithm, **options)
    expected = reference.decode_detailed(soft)
    for decoder in others:
        found = decoder.decode_detailed(soft)
        for field in FIELDS:
            np.testing.assert_array_equal(getattr(found, field), getattr(expected, field),
                                          f"{field} on {decoder.backend}")
        tolerance = 0 if decoder.fixed_point else 1e-4
        np.testing.assert_allclose(found.soft, expected.soft, rtol=0, atol=tolerance)


def test_there_is_a_vector_back_end_to_check():
    assert "volk" in VECTOR_BACKENDS


@pytest.mark.parametrize("word_format", [(2, 1), (3, 2), (4, 4)])
@pytest.mark.parametrize("algorithm, m, r", PROJECTION_CASES + WORD_CASES)
def test_datapath_words_equal_the_reference(algorithm, m, r, word_format):
    options = {"iterations": 2} if (algorithm, m, r) in PROJECTION_CASES else {}
    check_words(rm.Code(m, r), algorithm, rm.FixedPoint(*word_format), **options)


@pytest.mark.parametrize("algorithm, m, r", [
    ("iupa", 7, 3), ("iupa", 7, 5), ("ipa", 6, 4), ("iupa", 9, 2), ("ipa", 10, 2), ("cpa", 7, 3),
    ("cpa", 7, 5), ("cpa", 8, 3), ("cpa", 9, 2),
])
def test_the_widest_words_do_not_overflow_in_large_codes(algorithm, m, r):
    random, saturated_codeword, all_negative = 0, 30, 34
    check_words(rm.Code(m, r), algorithm, rm.FixedPoint(8, 0), iterations=1,
                frames=[random, saturated_codeword, all_negative])


@pytest.mark.parametrize("word_format", [(3, 2), (8, 0)])
@pytest.mark.parametrize("accumulator", ["full", "saturate"])
@pytest.mark.parametrize("adder_tree", ["full", "saturate"])
@pytest.mark.parametrize("pus, shift", [(1, 0), (21, 3), (93, 0), (217, 7)])
def test_cpa_architectures_equal_the_reference(pus, shift, adder_tree, accumulator, word_format):
    check_words(rm.Code(6, 3), "cpa", rm.FixedPoint(*word_format), iterations=1,
                frames=[0, 1, 12, 24, 30, 34],
                architecture=rm.hardware.CpaArchitecture(pus, adder_tree, accumulator, shift))


@pytest.mark.parametrize("fixed_point", [None, rm.FixedPoint(3, 2), rm.FixedPoint(4, 4, 3.0)],
                         ids=str)
@pytest.mark.parametrize("algorithm, m, r", PROJECTION_CASES + WORD_CASES)
def test_noisy_frames_give_the_reference_results(algorithm, m, r, fixed_point):
    code = rm.Code(m, r)
    options = {"iterations": 2} if (algorithm, m, r) in PROJECTION_CASES else {}
    soft = noisy_frames(code, 3.0, 35)[1]
    if fixed_point is None:
        # Min-sum repeats values, so votes can cancel exactly. On a grid they do so in single
        # precision as they do in the reference's double.
        soft = np.round(soft * 32) / 32
    check_results(code, algorithm, soft, fixed_point=fixed_point, **options)


@pytest.mark.parametrize("algorithm, m, r", PROJECTION_CASES + WORD_CASES)
def test_vector_back_ends_round_alike(algorithm, m, r):
    code = rm.Code(m, r)
    soft = noisy_frames(code, 2.0, 70)[1]
    first, *others = (d.decode_detailed(soft) for d in on_each_backend(code, algorithm)[1])
    for other in others:
        np.testing.assert_array_equal(other.soft, first.soft)


@pytest.mark.parametrize("algorithm, m, r", PROJECTION_CASES + WORD_CASES
                         + [("reed", 3, 1), ("reed", 6, 3), ("reed", 8, 2)])
def test_floating_point_breaks_ties_as_the_reference_does(algorithm, m, r):
    # Small whole numbers add exactly, so no rounding hides a difference.
    code = rm.Code(m, r)
    options = {"iterations": 1} if (algorithm, m, r) in PROJECTION_CASES else {}
    if algorithm in ("rpa", "rupa") and r == 3:
        options = {"iterations": 2}
    check_results(code, algorithm, awkward_words(code, 3), **options)


@pytest.mark.parametrize("gain", [None, 2.0])
def test_quantising_matches_at_any_scale_and_with_any_float(gain):
    code = rm.Code(5, 2)
    soft = noisy_frames(code, 2.0, 60)[1]
    soft[:40] *= np.float32(10.0) ** np.linspace(-44, 37, 40, dtype=np.float32)[:, None]
    soft[40:45] = np.round(soft[40:45] * 16) / 16
    for row, special in enumerate([np.nan, -np.nan, np.inf, -np.inf, -0.0], start=45):
        soft[row, row % 32] = soft[row + 5, ::2] = soft[row + 10] = special
    check_results(code, "iupa", soft, fixed_point=rm.FixedPoint(3, 2, gain))


@pytest.mark.parametrize("fixed_point", [None, rm.FixedPoint(3, 5)], ids=str)
def test_a_large_ensemble_is_the_same_in_any_batch(fixed_point):
    # Far beyond the members whose tables are kept, with frames left over that run alone.
    code = rm.Code(7, 3)
    soft = np.round(noisy_frames(code, -1.0, 19)[1] * 32) / 32
    reference, others = on_each_backend(code, "ensemble", members=700, fixed_point=fixed_point)
    expected = reference.decode_detailed(soft)
    assert expected.iterations.max() > 300 and expected.iterations.min() < 64
    for decoder in others:
        for size in (1, 2, 19):
            parts = [decoder.decode_detailed(soft[i:i + size]) for i in range(0, len(soft), size)]
            for field in FIELDS:
                found = np.concatenate([getattr(part, field) for part in parts])
                np.testing.assert_array_equal(found, getattr(expected, field), decoder.backend)


def test_the_largest_ensemble_runs_every_member():
    decoder = rm.Decoder(rm.Code(5, 2), "ensemble", members=65536, early_stop=False)
    bits, soft = noisy_frames(decoder.code, 6.0, 1)
    result = decoder.decode_detailed(soft)
    assert result.iterations == 65536 and (result.bits == bits).all()


@pytest.mark.parametrize("backend", rm.backends())
def test_threads_share_out_any_number_of_frames(backend):
    code = rm.Code(6, 3)
    soft = noisy_frames(code, 2.0, 300 if backend == "reference" else 3333)[1]
    one, three = (rm.Decoder(code, "iupa", 1, fixed_point=rm.FixedPoint(), threads=threads,
                             backend=backend) for threads in (1, 3))
    expected = one.decode(soft)
    for frames in (0, 1, 257, len(soft)):
        np.testing.assert_array_equal(three.decode(soft[:frames]), expected[:frames])


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_decoder_with_threads_works_and_ends_after_a_fork():
    soft = noisy_frames(rm.Code(6, 3), 2.0, 1000)[1]
    decoders = [rm.Decoder(rm.Code(6, 3), threads=2) for _ in range(2)]
    expected = [decoder.decode(soft) for decoder in decoders][0]

    def in_child():
        assert np.array_equal(decoders[0].decode(soft), expected)
        decoders.clear()

    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0
