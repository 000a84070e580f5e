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
        rewrite: Whether a late packet may still fill its gap. If not, somebody is waiting for the
            output. It then gets the file as soon as that is whole, and every transfer that is sent
            from a pipe as it comes, so that it goes on when the sender is started again.
    """

    def __init__(self, output: IO[bytes] | None, rewrite: bool = True) -> None:
        self._stream = output
        self._rewrite = rewrite
        self._transfers = Transfers()
        #: In the order in which they began.
        self._outputs: dict[Incoming, OrderedOutput] = {}
        self._heard = 0

    def add(self, packet: PacketLike) -> None:
        """Take a `packet`, which may be a repeat or belong to another transfer."""
        self._heard += 1
        transfer = self._transfers.add(packet)
        if not self._rewrite and transfer not in self._outputs and self._is_due(transfer):
            self._begin(transfer)
        if transfer in self._outputs:
            self._outputs[transfer].follow(transfer.newest)

    def _is_due(self, transfer: Incoming) -> bool:
        if not transfer.live:
            return transfer.complete and all(other.live for other in self._outputs)
        # Format 1 may be somebody's test pattern.
        if transfer.version == 1 and (self._outputs or transfer is not self._transfers.leader):
            return False
        # One packet may be a stray, and what has gone down a pipe cannot be called back.
        return transfer.held > 1 or transfer.is_believed_alone(transfer.newest)

    def _begin(self, transfer: Incoming) -> None:
        if self._outputs:
            self._outputs[self.transfer].finish()
        self._outputs[transfer] = OrderedOutput(transfer, self._stream)

    def finish(self) -> None:
        """End the input, and write the file."""
        self._transfers.finish()
        if not self._outputs:
            self._begin(self.transfer)
        for output in self._outputs.values():
            output.finish()

    @property
    def written(self) -> list[Incoming]:
        """The transfers that have gone to the output."""
        return list(self._outputs)

    @property
    def transfer(self) -> Incoming:
        """The transfer that is, or would now be, written."""
        return next(reversed(self._outputs), self._transfers.leader)

    @property
    def complete(self) -> bool:
        """Whether each hash matched. In format 1: every packet came, and no repeat differed."""
        return all(each.complete for each in self.written or [self.transfer]) and not self.gaps

    @property
    def foreign(self) -> int:
        """Packets of other transfers."""
        return self._heard - sum(each.heard for each in self.written or [self.transfer])

    @property
    def gaps(self) -> list[Gap]:
        """The runs of packets that the output lacks."""
        return [gap for output in self._outputs.values() for gap in output.gaps]

    @property
    def lost(self) -> int:
        """The packets in those gaps."""
        return sum(gap.packets for gap in self.gaps)

    @property
    def placed(self) -> int:
        """The packets of data that were written."""
        return sum(output.placed for output in self._outputs.values())

    @property
    def size(self) -> int:
        """The bytes that were written, zeros included."""
        return sum(output.size for output in self._outputs.values())

    @property
    def left_out(self) -> int:
        """The bytes of gaps that were too large to fill with zeros."""
        return sum(output.left_out for output in self._outputs.values())
