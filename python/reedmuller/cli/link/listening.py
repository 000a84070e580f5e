# SPDX-License-Identifier: GPL-3.0-or-later
"""From the flags of `rx` to the samples that it reads."""
import argparse
import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from ...files.streams import refuse_overwriting
from ...link import sound
from ...link.listening.inputs import AudioInput, Input, RadioInput, RecordingInput
from ...link.radio import MAX_SPS, Radio, require_room, sps_to_search
from ...link.recordings import open_recording
from ...link.recordings.sample_input import SampleInput
from .air import symbol_rate_from
from .ending import Ending
from .flowgraph import logs_on_stderr

#: Two cheap crystals can be this far apart. Searching all of a radio's band would cost more.
RADIO_SEARCH_PPM = 80


def _radio_input(args: argparse.Namespace, radio: Radio) -> Input:
    symbol_rate, sps = symbol_rate_from(args), args.sps
    if args.symbol_rate or not args.rate:
        search = args.search or RADIO_SEARCH_PPM * 1e-6 * radio.frequency
        widest = math.ceil(args.rate / symbol_rate) if args.rate else MAX_SPS
        sps = max(sps, min(widest, sps_to_search(search, symbol_rate)))
    return RadioInput(radio, symbol_rate, sps)


def _sound_band(args: argparse.Namespace, rate: float | None) -> tuple[float, sound.SoundBand]:
    """The symbol rate of a real signal, and where to look for it."""
    if rate is None:
        raise ValueError("a real signal needs the sample rate, which this recording does not "
                         "state; give --rate")
    if args.freq or args.ppm:
        raise ValueError("--freq and --ppm are for IQ samples; a real signal has a --carrier")
    symbol_rate = args.symbol_rate or sound.SYMBOL_RATE
    return symbol_rate, sound.SoundBand.of(rate, symbol_rate, args.carrier, args.search)


def _audio_input(args: argparse.Namespace) -> Input:
    rate = args.rate or sound.SAMPLE_RATE
    symbol_rate, band = _sound_band(args, rate)
    with logs_on_stderr():
        return AudioInput(args.audio, rate, symbol_rate, band)


def _recording_input(args: argparse.Namespace, recording: SampleInput,
                     wait_while: Callable[[], bool]) -> Input:
    recording.rate = args.rate or recording.rate
    if recording.format.is_real or args.carrier:
        symbol_rate, band = _sound_band(args, recording.rate)
        return RecordingInput(recording, band.sps * symbol_rate, band.sps, None, 0, wait_while,
                              band)
    if recording.rate is None and (args.symbol_rate or args.search):
        raise ValueError(f"{'--symbol-rate' if args.symbol_rate else '--search'} needs the sample "
                         "rate, which this recording does not state; give --rate")
    link_rate, sps = None, args.sps
    if args.symbol_rate and recording.rate:
        require_room(recording.rate, args.symbol_rate)
        sps = math.ceil(min(MAX_SPS, recording.rate / args.symbol_rate - 1e-9))
        if args.search:
            sps = min(sps, max(args.sps, sps_to_search(args.search, args.symbol_rate)))
        link_rate = sps * args.symbol_rate
    return RecordingInput(recording, link_rate, sps, args.freq, args.ppm, wait_while)


@contextmanager
def inputs_from(args: argparse.Namespace, radio: Radio | None, ending: Ending,
                wait_while: Callable[[], bool]) -> Iterator[list[Input]]:
    """The radio, the sound card or the recordings, which are held back while `wait_while`.

    All are opened at once, so that a mistake in the last name does not wait for the first file.
    """
    def check(path: str) -> None:
        for output in (args.output, args.save_soft):
            if output is not None:
                refuse_overwriting(path, str(output))

    def opened(path: str) -> Input:
        try:
            recording = stack.enter_context(
                open_recording(path, args.format, check, ending.is_due))
        except ValueError:
            # A header that Ctrl-C has cut short is not the user's mistake.
            if ending.signals:
                raise KeyboardInterrupt from None
            raise
        # An archive comes down a pipe whole, and what has come is decoded only now.
        if recording.cut.is_set():
            ending.answer()
        ending.renew()
        source = _recording_input(args, recording, wait_while)
        source.name = path
        return source

    with ExitStack() as stack:
        yield ([opened(path) for path in args.inputs] or
               [_radio_input(args, radio) if radio else _audio_input(args)])
