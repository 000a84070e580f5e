# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a transfer in order, with zeros in place of lost packets."""
from dataclasses import dataclass
from typing import IO

from .incoming import Incoming

#: Zeros are written up to this many bytes, and this many times the bytes that arrived.
FREE_ZEROS, ZEROS_PER_BYTE = 1 << 16, 10


@dataclass
class Gap:
    """A run of packets that did not arrive, with both ends included."""

    first: int
    last: int
    #: Where their bytes belong, from the start of their transfer.
    offset: int
    #: The zeros that stand for them: 0 if their size is unknown or too large, or no data came.
    size: int

    @property
    def packets(self) -> int:
        """How many were lost."""
        return self.last - self.first + 1


class OrderedOutput:
    """It never seeks, so a pipe serves as well as a file."""

    def __init__(self, transfer: Incoming, stream: IO[bytes] | None) -> None:
        self.transfer = transfer
        self._stream = stream
        self._next = 0
        self._zeros = 0
        self._waiting: set[int] | None = None
        self.gaps: list[Gap] = []
        #: Bytes written, gaps included.
        self.size = 0
        #: Packets written.
        self.placed = 0
        #: Bytes of gaps that got no zeros.
        self.left_out = 0

    def follow(self, index: int) -> None:
        """Write what can go now that a packet has come. A long gap takes two to pass."""
        while self._place(self._next):
            pass
        if self._waiting is None:
            self._waiting = set(self.transfer.indices())
        self._waiting = {other for other in (*self._waiting, index) if other >= self._next}
        if index - 1 in self._waiting or self.transfer.is_believed_alone(index - self._next):
            for other in sorted(self._waiting):
                if other <= index:
                    self._place(other)

    def finish(self) -> None:
        """Write the rest."""
        for index in self.transfer.indices():
            if index >= self._next:
                self._place(index)
        if self.transfer.manifest:
            # Zeros keep the data in its place, so with no data there are none.
            self._skip_to(self.transfer.manifest.packets, fill=self.placed > 0)

    def _place(self, index: int) -> bool:
        payload = self.transfer.payload(index)
        if payload is None or self.transfer.complete and index >= (self.transfer.packets or 0):
            return False
        self._skip_to(index)
        self._write(payload)
        self._next = index + 1
        self.placed += 1
        return True

    def _skip_to(self, index: int, fill: bool = True) -> None:
        if index <= self._next:
            return
        transfer = self.transfer
        size = (index - self._next) * transfer.packet_bytes if fill else 0
        if transfer.manifest:
            size = max(0, min(size, transfer.manifest.length - self.size - self.left_out))
        if self._zeros + size > FREE_ZEROS + ZEROS_PER_BYTE * transfer.arrived_bytes:
            self.left_out += size
            size = 0
        self.gaps.append(Gap(self._next, index - 1, self.size, size))
        self._zeros += size
        self._next = index
        for first in range(0, size, 1 << 16):
            self._write(bytes(min(1 << 16, size - first)))

    def _write(self, data: bytes) -> None:
        self.size += len(data)
        if self._stream is not None:
            self._stream.write(data)
