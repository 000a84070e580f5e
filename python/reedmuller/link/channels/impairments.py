# SPDX-License-Identifier: GPL-3.0-or-later
"""What cheap radios and real air do to a run of bursts.

An impairment, such as spur(30, 41e3), is called with the bursts, one to a row, and a random
generator, and returns them changed. The signal has a power of 1 and 250 kBd at 1 Msample/s, and
levels in dB are against it.
"""
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..types import Samples
from .bursts import noise, resampled

Impairment = Callable[[Samples, Generator], Samples]
#: Complex samples of any precision.
Changed = Any
_Settings = ParamSpec("_Settings")

SAMPLE_RATE = 1e6
SPS = 4
_LIGHT_KM_PER_HOUR = 1.0793e9


def _impairment(change: Callable[Concatenate[Samples, Generator, _Settings], Changed]
                ) -> Callable[_Settings, Impairment]:
    """Makes `change` take its settings first, and the bursts and the generator later."""
    def with_settings(*values: _Settings.args, **named: _Settings.kwargs) -> Impairment:
        return lambda bursts, random: np.asarray(change(bursts, random, *values, **named), "c8")

    return with_settings


def _size(level_db: float) -> float:
    return float(10 ** (level_db / 20))


def _carrier(like: Samples, hertz: float) -> Samples:
    cycles = hertz / SAMPLE_RATE * np.arange(like.size).reshape(like.shape)
    return np.asarray(np.exp(2j * np.pi * cycles), np.complex64)


def _gaussian(random: Generator, *shape: int) -> Samples:
    return noise(random, int(np.prod(shape))).reshape(shape)


def _through_rays(bursts: Samples, delays: NDArray[np.float64], gains: Samples) -> Samples:
    """Each burst by its own row of gains, at delays in symbols. The power stays as it was."""
    length = bursts.shape[1]
    size = 1 << (length + int(delays.max() * SPS) + 64).bit_length()
    response = gains @ np.exp(-2j * np.pi * delays[:, None] * np.fft.fftfreq(size, 1 / SPS))
    heard = np.fft.ifft(np.fft.fft(bursts, size) * response)
    heard /= np.linalg.norm(heard, axis=1, keepdims=True)
    heard *= np.linalg.norm(bursts, axis=1, keepdims=True)
    # The late echoes of one burst fall on the next.
    tail = min(length, (size - length) // 2)
    heard[1:, :tail] += heard[:-1, length:length + tail]
    return np.asarray(heard[:, :length], np.complex64)


@_impairment
def white_noise(bursts: Samples, random: Generator, esn0_db: float) -> Changed:
    """White noise, for an Es/N0 of `esn0_db`."""
    added = _gaussian(random, *bursts.shape) * SPS ** 0.5 / _size(esn0_db)
    return bursts + added


@_impairment
def crystal(bursts: Samples, random: Generator, ppm: float, megahertz: float) -> Changed:
    """A receiver whose clock and tuning are both `ppm` off, at a carrier of `megahertz`."""
    taken = resampled(bursts.ravel(), random.uniform(0, SPS), 1e-6 * ppm)
    rows = np.pad(taken, (0, -len(taken) % len(bursts))).reshape(len(bursts), -1)
    return rows * _carrier(rows, -ppm * megahertz)


@_impairment
def drift(bursts: Samples, random: Generator, hertz_per_second: float, baud: float) -> Changed:
    """A carrier that moves by `hertz_per_second`, up or down, if the bursts were at `baud`."""
    seconds = (np.arange(bursts.shape[1]) - bursts.shape[1] / 2) / (SPS * baud)
    rates = hertz_per_second * random.choice([-1, 1], (len(bursts), 1))
    offsets = baud * random.uniform(-0.1, 0.1, rates.shape)
    cycles = seconds * (offsets + rates * seconds / 2)
    return bursts * np.exp(2j * np.pi * cycles)


@_impairment
def spur(bursts: Samples, random: Generator, level_db: float, hertz: float) -> Changed:
    """A carrier of `level_db`, at `hertz` from the centre."""
    phasor = _size(level_db) * np.exp(2j * np.pi * random.random())
    return bursts + phasor * _carrier(bursts, hertz)


@_impairment
def key_fob(bursts: Samples, random: Generator, level_db: float, hertz: float,
            chip_seconds: float = 500e-6) -> Changed:
    """A carrier of `level_db` at `hertz`, switched at random after each `chip_seconds`."""
    chip = (np.arange(bursts.size) / (SAMPLE_RATE * chip_seconds)).astype(int)
    keyed = random.integers(0, 2, chip[-1] + 1)[chip].reshape(bursts.shape)
    added = _size(level_db) * keyed * _carrier(bursts, hertz)
    return bursts + added


@_impairment
def impulses(bursts: Samples, random: Generator, level_db: float, per_second: float,
             seconds: float = 10e-6) -> Changed:
    """Crashes of noise of `level_db`, each `seconds` long, at a mean rate of `per_second`."""
    length = round(seconds * SAMPLE_RATE)
    count = random.poisson(per_second * bursts.size / SAMPLE_RATE)
    places = random.integers(0, bursts.size - length, (count, 1)) + np.arange(length)
    heard = bursts.flatten()
    heard[places] += _size(level_db) * _gaussian(random, count, length)
    return heard.reshape(bursts.shape)


@_impairment
def wandering_dc(bursts: Samples, random: Generator, level_db: float, per_second: float) -> Changed:
    """A DC offset of `level_db` that moves to a new value `per_second` times a second."""
    turns = np.arange(bursts.size).reshape(bursts.shape) * per_second / SAMPLE_RATE
    values = _size(level_db) * _gaussian(random, int(turns.max()) + 2)
    return bursts + np.interp(turns, np.arange(len(values)), values)


@_impairment
def gain_step(bursts: Samples, random: Generator, step_db: float) -> Changed:
    """The receiver's gain changes by `step_db` somewhere in each burst."""
    heard = bursts.copy()
    for burst in heard:
        burst[random.integers(len(burst)):] *= _size(step_db)
    return heard


@_impairment
def two_rays(bursts: Samples, random: Generator, symbols: float) -> Changed:
    """An equal echo, `symbols` late, with a new phase for each burst."""
    gains = np.exp(2j * np.pi * random.random((len(bursts), 2))).astype(np.complex64)
    return _through_rays(bursts, np.array([0.0, symbols]), gains)


@_impairment
def multipath(bursts: Samples, random: Generator, symbols: float) -> Changed:
    """Dense echoes whose power falls by e in every `symbols`, new for each burst."""
    spreads = np.linspace(0, 6, 60)
    gains = _gaussian(random, len(bursts), len(spreads)) * np.exp(-spreads / 2)
    return _through_rays(bursts, symbols * spreads, gains.astype(np.complex64))


@_impairment
def rayleigh(bursts: Samples, random: Generator, km_per_hour: float, megahertz: float) -> Changed:
    """Flat fading at `km_per_hour` and `megahertz`, from 20 scatterers, new for each burst."""
    doppler = 1e6 * megahertz * km_per_hour / _LIGHT_KM_PER_HOUR / SAMPLE_RATE
    times = np.arange(bursts.shape[1])
    knots = np.arange(0, len(times) + 16, 16)
    heard = bursts.copy()
    for burst in heard:
        shifts = doppler * np.cos(random.uniform(0, np.pi, 20))
        gain = np.exp(2j * np.pi * np.outer(knots, shifts)) @ noise(random, 20, 1 / 20)
        burst *= np.interp(times, knots, gain)
    return heard


@_impairment
def swapped_iq(bursts: Samples, random: Generator) -> Changed:
    """The radio gives I for Q, and Q for I."""
    return 1j * bursts.conj()
