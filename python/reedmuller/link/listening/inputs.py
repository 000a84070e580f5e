# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that `rx` puts before the burst receiver, and what its report asks of them."""
from abc import ABC, abstractmethod
from collections.abc import Callable

from gnuradio import blocks, gr

from ..._link import SampleCounts, rate_converter
from ..radio import Radio, RadioError, crystal_factor, radio_source
from ..recordings import recording_source
from ..recordings.sample_input import SampleInput
from ..sound import SoundBand, sound_card


class Input(ABC):
    """Gives a centred signal at `sps` samples a symbol. What is None is unknown."""

    #: Whether samples come as they are made, so that somebody may be waiting for each packet.
    live = True
    #: What messages call it.
    name = "the input"
    #: To be connected in this order.
    blocks: list[gr.basic_block]
    #: Samples a second for the receiver.
    link_rate: float | None
    sps: int
    #: Where the signal is expected, in hertz.
    frequency: float | None
    #: For sound, where the carrier is looked for. The receiver's offsets count from its centre.
    band: SoundBand | None = None

    def finish(self) -> None:
        """End the stream after the samples that have arrived."""
        self.blocks[0].finish()

    @abstractmethod
    def rate(self) -> float | None:
        """Samples a second at the radio or in the recording."""

    @abstractmethod
    def samples(self) -> int:
        """How many of those have been read."""

    @abstractmethod
    def hidden(self) -> SampleCounts | None:
        """Counts of the faults that conversion hides from the receiver."""

    @abstractmethod
    def failure(self) -> Exception | None:
        """Why the stream ended early."""

    def overflows(self) -> int:
        """Times that a radio dropped samples."""
        return 0

    def warnings(self) -> list[str]:
        """What was wrong with a recording, or with a radio's settings."""
        return []


class RadioInput(Input):
    """A `radio`, for a signal of `symbol_rate` read at `sps` samples a symbol."""

    def __init__(self, radio: Radio, symbol_rate: float, sps: int) -> None:
        self._source: radio_source = radio_source(radio, symbol_rate, sps)
        self.blocks = [self._source]
        self.link_rate, self.sps, self.frequency = symbol_rate * sps, sps, radio.frequency

    def rate(self) -> float | None:
        return self._source.device_rate()

    def samples(self) -> int:
        return self._source.counts().samples

    def hidden(self) -> SampleCounts:
        return self._source.counts()

    def failure(self) -> Exception | None:
        return RadioError(cause) if (cause := self._source.failure) else None

    def overflows(self) -> int:
        return self._source.overflows()

    def warnings(self) -> list[str]:
        return self._source.warnings()


class AudioInput(Input):
    """A sound `device` at `rate`, for a signal of `symbol_rate` in that `band`."""

    def __init__(self, device: str, rate: float, symbol_rate: float, band: SoundBand) -> None:
        self._rate, self._is_finished = rate, False
        self.link_rate, self.sps, self.frequency = symbol_rate * band.sps, band.sps, None
        self.band = band
        # The stock source has no end, so this gives it one.
        self._head = blocks.head(gr.sizeof_float, 2**62)
        self._converter = rate_converter(rate, self.link_rate, band.centre)
        self.blocks = [sound_card(device, rate, plays=False), self._head,
                       blocks.float_to_complex(), self._converter]

    def finish(self) -> None:
        self._is_finished = True
        self._head.set_length(0)

    def rate(self) -> float:
        return self._rate

    def samples(self) -> int:
        return self._converter.counts().samples

    def hidden(self) -> SampleCounts:
        return self._converter.counts()

    def failure(self) -> Exception | None:
        return None if self._is_finished else OSError("the sound device stopped giving samples")


class RecordingInput(Input):
    """A recording, retuned to `frequency` if it states another.

    Args:
        recording: The samples.
        link_rate: The receiver's samples a second, or None for the recording's.
        sps: The receiver's samples a symbol.
        frequency: The signal's, or None for the recording's centre.
        ppm: How fast the crystal of the radio that made it ran.
        wait_while: Holds the samples back while it returns true.
        band: Where the carrier is, if the recording is sound.
    """

    def __init__(self, recording: SampleInput, link_rate: float | None, sps: int,
                 frequency: float | None, ppm: float, wait_while: Callable[[], bool],
                 band: SoundBand | None = None) -> None:
        self._recording, rate, self.band = recording, recording.rate, band
        self.live, self.link_rate, self.sps = recording.live, link_rate or rate, sps
        self.frequency = frequency or recording.frequency
        if ppm and not (rate and self.frequency):
            raise ValueError("--ppm needs a rate and a frequency; give --rate and --freq")
        self._source = recording_source(recording, frequency, ppm, wait_while)
        offset = self._source.signal_offset()
        if offset and not rate:
            raise ValueError("--freq needs the recording's sample rate; give --rate")
        if rate and abs(offset) > rate / 2 and not recording.hops:
            raise ValueError(f"--freq {self.frequency:.10g} is outside the recording, which is "
                             f"{rate:.10g} Hz wide around "
                             f"{recording.frequency or self.frequency:.10g}")
        self.blocks = [self._source]
        self._converter = None
        if rate and (frequency or ppm or band or self.link_rate != rate):
            self._converter = rate_converter(rate * crystal_factor(ppm), link_rate or rate,
                                             band.centre if band else 0)
            self.blocks.append(self._converter)

    def rate(self) -> float | None:
        return self._recording.rate

    def samples(self) -> int:
        return self._source.samples()

    def hidden(self) -> SampleCounts | None:
        return self._converter.counts() if self._converter else None

    def failure(self) -> Exception | None:
        return self._source.failure

    def warnings(self) -> list[str]:
        return self._recording.warnings
