# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive packets from a recording, a pipe, a radio or a microphone, and put the file together.

The modulation and the packet size are read from each packet, and so is the code unless -m, -r or
--systematic is given. Lost packets are repaired as far as `tx --repair` allowed. The rest
are named, and zeros take their place. The exit status is 0 only if the file is whole, and 1 if not.
A file that is not whole never replaces an existing one, and gets the ending .partial instead.
"""
import argparse
import json
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial

from ...link import Comparison, Ending, Reception, Recording, RxSettings, receive
from ...link.listening.monitor import Monitor
from ..common.decoders import add_decoder_arguments, decoder_named, decoders_from
from ..common.options import add_json_argument, names_a_code
from ..common.table import format_table
from ..common.values import finite, named_path, path_or_standard
from ..signals import SIGNALS
from .air import add_air_arguments, air_from, given
from .display import Display

EXAMPLES = """
  gr_reedmuller rx -m 7 -r 3 --sps 4 --in air.cf32 --out data.bin --json
  gr_reedmuller rx --device driver=rtlsdr --freq 433.92e6 --gain 30 --out photo.jpg --gui
  gr_reedmuller rx --device driver=rtlsdr --freq 433.92e6 --test-pattern
  gr_reedmuller rx --test-pattern --compare iupa --in near.sigmf far.sigmf --out air.json
  gr_reedmuller rx --in baseband.wav --freq 433.92e6 --symbol-rate 250e3 --out data.bin
  gr_reedmuller rx --in monday.sigmf tuesday.sigmf --out photo.jpg
  gr_reedmuller rx --audio --out -
  rtl_sdr -f 433.92e6 -s 1e6 - | gr_reedmuller rx --in - --format cu8 --out data.bin
"""

INCOMPLETE = 1
INTERRUPTED = 128 + signal.SIGINT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--in", dest="inputs", type=path_or_standard, metavar="FILE", nargs="+",
                        action="extend", default=[],
                        help="a raw, WAV, SigMF or GNU Radio recording, or several that add up "
                             "to one file; - for a pipe")
    parser.add_argument("--out", dest="output", type=path_or_standard, metavar="FILE",
                        help="where the bytes go, or with --test-pattern the result for `plot`; "
                             "- for a pipe (default: only count them)")
    parser.add_argument("--test-pattern", action="store_true",
                        help="measure the packet error rate of `tx --test-pattern`, in each "
                             "recording")
    parser.add_argument("--timeout", type=finite, metavar="SECONDS",
                        help="stop after this long with no packet (default: wait)")
    parser.add_argument("--gui", action="store_true",
                        help="show the spectrum, the constellation and controls")
    add_json_argument(parser)
    add_air_arguments(parser)
    group = parser.add_argument_group("receiver")
    group.add_argument("--search", type=finite, metavar="HZ",
                       help="how far off frequency the signal may be (default: all of a "
                            "recording's band; at least 80 ppm on a radio)")
    group.add_argument("--save-soft", type=named_path, metavar="FILE",
                       help="keep each burst's soft values, failed bursts included, for `decode`: "
                            ".f32, .npy or .csv")
    add_decoder_arguments(parser, several=True)


def _settings_from(args: argparse.Namespace) -> RxSettings:
    sources = [air_from(args, path, "--in") for path in args.inputs or [None]]
    recordings = [source for source in sources if isinstance(source, Recording)]
    return RxSettings(recordings or sources[0], decoders=decoders_from(args),
                      any_code=not names_a_code(args), **given(args, RxSettings))


@contextmanager
def _ending_on_signals() -> Iterator[Ending]:
    """The first two signals are requests. A third acts as it does in every command."""
    ending = Ending()
    usual = {number: handler for number in SIGNALS if callable(handler := signal.getsignal(number))}

    def on_signal(number: int, _frame: object) -> None:
        ending.request()
        if not ending.is_heeded or ending.requests > 2:
            usual[signal.Signals(number)](number, None)

    try:
        for number in usual:
            signal.signal(number, on_signal)
        yield ending
    except InterruptedError:
        raise KeyboardInterrupt from None
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _table(comparison: Comparison) -> str:
    rows = []
    for capture in comparison.captures():
        level = "" if capture.snr_db is None else f"{capture.snr_db:.2f}"
        for label, lost in capture.lost.items():
            rate, low, high = capture.error_rate(label)
            rows.append([capture.name, level, label, f"{lost} of {capture.sent}", f"{rate:.3g}",
                         f"{low:.2g} to {high:.2g}"])
    return format_table(["Capture", "Es/N0 (dB)", "Decoder", "Lost", "PER", "95% interval"], rows)


def _report(args: argparse.Namespace, result: Reception | Comparison) -> None:
    if isinstance(result, Comparison):
        text = _table(result)
    else:
        text = f"{result.status()}\n{result.verdict()}"
        if args.json and not result.succeeded:
            print(result.verdict(), file=sys.stderr)
    print(json.dumps(result.report()) if args.json else text,
          file=sys.stderr if args.output == "-" else sys.stdout, flush=True)


def run(args: argparse.Namespace) -> int:
    settings = _settings_from(args)
    if args.gui and (settings.compares or len(settings.sources) > 1):
        raise ValueError("--gui takes one input and one decoder, and with --test-pattern no --out")
    with ExitStack() as stack:
        ending = stack.enter_context(_ending_on_signals())
        monitor = (stack.enter_context(closing(Monitor(partial(decoder_named, args))))
                   if args.gui else None)
        with closing(Display(quiet=args.output == "-" and sys.stdout.isatty())) as display:
            result = receive(settings, lambda so_far: display.show(so_far.status()),
                             ending=ending, monitor=monitor)
        display.warn(result.warnings())
        _report(args, result)
        if result.failure:
            raise result.failure
        status = 0 if result.succeeded else INTERRUPTED if ending.requests else INCOMPLETE
        if monitor and isinstance(result, Reception) and (args.inputs or sys.stderr.isatty()):
            monitor.linger(f"{result.status()}\n{result.verdict()}", ending.is_due)
    return status
