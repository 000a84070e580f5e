# SPDX-License-Identifier: GPL-3.0-or-later
"""`rx --test-pattern --compare`: a receiver for each decoder, all on the same samples."""
import argparse
import json
import os
import signal
import sys
import time
from collections import Counter

from ..._core import Code, Decoder
from ...common.atomic import atomic_output
from ...link import file_receiver
from ...link.listening.comparison import Capture, comparison_to_dict
from ...link.listening.inputs import Input
from ...link.listening.pattern_count import PatternCount
from ...link.listening.reception import why_no_packet
from ...simulation.decoder_settings import decoder_from_dict, decoder_to_dict, label_of
from .air import radio_from, warn
from .ending import Ending
from .flowgraph import chain, logs_on_stderr, running
from .listening import inputs_from
from .received_file import is_stream, unnamed_file_beside
from .receiver import receiver_from
from ..common.decoders import decoders_from, settings_from
from ..common.table import format_table

#: A recording waits while so many of its packets do.
_MOST_WAITING = 1000
_LOG_SECONDS = 5


def is_comparison(args: argparse.Namespace) -> bool:
    """Whether `args` ask for more than one error rate, or for a file of them."""
    several_decoders = bool(args.compare) or len(settings_from(args)) > 1
    if several_decoders and not args.test_pattern:
        raise ValueError("decoders are compared on the test pattern; give --test-pattern too")
    return bool(args.test_pattern and (several_decoders or args.output or len(args.inputs) > 1))


def _label_for(decoder: Decoder, code: Code) -> str:
    """The label of the decoder that a receiver makes for `code`, where defaults follow the code."""
    if code == decoder.code:
        return label_of(decoder)
    defaults = Decoder(decoder.code, decoder.algorithm).options
    unset = {name: None for name, value in decoder.options.items() if value == defaults[name]}
    return label_of(decoder_from_dict(code, decoder_to_dict(decoder) | unset))


class _Entrant:
    """One decoder's receiver on one input, and the count of its packets."""

    def __init__(self, args: argparse.Namespace, decoder: Decoder, source: Input) -> None:
        self.decoder = decoder
        self.receiver = receiver_from(args, decoder, source, compared=True)
        self.count = PatternCount()
        self.sink = file_receiver(on_packet=self.count.add)

    @property
    def skipped_most(self) -> bool:
        """Whether most bursts were in a code that it did not decode, which is no error rate."""
        seen = self.receiver.statistics()
        return seen.wrong_code > seen.packets + seen.crc_failures


class _Trial:
    """Every decoder on one `source`."""

    def __init__(self, args: argparse.Namespace, decoders: list[Decoder], source: Input) -> None:
        self.source = source
        self.name = source.name if args.inputs else args.device or "audio"
        self.entrants = [_Entrant(args, decoder, source) for decoder in decoders]
        self._ends_itself = bool(args.inputs)

    def listen(self, ending: Ending) -> None:
        top = chain(*self.source.blocks, self.entrants[0].receiver)
        for entrant in self.entrants[1:]:
            entrant.receiver.set_log_level("off")
            top.connect(self.source.blocks[-1], entrant.receiver)
        for entrant in self.entrants:
            top.msg_connect(entrant.receiver, "out", entrant.sink, "in")
        ending.renew()
        with logs_on_stderr(), running(top) as ends_within:
            progress, logged = (False, 0), time.monotonic()
            while not ends_within(0.05) and not ending.is_urgent:
                counts = [entrant.count for entrant in self.entrants]
                arrived = [count.arrived for count in counts]
                if progress != (progress := (self.source.samples() > 0, sum(arrived))):
                    ending.renew()
                if ending.is_due() or not self._ends_itself and any(c.ended for c in counts):
                    self.source.finish()
                if time.monotonic() - logged >= _LOG_SECONDS:
                    logged = time.monotonic()
                    print(f"{self.name}: {', '.join(map(str, arrived))} packets", file=sys.stderr)
        # The receivers' last packets may come after the sinks have ended.
        for entrant in self.entrants:
            entrant.sink.stop()

    def kinds(self) -> Counter[tuple[int, int, bool, int]]:
        return sum((entrant.count.kinds for entrant in self.entrants), Counter())

    def warnings(self) -> list[str]:
        found = list(self.source.warnings())
        if overflows := self.source.overflows():
            found.append(f"{overflows} overflow(s) cost every decoder the same packets; record the "
                         "signal first, or compare fewer decoders")
        if errors := max(entrant.count.errors for entrant in self.entrants):
            found.append(f"{errors} packet(s) were not the test pattern")
        if len(self.kinds()) > 1:
            found.append("its packets differ in code or length, and are counted together")
        for entrant in self.entrants:
            if entrant.skipped_most:
                found.append(f"{label_of(entrant.decoder)} is left out, as it did not decode "
                             f"{entrant.receiver.statistics().wrong_code_name}; set -m, -r and "
                             "--systematic to match")
        if not self.kinds() and not errors and not self.entrants[0].skipped_most:
            found.append(why_no_packet(self.entrants[0].receiver.statistics(), self.source)[1])
        return [f"{self.name}: {text}" for text in found]

    def capture(self, usual_code: Code) -> Capture:
        """If no packet arrived, the pattern is taken to be in `usual_code`."""
        code, payload_bytes = usual_code, None
        for (m, r, systematic, payload_bytes), _ in self.kinds().most_common(1):
            code = Code(m, r, systematic)
        counted = [entrant for entrant in self.entrants if not entrant.skipped_most]
        seen = [entrant.receiver.statistics() for entrant in counted]
        # Each count is the fewest that can have been sent, so the highest holds for all.
        sent = max((entrant.count.sent(each) for entrant, each in zip(counted, seen)), default=0)
        lost = {}
        for entrant in counted:
            try:
                lost[_label_for(entrant.decoder, code)] = sent - entrant.count.arrived
            except ValueError:
                # It does not suit the usual code, and this capture had no header to say so.
                continue
        return Capture(self.name, code, payload_bytes, seen[0].mean_snr_db if seen else None, sent,
                       lost)


def _decoders(args: argparse.Namespace) -> list[Decoder]:
    for flag, given in (("--gui", args.gui), ("--save-soft", args.save_soft)):
        if given:
            raise ValueError(f"{flag} takes one capture and one decoder, and with --test-pattern "
                             "no --out")
    if args.inputs.count("-") > 1:
        raise ValueError("standard input can be read only once; give - once")
    decoders = decoders_from(args)
    (label, times), = Counter(map(label_of, decoders)).most_common(1)
    if times > 1:
        raise ValueError(f"the decoder '{label}' is named {times} times")
    return decoders


def _table(captures: list[Capture]) -> str:
    rows = []
    for capture in captures:
        level = "" if capture.snr_db is None else f"{capture.snr_db:.2f}"
        for label, lost in capture.lost.items():
            rate, low, high = capture.error_rate(label)
            rows.append([capture.name, level, label, f"{lost} of {capture.sent}", f"{rate:.3g}",
                         f"{low:.2g} to {high:.2g}"])
    return format_table(["Capture", "Es/N0 (dB)", "Decoder", "Lost", "PER", "95% interval"], rows)


def _trials(args: argparse.Namespace, decoders: list[Decoder], ending: Ending) -> list[_Trial]:
    radio = radio_from(args, args.inputs[0] if args.inputs else None, "--in")
    trials: list[_Trial] = []

    def backlog() -> bool:
        return any(entrant.sink.backlog() > _MOST_WAITING for entrant in trials[-1].entrants)

    with ending.catching_signals(), inputs_from(args, radio, ending, backlog) as sources:
        for source in sources:
            trials.append(_Trial(args, decoders, source))
            trials[-1].listen(ending)
            for warning in trials[-1].warnings():
                warn(warning)
            if ending.signals:
                break
    return trials


def compare(args: argparse.Namespace) -> int:
    """Run the comparison that `args` ask for, and return the exit status."""
    decoders, ending = _decoders(args), Ending(args.timeout)
    path = None if args.output == "-" else args.output
    # A name that cannot be written must not waste an experiment.
    if path and os.path.isdir(path):
        raise ValueError(f"--out {path} is a directory")
    if path and not is_stream(path):
        unnamed_file_beside(path).close()
    trials = _trials(args, decoders, ending)
    kinds: Counter[tuple[int, int, bool, int]] = sum((trial.kinds() for trial in trials), Counter())
    failure = next(filter(None, (trial.source.failure() for trial in trials)), None)
    if failure and not kinds:
        raise failure
    usual = Code(*kinds.most_common(1)[0][0][:3]) if kinds else decoders[0].code
    captures = [trial.capture(usual) for trial in trials]
    document = comparison_to_dict(captures)
    if path and not any(capture.sent for capture in captures):
        warn(f"no burst was counted, so {path} was not written")
    elif path:
        with atomic_output(path) as file:
            file.write(json.dumps(document, indent=1).encode() + b"\n")
    print(json.dumps(document) if args.json or args.output == "-" else _table(captures), flush=True)
    if failure:
        raise failure
    if kinds and not any(entrant.count.errors for trial in trials for entrant in trial.entrants):
        return 0
    return 128 + signal.SIGINT if ending.signals else 1
