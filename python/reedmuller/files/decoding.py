# SPDX-License-Identifier: GPL-3.0-or-later
"""From soft values or hard bits to message bits or a whole file."""
import itertools
import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Decoder, HardBitsWarning, InputWatch
from . import container, envelope, formats
from .encoding import Outcome
from .formats import CONTAINER, FILE
from .streams import BLOCK_VALUES, STANDARD, Arrays, Frame, Source, open_target
from .values import in_frames, read_values, soft_values
from .writers import Write, float_format, open_rows

#: The measures that are fields of decode_soft()'s result. The other is "false_alarm".
POSTERIORS = ("llr", "message_llr", "confidence")
#: An input is given up on before its end once so many values, and most of all so far, do not fit.
MOST_DOUBTED_VALUES = 2**25
#: The flags to try for a finding of the InputWatch.
ADVICE = {"no_fit": "check -m and -r, -n and -k or --code, and --in-format",
          "doubles": "give --in-format f64"}


class NotThisCode(ValueError):
    """The input could be read, but is not what the decoder expects."""


@dataclass(frozen=True)
class DecodeSettings:
    """What `decode` takes its input for, and what it writes beside the bits."""

    #: auto, soft or hard.
    values: str = "auto"
    #: Write the output even if it fails its check, or the input does not fit the code.
    keep_damaged: bool = False
    #: The file for each measure of how sure the decoder is.
    measures: Mapping[str, str] = field(default_factory=dict)
    #: Turns the input into the log-likelihood ratios that the posteriors need.
    gain: float = 1


def format_of(source: Source) -> str:
    """The format of the codewords in `source`. A header counts for more than a name."""
    path = source.settings.input
    if source.settings.in_format:
        return source.settings.in_format
    if formats.extension(path) == ".rm" or container.is_container(source.start):
        return formats.by_mark(source.start) or CONTAINER
    formats.refuse_samples(path, "rx")
    if found := formats.of_numbers(path, source.start):
        return found
    raise source.error("neither its name nor its content tells its format; give --in-format "
                       "f32, f64, i8, u8, packed or text" if source.start else "holds no values")


class Decoding:
    """One run of `decoder` over `source`, after any container's header. `notify` hears warnings."""

    def __init__(self, source: Source, decoder: Decoder, settings: DecodeSettings,
                 notify: Callable[[str], None]) -> None:
        self._source, self._decoder, self._settings = source, decoder, settings
        self._notify, self._watch = notify, InputWatch(decoder)
        self._finding = ""
        self._outcome = Outcome(format_of(source), source.settings.out_format or "")

    def run(self) -> Outcome:
        """Write every output, or raise and write none."""
        outcome, output = self._outcome, self._source.settings.output
        with ExitStack() as files, warnings.catch_warnings():
            # soft_values() judges that, by the settings and by more than one batch.
            warnings.simplefilter("ignore", HardBitsWarning)
            batches = self._messages({
                name: files.enter_context(open_rows(
                    path, "text" if path == STANDARD else float_format(path)))
                for name, path in self._settings.measures.items()})
            first = next(batches)
            batches = itertools.chain([first], batches)
            outcome.out_format = outcome.out_format or self._choose_output(first)
            if outcome.out_format == FILE:
                chunks = (np.packbits(batch).tobytes() for batch in batches)
                files.enter_context(open_target(output)).writelines(outcome.counting(
                    envelope.unwrap(self._source, chunks, first.shape[1], self._on_damage)))
            else:
                write = files.enter_context(open_rows(output, outcome.out_format))
                self._write_bits(batches, write)
        return outcome

    def _messages(self, writers: Mapping[str, Write]) -> Arrays:
        """Batches of messages. Each but the last is whole bytes, and more than a file's header."""
        source, decoder, code = self._source, self._decoder, self._decoder.code
        frame = Frame("n", code.n, code.name)
        batches = in_frames(source, read_values(source, self._outcome.in_format, frame), frame,
                            8 * max(BLOCK_VALUES // code.n // 8, -(-64 // code.k)))
        for soft in soft_values(source, batches, self._settings.values, decoder.positive_bit,
                                self._notify):
            bits = self._decode(soft, writers)
            self._outcome.frames += len(bits)
            # Whoever asks for false alarms expects noise.
            if "false_alarm" not in writers:
                self._watch.observe(soft, bits)
            if self._watch.finding:
                advice = ADVICE.get(self._watch.finding, "the flag is --input-gain")
                self._finding = f"{self._watch.description}; {advice}"
            if self._watch.doubted_frames * code.n > MOST_DOUBTED_VALUES:
                self._judge_fit()
            yield bits

    def _decode(self, soft: NDArray[Any], writers: Mapping[str, Write]) -> NDArray[np.uint8]:
        if not writers:
            return self._decoder.decode(soft)
        if "false_alarm" in writers:
            detailed = self._decoder.decode_detailed(soft)
            writers["false_alarm"](detailed.false_alarm)
            if len(writers) == 1:
                return detailed.bits
        result = self._decoder.decode_soft(soft * np.float64(self._settings.gain))
        for name in writers.keys() & set(POSTERIORS):
            writers[name](getattr(result, name))
        return result.bits

    def _judge_fit(self) -> None:
        if 2 * self._watch.doubted_frames > self._watch.frames:
            self._outcome.damaged = True
            if not self._settings.keep_damaged:
                raise NotThisCode(f"{self._source.name}: {self._finding}; --keep-damaged writes "
                                  "the output all the same")

    def _on_damage(self, cause: str) -> None:
        self._judge_fit()
        if not self._settings.keep_damaged:
            raise self._source.error(f"{cause}; --keep-damaged writes it all the same")
        self._outcome.damaged = True
        self._notify(f"{self._source.name}: {cause}")

    def _choose_output(self, first: NDArray[np.uint8]) -> str:
        """A whole file if the `first` messages begin one, and else bits."""
        output, start = self._source.settings.output, np.packbits(first).tobytes()
        named = formats.by_name(output)
        if self._outcome.in_format == CONTAINER or envelope.opens(start):
            if named in formats.MARKS and named != formats.by_mark(start[envelope.HEAD.size:]):
                raise self._source.error(
                    f"it holds a whole file, of another type than {output} suggests; give "
                    f"--out-format file for that file, or --out-format {named} for the raw bits")
            return FILE
        if named or output == STANDARD:
            return named or "text"
        # Such a name may be meant for a whole file, which a wrong code has hidden.
        is_taken = os.path.isfile(output) and os.path.getsize(output)
        if formats.extension(output) in ("", ".bin", ".dat", ".raw", ".out") and not is_taken:
            return "packed"
        raise NotThisCode(
            f"{self._source.name}: no whole file encoded with {self._decoder.code.full_name} "
            f"starts here, and {output} names no format of bits; for the bits, write .csv, .npy "
            "or .mat, or give --out-format packed; for a whole file, check -m and -r, "
            "--systematic, --order, -n, -k and --code, or give --out-format file if its start is "
            "damaged")

    def _write_bits(self, batches: Arrays, write: Write) -> None:
        end: NDArray[np.uint8] = np.empty(0, np.uint8)
        for batch in batches:
            write(batch)
            end = np.concatenate([end, batch.ravel()])[-8 * len(envelope.CLOSING):]
        if not self._source.settings.out_format and envelope.closes(np.packbits(end).tobytes()):
            raise self._source.error("it holds a whole file whose start is damaged or missing; "
                                     "give --out-format file to decode it all the same")
        self._judge_fit()
        if self._finding:
            self._notify(f"{self._source.name}: {self._finding}")
