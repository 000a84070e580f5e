# SPDX-License-Identifier: GPL-3.0-or-later
"""Fills a file's gaps from its repair packets, and checks it against its hash."""
import hashlib
from collections import Counter
from collections.abc import Iterable

from . import erasure, reed_solomon
from .erasure import Interleaving
from .format import Layout, Manifest
from .store import PayloadStore


def repair_number(index: int) -> int:
    """Repair packets share a store with the data, under negative numbers. Its own inverse."""
    return -1 - index


class Assembly:
    """One attempt at a file: its `manifest`, and the packets that were `heard`."""

    def __init__(self, manifest: Manifest, heard: PayloadStore) -> None:
        self.manifest = manifest
        self._heard = heard
        self._packets = manifest.packets
        self._interleaving = Interleaving(self._packets)
        self._counts: Counter[int] = Counter()
        self._whole_blocks: set[int] = set()
        self.recovered = PayloadStore()
        #: Whether the hash matched, or None while packets are missing.
        self.matches: bool | None = None
        self.add(heard)

    def _fitting(self, number: int) -> bytes | None:
        """What was heard under that number, if it can be part of this file."""
        if not -self._packets <= number < self._packets:
            return None
        payload = self._heard.get(number)
        if number < 0 and self.manifest.layout == Layout.UNEVEN:
            return None
        fits = payload is not None and self.manifest.fits(max(number, 0), payload)
        return payload if fits else None

    def payload(self, index: int) -> bytes | None:
        """A packet of data, heard or recovered."""
        payload = self.recovered.get(index)
        return self._fitting(index) if payload is None else payload

    def add(self, numbers: Iterable[int]) -> None:
        """Take note of packets that are new in the store."""
        interleaving = self._interleaving
        touched = set()
        for number in numbers:
            if self._fitting(number) is not None:
                block = interleaving.block_of(number if number >= 0 else repair_number(number))
                self._counts[block] += 1
                touched.add(block)
        for block in touched - self._whole_blocks:
            # A block's last layer may be empty.
            if self._counts[block] >= interleaving.layers - 1 and self._solve(block):
                self._whole_blocks.add(block)
        if self.matches is None and len(self._whole_blocks) == interleaving.blocks:
            digest = hashlib.sha256()
            for index in range(self._packets):
                digest.update(self.payload(index) or b"")
            self.matches = digest.digest().startswith(self.manifest.digest)

    def _solve(self, block: int) -> bool:
        members = self._interleaving.members(block, self._interleaving.layers)
        if self._counts[block] < sum(index < self._packets for index in members):
            return False
        data = [self._fitting(index) if index < self._packets else b"" for index in members]
        if None not in data:
            return True
        # There are no more repair packets than packets of data, so their numbers are the same.
        repairs = ((layer, payload) for layer, index in enumerate(members)
                   if (payload := self._fitting(repair_number(index))) is not None)
        is_short = self.manifest.layout == Layout.REED_SOLOMON
        found = (reed_solomon.recover if is_short else erasure.recover)(
            data, repairs, self.manifest.bytes_in(0))
        for layer, payload in (found or {}).items():
            self.recovered.put(members[layer], payload[:self.manifest.bytes_in(members[layer])])
        return found is not None
