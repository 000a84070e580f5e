# SPDX-License-Identifier: GPL-3.0-or-later
"""Sorts packets into their transfers, and writes the one that was meant."""
from collections.abc import Container
from typing import IO

from .format import PacketLike, address_of
from .incoming import Format1, Format2, Incoming
from .output import Gap, OrderedOutput

#: Beyond this many, the transfer that has been silent longest is forgotten, the leader aside.
MAX_TRANSFERS = 64


def _standing(transfer: Incoming) -> tuple[bool, int]:
    return transfer.complete and transfer.manifest is not None, transfer.held


class Transfers:
    """Every transfer that is being heard, kept apart."""

    def __init__(self) -> None:
        self._by_name: dict[tuple[int, int], Incoming] = {}
        #: The first whose hash matched, or else the one with the most packets.
        self.leader: Incoming = Format1()

    def add(self, packet: PacketLike) -> Incoming:
        """Hand a packet to its transfer, and return that."""
        address = address_of(packet)
        known = self._by_name.get((-1, packet.stream))
        # Format 1's last packet looks like format 2 once its sequence number reaches 2^23.
        if known and 0 < packet.sequence - known.highest <= 16 < known.held:
            address = None
        name = (address.form, address.tag) if address else (-1, packet.stream)
        transfer = self._by_name.pop(name, None) or (Format2(address.form) if address
                                                     else Format1())
        self._by_name[name] = transfer
        if isinstance(transfer, Format1):
            transfer.add(packet.sequence, packet.payload, packet.last)
        elif address and isinstance(transfer, Format2):
            transfer.add(address, packet.payload)
        self._rank(transfer)
        if len(self._by_name) > MAX_TRANSFERS:
            del self._by_name[next(name for name, other in self._by_name.items()
                                   if other is not self.leader)]
        return transfer

    def finish(self) -> list[Incoming]:
        """End the input, and return the transfers."""
        for transfer in self._by_name.values():
            transfer.finish()
            self._rank(transfer)
        return list(self._by_name.values())

    def forget(self, done: Container[Incoming]) -> None:
        """Let further packets of the transfers in `done` start anew."""
        self._by_name = {name: transfer for name, transfer in self._by_name.items()
                         if transfer not in done}
        if self.leader in done:
            self.leader = Format1()

    def _rank(self, transfer: Incoming) -> None:
        verified, _ = standing = _standing(self.leader)
        if not verified and (_standing(transfer) > standing or not self.leader.heard):
            self.leader = transfer


class Reassembly:
    """Takes received packets in any order, and gives back a file.

    Of several transfers it writes the first whose hash matches, or else the one with the most
    packets. Zeros take the place of lost packets.

    Args:
        output: A binary file that `finish()` writes to, or None to only count.
        rewrite: Whether a late packet may still fill its gap. If not, a transfer that was sent
            from a pipe, or in format 1, is written as it comes.
    """

    def __init__(self, output: IO[bytes] | None, rewrite: bool = True) -> None:
        self._stream = output
        self._rewrite = rewrite
        self._transfers = Transfers()
        self._output: OrderedOutput | None = None
        self._heard = 0

    def add(self, packet: PacketLike) -> None:
        """Take a `packet`, which may be a repeat or belong to another transfer."""
        self._heard += 1
        transfer = self._transfers.add(packet)
        # One packet may be a stray, and what has gone down a pipe cannot be called back.
        if (not (self._rewrite or self._output) and transfer is self.transfer and transfer.live and
                (transfer.held > 1 or transfer.is_believed_alone(transfer.newest))):
            self._output = OrderedOutput(transfer, self._stream)
        if self._output and self._output.transfer is transfer:
            self._output.follow(transfer.newest)

    def finish(self) -> None:
        """End the input, and write the file."""
        self._transfers.finish()
        self._output = self._output or OrderedOutput(self.transfer, self._stream)
        self._output.finish()

    @property
    def transfer(self) -> Incoming:
        """The transfer that is, or would now be, written."""
        return self._output.transfer if self._output else self._transfers.leader

    @property
    def complete(self) -> bool:
        """Whether the hash matched. In format 1: every packet came, and no repeat differed."""
        return self.transfer.complete and not self.gaps

    @property
    def ended(self) -> bool:
        """Whether the end of the transfer was heard."""
        return self.transfer.ended

    @property
    def foreign(self) -> int:
        """Packets of other transfers."""
        return self._heard - self.transfer.heard

    @property
    def gaps(self) -> list[Gap]:
        """The runs of packets that the output lacks."""
        return self._output.gaps if self._output else []

    @property
    def lost(self) -> int:
        """The packets in those gaps."""
        return sum(gap.packets for gap in self.gaps)

    @property
    def placed(self) -> int:
        """The packets of data that were written."""
        return self._output.placed if self._output else 0

    @property
    def size(self) -> int:
        """The bytes that were written, zeros included."""
        return self._output.size if self._output else 0

    @property
    def left_out(self) -> int:
        """The bytes of gaps that were too large to fill with zeros."""
        return self._output.left_out if self._output else 0
