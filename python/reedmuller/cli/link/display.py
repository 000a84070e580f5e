# SPDX-License-Identifier: GPL-3.0-or-later
"""What `tx` and `rx` print while they run."""
import os
import sys
import time
from collections.abc import Iterable

from .air import warn

_LOG_SECONDS = 5


class Display:
    """A status that stays in place on a terminal, or is a line now and then in a log.

    It is `quiet` where received text goes to the same terminal, which it would overwrite.
    """

    def __init__(self, quiet: bool = False) -> None:
        self._quiet, self._logged = quiet, time.monotonic()
        self._is_drawn = False
        self._warned: set[str] = set()

    def show(self, status: str) -> None:
        """Replace the status."""
        if self._quiet:
            return
        if sys.stderr.isatty():
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            print(f"\r\033[K{status[:width]}", end="", file=sys.stderr, flush=True)
            self._is_drawn = bool(status)
        elif time.monotonic() - self._logged >= _LOG_SECONDS:
            self._logged = time.monotonic()
            print(status, file=sys.stderr, flush=True)

    def warn(self, warnings: Iterable[str]) -> None:
        """Print those of the `warnings` that are new."""
        for text in warnings:
            if text not in self._warned:
                self._warned.add(text)
                self.close()
                warn(text)

    def close(self) -> None:
        """Take the status off the terminal."""
        if self._is_drawn:
            self.show("")
