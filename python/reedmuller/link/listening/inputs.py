# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that `receive` puts before the burst receiver, and what its report asks of them."""
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable

from gnuradio import blocks, gr

from ..._core import Decoder
from ..._link import SampleCounts, burst_receiver, rate_converter
from ..radio import (MAX_SPS, Radio, RadioError, crystal_factor, radio_source, require_room,
                     sps_to_search)
from ..recordings import recording_source
from ..recordings.sample_input import SampleInput
from ..settings import Recording, RxSettings, SoundCard
from ..sound import SYMBOL_RATE, SoundBand

#: Two cheap crystals can be this far apart. Searching all of a radio's band would cost more.
_RADIO_SEARCH_PPM = 80


class Input(ABC):
    """Gives a centred signal at `sps` samples a symbol. What is None is unknown."""

    #: Whether samples come as they are made, so that somebody may be waiting for each packet.
    live = True
    #: Whether they go on for ever, so that only the end of a transfer ends them.
    is_endless = True
    #: Whether they are lost if they are not read in time.
    is_real_time = False
    #: What messages call it.
    name: str
    #: To be connected in this order.
    blocks: list[gr.basic_block]
    #: Samples a second for the receiver.
    link_rate: float | None
    sps: int
    #: Where the signal is expected, in hertz.
    frequency: float | None
    #: For sound, where the carrier is looked for. The receiver's offsets count from its centre.
    band: SoundBand | None = None

    def receiver(self, decoder: Decoder, settings: RxSettings, watched: bool) -> burst_receiver:
        """A receiver for this input. One that is compared with others never leaves out any work."""
        rate = self.link_rate or 1
        search = self.band.search if self.band else settings.search
        try:
            block = burst_receiver(
                decoder, self.sps, sample_rate=rate, search=search and min(search, rate / 2),
                weak_signal=settings.weak_signal, any_code=settings.any_code,
                keep_failed=settings.save_soft is not None,
                real_time=self.is_real_time and not settings.compares,
                repeatable=settings.compares or not (self.live or watched))
        except RuntimeError as error:
            raise OSError(f"GNU Radio's FFT needs a writable HOME: {error}") from None
        block.set_log_level("off")
        return block

    def _expect_sound(self, rate: float, carrier: float | None, settings: RxSettings) -> SoundBand:
        symbol_rate = settings.symbol_rate or SYMBOL_RATE
        self.band = SoundBand.of(rate, symbol_rate, carrier, settings.search)
        self.link_rate, self.sps, self.frequency = symbol_rate * self.band.sps, self.band.sps, None
        return self.band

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
    """A `radio`, read at as many samples a symbol as the search needs."""

    is_real_time = True

    def __init__(self, radio: Radio, settings: RxSettings) -> None:
        symbol_rate, sps = settings.symbol_rate_at(radio.rate), settings.sps
        if settings.symbol_rate or not radio.rate:
            search = settings.search or _RADIO_SEARCH_PPM * 1e-6 * radio.frequency
            widest = math.ceil(radio.rate / symbol_rate) if radio.rate else MAX_SPS
            sps = max(sps, min(widest, sps_to_search(search, symbol_rate)))
        self._source: radio_source = radio_source(radio, symbol_rate, sps)
        self.name, self.blocks = radio.device, [self._source]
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


class AudioInput(RadioInput):
    """A sound `card`."""

    # It may be a file, which has no pace to keep up with.
    is_real_time = False

    def __init__(self, card: SoundCard, settings: RxSettings) -> None:
        band = self._expect_sound(card.rate, card.carrier, settings)
        self._source = radio_source(card.as_radio(band.centre), settings.symbol_rate or SYMBOL_RATE,
                                    band.sps)
        self.name, self.blocks = "audio", [self._source]


class RecordingInput(Input):
    """The `recording` that was opened for `air`. Its samples are held back while `wait_while`.

    With a `channel`, which is 0 for the left and 1 for the right, it is that channel's sound.
    """

    is_endless = False

    def __init__(self, air: Recording, recording: SampleInput, settings: RxSettings,
                 wait_while: Callable[[], bool], channel: int | None = None) -> None:
        rate = recording.rate = air.rate or recording.rate
        self._recording, self.name, self.live = recording, os.fspath(air.path), recording.live
        self.link_rate, self.sps = rate, settings.sps
        self.frequency = air.frequency or recording.frequency
        is_sound = recording.format.is_real or air.carrier or channel is not None
        for needs_rate, what in ((is_sound, "sound"), (settings.symbol_rate, "--symbol-rate"),
                                 (settings.search, "--search")):
            if needs_rate and not rate:
                raise ValueError(f"{what} needs the sample rate, which this recording does not "
                                 "state; give --rate")
        if rate and is_sound:
            air.require_no_tuning()
            self._expect_sound(rate, air.carrier, settings)
        elif rate and settings.symbol_rate:
            self._fit_to(rate, settings.symbol_rate, settings)
        self._source = recording_source(recording, air.frequency, air.ppm, wait_while)
        self._check_tuning(air)
        self.blocks, self._converter = [self._source], None
        if channel is not None:
            part = blocks.complex_to_imag() if channel else blocks.complex_to_real()
            self.blocks += [part, blocks.float_to_complex()]
        if rate and (air.frequency or air.ppm or self.band or self.link_rate != rate):
            self._converter = rate_converter(rate * crystal_factor(air.ppm), self.link_rate or rate,
                                             self.band.centre if self.band else 0)
            self.blocks.append(self._converter)

    def _fit_to(self, rate: float, symbol_rate: float, settings: RxSettings) -> None:
        """Keep all of the recording's band, or as much as is to be searched."""
        require_room(rate, symbol_rate)
        self.sps = math.ceil(min(MAX_SPS, rate / symbol_rate - 1e-9))
        if settings.search is not None:
            self.sps = min(self.sps, max(settings.sps, sps_to_search(settings.search, symbol_rate)))
        self.link_rate = self.sps * symbol_rate

    def _check_tuning(self, air: Recording) -> None:
        rate, offset = self._recording.rate, self._source.signal_offset()
        if air.ppm and not (rate and self.frequency):
            raise ValueError("--ppm needs a rate and a frequency; give --rate and --freq")
        if offset and not rate:
            raise ValueError("--freq needs the recording's sample rate; give --rate")
        if rate and abs(offset) > rate / 2 and not self._recording.hops:
            raise ValueError(f"--freq {self.frequency:.10g} is outside the recording, which is "
                             f"{rate:.10g} Hz wide around "
                             f"{self._recording.frequency or self.frequency:.10g}")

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
