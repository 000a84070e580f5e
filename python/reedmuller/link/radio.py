# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams to and from a radio, at the radio's own rate.

Every call into the driver is made on a thread of its own, which the caller only ever waits for with
a deadline. So a driver that hangs can hold up neither an error nor Ctrl-C.
"""
import queue
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from ..common.optional import install_advice
from . import soapy
from .channel import Samples
from .resampler import no_samples
from .samples import silence
from .tuning import Radio, Tuning, crystal_factor, tune

_POLL_SECONDS = 0.05
_CLOSING_SECONDS = 2.0


@contextmanager
def prompt_threads() -> Iterator[None]:
    """A Pluto's queue can drain in the 5 ms for which one Python thread may shut others out."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(2e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


class RadioError(ValueError):
    """A radio failed to open, to start or to keep going."""


class _Stream(ABC):
    #: What the device does while all is well, for the message when it does not.
    _duty: str

    def __init__(self, radio: Radio, link_rate: float, symbol_rate: float, direction: int) -> None:
        self.radio = radio
        self.tuning = Tuning(link_rate, 0)
        self._buffer_samples = 0
        self._stage = "open"
        self._started, self._stop, self._ended = (threading.Event() for _ in range(3))
        self._error: Exception | None = None
        self._last_code = soapy.TIMEOUT
        self._deadline = time.monotonic() + max(radio.patience, radio.driver.opening_seconds)
        threading.Thread(target=self._run, args=(link_rate, symbol_rate, direction),
                         daemon=True).start()
        try:
            while not self._started.wait(_POLL_SECONDS):
                self.check()
        except BaseException:
            self.close()
            raise

    @property
    def rate(self) -> float:
        """Samples in a true second."""
        return self.tuning.rate * crystal_factor(self.radio.ppm)

    def check(self) -> None:
        """Raise the reason if the radio has failed."""
        if self._error is None and time.monotonic() > self._deadline:
            name = self.radio.device
            self._error = RadioError(
                f"{name} has {self._duty} no samples for {self.radio.patience:g} s "
                f"({soapy.error_name(self._last_code)})" if self._started.is_set()
                else f"cannot {self._stage} {name}: the driver does not answer")
        if self._error is not None:
            raise self._error

    def close(self) -> None:
        """Stop the radio at once. A driver that does not return is left behind."""
        if not self._stop.is_set():
            self._stop.set()
            self._ended.wait(_CLOSING_SECONDS)

    def _progress(self) -> None:
        self._deadline = time.monotonic() + self.radio.patience

    def _failed_call(self, code: int) -> None:
        """Errors may pass, so they count only once they have lasted."""
        if code:
            self._last_code = code
        self._stop.wait(0.002)

    def _run(self, link_rate: float, symbol_rate: float, direction: int) -> None:
        device = None
        try:
            device = soapy.Device(self.radio.device, direction)
            self._deadline = min(self._deadline, time.monotonic() + self.radio.patience)
            self._stage = "set up"
            self.tuning = tune(device, self.radio, link_rate, symbol_rate,
                               direction == soapy.RECEIVE)
            self._stage = "start"
            if not self._stop.is_set():
                self._buffer_samples = device.start()
                self._stage = "go on with"
                self._progress()
                self._started.set()
                self._stream(device)
        except soapy.DriverError as error:
            cause = str(error)
            if "no match" in cause:
                cause = (f"SoapySDR has no driver '{self.radio.driver_name}'; check the name, or "
                         + install_advice("soapysdr-module-all").replace("DRIVER",
                                                                         self.radio.driver_name))
            self._error = RadioError(f"cannot {self._stage} {self.radio.device}: {cause}")
        except Exception as error:
            self._error = error
        finally:
            with suppress(soapy.DriverError):
                if device:
                    device.close()
            self._ended.set()

    @abstractmethod
    def _stream(self, device: soapy.Device) -> None:
        """Move samples until `_stop` is set."""


class RadioInput(_Stream):
    """A receiving radio. It must be closed.

    Args:
        radio: The device and its settings.
        link_rate: The samples a second that the receiver reads, which guides the choice of rate.
        symbol_rate: In baud.
    """

    _duty = "given"
    #: The most pieces that wait for the reader. After that the driver overflows.
    _BACKLOG = 64

    def __init__(self, radio: Radio, link_rate: float, symbol_rate: float) -> None:
        self._pieces: queue.Queue[Samples] = queue.Queue(self._BACKLOG)
        #: Times that the driver dropped samples because they were not read in time.
        self.overflows = 0
        super().__init__(radio, link_rate, symbol_rate, soapy.RECEIVE)

    def read(self, patience: float) -> Samples:
        """What has arrived, which is empty after `patience` seconds of nothing."""
        try:
            return self._pieces.get(timeout=patience)
        except queue.Empty:
            self.check()
            return no_samples()

    def _stream(self, device: soapy.Device) -> None:
        rate = self.tuning.rate
        size = min(1 << 17, max(1024, int(rate / 25)))
        expected: float | None = None
        while not self._stop.is_set():
            piece, filled = np.empty(size, np.complex64), 0
            while filled < size and not self._stop.is_set():
                count, stamp = device.read(piece[filled:])
                if count == soapy.OVERFLOW:
                    self.overflows += 1
                    expected = None
                if count <= 0:
                    self._failed_call(count)
                    break
                # LimeSuite shows an overflow only as a jump in its time stamps.
                if stamp is not None and expected is not None:
                    self.overflows += stamp - expected > 100 / rate
                expected = None if stamp is None else stamp + count / rate
                filled += count
                self._progress()
            while filled and not self._stop.is_set():
                with suppress(queue.Full):
                    self._pieces.put(piece[:filled], timeout=_POLL_SECONDS)
                    filled = 0
                self._progress()


class RadioOutput(_Stream):
    """A transmitting radio. It must be closed, and to lose nothing, drained before that.

    No driver says what it still holds, and none sends it once its stream is stopped. But a driver
    cannot hold more than it has ever been ahead of the clock. So `drain` writes zeros until that
    many have followed the last sample, and a margin for the buffers beyond the driver.

    Args:
        radio: The device and its settings.
        link_rate: The samples a second at which bursts are made, which guides the choice of rate.
        symbol_rate: In baud.
    """

    _duty = "taken"
    _SETTLING_SECONDS, _MARGIN_SECONDS = 0.05, 0.25
    #: libhackrf has four buffers beyond its driver's queue, and one more may be part full.
    _MARGIN_BUFFERS = 6
    #: Twice the deepest queue known. A device that takes more is not keeping time, so we do.
    _DEEPEST_QUEUE = 1 << 23

    def __init__(self, radio: Radio, link_rate: float, symbol_rate: float) -> None:
        self._pieces: queue.Queue[Samples | None] = queue.Queue(16)
        self._drained = threading.Event()
        #: When the samples written so far will have left, if the device keeps time.
        self._due = 0.0
        self._most_ahead = 0.0
        self._queued = self._taken = 0
        #: Times that the radio ran out of samples, which may have broken a burst.
        self.underflows = 0
        super().__init__(radio, link_rate, symbol_rate, soapy.TRANSMIT)

    def write(self, samples: Samples) -> None:
        """Queue samples, waiting for the radio if need be."""
        if len(samples):
            self._queued += len(samples)
            self._put(np.ascontiguousarray(samples, np.complex64))

    def shortfall(self) -> float:
        """The seconds of samples to write now, so that the radio does not run dry in a pause."""
        in_hand = max(0, self._due - time.monotonic()) + (self._queued - self._taken) / self.rate
        return max(0, self._MARGIN_SECONDS + 2 * self._buffer_samples / self.rate - in_hand)

    def drain(self) -> None:
        """Wait until everything that was written has had time to leave."""
        self._put(None)
        while not self._drained.wait(_POLL_SECONDS):
            self.check()

    def _put(self, piece: Samples | None) -> None:
        while True:
            self.check()
            with suppress(queue.Full):
                return self._pieces.put(piece, timeout=_POLL_SECONDS)

    def _stream(self, device: soapy.Device) -> None:
        while not self._stop.is_set():
            try:
                piece = self._pieces.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                self._progress()
                continue
            if not self._due:
                # The amplifier and the oscillator settle during this.
                for zeros in silence(int(self._SETTLING_SECONDS * self.rate)):
                    self._send(device, zeros)
            if piece is None:
                self._flush(device)
                self._drained.set()
                return
            self.underflows += time.monotonic() > self._due
            self._send(device, piece)
            self._taken += len(piece)

    def _send(self, device: soapy.Device, samples: Samples) -> None:
        while len(samples) and not self._stop.is_set():
            count = device.write(samples)
            if count <= 0:
                self._failed_call(count)
                continue
            samples = samples[count:]
            now = time.monotonic()
            self._due = max(self._due, now) + count / self.rate
            self._most_ahead = max(self._most_ahead, (self._due - now) * self.rate)
            self._progress()

    def _flush(self, device: soapy.Device) -> None:
        margin = max(self._MARGIN_SECONDS * self.rate, self._MARGIN_BUFFERS * self._buffer_samples)
        zeros = np.zeros(min(1 << 16, max(1024, int(self.rate / 20))), np.complex64)
        deepest = max(self._DEEPEST_QUEUE, self._most_ahead)
        sent = 0
        while sent < max(self._most_ahead, self.radio.driver.queue) + margin:
            self._send(device, zeros)
            sent += len(zeros)
            if self._stop.wait(max(0, self._due - time.monotonic() - deepest / self.rate)):
                return
