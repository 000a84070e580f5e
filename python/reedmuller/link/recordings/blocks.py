# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings at the ends of a flowgraph. They only read and write: `rate_converter` resamples."""
import queue
import threading
import time
import weakref
from collections.abc import Callable

import numpy as np
import pmt
from gnuradio import gr

from ..._link import crystal_factor
from ...common.python_block import WORK_DONE, WaitingSource, keep_alive, logger
from ..types import Samples
from .formats import SampleOutput
from .sample_input import SampleInput

_POLL_SECONDS = 0.05
_NO_SAMPLES = np.zeros(0, np.complex64)
#: Samples and the frequency at their centre; None for the samples at the end.
_Piece = tuple[Samples | None, float | None]


def _require_open(recording: object, kind: type, maker: str) -> None:
    if not isinstance(recording, kind):
        raise TypeError(f"give the recording from `with {maker}(...) as recording`, "
                        f"not a {type(recording).__name__}")


def _read(recording: SampleInput) -> _Piece:
    return recording.read(), recording.frequency


def _read_ahead(recording: SampleInput, orders: "queue.SimpleQueue[bool]",
                pieces: "queue.SimpleQueue[_Piece | Exception]") -> None:
    """Reads a piece for each true order.

    A pipe can keep its reader waiting inside a decompressor, where no flowgraph could stop. An
    executor would not do, since it takes no work once the main thread has ended.
    """
    while orders.get():
        try:
            pieces.put(_read(recording))
        except Exception as error:
            pieces.put(error)


class recording_source(WaitingSource):
    """The samples of a recording or a pipe, at its own rate.

    The signal's frequency is tagged as rx_freq, and its distance from the recording's centre as
    signal_offset, which `rate_converter` takes out. If reading fails, the block logs why, keeps
    the exception in `failure`, and ends.

    Args:
        recording: From `with open_recording(...)`.
        frequency: The signal's, in hertz, or None for the recording's centre.
        ppm: How fast the crystal of the radio that made it ran.
        wait_while: Holds the samples back while it returns true. A message port cannot.
    """

    def __init__(self, recording: SampleInput, frequency: float | None = None, ppm: float = 0,
                 wait_while: Callable[[], bool] = lambda: False) -> None:
        _require_open(recording, SampleInput, "open_recording")
        super().__init__("recording_source", [np.complex64])
        self._recording, self._wanted, self._crystal = recording, frequency, crystal_factor(ppm)
        self._wait_while = wait_while
        self._orders: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self._pieces: queue.SimpleQueue[_Piece | Exception] = queue.SimpleQueue()
        self._reader: threading.Thread | None = None
        self._rest, self._centre, self._tagged = _NO_SAMPLES, recording.frequency, False
        self._ended = False
        self._samples = 0
        self.failure: Exception | None = None
        self.set_min_output_buffer(0, 1 << 18)

    def samples(self) -> int:
        """The samples that it has read."""
        return self._samples

    def signal_offset(self) -> float:
        """How far the signal lies above the centre of the latest samples, in hertz."""
        centre = self._centre or self._wanted or 0
        return (self._wanted or centre) - centre * self._crystal

    def finish(self) -> None:
        """End the stream: now for a file, and for a pipe after what has reached it."""
        self._recording.cut.set()
        self._ended |= not self._recording.live

    def start(self) -> bool:
        """For the scheduler: tag the first sample again, and begin to read a pipe."""
        self._tagged = False
        if self._recording.live and not self._reader:
            weakref.finalize(self, self._orders.put, False)
            self._reader = threading.Thread(target=_read_ahead, daemon=True,
                                            args=(self._recording, self._orders, self._pieces))
            self._reader.start()
            self._orders.put(True)
        return True

    def work(self, _inputs: object, outputs: list[Samples]) -> int:
        """For the scheduler: fill `outputs`. There are no `_inputs`."""
        if not len(self._rest) and not self._ended:
            self._fetch()
        if not len(self._rest):
            return WORK_DONE if self._ended else self.nothing_yet()
        if not self._tagged:
            self._tag()
        count = min(len(self._rest), len(outputs[0]))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        return count

    def _fetch(self) -> None:
        if self._wait_while():
            time.sleep(0.005)
            return
        try:
            samples, centre = self._from_pipe() if self._reader else _read(self._recording)
        except Exception as error:
            logger(self).error(f"cannot read on: {error}")
            self.failure, self._ended = error, True
            return
        if samples is None:
            self._ended = True
            return
        self._tagged &= centre == self._centre
        self._rest, self._centre = samples, centre
        self._samples += len(samples)

    def _from_pipe(self) -> _Piece:
        """The next piece, or an empty one if it is slow to come."""
        try:
            piece = self._pieces.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            return _NO_SAMPLES, self._centre
        if isinstance(piece, Exception):
            raise piece
        self._orders.put(True)
        return piece

    def _tag(self) -> None:
        self._tagged = True
        for key, value in (("rx_freq", self._wanted or self._centre),
                           ("signal_offset", self.signal_offset())):
            if value is not None:
                self.add_item_tag(0, self.nitems_written(0), pmt.intern(key),
                                  pmt.from_double(value))


class recording_sink(gr.sync_block):
    """Writes samples to a recording or a pipe.

    If writing fails, the block logs why, keeps the exception in `failure`, and ends.

    Args:
        recording: From `with create_recording(...)`.
    """

    def __init__(self, recording: SampleOutput) -> None:
        _require_open(recording, SampleOutput, "create_recording")
        super().__init__("recording_sink", [np.complex64], None)
        self._recording = recording
        self._samples = 0
        self.failure: Exception | None = None
        keep_alive(self)

    def samples(self) -> int:
        """The samples that it has written."""
        return self._samples

    def work(self, inputs: list[Samples], _outputs: object) -> int:
        """For the scheduler: write `inputs`. There are no `_outputs`."""
        try:
            self._recording.write(inputs[0])
        except (OSError, ValueError) as error:
            logger(self).error(f"cannot write on: {error}")
            self.failure = error
            return WORK_DONE
        self._samples += len(inputs[0])
        return len(inputs[0])
