# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive packets from a recording, a pipe or a radio, and put the file back together.

The modulation and the packet size are read from each packet. Lost packets are repaired if
`tx --repair` allowed for them; otherwise they are named, and zeros take their place. The exit
status is 0 only if the file is whole, and 1 if not.
"""
import argparse
import json
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ..._core import Decoder
from ..._link import PacketReceiver
from ...link.feed import Feed
from ...link.radio import RadioError
from ...link.reception import Reception
from ...link.tuning import Radio
from ..air import add_air_arguments, open_output, positive, radio_from, warn
from ..listening import feed_from
from ..options import add_decoder_arguments, add_json_argument, decoder_from
from ..soft_values import saving_soft_values
from ..values import named_path, path_or_standard

if TYPE_CHECKING:
    from ...link.monitor import Monitor

EXAMPLES = """
  gr_reedmuller rx -m 7 -r 3 --sps 4 --in air.cf32 --out data.bin --json
  gr_reedmuller rx --device driver=rtlsdr --freq 433.92e6 --gain 30 --out photo.jpg --gui
  gr_reedmuller rx --device driver=rtlsdr --freq 433.92e6 --test-pattern
  gr_reedmuller rx --in baseband.wav --freq 433.92e6 --symbol-rate 250e3 --out data.bin
  rtl_sdr -f 433.92e6 -s 1e6 - | gr_reedmuller rx --in - --format cu8 --out data.bin
"""

INCOMPLETE = 1
#: Seconds that a radio listens for a repeat, once the last packet has come with gaps before it.
REPEAT_WAIT = 3.0


class _NothingArrived(Exception):
    """Leaves the output file as it was."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--in", dest="input", type=path_or_standard, metavar="FILE",
                        help="a raw, WAV, SigMF or GNU Radio recording; - for a pipe")
    result = parser.add_mutually_exclusive_group()
    result.add_argument("--out", dest="output", type=path_or_standard, metavar="FILE",
                        help="where the bytes go; - for a pipe (default: only count them)")
    result.add_argument("--test-pattern", action="store_true",
                        help="measure the packet error rate of `tx --test-pattern`")
    parser.add_argument("--timeout", type=positive, metavar="SECONDS",
                        help="stop after this long with no packet (default: wait)")
    parser.add_argument("--gui", action="store_true", help="show the spectrum and constellation")
    parser.add_argument("--search", type=positive, metavar="HZ",
                        help="how far off frequency the signal may be (default: all of a "
                             "recording's band; at least 80 ppm on a radio)")
    parser.add_argument("--save-soft", type=named_path, metavar="FILE",
                        help="keep each burst's soft values, failed bursts included, for `decode`: "
                             ".f32, .npy or .csv")
    add_air_arguments(parser)
    add_decoder_arguments(parser, algorithm="ensemble")
    add_json_argument(parser)


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event, and a second acts as usual."""
    stop = threading.Event()
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def request(number: int, _frame: object) -> None:
        stop.set()
        signal.signal(number, usual[signal.Signals(number)])

    for number in usual:
        signal.signal(number, request)
    try:
        yield stop
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


class _Display:
    """Live statistics: in place on a terminal, a line now and then in a log, and the window."""

    def __init__(self, reception: Reception, monitor: "Monitor | None") -> None:
        self._reception = reception
        self._monitor = monitor
        self._terminal = sys.stderr.isatty()
        self._drawn = 0.0
        self._logged = time.monotonic()
        self.samples = self.symbols = np.zeros(0, np.complex64)

    def refresh(self, final: bool = False) -> None:
        now = time.monotonic()
        if now - self._drawn < 0.1 and not final:
            return
        self._drawn = now
        status = self._reception.status()
        if self._reception.file.complete:
            status = f"complete, {status}"
        if self._monitor:
            self._monitor.show(self.samples, self.symbols, status)
        if self._terminal:
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            print(f"\r\033[K{'' if final else status[:width]}", end="", file=sys.stderr, flush=True)
        elif now - self._logged >= 5 and not final:
            self._logged = now
            print(status, file=sys.stderr, flush=True)


def _is_over(args: argparse.Namespace, reception: Reception, silent_seconds: float) -> bool:
    """A radio's samples never end, so the transfer's end is the time to stop."""
    patience = math.inf
    if args.device is not None:
        transfer = reception.file.transfer
        # With no hash, a whole file of one packet cannot be told from a stray.
        if (transfer.complete and (transfer.manifest or transfer.held > 1) or
                args.test_pattern and transfer.ended and transfer.version == 1):
            return True
        # The tail of somebody else's transfer is no reason to stop.
        if transfer.ended and 2 * transfer.held >= (transfer.packets or 0):
            patience = REPEAT_WAIT
    return silent_seconds > (args.timeout or patience)


def _listen(args: argparse.Namespace, feed: Feed, reception: Reception, output: BinaryIO | None,
            monitor: "Monitor | None", stop: threading.Event) -> None:
    display = _Display(reception, monitor)
    heard = time.monotonic()
    try:
        while not stop.is_set() and (samples := feed.read(0.1)) is not None:
            if len(samples):
                display.samples = samples
            if packets := reception.push(samples):
                heard = time.monotonic()
                display.symbols = packets[-1].symbols
                if output:
                    output.flush()
            display.refresh()
            if (_is_over(args, reception, time.monotonic() - heard) or
                    monitor and not monitor.is_open):
                break
        # What had already reached the pipe when the request came.
        if stop.is_set() and (samples := feed.read(0)) is not None:
            reception.push(samples)
    except RadioError as error:
        reception.radio_failure = error
    reception.push(feed.close())
    reception.finish()
    display.refresh(final=True)


def _receiver(args: argparse.Namespace, decoder: Decoder, feed: Feed) -> PacketReceiver:
    search = min(0.5, args.search / feed.link_rate) if args.search else None
    try:
        return PacketReceiver(decoder, feed.sps, search=search, weak_signal=args.weak_signal,
                              keep_failed=args.save_soft is not None,
                              real_time_rate=feed.link_rate if args.device else None)
    except RuntimeError as error:
        raise OSError(f"GNU Radio's FFT needs a writable HOME: {error}") from None


def _receive(args: argparse.Namespace, radio: Radio | None,
             lasting: ExitStack) -> tuple[Reception, "Monitor | None", threading.Event]:
    decoder = decoder_from(args)
    monitor = None
    if args.save_soft and args.output and args.save_soft.resolve() == Path(args.output).resolve():
        raise ValueError("--save-soft and --out name the same file")
    soft_file = (saving_soft_values(str(args.save_soft), decoder.code.n) if args.save_soft
                 else nullcontext())
    with soft_file as save_soft, suppress(_NothingArrived), ExitStack() as stack:
        output = None if args.output is None else stack.enter_context(open_output(args.output))
        # Until this has returned, Ctrl-C ends the command as it does any other.
        feed = stack.enter_context(feed_from(args, radio))
        stop = lasting.enter_context(_stop_requests())
        receiver = _receiver(args, decoder, feed)
        if args.gui:
            from ...link.monitor import Monitor
            monitor = Monitor(feed.link_rate)
            lasting.callback(monitor.close)
        reception = Reception(receiver, feed, output, args.test_pattern,
                              rewrite=args.output != "-" or not feed.live, save_soft=save_soft)
        _listen(args, feed, reception, output, monitor, stop)
        if not reception.file.placed:
            raise _NothingArrived
    return reception, monitor, stop


def run(args: argparse.Namespace) -> int:
    radio = radio_from(args, args.input, "--in")
    with ExitStack() as lasting:
        reception, monitor, stop = _receive(args, radio, lasting)
        failure = reception.radio_failure
        if failure and not reception.file.placed:
            raise failure
        for warning in reception.warnings():
            warn(warning)
        results = sys.stderr if args.output == "-" else sys.stdout
        if args.json:
            if not reception.succeeded:
                print(reception.verdict(), file=sys.stderr)
            print(json.dumps(reception.report()), file=results, flush=True)
        else:
            print(reception.status(), reception.verdict(), sep="\n", file=results, flush=True)
        if failure:
            raise failure
        interrupted = stop.is_set()
        if monitor and sys.stderr.isatty():
            monitor.linger(stop.is_set)
    if reception.succeeded:
        return 0
    return 128 + signal.SIGINT if interrupted else INCOMPLETE
