# SPDX-License-Identifier: GPL-3.0-or-later
"""Input and output that are the same for a file and a pipe."""
import io
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import IO, Any, BinaryIO

from numpy.typing import NDArray

from ..common.atomic import atomic_output

STANDARD = "-"
#: About how many values are in memory at a time.
BLOCK_VALUES = 2**18
START_BYTES = 2**14

Arrays = Iterator[NDArray[Any]]


@dataclass(frozen=True)
class FileSettings:
    """Where `encode` or `decode` reads and writes. None leaves a setting to the file."""

    input: str = STANDARD
    output: str = STANDARD
    in_format: str | None = None
    out_format: str | None = None
    skip_lines: int = 0
    #: Which array of a .npz or .mat file.
    variable: str | None = None
    #: "rows" or "columns".
    frames_in: str | None = None


@dataclass(frozen=True)
class Frame:
    """How many values make a frame."""

    symbol: str
    length: int
    code_name: str

    def __str__(self) -> str:
        return f"a frame of {self.code_name} has {self.symbol} = {self.length}"


class Source(io.BufferedIOBase):
    """The input that `settings` name, whose `start` can be examined before it is read."""

    def __init__(self, stream: BinaryIO, settings: FileSettings) -> None:
        self._stream, self.settings = stream, settings
        self.name = "standard input" if settings.input == STANDARD else settings.input
        self.start = self._unread = stream.read(START_BYTES)

    def readable(self) -> bool:
        return True

    def read1(self, size: int = START_BYTES) -> bytes:
        """`size` bytes, or fewer at the end."""
        data, self._unread = self._unread[:size], self._unread[size:]
        return data + self._stream.read(size - len(data))

    def chunks(self, size: int) -> Iterator[bytes]:
        """The rest, `size` bytes at a time."""
        return iter(lambda: self.read1(size), b"")

    @contextmanager
    def stored(self) -> Iterator[IO[bytes]]:
        """All of it as a file that can seek. A pipe is copied to disk."""
        if self._stream.seekable() and self._stream.tell() == len(self.start):
            yield self._stream
            return
        with tempfile.TemporaryFile() as copy:
            copy.write(self.start)
            shutil.copyfileobj(self._stream, copy)
            yield copy

    def error(self, cause: str, place: str = "") -> ValueError:
        """An exception that names this input, the `place` in it and the `cause`."""
        return ValueError(f"{self.name}{', ' if place else ''}{place}: {cause}")


@contextmanager
def open_source(settings: FileSettings) -> Iterator[Source]:
    """The input, once it is clear that it is not the output too."""
    refuse_overwriting(settings.input, settings.output)
    if settings.input == STANDARD:
        yield Source(sys.stdin.buffer, settings)
    else:
        with open(settings.input, "rb") as stream:
            yield Source(stream, settings)


def open_target(path: str, is_binary: bool = False) -> AbstractContextManager[BinaryIO]:
    """A file that appears at `path` once it is whole, or standard output for -."""
    if is_binary and path == STANDARD and sys.stdout.isatty():
        raise ValueError("the output is binary; give --out or a pipe")
    return nullcontext(sys.stdout.buffer) if path == STANDARD else atomic_output(path)


def refuse_overwriting(input_path: str, output_path: str) -> None:
    """Refuse an `output_path` that is `input_path` under any name or redirection."""
    read = os.fstat(0) if input_path == STANDARD else os.stat(input_path)
    try:
        written = os.fstat(1) if output_path == STANDARD else os.stat(output_path)
    except FileNotFoundError:
        return
    if stat.S_ISREG(read.st_mode) and os.path.samestat(read, written):
        name = "standard output" if output_path == STANDARD else output_path
        raise ValueError(f"{name} is also an input; choose another output")
