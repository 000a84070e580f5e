# SPDX-License-Identifier: GPL-3.0-or-later
"""When `receive` is to stop: on request, or after a time with no packet."""
import math
import time


class Ending:
    """One request ends the input, and a second ends the work on what has been read too."""

    def __init__(self) -> None:
        self.requests = 0
        #: Seconds with no packet after which the input ends.
        self.timeout = math.inf
        #: False while nothing looks at the requests, which is only while nothing can be lost.
        self.is_heeded = False
        self._answered = 0
        self._quiet_since = time.monotonic()

    def request(self) -> None:
        """Ask for the end. Any thread, or a signal's handler, may do so."""
        self.requests += 1

    def renew(self) -> None:
        """Start the time with no packet afresh."""
        self._quiet_since = time.monotonic()

    def answer(self) -> None:
        """The input has ended, so only a further request or timeout cuts short what is left."""
        self._answered = min(self.requests, 1)

    def is_due(self, patience: float = math.inf) -> bool:
        """Whether a request has come, or no packet for the timeout or for `patience` seconds."""
        quiet = time.monotonic() - self._quiet_since
        return self.requests > self._answered or quiet > min(self.timeout, patience)
