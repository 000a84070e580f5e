# SPDX-License-Identifier: GPL-3.0-or-later
"""The loop's counts, against the same thing done in NumPy."""
import itertools
import math

import numpy as np
import pytest

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import Channel, Simulator, confidence_interval
from gnuradio.reedmuller.simulation.point import COUNTS

CODE = rm.Code(5, 2)


@pytest.mark.parametrize("decoder", [
    rm.Decoder(CODE, "iupa", 1),
    rm.Decoder(rm.Code(5, 3, systematic=True), "cpa", fixed_point=rm.FixedPoint()),
    rm.Decoder(CODE, "reed"),
    rm.Decoder(rm.Code(7, 2), "ensemble", members=2),
], ids=lambda decoder: decoder.algorithm)
def test_counts_equal_those_made_in_numpy(decoder):
    simulator = Simulator(decoder, Channel("awgn", 0.5), seed=5)
    counts = simulator.run(17, 5000)
    bits, soft = simulator.generate(17, 5000)
    found = decoder.decode_detailed(soft)
    sent, decoded = decoder.code.encode(bits), decoder.code.encode(found.bits)
    failed = (found.bits != bits).any(axis=1)
    assert {name: getattr(counts, name) for name in COUNTS} == {
        "frames": 5000, "frame_errors": failed.sum(), "bit_errors": (found.bits != bits).sum(),
        "codeword_errors": (found.codewords != sent).any(axis=1).sum(),
        "ml_errors": (((decoded.astype(float) - sent) * soft).sum(axis=1) > 0).sum(),
        "iterations": found.iterations.sum()}
    assert counts.failed_frames == (17 + np.flatnonzero(failed))[:1000].tolist()
    assert 0 < counts.ml_errors < counts.frame_errors


def test_the_bound_counts_only_frames_that_exhaustive_search_gets_wrong():
    code = rm.Code(4, 2)
    words = 2.0 * code.encode(list(itertools.product((0, 1), repeat=code.k))) - 1
    simulator = Simulator(rm.Decoder(code, "ensemble"), Channel("awgn", 1))
    bits, soft = simulator.generate(0, 3000)
    best = words[(soft @ words.T).argmax(axis=1)] > 0
    exhaustive = (best != code.encode(bits)).any(axis=1).sum()
    counts = simulator.run(0, 3000)
    assert 0.97 * exhaustive <= counts.ml_errors <= exhaustive


def test_a_run_ends_at_the_frame_of_its_last_error():
    simulator = Simulator(rm.Decoder(CODE, "recursive"), Channel("awgn", 4))
    failed = simulator.run(0, 100_000).failed_frames
    counts = simulator.run(0, 100_000, error_limit=150)
    assert (counts.frames, counts.failed_frames) == (failed[149] + 1, failed[:150])


def test_a_decoder_for_textbook_signs_counts_the_same():
    ours, textbook = (Simulator(rm.Decoder(CODE, "iupa", positive_bit=bit), Channel("awgn", 2))
                      for bit in (1, 0))
    assert ours.run(0, 500).failed_frames == textbook.run(0, 500).failed_frames != []


@pytest.mark.parametrize("errors, trials", [(1, 10), (5, 20), (30, 400)])
def test_each_end_of_the_interval_leaves_a_binomial_tail(errors, trials):
    def chance(p, counts):
        return sum(math.comb(trials, k) * p**k * (1 - p)**(trials - k) for k in counts)

    low, high = confidence_interval(errors, trials, 0.9)
    assert chance(low, range(errors, trials + 1)) == pytest.approx(0.05)
    assert chance(high, range(errors + 1)) == pytest.approx(0.05)


def test_intervals_at_the_extremes():
    assert confidence_interval(0, 0) == (0, 1)
    assert confidence_interval(7, 7) == (pytest.approx(0.025 ** (1 / 7)), 1)
    assert confidence_interval(0, 10**15) == (0, pytest.approx(3.68888e-15, rel=1e-5, abs=0))
    for errors in (10**9, 10**9 + 1, 10**14):
        low, high = confidence_interval(errors, 10**15)
        margin = 1.96 * math.sqrt(errors * (1 - errors / 1e15))
        assert (errors - low * 1e15, high * 1e15 - errors) == pytest.approx((margin,) * 2, rel=1e-3)


@pytest.mark.parametrize("call, cause", [
    (lambda: confidence_interval(3, 2), "3 errors cannot come from 2"),
    (lambda: confidence_interval(1, 2, 95), "between 0 and 1"),
    (lambda: Simulator(rm.Decoder(CODE), Channel("awgn", 0)).run(10**15, 1), "too many"),
    (lambda: Simulator.replay(rm.Decoder(CODE), [0] * 16, [0] * 64), "same number of frames"),
    (lambda: Simulator.replay(rm.Decoder(CODE), [2] * 16, [0] * 32), "0 or 1"),
])
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
