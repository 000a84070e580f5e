# SPDX-License-Identifier: GPL-3.0-or-later
"""From the flags of `rx` to the samples that it reads."""
import argparse
import math
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from ..files.streams import refuse_overwriting
from ..link.feed import Feed, RadioFeed, RecordingFeed
from ..link.radio import prompt_threads
from ..link.recording import open_recording
from ..link.sample_input import SampleInput
from ..link.tuning import MAX_SPS, Radio, require_room, sps_to_search
from .air import logs_on_stderr, symbol_rate_from

#: Two cheap crystals can be this far apart. Searching all of a radio's band would cost more.
RADIO_SEARCH_PPM = 80


def _radio_feed(args: argparse.Namespace, radio: Radio) -> Feed:
    symbol_rate, sps = symbol_rate_from(args), args.sps
    if args.symbol_rate or not args.rate:
        search = args.search or RADIO_SEARCH_PPM * 1e-6 * radio.frequency
        widest = math.ceil(args.rate / symbol_rate) if args.rate else MAX_SPS
        sps = max(sps, min(widest, sps_to_search(search, symbol_rate)))
    return RadioFeed(radio, symbol_rate, sps)


def _recording_feed(args: argparse.Namespace, recording: SampleInput) -> Feed:
    recording.rate = args.rate or recording.rate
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
    return RecordingFeed(recording, link_rate, sps, args.freq, args.ppm)


@contextmanager
def feed_from(args: argparse.Namespace, radio: Radio | None) -> Iterator[Feed]:
    """The radio, or else the recording. While it is open, logs go to standard error."""
    def check(path: str) -> None:
        for output in (args.output, args.save_soft):
            if output is not None:
                refuse_overwriting(path, str(output))

    with ExitStack() as stack:
        if radio:
            stack.enter_context(logs_on_stderr())
            stack.enter_context(prompt_threads())
            feed = _radio_feed(args, radio)
        else:
            recording = stack.enter_context(
                open_recording(args.input, args.format, args.timeout, check))
            stack.enter_context(logs_on_stderr())
            feed = _recording_feed(args, recording)
        yield stack.enter_context(closing(feed))
