# SPDX-License-Identifier: GPL-3.0-or-later
"""The link as sound: a real signal on a carrier, for a speaker or a voice radio."""
import math
from dataclasses import dataclass

from gnuradio import blocks, gr

from .._link import FLAT_SHARE, SIGNAL_WIDTH
from .radio import MAX_SPS, sps_to_search

#: With these, the signal lies from 690 to 2310 Hz, well inside a voice channel.
SYMBOL_RATE, CARRIER = 1200.0, 1500.0
SAMPLE_RATE = 48000.0
#: The lower edge of a voice channel, in hertz.
_LOWEST = 300


def _half_width(symbol_rate: float) -> float:
    return float(SIGNAL_WIDTH * symbol_rate / 2)


def usual_carrier(symbol_rate: float) -> float:
    """The carrier, in hertz, for a signal that is given none."""
    return max(CARRIER, _LOWEST + _half_width(symbol_rate))


def require_carrier(carrier: float, symbol_rate: float, rate: float) -> None:
    """Refuse a real signal that would overlap its own mirror image."""
    half = _half_width(symbol_rate)
    if 4 * half > rate:
        raise ValueError(f"a real signal of {symbol_rate:.10g} Bd needs at least {4 * half:.10g} "
                         f"samples/s, not {rate:.10g}")
    if not half <= carrier <= rate / 2 - half:
        raise ValueError(f"at {symbol_rate:.10g} Bd and {rate:.10g} samples/s the carrier must be "
                         f"from {half:.10g} to {rate / 2 - half:.10g} Hz, not {carrier:.10g}")


@dataclass(frozen=True)
class SoundBand:
    """Where a receiver looks for a carrier. The signal's mirror image, below 0 Hz, is left out."""

    #: In hertz: the middle of the band, and how far from there the carrier may be.
    centre: float
    search: float
    #: The samples a symbol that cover it.
    sps: int

    @classmethod
    def of(cls, rate: float, symbol_rate: float, carrier: float | None = None,
           search: float | None = None) -> "SoundBand":
        """Around `carrier` as far as `search`, or with no carrier from the lowest one upwards."""
        half = _half_width(symbol_rate)
        require_carrier(carrier or half, symbol_rate, rate)
        widest = min(math.inf if search is None else search, _widest_search(symbol_rate))
        centre = carrier or min(rate / 4, half + widest)
        # Too narrow a search would miss a signal whose two clocks differ.
        room = max(symbol_rate / 20, min(centre - half, rate / 2 - half - centre))
        reach = min(widest, room)
        return cls(centre, reach, max(4, sps_to_search(reach, symbol_rate)))


def _widest_search(symbol_rate: float) -> float:
    return float((FLAT_SHARE * MAX_SPS - SIGNAL_WIDTH) * symbol_rate / 2)


def shifter(hertz: float, rate: float) -> gr.basic_block:
    """A block that moves complex samples at `rate` up by so many `hertz`."""
    block: gr.basic_block = blocks.rotator_cc(2 * math.pi * hertz / rate)
    return block
