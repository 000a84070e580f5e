# SPDX-License-Identifier: GPL-3.0-or-later
"""Transfer formats 2 and 3: what a packet's stream and sequence fields mean, and the manifest."""
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..._link import ReceivedPacket

VERSION = 3
#: The most packets of data in one file.
MAX_PACKETS = 2**24 - 3

#: The index's width in each form. The rest of an address's 26 bits tell transfers apart.
INDEX_BITS = (7, 10, 13, 16, 19, 22, 24, 18)
#: The form of a pipe that is sent as it comes. Its index wraps.
LIVE_FORM = 7
#: Indices of the packets that hold no data of the file.
MANIFEST, CLOSING_MANIFEST, FIRST_REPAIR = 0, 1, 2

_ADDRESS_BITS = 26
_LOW_BITS = 19
_MARK = 1 << 23


class Packet(NamedTuple):
    """The arguments of `PacketTransmitter.modulate`, in order."""

    payload: bytes
    sequence: int
    stream: int
    last: bool


PacketLike = Packet | ReceivedPacket


class Address(NamedTuple):
    """Which transfer a packet belongs to, and where in it."""

    form: int
    #: Tells one transfer from another. Only the bits that fit beside the index are sent.
    tag: int
    #: A manifest or a repair packet.
    extra: bool
    number: int

    @property
    def is_manifest(self) -> bool:
        """Whether the packet at this address is a manifest."""
        return self.extra and self.number < FIRST_REPAIR

    def packet(self, payload: bytes) -> Packet:
        """The packet that carries `payload` under this address."""
        width = INDEX_BITS[self.form]
        word = (self.tag << width | self.number % 2**width) % 2**_ADDRESS_BITS
        stream, low = divmod(word, 2**_LOW_BITS)
        return Packet(payload, _MARK | self.form << 20 | self.extra << 19 | low, stream, True)


def address_of(packet: PacketLike) -> Address | None:
    """The packet's address, or None if it is in format 1."""
    if not (packet.last and packet.sequence & _MARK):
        return None
    form = packet.sequence >> 20 & 7
    word = packet.stream << _LOW_BITS | packet.sequence % 2**_LOW_BITS
    tag, index = divmod(word, 2**INDEX_BITS[form])
    return Address(form, tag, bool(packet.sequence >> 19 & 1), index)


def holds_data(packet: PacketLike) -> bool:
    """Whether the `packet` is part of its file, and not a manifest or a repair packet."""
    address = address_of(packet)
    return address is None or not address.extra


def is_manifest(packet: PacketLike) -> bool:
    """Whether the `packet` holds its file's length and hash."""
    address = address_of(packet)
    return address is not None and address.is_manifest


def form_for(packets: int) -> int:
    """The form with the longest tag that can number so many packets, and as many for repair."""
    return next(form for form, width in enumerate(INDEX_BITS)
                if packets + FIRST_REPAIR <= 2**width)


class Layout(IntEnum):
    """How a transfer's packets are cut and repaired. Format 2 has only the first way."""

    #: Only the last packet of data may be short. Repair is that of `erasure`.
    REED_MULLER = 0
    #: The same packets, with the repair of `reed_solomon`.
    REED_SOLOMON = 1
    #: Any packet may be short, because a pipe paused there. There is no repair.
    UNEVEN = 2


@dataclass(frozen=True)
class Manifest:
    """What a receiver needs to repair a file and to know that it is whole."""

    length: int
    payload_bytes: int
    #: The start of the file's SHA-256.
    digest: bytes
    version: int = VERSION
    layout: Layout = Layout.REED_MULLER
    #: The packets of data, where the layout is uneven.
    counted: int = 0

    #: Even RM(12,0) carries this many bytes.
    SIZE = 24
    _LAYOUT_SHIFT = 14

    @property
    def packets(self) -> int:
        """The packets of data. An empty file has one."""
        if self.layout == Layout.UNEVEN:
            return self.counted
        return max(1, -(-self.length // self.payload_bytes))

    def bytes_in(self, index: int) -> int:
        """The length of that packet of data, if none but the last is short."""
        return min(self.payload_bytes, self.length - index * self.payload_bytes)

    def fits(self, index: int, payload: bytes) -> bool:
        """Whether that packet of data can have the length of `payload`."""
        if self.layout == Layout.UNEVEN:
            return len(payload) <= self.payload_bytes
        return len(payload) == self.bytes_in(index)

    def to_bytes(self) -> bytes:
        """The payload, filled out so that its burst is as long as the others."""
        fields = (bytes([VERSION]) + self.length.to_bytes(5, "big") +
                  (self.layout << self._LAYOUT_SHIFT | self.payload_bytes).to_bytes(2, "big") +
                  self.packets.to_bytes(4, "big") + self.digest)
        return fields[:self.SIZE].ljust(self.bytes_in(0), b"\0")

    @classmethod
    def from_bytes(cls, payload: bytes) -> "Manifest | None":
        """The manifest in a payload, or None if it holds none of a known version."""
        if len(payload) < cls.SIZE or not 2 <= payload[0] <= VERSION:
            return None
        length, size = int.from_bytes(payload[1:6], "big"), int.from_bytes(payload[6:8], "big")
        if payload[0] == 2:
            return cls(length, size, payload[8:cls.SIZE], 2) if size else None
        layout, size = divmod(size, 1 << cls._LAYOUT_SHIFT)
        count = int.from_bytes(payload[8:12], "big")
        if not size or not count or layout > max(Layout):
            return None
        return cls(length, size, payload[12:cls.SIZE], payload[0], Layout(layout), count)
