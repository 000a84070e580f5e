# SPDX-License-Identifier: GPL-3.0-or-later
"""IPA, IUPA and CPA with only some of their projections."""
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from support import VECTOR_BACKENDS

NAMES = ["ipa", "iupa", "cpa"]
RM63 = rm.Code(6, 3)
Q32 = rm.FixedPoint(3, 2)


def every_projection(code, name):
    if name == "cpa":
        return range(len(rm.Kernels.subspaces(code.m, code.r)))
    return range(1, code.n if name == "ipa" else 2 ** (code.m - code.r + 2))


def whole_frames(code, random, frames):
    """From nearly clean, which the shortcut takes, to hopeless. Whole numbers add exactly."""
    symbols = 2.0 * code.encode(random.integers(0, 2, (frames, code.k))) - 1
    noise = random.normal(size=symbols.shape) * random.uniform(0.1, 0.8, (frames, 1))
    soft = np.rint(6 * (symbols + noise)).astype(np.float32)
    soft[:, 0] -= 2 * (soft.min(axis=1) >= 0)
    return soft


def assert_same(found, expected, frames, what):
    for field in ("bits", "codewords", "valid", "iterations", "soft"):
        np.testing.assert_array_equal(getattr(found, field), getattr(expected, field)[:frames],
                                      f"{field} of {what!r} on {frames} frames")


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("name", NAMES)
def test_a_random_choice_decodes_as_the_reference_does(name, seed):
    random = np.random.default_rng([seed, len(name)])
    code = rm.Code(*[(4, 2), (7, 2), (5, 3), (6, 3), (6, 4)][seed % 5])
    every = every_projection(code, name)
    most = 2 if (name, code.r) == ("ipa", 4) else min(len(every) - 1, 90 if name == "cpa" else 40)
    fixed = seed % 4 != 0
    words = rm.FixedPoint(3, int(random.integers(0, 6)), random.choice([None, 0.1, 0.3]))
    options = {"projections": random.choice(every, random.integers(1, most + 1), replace=False),
               "fixed_point": words if fixed else None, "early_stop": bool(random.integers(2)),
               # Floating point stays exact for one iteration, or two at order 2.
               "iterations": int(random.integers(1, 5 if fixed else 2 + (code.r == 2)))}
    soft = whole_frames(code, random, 140)
    expected = rm.Decoder(code, name, backend="reference", **options).decode_detailed(soft)
    for backend in VECTOR_BACKENDS:
        for shortcut in (True, False):
            decoder = rm.Decoder(code, name, backend=backend, shortcut=shortcut, **options)
            for frames in (140, 1, 3):
                assert_same(decoder.decode_detailed(soft[:frames]), expected, frames, decoder)
            # Only this may finish a frame with no votes.
            np.testing.assert_array_equal(decoder.decode(soft), expected.bits, repr(decoder))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("words", [None, Q32], ids=str)
def test_the_full_list_is_the_plain_decoder(name, words):
    soft = whole_frames(RM63, np.random.default_rng(1), 100)
    expected = rm.Decoder(RM63, name, fixed_point=words).decode_detailed(soft)
    for every in (every_projection(RM63, name), 1):
        decoder = rm.Decoder(RM63, name, fixed_point=words, projections=every)
        assert_same(decoder.decode_detailed(soft), expected, len(soft), decoder)


@pytest.mark.parametrize("name, chosen", [("ipa", [1, 5, 9, 22, 63]), ("iupa", [3, 4, 31]),
                                          ("cpa", [0, 30, 31, 650])])
def test_an_iteration_averages_the_votes_of_those_alone(name, chosen):
    decoder = rm.Decoder(RM63, name, 1, fixed_point=Q32, projections=chosen[::-1])
    words = decoder.quantise(np.random.default_rng(2).normal(size=RM63.n))
    steps = decoder.trace_words(words)
    plain = {step.projection: step.votes
             for step in rm.Decoder(RM63, name, 1, fixed_point=Q32).trace_words(words)}
    assert [(step.projection, step.votes) for step in steps] == [(b, plain[b]) for b in chosen]
    total = np.sum([step.votes for step in steps], axis=0)
    expected = np.clip(total, -15, 15) if name == "cpa" else total // len(chosen)
    np.testing.assert_array_equal(decoder.decode_words(words), expected)


def test_a_share_follows_a_fixed_rule():
    quarter = rm.Decoder(RM63, "iupa", projections=0.25)
    assert quarter.projections == sorted(20 * i % 31 + 1 for i in range(8))
    assert quarter == rm.Decoder(RM63, projections=quarter.projections)
    assert quarter == pickle.loads(pickle.dumps(quarter)) != rm.Decoder(RM63, "iupa")
    assert set(quarter.projections) < set(rm.Decoder(RM63, "iupa", projections=0.5).projections)
    assert rm.Decoder(RM63, "cpa", projections=1e-9).projections == [0]
    assert rm.Decoder(RM63, "cpa").projections is None


@pytest.mark.parametrize("m, r", [(5, 2), (6, 3), (7, 4), (7, 5)])
def test_the_work_is_that_of_the_chosen(m, r):
    code, chains = rm.Code(m, r), rm.Kernels.subspaces(m, r)
    under = np.isin(chains[:, 0], [1, 6, 13]).sum()
    work = [rm.Decoder(code, name, projections=[1, 6, 13]).first_order_decodings for name in NAMES]
    assert work == [3 * rm.Decoder(code, "ipa").first_order_decodings / (code.n - 1), under, 3]


def test_a_layered_code_chooses_among_its_mothers():
    code = rm.layered_code(6, 3, shortened=[0, 1])
    bits = np.random.default_rng(3).integers(0, 2, (50, code.k))
    soft = 2.0 * code.encode(bits) - 1
    soft[:, [4, 40]] *= -1
    decoder = rm.Decoder(code, "iupa", projections=0.5)
    assert decoder.projections == rm.Decoder(RM63, "iupa", projections=0.5).projections
    np.testing.assert_array_equal(decoder.decode(soft), bits)


@pytest.mark.parametrize("options, cause", [
    ({"projections": []}, "at least one"),
    ({"projections": [0]}, "from 1 to 31"),
    ({"projections": [32]}, "from 1 to 31"),
    ({"projections": [651], "algorithm": "cpa"}, "from 0 to 650"),
    ({"projections": [3, 1, 3]}, "3 is chosen twice"),
    ({"projections": [1.5]}, "not a whole number"),
    ({"projections": 0}, "above 0 and at most 1"),
    ({"projections": 5}, "as a list"),
    ({"projections": np.nan}, "above 0 and at most 1"),
    ({"projections": 0.5, "algorithm": "rpa"}, "use ipa, iupa, cpa"),
    ({"projections": 0.5, "algorithm": "auto"}, "ensemble takes no choice"),
    ({"projections": 0.5, "architecture": rm.hardware.allocate(6, 2, 8)}, "a chip runs all"),
    ({"projections": 0.5, "code": rm.Code(6, 1)}, "makes no projections"),
    ({"projections": [0], "code": rm.Code(12, 6), "algorithm": "cpa"}, "over the limit"),
])
def test_a_bad_choice_names_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        rm.Decoder(**{"code": RM63, **options})
