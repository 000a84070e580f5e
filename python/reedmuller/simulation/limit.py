# SPDX-License-Identifier: GPL-3.0-or-later
"""What the best code of a size could do, with BPSK or QPSK on the Gaussian channel.

This is the normal approximation of Polyanskiy, Poor and Verdu, "Channel Coding Rate in the Finite
Blocklength Regime", IEEE Trans. Inf. Theory 56(5), 2010. It is no bound: real codes of up to
about 16 message bits can do better than it says.
"""
import math

import numpy as np

#: Above the limit of any code at any rate that can be measured, and below Shannon's.
HIGHEST_DB, LOWEST_DB = 21.0, -2.0
NOISE, WEIGHTS = np.polynomial.hermite_e.hermegauss(120)


def limit_error_rate(n: int, k: int, ebn0_db: float) -> float:
    """About the lowest frame error rate that any code of k bits in n has at `ebn0_db`."""
    if not 1 <= k <= n:
        raise ValueError(f"k must be from 1 to n = {n}, not {k}")
    snr = 2 * k / n * 10 ** (ebn0_db / 10)
    # The information that a sent bit loses to each value of the noise.
    lost = np.logaddexp(0, -2 * snr - 2 * math.sqrt(snr) * NOISE) / math.log(2)
    mean = np.average(lost, weights=WEIGHTS)
    variance = np.average((lost - mean) ** 2, weights=WEIGHTS)
    spare_bits = n * (1 - mean) + math.log2(n) / 2 - k
    return math.erfc(spare_bits / math.sqrt(2 * n * variance)) / 2 if variance else 0.0


def limit_ebn0(n: int, k: int, fer: float = 1e-3) -> float | None:
    """The Eb/N0 in dB from which limit_error_rate() stays below `fer`.

    It is None where the approximation has no answer, as for one bit in many thousands.
    """
    if not 0 < fer < 1:
        raise ValueError(f"fer must be between 0 and 1, not {fer}")
    # For the shortest messages the approximation falls again at low levels, so start from above.
    level = HIGHEST_DB
    for step in (1, 0.1, 0.01, 0.001, 0.0001):
        while limit_error_rate(n, k, level - step) <= fer:
            level -= step
            if level <= LOWEST_DB:
                return None
    return level
