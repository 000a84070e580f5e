# SPDX-License-Identifier: GPL-3.0-or-later
"""Pipes that can be given up on, however deep inside a decompressor or a header the reader is."""
import os
import select
import threading
from collections.abc import Callable
from typing import IO

from .sample_input import PIECE_BYTES, ByteSource

_POLL_SECONDS = 0.05


def open_at_once(path: str | os.PathLike[str]) -> IO[bytes]:
    """An unbuffered file. A named pipe opens without waiting for a writer."""
    def opener(name: str, flags: int) -> int:
        descriptor = os.open(name, flags | os.O_NONBLOCK)
        os.set_blocking(descriptor, True)
        return descriptor

    return open(path, "rb", buffering=0, opener=opener)


class Pipe(ByteSource):
    """Reads `file` until `cut` is set or `gives_up()` is true, and ends with what it then holds."""

    def __init__(self, file: IO[bytes], name: str, cut: threading.Event,
                 gives_up: Callable[[], bool]) -> None:
        super().__init__(file, name, waits=True)
        self._cut, self._gives_up = cut, gives_up
        self._is_last = False

    def _fetch(self, wanted: int) -> bytes:
        while not self._is_last:
            if self._gives_up():
                self._cut.set()
            self._is_last = self._cut.is_set()
            if select.select([self.stream], [], [], 0 if self._is_last else _POLL_SECONDS)[0]:
                # No pipe holds more, so the last read takes all that has come.
                return self.stream.read(PIECE_BYTES)
        return b""
