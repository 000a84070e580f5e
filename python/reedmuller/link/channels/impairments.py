# SPDX-License-Identifier: GPL-3.0-or-later
"""What cheap radios and real air do to a run of bursts.

Each impairment is called with the bursts, one to a row, and a random generator, and returns them
changed. The signal has a power of 1 and 250 kBd at 1 Msample/s, and levels in dB are against it.
"""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..types import Samples
from .bursts import noise, resampled

Impairment = Callable[[Samples, Generator], Samples]

SAMPLE_RATE = 1e6
SPS = 4
_LIGHT_KM_PER_HOUR = 1.0793e9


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


@dataclass(frozen=True)
class Noise:
    """White noise, for an Es/N0 of `esn0_db`."""

    esn0_db: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        added = _gaussian(random, *bursts.shape) * SPS ** 0.5 / _size(self.esn0_db)
        return np.asarray(bursts + added, np.complex64)


@dataclass(frozen=True)
class Crystal:
    """A receiver whose clock and tuning are both `ppm` off, at a carrier of `megahertz`."""

    ppm: float
    megahertz: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        taken = resampled(bursts.ravel(), random.uniform(0, SPS), 1e-6 * self.ppm)
        rows = np.pad(taken, (0, -len(taken) % len(bursts))).reshape(len(bursts), -1)
        return np.asarray(rows * _carrier(rows, -self.ppm * self.megahertz), np.complex64)


@dataclass(frozen=True)
class Drift:
    """A carrier that moves by `hertz_per_second`, up or down, if the bursts were at `baud`."""

    hertz_per_second: float
    baud: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        seconds = (np.arange(bursts.shape[1]) - bursts.shape[1] / 2) / (SPS * self.baud)
        rates = self.hertz_per_second * random.choice([-1, 1], (len(bursts), 1))
        offsets = self.baud * random.uniform(-0.1, 0.1, rates.shape)
        cycles = seconds * (offsets + rates * seconds / 2)
        return np.asarray(bursts * np.exp(2j * np.pi * cycles), np.complex64)


@dataclass(frozen=True)
class Spur:
    """A carrier of `level_db`, at `hertz` from the centre."""

    level_db: float
    hertz: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        phasor = _size(self.level_db) * np.exp(2j * np.pi * random.random())
        return np.asarray(bursts + phasor * _carrier(bursts, self.hertz), np.complex64)


@dataclass(frozen=True)
class KeyFob:
    """A carrier of `level_db` at `hertz`, switched at random after each `chip_seconds`."""

    level_db: float
    hertz: float
    chip_seconds: float = 500e-6

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        chip = (np.arange(bursts.size) / (SAMPLE_RATE * self.chip_seconds)).astype(int)
        keyed = random.integers(0, 2, chip[-1] + 1)[chip].reshape(bursts.shape)
        added = _size(self.level_db) * keyed * _carrier(bursts, self.hertz)
        return np.asarray(bursts + added, np.complex64)


@dataclass(frozen=True)
class Impulses:
    """Crashes of noise of `level_db`, each `seconds` long, at a mean rate of `per_second`."""

    level_db: float
    per_second: float
    seconds: float = 10e-6

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        length = round(self.seconds * SAMPLE_RATE)
        count = random.poisson(self.per_second * bursts.size / SAMPLE_RATE)
        places = random.integers(0, bursts.size - length, (count, 1)) + np.arange(length)
        heard = bursts.flatten()
        heard[places] += _size(self.level_db) * _gaussian(random, count, length)
        return heard.reshape(bursts.shape)


@dataclass(frozen=True)
class WanderingDc:
    """A DC offset of `level_db` that moves to a new value `per_second` times a second."""

    level_db: float
    per_second: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        turns = np.arange(bursts.size).reshape(bursts.shape) * self.per_second / SAMPLE_RATE
        values = _size(self.level_db) * _gaussian(random, int(turns.max()) + 2)
        return np.asarray(bursts + np.interp(turns, np.arange(len(values)), values), np.complex64)


@dataclass(frozen=True)
class GainStep:
    """The receiver's gain changes by `step_db` somewhere in each burst."""

    step_db: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        heard = bursts.copy()
        for burst in heard:
            burst[random.integers(len(burst)):] *= _size(self.step_db)
        return heard


@dataclass(frozen=True)
class TwoRays:
    """An equal echo, `symbols` late, with a new phase for each burst."""

    symbols: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        gains = np.exp(2j * np.pi * random.random((len(bursts), 2))).astype(np.complex64)
        return _through_rays(bursts, np.array([0.0, self.symbols]), gains)


@dataclass(frozen=True)
class Multipath:
    """Dense echoes whose power falls by e in every `symbols`, new for each burst."""

    symbols: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        spreads = np.linspace(0, 6, 60)
        gains = _gaussian(random, len(bursts), len(spreads)) * np.exp(-spreads / 2)
        return _through_rays(bursts, self.symbols * spreads, gains.astype(np.complex64))


@dataclass(frozen=True)
class Rayleigh:
    """Flat fading at `km_per_hour` and `megahertz`, from 20 scatterers, new for each burst."""

    km_per_hour: float
    megahertz: float

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        doppler = 1e6 * self.megahertz * self.km_per_hour / _LIGHT_KM_PER_HOUR / SAMPLE_RATE
        times = np.arange(bursts.shape[1])
        knots = np.arange(0, len(times) + 16, 16)
        heard = bursts.copy()
        for burst in heard:
            shifts = doppler * np.cos(random.uniform(0, np.pi, 20))
            gain = np.exp(2j * np.pi * np.outer(knots, shifts)) @ noise(random, 20, 1 / 20)
            burst *= np.interp(times, knots, gain)
        return heard


@dataclass(frozen=True)
class SwappedIq:
    """The radio gives I for Q, and Q for I."""

    def __call__(self, bursts: Samples, random: Generator) -> Samples:
        return np.asarray(1j * bursts.conj(), np.complex64)
