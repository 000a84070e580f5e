# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the flowgraph of `transmit` or `receive`."""
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gnuradio import gr

#: Our blocks stop within two seconds, unless one is writing to a pipe that nobody reads.
_STOPPING_SECONDS = 3.0


@contextmanager
def logs_on_stderr() -> Iterator[None]:
    """GNU Radio and some drivers log to standard output, which is for results."""
    if threading.current_thread() is not threading.main_thread():
        # Two threads would put back each other's streams.
        yield
        return
    sys.stdout.flush()
    saved, level = os.dup(1), gr.logging().default_level()
    os.dup2(2, 1)
    # Some releases announce each buffer's kind.
    gr.logging().set_default_level(gr.log_levels.warn)
    try:
        yield
    finally:
        gr.logging().set_default_level(level)
        os.dup2(saved, 1)
        os.close(saved)


def chain(*blocks: gr.basic_block) -> gr.top_block:
    """A flowgraph of `blocks` in a row. They log nothing, since the result reports for them."""
    for block in blocks:
        block.set_log_level("off")
    top = gr.top_block()
    top.connect(*blocks)
    return top


@contextmanager
def running(top: gr.top_block) -> Iterator[Callable[[float], bool]]:
    """Starts `top`, and gives a function that waits so many seconds for its end. Stops it after."""
    started, ended = threading.Event(), threading.Event()
    failures: list[RuntimeError] = []

    def run() -> None:
        try:
            top.start()
        except RuntimeError as error:
            failures.append(error)
        started.set()
        if not failures:
            top.wait()
        ended.set()

    with logs_on_stderr():
        try:
            # Destroying a flowgraph that runs would hang. This thread, which no Ctrl-C reaches,
            # holds it from before its start to its end.
            threading.Thread(target=run, daemon=True).start()
            started.wait()
            if failures:
                raise OSError(f"GNU Radio cannot start: {failures[0]}")
            yield ended.wait
        finally:
            if started.wait(_STOPPING_SECONDS) and not failures:
                top.stop()
                ended.wait(_STOPPING_SECONDS)
