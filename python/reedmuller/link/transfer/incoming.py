# SPDX-License-Identifier: GPL-3.0-or-later
"""What has been heard of one transfer, in any format."""
import heapq
from abc import ABC, abstractmethod
from collections.abc import Iterator

from .assembly import Assembly, repair_number
from .format import (CLOSING_MANIFEST, FIRST_REPAIR, INDEX_BITS, LIVE_FORM, VERSION, Address,
                     Manifest)
from .store import PayloadStore


class Incoming(ABC):
    """Once it is complete, nothing changes its content."""

    version: int

    def __init__(self, live: bool) -> None:
        self._store = PayloadStore()
        #: Whether it may be a pipe, whose reader wants each packet as it comes.
        self.live = live
        #: Packets, repeats included.
        self.heard = 0
        #: Packets that differed from an earlier one with the same number.
        self.conflicts = 0
        #: What a lost packet stands for, or 0 if that is unknown.
        self.packet_bytes = 0
        #: The highest index of data, and the one that came last.
        self.highest = self.newest = -1
        #: Different packets of data.
        self.data_held = 0
        #: Whether the sender has reached its end.
        self.ended = False
        self.complete = False
        self.manifest: Manifest | None = None

    @property
    def held(self) -> int:
        """Different packets of data and repair."""
        return self._store.count

    @property
    def arrived_bytes(self) -> int:
        """The bytes in those."""
        return self._store.size

    @property
    def repaired(self) -> int:
        """Packets of data that were worked out from others."""
        return 0

    @property
    def problem(self) -> str | None:
        """Why it is not complete, where lost packets are not the reason."""
        return None

    @property
    @abstractmethod
    def packets(self) -> int | None:
        """The packets of data in the whole file, if that is known."""

    def payload(self, index: int) -> bytes | None:
        """A packet of data, if it is there."""
        return self._store.get(index)

    def indices(self) -> Iterator[int]:
        """Rising, the indices that may have a payload."""
        return (number for number in self._store if number >= 0)

    def is_believed_alone(self, skipped: int) -> bool:
        """Whether one packet is enough to give up the `skipped` ones before it, and be written."""
        return False

    def finish(self) -> None:
        """No more packets will come."""

    def _keep(self, number: int, payload: bytes) -> bool:
        """Store a payload, and tell whether its number is new."""
        held = self._store.get(number)
        new = held is None
        self.conflicts += not new and held != payload
        if self.complete:
            return False
        if held != payload:
            self._store.put(number, payload)
        if number >= 0:
            self.highest, self.newest = max(self.highest, number), number
            self.data_held += new
        return new


class Format1(Incoming):
    """Numbered packets with no hash. Two files may share a stream, so a conflict spoils it."""

    version = 1

    def __init__(self) -> None:
        super().__init__(live=True)
        self._packets: int | None = None
        self._unbroken = 0

    @property
    def packets(self) -> int | None:
        return self._packets

    @property
    def problem(self) -> str | None:
        if self.conflicts and not self.complete:
            return "repeats differ, and with no hash in transfer format 1 this may be two files"
        return None

    def add(self, sequence: int, payload: bytes, last: bool) -> None:
        """Take a packet."""
        self.heard += 1
        new = self._keep(sequence, payload)
        if self.complete:
            return
        if last:
            self.conflicts += new and (self._packets is not None or sequence + 1 in self._store)
            self._packets, self.ended = sequence + 1, True
        else:
            self.packet_bytes = len(payload)
            # A stream that goes on past its last packet is two files.
            self.conflicts += new and self._packets is not None and sequence >= self._packets
        while self._unbroken in self._store:
            self._unbroken += 1
        self.complete = self._unbroken == self._packets and not self.conflicts


class Format2(Incoming):
    """Data, repair packets and a manifest. Of two packets with one address, the later counts.

    Format 3 has the same addresses, so only a manifest tells which of the two it is.
    """

    version = VERSION
    #: A typed line must not wait for the next one. A stray would hardly have so near an index.
    _NEAR = 16

    def __init__(self, form: int) -> None:
        super().__init__(live=form == LIVE_FORM)
        self._assembly: Assembly | None = None
        #: Whether the assembly has been overtaken by a conflict.
        self._stale = True
        self._heard_at_attempt = 0
        self._newer_version = 0

    @property
    def packets(self) -> int | None:
        return self.manifest.packets if self.manifest else None

    @property
    def repaired(self) -> int:
        return self._assembly.recovered.count if self._assembly else 0

    @property
    def problem(self) -> str | None:
        if self._assembly and self._assembly.matches is False:
            return "the hash does not match, so a packet of another file is among them"
        if self._newer_version and not self.manifest:
            return f"it is in transfer format {self._newer_version}; update gr-reedmuller"
        return None

    def payload(self, index: int) -> bytes | None:
        return self._assembly.payload(index) if self._assembly else super().payload(index)

    def indices(self) -> Iterator[int]:
        recovered = [iter(self._assembly.recovered)] if self._assembly else []
        return iter(heapq.merge(super().indices(), *recovered))

    def add(self, address: Address, payload: bytes) -> None:
        """Take a packet."""
        self.heard += 1
        conflicts = self.conflicts
        if address.is_manifest:
            self.ended |= address.number == CLOSING_MANIFEST
            self._add_manifest(payload)
            return
        number = (repair_number(address.number - FIRST_REPAIR) if address.extra
                  else self._unwrapped(address.number))
        new = self._keep(number, payload)
        if self.complete:
            return
        if not self.manifest:
            self.packet_bytes = max(self.packet_bytes, len(payload))
        self._stale |= self.conflicts > conflicts
        if new and self._assembly:
            self._assembly.add([number])
            self._note_match()

    def is_believed_alone(self, skipped: int) -> bool:
        return self.live and self.data_held > 0 and skipped <= self._NEAR

    def finish(self) -> None:
        if self._stale and self.manifest and not self.complete:
            self._stale, self._heard_at_attempt = False, self.heard
            self._assembly = Assembly(self.manifest, self._store)
            self._note_match()

    def _note_match(self) -> None:
        if self._assembly and self._assembly.matches:
            self.complete = self.ended = True

    def _unwrapped(self, index: int) -> int:
        if not self.live:
            return index
        turn = 1 << INDEX_BITS[LIVE_FORM]
        return index + turn * max(0, (self.highest - index + turn // 2) // turn)

    def _add_manifest(self, payload: bytes) -> None:
        manifest = Manifest.from_bytes(payload)
        if manifest is None:
            if payload and payload[0] > VERSION:
                self._newer_version = payload[0]
            return
        if self.complete:
            return
        if manifest != self.manifest:
            self.conflicts += self.manifest is not None
            self.manifest, self._assembly, self._stale = manifest, None, True
            self.packet_bytes, self.version = manifest.payload_bytes, manifest.version
        # An attempt reads the whole store, so they are spaced in proportion to it.
        if not self._assembly or self.heard - self._heard_at_attempt > self.held // 8:
            self.finish()
