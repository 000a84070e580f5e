# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates with no code, from theory."""
import math

import numpy as np
from numpy.typing import NDArray

from .._simulation import Channel

Chances = NDArray[np.float64]

#: The labels of 8-PSK, going round the circle.
PSK_LABELS = np.array([0, 4, 5, 1, 3, 7, 6, 2])
#: The powers of a Rayleigh fade, evenly spaced in their logarithm.
FADES = np.exp(np.arange(-40, 4, 0.25))


def uncoded_error_rate(channel: Channel, bits: int = 1) -> float:
    """The chance that `channel` changes any of that many `bits`. Erasures are guessed."""
    if channel.name in ("bsc", "bec"):
        return _any_of(channel.level / (2 if channel.name == "bec" else 1), bits)
    width = channel.bits_per_symbol
    fades = FADES if channel.name == "rayleigh" else np.ones(1)
    patterns = np.average(_patterns(width, width * 10 ** (channel.level / 10) * fades),
                          axis=0, weights=fades * np.exp(-fades))
    if bits == 1:
        return float(patterns @ [pattern.bit_count() for pattern in range(2**width)]) / width
    symbols = _any_of(patterns[1:].sum(), bits // width)
    return symbols + (1 - symbols) * float(patterns[2**(width - bits % width):].sum())


def _patterns(width: int, esn0: Chances) -> Chances:
    """For each Es/N0, the chance of each pattern of wrong bits in a symbol of `width` bits."""
    if width == 1:
        return _axis_patterns(2, esn0)
    if width == 3:
        return _psk_patterns(esn0)
    axis = _axis_patterns(2**(width // 2), esn0 / 2)
    return (axis[:, :, None] * axis[:, None, :]).reshape(len(esn0), -1)


def _axis_patterns(levels: int, esn0: Chances) -> Chances:
    """The same for evenly spaced, Gray-coded `levels` on one axis."""
    half_step = np.sqrt(3 * esn0 / (levels**2 - 1))
    # The chance that noise carries a point over 1, 2, ... boundaries in one direction.
    over = np.vectorize(math.erfc)(np.outer(half_step, range(1, 2 * levels, 2))) / 2
    patterns = np.zeros((len(esn0), levels))
    for sent, read in np.argwhere(1 - np.eye(levels)):
        steps, is_outermost = abs(read - sent), read in (0, levels - 1)
        pattern = sent ^ read ^ (sent ^ read) >> 1
        patterns[:, pattern] += (over[:, steps - 1] - over[:, steps] * (not is_outermost)) / levels
    patterns[:, 0] = 1 - patterns.sum(axis=1)
    return patterns


def _psk_patterns(esn0: Chances) -> Chances:
    """The same for 8-PSK, by Pawula's integral for the chance that noise turns a point so far."""
    over = np.zeros((len(esn0), 5))
    for steps in range(4):
        turn = (2 * steps + 1) * math.pi / 8
        angles = (np.arange(100) + 0.5) / 100 * (math.pi - turn)
        integrand = np.exp(-np.outer(esn0, (math.sin(turn) / np.sin(angles))**2))
        over[:, steps] = integrand.mean(axis=1) * (math.pi - turn) / (2 * math.pi)
    patterns = np.zeros((len(esn0), 8))
    for steps in range(1, 5):
        for pattern in PSK_LABELS ^ np.roll(PSK_LABELS, steps):
            patterns[:, pattern] += 2 * (over[:, steps - 1] - over[:, steps]) / 8
    patterns[:, 0] = 1 - patterns.sum(axis=1)
    return patterns


def _any_of(chance: float, trials: int) -> float:
    return -math.expm1(trials * math.log1p(-chance))
