# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that `transmit` puts after the transmitter, and what its report asks of them."""
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

from gnuradio import gr

from ..._link import rate_converter
from .. import sound
from ..radio import Radio, RadioError, radio_sink, require_room
from ..recordings import create_recording, recording_sink
from ..recordings.creating import needs_rate
from ..settings import Recording, SoundCard, TxSettings, is_stream

#: Pulses add up to at most this many times the RMS level.
CREST_FACTOR = 1.6
#: Symbols of silence that let a receiver at the end of a pipe finish the last burst.
_PIPE_PAUSE = 2048


@dataclass
class Output:
    """Takes the bursts through its `blocks`, which are to be connected in that order."""

    blocks: list[gr.basic_block]
    symbol_rate: float
    #: Samples a second at the device or in the recording, if that is known.
    rate: Callable[[], float | None]
    #: How many of those a signal of so many seconds has taken.
    samples: Callable[[float], int]
    failure: Callable[[], Exception | None]
    warnings: Callable[[], list[str]]
    #: Times that a device ran out of samples inside a burst.
    underflows: Callable[[], int] = lambda: 0
    #: Keeps what is queued from going on the air.
    abort: Callable[[], None] = lambda: None
    #: Silent symbols to send when the content has to wait.
    pause: int = 0


def open_output(settings: TxSettings, stack: ExitStack) -> Output:
    """The destination. A recording appears when `stack` closes without an exception."""
    air = settings.air
    if isinstance(air, Radio):
        return _device(air, settings.symbol_rate_at(air.rate), settings.sps)
    if isinstance(air, SoundCard):
        symbol_rate, carrier = _sound(settings, air.rate, air.carrier)
        return _device(air.as_radio(carrier), symbol_rate, settings.sps)
    return _recording(air, settings, stack)


def _sound(settings: TxSettings, rate: float, carrier: float | None) -> tuple[float, float]:
    """Its symbol rate and its carrier."""
    symbol_rate = settings.symbol_rate or sound.SYMBOL_RATE
    carrier = carrier or sound.usual_carrier(symbol_rate)
    sound.require_carrier(carrier, symbol_rate, rate)
    return symbol_rate, carrier


def _device(radio: Radio, symbol_rate: float, sps: int) -> Output:
    sink = radio_sink(radio, symbol_rate, sps)
    return Output([sink], symbol_rate, rate=sink.device_rate,
                  samples=lambda seconds: round(seconds * (sink.device_rate() or 0)),
                  failure=lambda: RadioError(sink.failure) if sink.failure else None,
                  warnings=sink.warnings, underflows=sink.underflows, abort=sink.abort)


def _recording(air: Recording, settings: TxSettings, stack: ExitStack) -> Output:
    path, rate, symbol_rate = os.fspath(air.path), air.rate, settings.symbol_rate_at(air.rate)
    if path == "-" and sys.stdout.isatty():
        raise ValueError("--out - writes samples; pipe them to a program or a file")
    blocks, pace = [], f"--sps {settings.sps}"
    if air.carrier:
        rate = rate or sound.SAMPLE_RATE
        symbol_rate, _ = _sound(settings, rate, air.carrier)
        blocks.append(sound.shifter(air.carrier, rate))
    link_rate = symbol_rate * settings.sps
    if air.carrier or settings.symbol_rate:
        rate, pace = rate or link_rate, f"--symbol-rate {symbol_rate:.10g}"
        require_room(rate, symbol_rate)
        if rate != link_rate:
            blocks.insert(0, rate_converter(link_rate, rate))
    description = f"Packets in {settings.code.name} for gr_reedmuller rx {pace}"
    recording = stack.enter_context(create_recording(
        path, air.format, rate or (link_rate if needs_rate(path) else None), air.frequency,
        description + " --weak-signal" * settings.weak_signal, real=air.carrier is not None))
    sink = recording_sink(recording)
    clips = recording.format.full_scale != 1 and settings.amplitude * CREST_FACTOR > 1
    warnings = [f"at --amplitude {settings.amplitude:g} peaks will clip"] if clips else []
    return Output([*blocks, sink], symbol_rate, rate=lambda: rate,
                  samples=lambda seconds: sink.samples(), failure=lambda: sink.failure,
                  warnings=lambda: warnings, pause=_PIPE_PAUSE if is_stream(path) else 0)
