# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive packets from a recording, a pipe, a radio or a microphone, and put the file together.

The modulation and the packet size are read from each packet, and so is the code unless -m, -r or
--systematic is given. Lost packets are repaired if `tx --repair` allowed for them; otherwise they
are named, and zeros take their place. The exit status is 0 only if the file is whole, and 1 if not.
A file that is not whole never replaces an existing one, and gets the ending .partial instead.
"""
import argparse
import json
import math
import os
import signal
import sys
import time
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from ...link import burst_receiver, file_receiver
from ...link.listening.inputs import Input
from ...link.listening.monitor import Monitor
from ...link.listening.reception import Reception
from .air import add_air_arguments, positive, radio_from, warn
from .comparing import compare, is_comparison
from .ending import Ending
from .flowgraph import chain, logs_on_stderr, running
from .listening import inputs_from
from ..common.decoders import add_decoder_arguments, decoder_from, decoder_named
from ..common.options import add_json_argument
from .received_file import ReceivedFile
from .receiver import receiver_from
from .soft_values import SoftValues
from ..common.values import named_path, path_or_standard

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
#: Seconds that a radio listens for a repeat, once the last packet has come with gaps before it.
REPEAT_WAIT = 3.0
#: A recording waits while so many of its packets do, as they will if the output is slow.
MOST_WAITING = 1000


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
    parser.add_argument("--timeout", type=positive, metavar="SECONDS",
                        help="stop after this long with no packet (default: wait)")
    parser.add_argument("--gui", action="store_true",
                        help="show the spectrum, the constellation and controls")
    add_json_argument(parser)
    add_air_arguments(parser)
    group = parser.add_argument_group("receiver")
    group.add_argument("--search", type=positive, metavar="HZ",
                       help="how far off frequency the signal may be (default: all of a "
                            "recording's band; at least 80 ppm on a radio)")
    group.add_argument("--save-soft", type=named_path, metavar="FILE",
                       help="keep each burst's soft values, failed bursts included, for `decode`: "
                            ".f32, .npy or .csv")
    add_decoder_arguments(parser, several=True)
    parser.set_defaults(usual_algorithm="ensemble")


class _Display:
    """Live statistics: in place on a terminal, a line now and then in a log, and the window.

    It is `quiet` where the received text goes to the same terminal, which it would overwrite.
    """

    def __init__(self, reception: Reception, monitor: Monitor | None, quiet: bool) -> None:
        self._reception = reception
        self._monitor = monitor
        self._terminal = sys.stderr.isatty() and not quiet
        self._logged = math.inf if quiet else time.monotonic()

    def refresh(self, final: bool = False) -> None:
        logs = not (self._terminal or final) and time.monotonic() - self._logged >= 5
        if not (self._monitor or self._terminal or logs):
            return
        with self._reception.lock:
            status = "complete, " * self._reception.file.complete + self._reception.status()
        if self._monitor:
            self._monitor.show(status)
        if self._terminal:
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            print(f"\r\033[K{'' if final else status[:width]}", end="", file=sys.stderr, flush=True)
        elif logs:
            self._logged = time.monotonic()
            print(status, file=sys.stderr, flush=True)


def _patience(args: argparse.Namespace, reception: Reception) -> float:
    """The seconds to wait for a packet. A radio's samples never end, so the transfer's end does."""
    if args.inputs:
        return math.inf
    with reception.lock:
        transfer = reception.file.transfer
        # With no hash, a whole file of one packet cannot be told from a stray.
        if (transfer.complete and (transfer.manifest or transfer.held > 1) or
                args.test_pattern and transfer.ended and transfer.version == 1):
            return -math.inf
        # The tail of somebody else's transfer is no reason to stop.
        if transfer.ended and 2 * transfer.held >= (transfer.packets or 0):
            return REPEAT_WAIT
    return math.inf


def _check(args: argparse.Namespace) -> None:
    if args.save_soft and args.output and args.save_soft.resolve() == Path(args.output).resolve():
        raise ValueError("--save-soft and --out name the same file")
    if args.inputs.count("-") > 1:
        raise ValueError("standard input can be read only once; give - once")
    if len(args.inputs) > 1 and args.gui:
        raise ValueError("--gui takes one recording")


class _Listener:
    """The flowgraphs from each input to the file receiver. `stack` closes what it opens."""

    def __init__(self, args: argparse.Namespace, stack: ExitStack) -> None:
        radio = radio_from(args, args.inputs[0] if args.inputs else None, "--in")
        self._decoder = decoder_from(args)
        _check(args)
        self._args, self._stack = args, stack
        self._soft = args.save_soft and stack.enter_context(
            closing(SoftValues(str(args.save_soft))))
        self._output = (stack.enter_context(closing(ReceivedFile(args.output))) if args.output
                        else None)
        self.ending = Ending(args.timeout)
        stack.enter_context(self.ending.catching_signals())
        sinks: list[file_receiver | SoftValues] = [self._soft] if self._soft else []
        self._sources = stack.enter_context(inputs_from(
            args, radio, self.ending, lambda: any(sink.backlog() > MOST_WAITING for sink in sinks)))
        self._receivers = [receiver_from(args, self._decoder, source) for source in self._sources]
        is_awaited = args.output == "-" and [source.live for source in self._sources] == [True]
        self.reception = Reception(self._output.stream if self._output else None,
                                   args.test_pattern, not is_awaited)
        sinks.append(file_receiver(on_packet=self.reception.add))
        self._sinks = sinks
        self.monitor: Monitor | None = None
        #: Where a file that is not whole went, if it spared an existing one.
        self.partial: Path | None = None

    def failure(self) -> Exception | None:
        """Why an input ended early."""
        return next(filter(None, (source.failure() for source in self._sources)), None)

    def listen(self) -> None:
        """Run to the end of the inputs, and keep what has arrived, whatever ended them."""
        try:
            for source, receiver in zip(self._sources, self._receivers):
                display = self._listen_to(source, receiver)
                if self.ending.signals or self.reception.failure:
                    break
        finally:
            self._keep()
        display.refresh(final=True)

    def _listen_to(self, source: Input, receiver: burst_receiver) -> _Display:
        self.reception.follow(receiver, source)
        top = chain(*source.blocks, receiver)
        top.msg_connect(receiver, "out", self._sinks[-1], "in")
        if self._soft:
            top.msg_connect(receiver, "soft", self._soft, "in")
        if self._args.gui:
            self.monitor = self._stack.enter_context(closing(
                Monitor(top, source, receiver, self._decoder, partial(decoder_named, self._args))))
        display = _Display(self.reception, self.monitor,
                           quiet=self._args.output == "-" and sys.stdout.isatty())
        self.ending.renew()
        with logs_on_stderr(), running(top) as ends_within:
            progress = (False, 0)
            while not ends_within(0.05) and not self.ending.is_urgent:
                # The time that a radio takes to open does not shorten the wait for a packet.
                if progress != (progress := (source.samples() > 0, self.reception.packets)):
                    self.ending.renew()
                if self._is_over():
                    source.finish()
                display.refresh()
        return display

    def _is_over(self) -> bool:
        return bool(self.ending.is_due(_patience(self._args, self.reception)) or
                    self.reception.failure or self.monitor and not self.monitor.is_open)

    def _keep(self) -> None:
        # When a flowgraph is stopped, the receiver's last packets come after the sinks have ended.
        for sink in self._sinks:
            sink.stop()
        self.reception.finish()
        file = self.reception.file
        if self._output and file.placed:
            self.partial = self._output.keep(file.complete)
        if self.partial:
            warn(f"{self._args.output} is left as it was; the incomplete file is {self.partial}")
        if self._soft and (file.placed or not self.failure()):
            self._soft.keep()


def _report(args: argparse.Namespace, reception: Reception, partial: Path | None) -> None:
    for warning in reception.warnings():
        warn(warning)
    results = sys.stderr if args.output == "-" else sys.stdout
    if args.json:
        if not reception.succeeded:
            print(reception.verdict(), file=sys.stderr)
        moved = {"partial_output": str(partial)} if partial else {}
        print(json.dumps(reception.report() | moved), file=results, flush=True)
    else:
        print(reception.status(), reception.verdict(), sep="\n", file=results, flush=True)


def run(args: argparse.Namespace) -> int:
    if is_comparison(args):
        return compare(args)
    with ExitStack() as stack:
        listener = _Listener(args, stack)
        listener.listen()
        reception, ending, failure = listener.reception, listener.ending, listener.failure()
        if reception.failure:
            raise reception.failure
        if reception.file.placed or not failure:
            _report(args, reception, listener.partial)
        if failure:
            raise failure
        interrupted = ending.signals > 0
        if listener.monitor and sys.stderr.isatty():
            listener.monitor.linger(lambda: ending.signals > 0)
    if reception.succeeded:
        return 0
    return 128 + signal.SIGINT if interrupted else INCOMPLETE
