# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates with no code, in closed form."""
import math

from .._simulation import Channel


def uncoded_error_rate(channel: Channel, bits: int = 1) -> float:
    """The chance that `channel` changes any of that many `bits`. Erasures are guessed."""
    if channel.name == "bsc":
        return _any_of(channel.level, bits)
    if channel.name == "bec":
        return _any_of(channel.level / 2, bits)
    ebn0 = 10 ** (channel.level / 10)
    if channel.name == "awgn":
        return _any_of(math.erfc(math.sqrt(ebn0)) / 2, bits)
    mu = math.sqrt(ebn0 / (1 + ebn0))
    one = 0.5 / ((1 + ebn0) * (1 + mu))
    if channel.modulation == "bpsk":
        return _any_of(one, bits)
    # A QPSK symbol's two bits share a fade.
    both = 0.25 - mu / math.pi * math.atan2(1, mu)
    pairs = _any_of(2 * one - both, bits // 2)
    return pairs + (1 - pairs) * one * (bits % 2)


def _any_of(chance: float, trials: int) -> float:
    return -math.expm1(trials * math.log1p(-chance))
