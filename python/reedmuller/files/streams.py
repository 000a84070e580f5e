# SPDX-License-Identifier: GPL-3.0-or-later
"""Input and output that are the same for a file and a pipe."""
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

from numpy.typing import NDArray

from ..common.atomic import atomic_output

STANDARD = "-"
#: About how many values are in memory at a time.
BLOCK_VALUES = 2**18
START_BYTES = 2**14


@dataclass(frozen=True)
class Block:
    """Consecutive values of an input, which need not be whole frames."""

    values: NDArray[Any]
    #: Where in the input the value of an index stands, such as "line 7".
    place: Callable[[int], str]


@dataclass(frozen=True)
class Frame:
    """How many values make a frame."""

    symbol: str
    length: int
    code_name: str

    def __str__(self) -> str:
        return f"a frame of {self.code_name} has {self.symbol} = {self.length}"


class Source:
    """A stream whose first bytes can be examined before they are read."""

    def __init__(self, stream: BinaryIO, name: str) -> None:
        self.stream = stream
        self.name = name
        self.start = stream.read(START_BYTES)
        self._unread = self.start

    def read(self, size: int) -> bytes:
        """`size` bytes, or fewer at the end."""
        data, self._unread = self._unread[:size], self._unread[size:]
        if len(data) < size and len(self.start) == START_BYTES:
            data += self.stream.read(size - len(data))
        return data

    def chunks(self, size: int) -> Iterator[bytes]:
        """The rest, `size` bytes at a time."""
        while data := self.read(size):
            yield data

    def file_position(self) -> int | None:
        """The offset of the next byte in a regular file; None in a pipe."""
        if self.stream.seekable() and stat.S_ISREG(os.fstat(self.stream.fileno()).st_mode):
            return self.stream.tell() - len(self._unread)
        return None

    def error(self, cause: str, place: str = "") -> ValueError:
        """An exception that names this input, the `place` in it and the `cause`."""
        return ValueError(f"{self.name}{', ' if place else ''}{place}: {cause}")


@contextmanager
def open_source(path: str) -> Iterator[Source]:
    """The file at `path`, or standard input for -."""
    if path == STANDARD:
        yield Source(sys.stdin.buffer, "standard input")
    else:
        with open(path, "rb") as stream:
            yield Source(stream, path)


@contextmanager
def open_target(path: str) -> Iterator[BinaryIO]:
    """A file that appears at `path` once it is whole, or standard output for -."""
    if path == STANDARD:
        yield sys.stdout.buffer
    else:
        with atomic_output(path) as stream:
            yield stream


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
