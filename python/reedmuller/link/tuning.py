# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses a radio's sample rate and centre frequency, and sets only what was asked for."""
import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from .resampler import FLAT_SHARE
from .soapy import Device, Span

#: The signal's width, in symbol rates.
SIGNAL_WIDTH = 1.35
MAX_SPS = 32
MAX_PPM = 1000
#: A granted rate this near the one asked for is within what the receiver follows.
_RATE_TOLERANCE = 50e-6


class Driver(NamedTuple):
    """What a driver's ranges do not tell."""

    #: The lowest rate to choose. A HackRF accepts 1 MS/s, but its filters want 8.
    rate: float = 0
    #: Samples that it takes before any has left.
    queue: int = 0
    #: Seconds that opening may take. A USRP first loads its firmware.
    opening_seconds: float = 0


DRIVERS = {
    "hackrf": Driver(8e6, queue=15 * 131072),
    "lime": Driver(4e6, queue=1 << 22),
    "plutosdr": Driver(1e6),
    "rtlsdr": Driver(2.048e6),
    "uhd": Driver(1e6, opening_seconds=90),
}


@dataclass(frozen=True)
class Radio:
    """A SoapySDR device and its settings. A gain or an antenna of None stays as the driver has it.

    Attributes:
        device: Its arguments, such as "driver=hackrf".
        frequency: The signal's frequency in hertz.
        rate: The device's samples a second, or None for a rate that it is specified for.
        gain: In dB, on the driver's scale.
        antenna: The driver's name for it.
        ppm: How fast its crystal runs, in parts per million.
        tune_offset: How far above the signal to tune, in hertz. With None, a receiver that has
            band to spare moves its DC spike out of the way, and a transmitter stays on centre.
        patience: Seconds without progress after which the device has failed.
    """

    device: str
    frequency: float
    rate: float | None = None
    gain: float | None = None
    antenna: str | None = None
    ppm: float = 0
    tune_offset: float | None = None
    patience: float = 6

    def __post_init__(self) -> None:
        # Without it every installed driver searches, and the first radio found is taken.
        if not self.driver_name:
            raise ValueError(f"--device must name its driver, such as driver=rtlsdr, "
                             f"not '{self.device}'")
        crystal_factor(self.ppm)

    @property
    def driver_name(self) -> str:
        """What follows driver= in the arguments."""
        named = re.search(r"(?:^|,)\s*driver\s*=\s*([^,\s]+)", self.device)
        return named[1] if named else ""

    @property
    def driver(self) -> Driver:
        """What is known about that driver."""
        return DRIVERS.get(self.driver_name, Driver())


class Tuning(NamedTuple):
    """How a device was set."""

    #: Samples a second, by the device's own clock.
    rate: float
    #: Its centre less the signal's frequency, in hertz.
    offset: float


def crystal_factor(ppm: float) -> float:
    """True rates and frequencies over the nominal ones."""
    if not abs(ppm) <= MAX_PPM:
        raise ValueError(f"--ppm must be from -{MAX_PPM} to {MAX_PPM}, not {ppm:g}")
    return 1 + ppm * 1e-6


def require_sps(sps: int) -> None:
    """Refuse samples per symbol that the packet classes would, before a radio is opened."""
    if not 2 <= sps <= MAX_SPS:
        raise ValueError(f"sps must be from 2 to {MAX_SPS}, not {sps}")


def sps_to_search(search: float, symbol_rate: float) -> int:
    """The samples per symbol at which a signal that is `search` hertz off passes the resampler."""
    return math.ceil(min(MAX_SPS, (2 * search / symbol_rate + SIGNAL_WIDTH) / FLAT_SHARE))


def require_room(rate: float, symbol_rate: float, offset: float = 0) -> None:
    """Refuse a signal that does not fit the band when it is `offset` hertz from the centre."""
    needed = SIGNAL_WIDTH * symbol_rate + 2 * abs(offset)
    if needed > rate:
        where = f", {abs(offset):.10g} Hz from the centre," if offset else ""
        raise ValueError(f"a signal of {symbol_rate:.10g} Bd{where} needs at least "
                         f"{needed:.10g} samples/s, not {rate:.10g}")


def _covers(spans: list[Span], value: float) -> bool:
    return not spans or any(span.lowest <= value <= span.highest for span in spans)


def _require_within(spans: list[Span], value: float, flag: str, unit: str) -> None:
    if not _covers(spans, value):
        offered = [" to ".join(f"{end:.10g}" for end in sorted(set(span))) for span in spans]
        if len(offered) > 24:
            offered[8:-8] = ["..."]
        raise ValueError(f"the device lacks {flag} {value:.10g}; it offers {', '.join(offered)} "
                         f"{unit}")


def _chosen_rate(spans: list[Span], wanted: float) -> float:
    """The lowest rate from `wanted` up, or else the highest."""
    enough = [max(span.lowest, wanted) for span in spans if span.highest >= wanted]
    return min(enough) if enough else max((span.highest for span in spans), default=wanted)


def tune(device: Device, radio: Radio, link_rate: float, symbol_rate: float,
         receiving: bool) -> Tuning:
    """Set the device up for a signal that is made or read at `link_rate` samples a second."""
    if not device.has_channel():
        raise ValueError(f"{radio.device} cannot {'receive' if receiving else 'transmit'}")
    if radio.rate is None:
        spare = link_rate if receiving and radio.driver.rate else 0
        room = spare if radio.tune_offset is None else 2 * abs(radio.tune_offset)
        asked = _chosen_rate(device.rates(), max(radio.driver.rate, link_rate + room))
    else:
        asked = radio.rate
        _require_within(device.rates(), asked, "--rate", "samples/s")
    rate = device.set_rate(asked)
    if abs(rate - asked) <= _RATE_TOLERANCE * asked or rate == 0:
        rate = asked
    elif math.isclose(link_rate, radio.rate or 0):
        raise ValueError(f"the device lacks --rate {asked:.10g}; its nearest is {rate:.10g} "
                         "samples/s")

    frequencies, offset = device.frequencies(), radio.tune_offset
    _require_within(frequencies, radio.frequency, "--freq", "Hz")
    if offset is None:
        # The resampler's filter then takes the spike out.
        offset = min(rate / 4, link_rate) if receiving and rate >= 2 * link_rate else 0
        if not _covers(frequencies, radio.frequency + offset):
            offset = -offset
    require_room(rate, symbol_rate, offset)
    centre = (radio.frequency + offset) / crystal_factor(radio.ppm)
    _require_within(frequencies, centre, "the centre frequency", "Hz")
    device.set_frequency(centre)

    if radio.antenna is not None:
        if (names := device.antennas()) and radio.antenna not in names:
            raise ValueError(f"the device lacks --antenna {radio.antenna}; it offers "
                             f"{', '.join(names)}")
        device.set_antenna(radio.antenna)
    if radio.gain is not None:
        _require_within(device.gains(), radio.gain, "--gain", "dB")
        device.set_gain(radio.gain)
    return Tuning(rate, offset)
