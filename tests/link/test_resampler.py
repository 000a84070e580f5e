# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio.reedmuller.link.conversion import Downconverter
from gnuradio.reedmuller.link.resampler import Mixer, Resampler

from flowgraphs import run_python


def tone(cycles_per_sample, count):
    return np.exp(2j * np.pi * cycles_per_sample * np.arange(count)).astype("c8")


def resampled(samples, ratio):
    resampler = Resampler(ratio)
    pieces = [resampler.push(piece) for piece in np.array_split(samples, 7)]
    return np.concatenate([*pieces, resampler.close()])


@pytest.mark.parametrize("ratio", [8, 125 / 256, 25 / 24, 1 / 2000, 8.00032, 1.00004, 0.12499,
                                   0.0012345])
def test_a_tone_at_the_edge_of_the_flat_band_stays_pure(ratio):
    count = int(1000 / min(1, ratio))
    cycles = 0.4 * min(1, ratio)
    out = resampled(tone(cycles, count), ratio)
    assert len(out) >= count * ratio
    steady = out[int(0.1 * count * ratio):int(0.9 * count * ratio)]
    level = steady * tone(-cycles / ratio, len(steady))
    assert abs(level.mean()) == pytest.approx(1, abs=0.01)
    assert level.std() < 2e-3


@pytest.mark.parametrize("ratio", [1 / 8, 125 / 256, 0.12499])
def test_nothing_folds_into_the_flat_band(ratio):
    assert abs(resampled(tone(0.6 * ratio, 8000), ratio)[100:800]).max() < 1e-3


def test_one_that_is_never_closed_lets_the_program_end(tmp_path):
    run_python(tmp_path, "-c", "from gnuradio.reedmuller.link.resampler import Resampler\n"
               "kept = Resampler(0.5)", timeout=120)


def test_the_mixer_keeps_its_phase_between_pieces():
    mixer = Mixer()
    out = [mixer.shift(np.ones(count, "c8"), 0.123) for count in (5, 0, 900, 31)]
    np.testing.assert_allclose(np.concatenate(out), tone(0.123, 936), atol=1e-5)


def test_bad_and_clipped_samples_are_counted_before_the_filter_hides_them():
    converter = Downconverter(2.4e6, 1e6)
    out = [converter.push(np.array(piece, "c8"), 0)
           for piece in ([0.5, np.nan, np.inf, 1e30], [1, -1j, 1 + 1j, 0.9])]
    assert np.isfinite(np.concatenate([*out, converter.close()])).all()
    assert (converter.samples, converter.invalid, converter.clipped) == (8, 3, 3)
