# SPDX-License-Identifier: GPL-3.0-or-later
"""How every command ends on a signal: it unwinds, and leaves no unfinished file."""
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from ..common.atomic import remove_unfinished

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
#: The time to unwind in. It runs out only if something is stuck, such as a pipe that nobody reads.
GRACE_SECONDS = 5


class Stopped(KeyboardInterrupt):
    """A signal has come. What saves its work on Ctrl-C thereby does so on every signal."""

    def __init__(self, number: int) -> None:
        #: The exit status, as a shell reports death by that signal.
        self.status = 128 + number


def _abandon(status: int) -> NoReturn:
    remove_unfinished()
    os._exit(status)


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Each signal raises Stopped. One that is ignored, as under nohup, stays ignored.

    The block then ends with Stopped, even if it caught that or a library made another error of it.
    """
    deadlines: dict[Stopped, threading.Timer] = {}

    def stop(number: int, _frame: object) -> NoReturn:
        stopped = Stopped(number)
        deadlines[stopped] = threading.Timer(GRACE_SECONDS, _abandon, [stopped.status])
        deadlines[stopped].start()
        raise stopped

    usual = {number: signal.signal(number, stop) for number in SIGNALS
             if signal.getsignal(number) != signal.SIG_IGN}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        for deadline in deadlines.values():
            deadline.cancel()
        if deadlines:
            remove_unfinished()
            raise next(iter(deadlines))
