# SPDX-License-Identifier: GPL-3.0-or-later
"""Pipes that can be given up on, however deep inside a decompressor or a header the reader is."""
import array
import fcntl
import io
import os
import select
import termios
import threading
from collections.abc import Callable
from typing import IO

_POLL_SECONDS = 0.05


def open_at_once(path: str | os.PathLike[str]) -> IO[bytes]:
    """An unbuffered file. A named pipe opens without waiting for a writer."""
    def opener(name: str, flags: int) -> int:
        descriptor = os.open(name, flags | os.O_NONBLOCK)
        os.set_blocking(descriptor, True)
        return descriptor

    return open(path, "rb", buffering=0, opener=opener)


class Pipe(io.RawIOBase):
    """Reads `file` until `cut` is set or `gives_up()` is true, and ends with what it then holds."""

    def __init__(self, file: IO[bytes], cut: threading.Event, gives_up: Callable[[], bool]) -> None:
        self._file = file
        self._cut = cut
        self._gives_up = gives_up
        #: Once it is cut, the bytes that it may still read.
        self._left: int | None = None

    def fileno(self) -> int:
        return self._file.fileno()

    def read(self, most: int = -1) -> bytes:
        """The bytes that are at hand, up to `most`, and none only at the end."""
        while self._left is None:
            if self._cut.is_set() or self._gives_up():
                self._cut.set()
                self._left = self._held()
            elif select.select([self._file], [], [], _POLL_SECONDS)[0]:
                return self._file.read(most)
        data = self._file.read(min(most, self._left)) if self._left else b""
        self._left -= len(data)
        return data

    def _held(self) -> int:
        count = array.array("i", [0])
        try:
            fcntl.ioctl(self._file, termios.FIONREAD, count)
        except OSError:
            return 0  # A device such as /dev/zero holds nothing.
        return count[0]
