# SPDX-License-Identifier: GPL-3.0-or-later
"""The conversion of rate and centre, which the radio blocks share with this block."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm

from flowgraphs import run_stream, tags_of


def tone(cycles_per_sample, count):
    return np.exp(2j * np.pi * cycles_per_sample * np.arange(count)).astype("c8")


def converted(samples, ratio, tags=()):
    return run_stream(samples, rm.link.rate_converter(1, ratio), tags=tags,
                      chunk=len(samples) // 7, dtype=np.complex64)


@pytest.mark.parametrize("ratio", [8, 125 / 256, 25 / 24, 1 / 2000, 8.00032, 1.00004, 0.12499,
                                   0.0012345])
def test_a_tone_at_the_edge_of_the_flat_band_stays_pure_and_on_time(ratio):
    count = int(500 / min(1, ratio))
    cycles = 0.4 * min(1, ratio)
    out = np.array(converted(tone(cycles, count), ratio).data())
    assert len(out) == pytest.approx(count * ratio, abs=max(2, ratio))
    level = (out * tone(-cycles / ratio, len(out)))[len(out) // 10:-len(out) // 10]
    assert abs(level.mean()) == pytest.approx(1, abs=0.01)
    assert abs(np.angle(level.mean())) < 0.1
    assert level.std() < 2e-3


@pytest.mark.parametrize("ratio", [1 / 8, 125 / 256, 0.12499])
def test_nothing_folds_into_the_flat_band(ratio):
    assert np.abs(converted(tone(0.6 * ratio, 8000), ratio).data()[100:800]).max() < 1e-3


def test_an_offset_is_taken_out_with_no_step_in_phase_and_tags_keep_their_time():
    sink = converted(tone(0.123, 8000), 0.25, [(0, "signal_offset", 0.123), (4000, "mark", 1)])
    np.testing.assert_allclose(sink.data()[100:-100], 1, atol=2e-3)
    assert tags_of(sink) == [(1000, "mark", 1)]


def test_bad_and_clipped_samples_are_counted_before_the_filter_hides_them():
    converter = rm.link.rate_converter(2.4e6, 1e6)
    for piece in ([0.5, np.nan, np.inf, 1e30], [1, -1j, 1 + 1j, 0.9]):
        out = run_stream(np.array(piece, "c8"), converter, dtype=np.complex64).data()
        assert len(out) == 2 and np.isfinite(out).all()
    counts = converter.counts()
    assert (counts.samples, counts.invalid, counts.clipped) == (8, 3, 3)
