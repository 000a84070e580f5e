# SPDX-License-Identifier: GPL-3.0-or-later
"""How many samples a symbol the receiver needs."""
import math

from ..._link import FLAT_SHARE, SIGNAL_WIDTH

MAX_SPS = 32


def require_sps(sps: int) -> None:
    """Refuse samples per symbol that the packet classes would, before anything divides by them."""
    if not 2 <= sps <= MAX_SPS:
        raise ValueError(f"sps must be from 2 to {MAX_SPS}, not {sps}")


def sps_to_search(search: float, symbol_rate: float) -> int:
    """The samples per symbol at which a signal that is `search` hertz off passes the resampler."""
    return math.ceil(min(MAX_SPS, (2 * search / symbol_rate + SIGNAL_WIDTH) / FLAT_SHARE))
