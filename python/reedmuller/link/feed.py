# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio or a recording, with its signal centred and at a whole number of samples a symbol."""
from abc import ABC, abstractmethod

from .channel import Samples
from .conversion import Downconverter
from .radio import RadioInput
from .sample_input import SampleInput
from .tuning import Radio, crystal_factor


class Feed(ABC):
    """It must be closed. Rates and frequencies are in hertz, or None where they are unknown."""

    #: Whether samples come as they are made, so that somebody may be waiting for each packet.
    live = True

    def __init__(self, rate: float | None, link_rate: float | None, sps: int,
                 frequency: float | None, ppm: float) -> None:
        #: Samples a second at the input, and for the receiver.
        self.rate, self.link_rate = rate, link_rate
        self.sps = sps
        #: Where the signal is expected.
        self.frequency = frequency
        self._converter = Downconverter((rate or 1) * crystal_factor(ppm), link_rate or 1)

    @abstractmethod
    def read(self, patience: float) -> Samples | None:
        """What has arrived, which is empty after `patience` seconds of nothing. None at the end."""

    def close(self) -> Samples:
        """Stop, and return the last samples."""
        return self._converter.close()

    @property
    def samples(self) -> int:
        """Samples read from the input."""
        return self._converter.samples

    @property
    def invalid(self) -> int:
        """Samples that were NaN, infinite or huge, and that the receiver never saw."""
        return self._converter.invalid

    @property
    def clipped_share(self) -> float:
        """The share of samples at full scale, where conversion hides that from the receiver."""
        return self._converter.clipped / max(1, self.samples)

    @property
    def overflows(self) -> int:
        """Times that a radio dropped samples."""
        return 0

    @property
    def warnings(self) -> list[str]:
        """What was wrong with a recording."""
        return []


class RadioFeed(Feed):
    """Opens a `radio`, for a signal of `symbol_rate` read at `sps` samples a symbol."""

    def __init__(self, radio: Radio, symbol_rate: float, sps: int) -> None:
        self._input = RadioInput(radio, symbol_rate * sps, symbol_rate)
        try:
            super().__init__(self._input.tuning.rate, symbol_rate * sps, sps, radio.frequency,
                             radio.ppm)
        except BaseException:
            self._input.close()
            raise

    def read(self, patience: float) -> Samples:
        return self._converter.push(self._input.read(patience), -self._input.tuning.offset)

    def close(self) -> Samples:
        self._input.close()
        return super().close()

    @property
    def overflows(self) -> int:
        return self._input.overflows


class RecordingFeed(Feed):
    """Reads a `recording`, and retunes it to `frequency` if it states another.

    Args:
        recording: The samples.
        link_rate: The receiver's samples a second, or None for the recording's.
        sps: The receiver's samples a symbol.
        frequency: The signal's, or None for the recording's centre.
        ppm: How fast the crystal of the radio that made it ran.
    """

    def __init__(self, recording: SampleInput, link_rate: float | None, sps: int,
                 frequency: float | None = None, ppm: float = 0) -> None:
        self._recording = recording
        self._wanted, self._ppm = frequency, ppm
        self.live = recording.live
        known = frequency or recording.frequency
        if ppm and not (recording.rate and known):
            raise ValueError("--ppm needs a rate and a frequency; give --rate and --freq")
        offset = self._signal_offset()
        if offset and not recording.rate:
            raise ValueError("--freq needs the recording's sample rate; give --rate")
        if recording.rate and abs(offset) > recording.rate / 2 and not recording.hops:
            raise ValueError(f"--freq {known:.10g} is outside the recording, which is "
                             f"{recording.rate:.10g} Hz wide around "
                             f"{recording.frequency or known:.10g}")
        super().__init__(recording.rate, link_rate or recording.rate, sps, known, ppm)

    def _signal_offset(self) -> float:
        centre = self._recording.frequency or self._wanted or 0
        return (self._wanted or centre) - centre * crystal_factor(self._ppm)

    def read(self, patience: float) -> Samples | None:
        samples = self._recording.read(patience)
        return None if samples is None else self._converter.push(samples, self._signal_offset())

    @property
    def warnings(self) -> list[str]:
        return self._recording.warnings
