# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that `transmit` puts after the transmitter, and what its report asks of them."""
import os
import sys
from abc import ABC, abstractmethod
from contextlib import ExitStack

from gnuradio import gr

from ..._link import rate_converter
from .. import sound
from ..radio import Radio, RadioError, radio_sink, require_room
from ..recordings import create_recording, recording_sink
from ..recordings.creating import needs_rate
from ..settings import Recording, SoundCard, TxSettings, is_stream

#: Symbols of silence that let a receiver at the end of a pipe finish the last burst.
_PIPE_PAUSE = 2048


class Output(ABC):
    """Takes bursts at `sps` samples a symbol."""

    #: To be connected in this order.
    blocks: list[gr.basic_block]
    symbol_rate: float
    #: Silent symbols to send when the content has to wait.
    pause = 0
    #: Whether samples beyond full scale are cut with no warning.
    clips = False

    @abstractmethod
    def rate(self) -> float | None:
        """Samples a second at the device or in the recording, if that is known."""

    def samples(self, seconds: float) -> int:
        """How many of those a signal of so many `seconds` has taken."""
        return round(seconds * (self.rate() or 0))

    def failure(self) -> Exception | None:
        """Why it takes no more."""
        return None

    def close(self) -> None:
        """End it at once."""

    def underflows(self) -> int:
        """Times that a radio ran out of samples inside a burst."""
        return 0

    def warnings(self) -> list[str]:
        """What is wrong with a device's settings."""
        return []

    def _choose_sound(self, settings: TxSettings, rate: float, carrier: float | None) -> float:
        """Chooses the symbol rate of sound, and returns its carrier."""
        self.symbol_rate = settings.symbol_rate or sound.SYMBOL_RATE
        carrier = carrier or sound.usual_carrier(self.symbol_rate)
        sound.require_carrier(carrier, self.symbol_rate, rate)
        return carrier


class RadioOutput(Output):
    """A `radio`."""

    def __init__(self, radio: Radio, settings: TxSettings) -> None:
        self.symbol_rate = settings.symbol_rate_at(radio.rate)
        self._sink = radio_sink(radio, self.symbol_rate, settings.sps)
        self.blocks = [self._sink]

    def rate(self) -> float | None:
        return self._sink.device_rate()

    def failure(self) -> Exception | None:
        return RadioError(cause) if (cause := self._sink.failure) else None

    def close(self) -> None:
        # After Ctrl-C nothing more goes on the air.
        self._sink.abort()

    def underflows(self) -> int:
        return self._sink.underflows()

    def warnings(self) -> list[str]:
        return self._sink.warnings()


class SpeakerOutput(RadioOutput):
    """A sound `card`."""

    def __init__(self, card: SoundCard, settings: TxSettings) -> None:
        carrier = self._choose_sound(settings, card.rate, card.carrier)
        self._sink = radio_sink(card.as_radio(carrier), self.symbol_rate, settings.sps)
        self.blocks = [self._sink]


class RecordingOutput(Output):
    """The `air` of a recording, which appears when `stack` closes without an exception."""

    def __init__(self, air: Recording, settings: TxSettings, stack: ExitStack) -> None:
        path, self._rate = os.fspath(air.path), air.rate
        if path == "-" and sys.stdout.isatty():
            raise ValueError("--out - writes samples; pipe them to a program or a file")
        self.symbol_rate, self.blocks = settings.symbol_rate_at(air.rate), []
        link_rate = self.symbol_rate * settings.sps
        if air.carrier:
            self._rate = air.rate or sound.SAMPLE_RATE
            carrier = self._choose_sound(settings, self._rate, air.carrier)
            self.blocks = [*self._converter(settings, self._rate),
                           sound.shifter(carrier, self._rate)]
        elif settings.symbol_rate:
            self._rate = air.rate or link_rate
            self.blocks = self._converter(settings, self._rate)
        pace = (f"--symbol-rate {self.symbol_rate:.10g}" if settings.symbol_rate or air.carrier
                else f"--sps {settings.sps}")
        recording = stack.enter_context(create_recording(
            path, air.format, self._rate or (link_rate if needs_rate(path) else None),
            air.frequency, f"Packets in {settings.code.name} for gr_reedmuller rx {pace}" +
            " --weak-signal" * settings.weak_signal, real=air.carrier is not None))
        self.pause = _PIPE_PAUSE if is_stream(path) else 0
        self.clips = recording.format.full_scale != 1
        self._sink = recording_sink(recording)
        self.blocks.append(self._sink)

    def _converter(self, settings: TxSettings, rate: float) -> list[gr.basic_block]:
        require_room(rate, self.symbol_rate)
        link_rate = self.symbol_rate * settings.sps
        return [] if rate == link_rate else [rate_converter(link_rate, rate)]

    def rate(self) -> float | None:
        return self._rate

    def samples(self, seconds: float) -> int:
        return self._sink.samples()

    def failure(self) -> Exception | None:
        return self._sink.failure
