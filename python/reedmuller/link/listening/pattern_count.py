# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the test pattern's packets that arrived, and those that must have been sent."""
from collections import Counter

from ..._link import LinkStatistics, ReceivedPacket
from ..transfer import holds_data, pattern


class PatternCount:
    """Takes one receiver's packets, in order.

    The receiver may have started late or stopped early, so the count runs from the first burst
    that it noticed to the last, decoded or not. A pattern that starts again counts again.
    """

    def __init__(self) -> None:
        self.arrived = 0
        #: Packets of data that were not the pattern.
        self.errors = 0
        #: How many arrived with each m, r, systematic and payload length.
        self.kinds: Counter[tuple[int, int, bool, int]] = Counter()
        self._latest: ReceivedPacket | None = None
        self._passed = self._passed_by_latest = self._sent_by_latest = 0

    @property
    def ended(self) -> bool:
        """Whether the latest packet was the pattern's last."""
        return bool(self._latest and self._latest.last)

    def add(self, packet: ReceivedPacket) -> None:
        """Take a `packet` that passed its CRC."""
        self._passed += 1
        if not holds_data(packet):
            return
        if packet.payload != pattern(packet.sequence, len(packet.payload)):
            self.errors += 1
            return
        latest = self._latest
        failed = packet.burst - (latest.burst + 1 if latest else 0)
        if latest and not latest.last and packet.sequence > latest.sequence:
            lost = packet.sequence - latest.sequence - 1
        elif latest and not latest.last:
            lost = failed
        else:
            # No more can have been lost than the pattern has before this one.
            lost = min(failed, packet.sequence)
        self._sent_by_latest += lost + 1
        self._latest, self._passed_by_latest = packet, self._passed
        self.arrived += 1
        self.kinds[packet.m, packet.r, packet.systematic, len(packet.payload)] += 1

    def sent(self, statistics: LinkStatistics) -> int:
        """The fewest packets that can have been sent, given the receiver's `statistics`."""
        failures = statistics.crc_failures + statistics.header_failures
        if self._latest is None:
            return failures
        if self._latest.last:
            return self._sent_by_latest
        # Packets on their way here are in the statistics already, so only failures are counted.
        failures_before = self._latest.burst + 1 - self._passed_by_latest
        return self._sent_by_latest + max(0, failures - failures_before)
