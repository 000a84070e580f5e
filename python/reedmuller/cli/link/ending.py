# SPDX-License-Identifier: GPL-3.0-or-later
"""When `rx` is to stop: on a signal, or after a time with no packet."""
import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


class Ending:
    """One signal asks for the input to end, and a second for the work on it to end too.

    Args:
        timeout: Seconds with no packet after which the input ends, or None.
    """

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout or math.inf
        self._quiet_since = time.monotonic()
        self._answered = 0
        self.signals = 0

    def renew(self) -> None:
        """Start the time with no packet afresh."""
        self._quiet_since = time.monotonic()

    def answer(self) -> None:
        """The input has ended, so only a further signal or timeout cuts short what is left."""
        self._answered = min(self.signals, 1)
        self.renew()

    def is_due(self, patience: float = math.inf) -> bool:
        """Whether a signal has come, or no packet for the timeout or for `patience` seconds."""
        quiet = time.monotonic() - self._quiet_since
        return self.signals > self._answered or quiet > min(self._timeout, patience)

    @property
    def is_urgent(self) -> bool:
        return self.signals > 1

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Counts the first two. A third acts as usual, in case the output is stuck."""
        # Under nohup a hang-up stays ignored.
        usual = {number: signal.getsignal(number) for number in _SIGNALS
                 if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN}

        def restore() -> None:
            for number, handler in usual.items():
                signal.signal(number, handler)

        def count(_number: int, _frame: object) -> None:
            self.signals += 1
            if self.is_urgent:
                restore()

        for number in usual:
            signal.signal(number, count)
        try:
            yield
        finally:
            restore()
