# SPDX-License-Identifier: GPL-3.0-or-later
"""Several decoders, or several captures, on the test pattern."""
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..._core import Code, Decoder
from ..._link import burst_receiver
from ...simulation.decoder_settings import decoder_from_dict, decoder_to_dict, label_of
from ...simulation.captures import Capture, comparison_to_dict
from .diagnosis import ANY_CODE, diagnose
from .inputs import Input
from .received_file import ReceivedFile
from .reception import Reception


def _label_for(decoder: Decoder, code: Code) -> str:
    """The label of the decoder that a receiver makes for `code`, where defaults follow the code."""
    if code == decoder.code:
        return label_of(decoder)
    defaults = Decoder(decoder.code, decoder.algorithm).options
    unset = {name: None for name, value in decoder.options.items() if value == defaults[name]}
    return label_of(decoder_from_dict(code, decoder_to_dict(decoder) | unset))


def _kinds(receptions: Sequence[Reception]) -> Counter[tuple[int, int, bool, int]]:
    return sum((each.pattern.kinds for each in receptions), Counter())


def _skipped_most(reception: Reception) -> bool:
    """Whether most bursts were in a code that it did not decode, which is no error rate."""
    seen = reception.statistics()
    return seen.wrong_code > seen.packets + seen.crc_failures


class Comparison:
    """A `Reception` for each of the `decoders` on each input. Its JSON goes to `output`."""

    def __init__(self, decoders: Sequence[Decoder], output: ReceivedFile | None) -> None:
        (label, times), = Counter(map(label_of, decoders)).most_common(1)
        if times > 1:
            raise ValueError(f"the decoder '{label}' is named {times} times")
        self._decoders, self._output = decoders, output
        self._trials: dict[Input, list[Reception]] = {}
        self.notes: list[str] = []
        #: Why an input ended early.
        self.failure: Exception | None = None

    def follow(self, source: Input, receivers: list[burst_receiver]) -> list[Reception]:
        """What takes the packets of each decoder's receiver on `source`."""
        self._trials[source] = [Reception(None, test_pattern=True).follow(source, [receiver])[0]
                                for receiver in receivers]
        return self._trials[source]

    def finish(self) -> None:
        """Write the result."""
        if self._output and any(capture.sent for capture in self.captures()):
            self._output.stream.write(json.dumps(self.report(), indent=1).encode() + b"\n")
            self._output.keep(complete=True)
        elif self._output:
            self.notes.append("no burst was counted, so the result was not written")

    def _all(self) -> list[Reception]:
        return [reception for trial in self._trials.values() for reception in trial]

    @property
    def has_data(self) -> bool:
        """Whether any packet of the pattern arrived."""
        return bool(_kinds(self._all()))

    @property
    def succeeded(self) -> bool:
        """Whether some of the pattern arrived, and nothing else."""
        return self.has_data and not any(each.pattern.errors for each in self._all())

    def status(self) -> str:
        """One line with each decoder's packets from the latest input."""
        source, trial = list(self._trials.items())[-1]
        return f"{source.name}: {', '.join(str(each.pattern.arrived) for each in trial)} packets"

    def captures(self) -> list[Capture]:
        """Each input's error rates."""
        return [self._capture(*trial) for trial in self._trials.items()]

    def report(self) -> dict[str, Any]:
        """Everything, for JSON."""
        return comparison_to_dict(self.captures())

    def _capture(self, source: Input, trial: list[Reception]) -> Capture:
        own = _kinds(trial).most_common(1)
        # If no packet arrived, the pattern is taken to be in the code of the other captures.
        usual = own or _kinds(self._all()).most_common(1)
        code = Code(*usual[0][0][:3]) if usual else self._decoders[0].code
        counted = [pair for pair in zip(self._decoders, trial) if not _skipped_most(pair[1])]
        # Each count is the fewest that can have been sent, so the highest holds for all.
        sent = max((each.pattern.sent(each.statistics()) for _, each in counted), default=0)
        lost = {}
        for decoder, each in counted:
            # It may not suit the usual code, where this capture had no header to say so.
            with suppress(ValueError):
                lost[_label_for(decoder, code)] = sent - each.pattern.arrived
        snr_db = counted[0][1].statistics().mean_snr_db if counted else None
        return Capture(source.name, code, own[0][0][3] if own else None, snr_db, sent, lost)

    def warnings(self) -> list[str]:
        """What was wrong with the inputs."""
        return [f"{source.name}: {text}" for source, trial in self._trials.items()
                for text in self._faults(source, trial)] + self.notes

    def _faults(self, source: Input, trial: list[Reception]) -> Iterator[str]:
        yield from source.warnings()
        if overflows := source.overflows():
            yield (f"{overflows} overflow(s) cost every decoder the same packets; record the "
                   "signal first, or compare fewer decoders")
        if errors := max(each.pattern.errors for each in trial):
            yield f"{errors} packet(s) were not the test pattern"
        if len(_kinds(trial)) > 1:
            yield "its packets differ in code or length, and are counted together"
        for decoder, each in zip(self._decoders, trial):
            if _skipped_most(each):
                yield (f"{label_of(decoder)} is left out, as it did not decode "
                       f"{each.statistics().wrong_code_name}; {ANY_CODE}")
        if not any(each.packets for each in trial) and not _skipped_most(trial[0]):
            yield diagnose(trial[0].statistics(), source).sentence
