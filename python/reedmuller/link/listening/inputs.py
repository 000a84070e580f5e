# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that `receive` puts before the burst receiver, and what its report asks of them."""
import math
import os
from collections.abc import Callable
from dataclasses import dataclass

from gnuradio import blocks, gr

from ..._core import Decoder
from ..._link import SampleCounts, burst_receiver, rate_converter
from ..radio import (MAX_SPS, Radio, RadioError, crystal_factor, radio_source, require_room,
                     sps_to_search)
from ..recordings import recording_source
from ..recordings.sample_input import SampleInput
from ..settings import Air, Recording, RxSettings, SoundCard
from ..sound import SYMBOL_RATE, SoundBand

#: Two channels at a higher rate than this are I and Q.
HIGHEST_SOUND_RATE = 192e3
#: Two cheap crystals can be this far apart. Searching all of a radio's band would cost more.
_RADIO_SEARCH_PPM = 80


@dataclass(eq=False, kw_only=True)
class Input:
    """Gives a centred signal from `air` through its `blocks`. What is None is unknown."""

    air: Air
    #: What messages call it.
    name: str
    blocks: list[gr.basic_block]
    #: Samples a second and a symbol, for the receiver.
    link_rate: float | None
    sps: int
    #: Where the signal is expected, in hertz.
    frequency: float | None
    #: For sound, where the carrier is looked for. The receiver's offsets count from its centre.
    band: SoundBand | None
    #: Whether samples come as they are made, so that somebody may be waiting for each packet.
    live: bool = True
    #: Whether its I and Q might be the channels of stereo sound after all.
    may_be_sound: bool = False
    #: Whether only a carrier that was given makes sound of what might be I and Q.
    may_be_iq: bool = False
    #: Samples a second at the device or in the recording, and how many of those have been read.
    rate: Callable[[], float | None]
    samples: Callable[[], int]
    #: Counts of the faults that conversion hides from the receiver.
    hidden: Callable[[], SampleCounts | None]
    #: Why the stream ended early.
    failure: Callable[[], Exception | None]
    warnings: Callable[[], list[str]]
    #: Times that a device dropped samples.
    overflows: Callable[[], int] = lambda: 0

    @property
    def is_radio(self) -> bool:
        """Whether it has a gain and a frequency to set."""
        return isinstance(self.air, Radio)

    def receiver(self, decoder: Decoder, settings: RxSettings, watched: bool) -> burst_receiver:
        """A receiver for this input. One that is compared with others never leaves out any work."""
        rate = self.link_rate or 1
        search = self.band.search if self.band else settings.search
        try:
            block = burst_receiver(
                decoder, self.sps, sample_rate=rate, search=search and min(search, rate / 2),
                weak_signal=settings.weak_signal, any_code=settings.any_code,
                keep_failed=settings.save_soft is not None,
                real_time=self.is_radio and not settings.compares,
                repeatable=settings.compares or not (self.live or watched))
        except RuntimeError as error:
            raise OSError(f"GNU Radio's FFT needs a writable HOME: {error}") from None
        block.set_log_level("off")
        return block


def device_input(air: Radio | SoundCard, settings: RxSettings) -> Input:
    """A radio or a microphone, read at as many samples a symbol as the search needs."""
    band = None
    if isinstance(air, SoundCard):
        symbol_rate = settings.symbol_rate or SYMBOL_RATE
        band = SoundBand.of(air.rate, symbol_rate, air.carrier, settings.search)
        radio, sps = air.as_radio(band.centre), band.sps
    else:
        radio, sps, symbol_rate = air, settings.sps, settings.symbol_rate_at(air.rate)
        if settings.symbol_rate or not air.rate:
            usual = _RADIO_SEARCH_PPM * 1e-6 * air.frequency
            search = usual if settings.search is None else settings.search
            widest = math.ceil(air.rate / symbol_rate) if air.rate else MAX_SPS
            sps = max(sps, min(widest, sps_to_search(search, symbol_rate)))
    source: radio_source = radio_source(radio, symbol_rate, sps)
    return Input(air=air, name="audio" if band else radio.device, blocks=[source], band=band,
                 link_rate=symbol_rate * sps, sps=sps, frequency=None if band else radio.frequency,
                 rate=source.device_rate, samples=lambda: source.counts().samples,
                 hidden=source.counts, warnings=source.warnings, overflows=source.overflows,
                 failure=lambda: RadioError(source.failure) if source.failure else None)


def recording_input(air: Recording, recording: SampleInput, settings: RxSettings,
                    wait_while: Callable[[], bool], channel: int | None = None) -> Input:
    """The `recording` that was opened for `air`. Its samples are held back while `wait_while`.

    With a `channel`, which is 0 for the left and 1 for the right, it is that channel's sound.
    """
    rate = recording.rate = air.rate or recording.rate
    is_sound = recording.format.is_real or air.carrier or channel is not None
    for needs_rate, what in ((is_sound, "sound"), (settings.symbol_rate, "--symbol-rate"),
                             (settings.search, "--search"), (air.ppm, "--ppm")):
        if needs_rate and not rate:
            raise ValueError(f"{what} needs the sample rate, which this recording does not "
                             "state; give --rate")
    link_rate, sps, band = rate, settings.sps, None
    if rate and is_sound:
        air.require_no_tuning()
        symbol_rate = settings.symbol_rate or SYMBOL_RATE
        band = SoundBand.of(rate, symbol_rate, air.carrier, settings.search)
        link_rate, sps = symbol_rate * band.sps, band.sps
    elif rate and settings.symbol_rate:
        # Keeps all of the recording's band, or as much as is to be searched.
        require_room(rate, settings.symbol_rate)
        sps = math.ceil(min(MAX_SPS, rate / settings.symbol_rate - 1e-9))
        if settings.search is not None:
            sps = min(sps, max(settings.sps, sps_to_search(settings.search, settings.symbol_rate)))
        link_rate = sps * settings.symbol_rate

    source = recording_source(recording, air.frequency, air.ppm, wait_while)
    _check_tuning(air, recording, source.signal_offset())
    row, converter = [source], None
    if channel is not None:
        part = blocks.complex_to_imag() if channel else blocks.complex_to_real()
        row += [part, blocks.float_to_complex()]
    if rate and link_rate and (air.frequency or air.ppm or band or link_rate != rate):
        row.append(converter := rate_converter(rate * crystal_factor(air.ppm), link_rate,
                                               band.centre if band else 0))
    return Input(air=air, name=os.fspath(air.path), blocks=row, link_rate=link_rate, sps=sps,
                 frequency=None if band else air.frequency or recording.frequency, band=band,
                 may_be_sound=recording.may_be_sound and (rate or 0) <= HIGHEST_SOUND_RATE,
                 may_be_iq=bool(air.carrier) and not recording.format.is_real,
                 live=recording.live, rate=lambda: rate, samples=source.samples,
                 hidden=lambda: converter.counts() if converter else None,
                 failure=lambda: source.failure, warnings=lambda: recording.warnings)


def _check_tuning(air: Recording, recording: SampleInput, offset: float) -> None:
    rate, centre = recording.rate, recording.frequency or air.frequency
    if air.ppm and not centre:
        raise ValueError("--ppm needs the frequency; give --freq")
    if offset and not rate:
        raise ValueError("--freq needs the recording's sample rate; give --rate")
    if rate and abs(offset) > rate / 2 and not recording.hops:
        raise ValueError(f"--freq {air.frequency or centre:.10g} is outside the recording, which "
                         f"is {rate:.10g} Hz wide around {centre:.10g}")
