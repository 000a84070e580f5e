# SPDX-License-Identifier: GPL-3.0-or-later
"""From message bits or a whole file to codewords."""
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .._core import Code
from . import container, envelope, formats
from .arrays import unpack
from .formats import CONTAINER, FILE, NUMERIC
from .streams import BLOCK_VALUES, STANDARD, Arrays, Frame, Source
from .values import in_frames, only_bits, read_values, symbols
from .writers import open_rows


@dataclass
class Outcome:
    """What a run of `encode` or `decode` did."""

    in_format: str
    out_format: str
    frames: int = 0
    #: The length of the whole file that went in or came out.
    file_bytes: int | None = None
    damaged: bool = False

    def counting(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """`chunks`, which are the whole file."""
        self.file_bytes = 0
        for data in chunks:
            self.file_bytes += len(data)
            yield data


def _formats(source: Source) -> tuple[str, str]:
    """Those of the messages and of the codewords. The input is bits only if numbers are wanted."""
    path, output = source.settings.input, source.settings.output
    in_format, out_format = source.settings.in_format, source.settings.out_format
    if out_format is None:
        formats.refuse_samples(output, "tx")
        out_format = CONTAINER if formats.extension(output) == ".rm" else formats.by_name(output)
    is_piped = out_format is None and output == STANDARD
    if in_format is None and (out_format in NUMERIC or is_piped):
        is_nameless = formats.extension(path) == ".dat" or not os.path.isfile(path)
        if formats.extension(path) == ".txt" or is_nameless and (not is_piped or os.isatty(1)):
            in_format = formats.by_content(source.start)
        if not in_format and formats.extension(path) != ".txt" and formats.by_name(path):
            in_format = formats.of_numbers(path, source.start)
    in_format = in_format or FILE
    if out_format == CONTAINER and in_format != FILE:
        raise ValueError("a .rm file holds a whole file; leave out --in-format, or choose "
                         "another output")
    return in_format, out_format or (CONTAINER if in_format == FILE else
                                     "text" if is_piped else "packed")


def encode(source: Source, code: Code, as_symbols: bool = False, positive_bit: int = 1) -> Outcome:
    """Encode `source`. With `as_symbols`, write +1 for `positive_bit` and else -1."""
    outcome, frame = Outcome(*_formats(source)), Frame("k", code.k, code.name)
    output, out_format = source.settings.output, outcome.out_format
    if as_symbols and out_format in ("u8", "packed", CONTAINER):
        raise ValueError(f"{out_format} output holds bits; write symbols to f32, i8, npy or text")
    if outcome.in_format == FILE:
        chunks = outcome.counting(source.chunks(BLOCK_VALUES // 8))
        blocks: Arrays = map(unpack, envelope.wrap(chunks, code.k))
    else:
        blocks = read_values(source, outcome.in_format, frame)
    batches = only_bits(source, in_frames(source, blocks, frame, BLOCK_VALUES // code.n),
                        "to encode the file's bytes give --in-format file")
    with open_rows(output, "packed" if out_format == CONTAINER else out_format) as write:
        if out_format == CONTAINER:
            write(container.header(code))
        for batch in batches:
            words = code.encode(batch.astype(np.uint8))
            if as_symbols or out_format in ("f32", "f64", "i8"):
                signs = symbols(words, positive_bit)
                write(signs.astype(np.int8) if out_format == "text" else signs)
            else:
                write(words)
            outcome.frames += len(batch)
    return outcome
