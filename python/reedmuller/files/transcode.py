# SPDX-License-Identifier: GPL-3.0-or-later
"""From an input, through the encoder or a decoder, to an output."""
import itertools
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._core import Code, Decoder, HardBitsWarning
from . import container, envelope, npy, raw
from .formats import CONTAINER, FILE, PLAIN_EXTENSIONS, by_name, delimiter_for, extension
from .measures import Decode
from .streams import BLOCK_VALUES, STANDARD, Block, Frame, Source, open_target
from .table import read_table, write_table
from .values import in_frames, message_bits, soft_values, symbols

Batches = Iterator[NDArray[Any]]


def _opening(batches: Batches) -> list[NDArray[Any]]:
    """Consumes enough of `batches` to hold the envelope's head and the file's magic."""
    first: list[NDArray[Any]] = []
    for batch in batches:
        first.append(batch)
        if sum(each.size for each in first) >= 128:
            break
    return first


@dataclass
class Transfer:
    """One run from a source to a path. The formats and counts tell afterwards what it did."""

    source: Source
    in_format: str
    out_path: str
    #: None lets decoding choose: a file if the messages hold one, and else bits.
    out_format: str | None
    skip_lines: int = 0
    notify: Callable[[str], None] = lambda message: None
    frames: int = 0
    #: The length of the whole file that went in or came out.
    file_bytes: int | None = None
    is_damaged: bool = False

    def encode(self, code: Code, as_symbols: bool = False, positive_bit: int = 1) -> None:
        """Encode with `code`. With `as_symbols`, write +1 for `positive_bit` and else -1."""
        if as_symbols and self.out_format in ("u8", "packed", CONTAINER):
            raise ValueError(f"{self.out_format} output holds bits; write symbols to f32, i8, "
                             "npy or text")
        frame = Frame("k", code.k, code.name)
        if self.in_format == FILE:
            chunks = envelope.wrap(self._counted(self.source.chunks(BLOCK_VALUES // 8)), code.k)
            blocks: Iterable[Block] = (Block(raw.unpack(data), str) for data in chunks)
        else:
            blocks = message_bits(self.source, self._read(frame))
        batches: Batches = map(code.encode, self._in_frames(blocks, frame, code))
        if as_symbols or self.out_format in ("f32", "i8"):
            batches = (symbols(words, positive_bit) for words in batches)
        with open_target(self.out_path) as stream:
            if self.out_format == CONTAINER:
                stream.write(container.header(code))
            self._write(stream, batches)

    def decode(self, decoder: Decoder, meaning: str = "auto", keep_damaged: bool = False,
               decode: Decode | None = None) -> None:
        """Decode with `decoder`, after a container's header has been read to choose it.

        `meaning` says what the values are: auto, soft or hard. `keep_damaged` writes a whole
        file even if it fails its check. `decode` stands in for the decoder's own method.
        """
        code = decoder.code
        frame = Frame("n", code.n, code.name)
        blocks = soft_values(self.source, self._read(frame), meaning, decoder.positive_bit,
                             self.notify)
        batches: Batches = map(decode or decoder.decode, self._in_frames(blocks, frame, code))
        with open_target(self.out_path) as stream, warnings.catch_warnings():
            # soft_values() has judged that, by the flags and by more than one batch.
            warnings.simplefilter("ignore", HardBitsWarning)
            first = _opening(batches)
            batches = itertools.chain(first, batches)
            if self.out_format is None:
                self.out_format = self._choose_output(b"".join(raw.pack(first)), code)
                if self.out_format != FILE:
                    batches = self._refusing_lost_opening(batches)
            if self.out_format == FILE:
                stream.writelines(self._counted(self._unwrapped(batches, code, keep_damaged)))
            else:
                self._write(stream, batches)

    def _read(self, frame: Frame) -> Iterator[Block]:
        if self.in_format == "text":
            return read_table(self.source, frame, self.skip_lines)
        if self.skip_lines:
            raise ValueError(f"--skip-lines is for text, and the input is {self.in_format}")
        if self.in_format == "npy":
            return npy.read_npy(self.source, frame)
        if self.in_format in raw.DTYPES:
            return raw.read_raw(self.source, raw.DTYPES[self.in_format])
        return raw.read_packed(self.source, frame)

    def _write(self, stream: BinaryIO, batches: Batches) -> None:
        if self.out_format == "text":
            write_table(stream, batches, delimiter_for(self.out_path))
        elif self.out_format == "npy":
            npy.write_npy(stream, batches, self.out_path != STANDARD and stream.seekable())
        elif self.out_format in raw.DTYPES:
            dtype = raw.DTYPES[self.out_format]
            stream.writelines(batch.astype(dtype).tobytes() for batch in batches)
        else:
            stream.writelines(raw.pack(batches))

    def _in_frames(self, blocks: Iterable[Block], frame: Frame, code: Code) -> Batches:
        for batch in in_frames(self.source, blocks, frame, BLOCK_VALUES // code.n):
            self.frames += len(batch)
            yield batch

    def _counted(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        self.file_bytes = 0
        for data in chunks:
            self.file_bytes += len(data)
            yield data

    def _choose_output(self, start: bytes, code: Code) -> str:
        named = by_name(self.out_path)
        if self.in_format != CONTAINER and not envelope.opens(start):
            if named or self.out_path == STANDARD:
                return named or "text"
            if extension(self.out_path) in PLAIN_EXTENSIONS:
                return "packed"
            raise self.source.error(
                f"no whole file encoded with {code.full_name} starts here; check -m and -r, "
                "--systematic, --order, -n, -k and --code, give --out-format file if its start is "
                "damaged, or --out-format packed for the bits")
        if named and (named == "npy") != start.startswith(npy.MAGIC, envelope.HEAD.size):
            raise self.source.error(
                f"it holds a whole file, of another type than {self.out_path} suggests; give "
                f"--out-format file for that file, or --out-format {named} for the raw bits")
        return FILE

    def _refusing_lost_opening(self, batches: Batches) -> Batches:
        """Bits that end as an envelope does are a file whose start was not recognised."""
        end: NDArray[np.uint8] = np.empty(0, np.uint8)
        for batch in batches:
            end = np.concatenate([end, batch.ravel()])[-8 * len(envelope.CLOSING):]
            yield batch
        if envelope.closes(np.packbits(end).tobytes()):
            raise self.source.error("it holds a whole file whose start is damaged or missing; "
                                    "give --out-format file to decode it all the same")

    def _unwrapped(self, batches: Batches, code: Code, keep_damaged: bool) -> Iterator[bytes]:
        def on_damage(cause: str) -> None:
            if not keep_damaged:
                raise self.source.error(f"{cause}; --keep-damaged writes it all the same")
            self.is_damaged = True
            self.notify(f"{self.source.name}: {cause}")

        return envelope.unwrap(self.source, raw.pack(batches), code.k, on_damage)
