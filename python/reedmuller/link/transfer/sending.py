# SPDX-License-Identifier: GPL-3.0-or-later
"""The packets of a file, a pipe or the test pattern."""
import dataclasses
import hashlib
import io
import itertools
import math
import os
import random
import tempfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from ..._link import MAX_SEQUENCE
from ..recordings.formats import is_stored, readable
from . import reed_solomon
from .erasure import Interleaving, parity_rows
from .format import (CLOSING_MANIFEST, FIRST_REPAIR, LIVE_FORM, MANIFEST, MAX_PACKETS, Address,
                     Layout, Manifest, Packet, form_for)

#: The share of repair packets that a file gets unless another is given.
FILE_REPAIR = 0.2
#: The most packets between two manifests, which then take 0.4% of the air time.
MANIFEST_INTERVAL = 256
#: With repair packets, manifests are spread at least this finely, so that they outlast an outage.
MANIFESTS_WITH_REPAIR = 4
#: Repair packets are computed in batches of at most this many bytes.
_BATCH_BYTES = 1 << 20
#: A manifest counts packets in four bytes.
_MOST_IN_A_PIPE = 2**32 - 1


def _require_numbers_for(packets: int, most: int = MAX_SEQUENCE + 1) -> None:
    if packets > most:
        raise ValueError(f"one transfer holds at most {most} packets, not {packets}; "
                         "use a larger --payload or send less")


def pattern(sequence: int, length: int) -> bytes:
    """The test pattern's payload of `length` bytes for a `sequence` number."""
    return hashlib.shake_128(sequence.to_bytes(3, "big")).digest(length)


def pattern_packets(packets: int, payload_bytes: int) -> Iterator[Packet]:
    """So many `packets` of the test pattern, each of `payload_bytes`."""
    _require_numbers_for(packets)
    return (Packet(pattern(sequence, payload_bytes), sequence, 0, sequence == packets - 1)
            for sequence in range(packets))


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    """A file's bytes. A pipe that has none gives b"" at once, and every 50 ms until it has."""
    # A buffered pipe's read() would wait for all that it was asked for.
    read = getattr(file, "read1", file.read)
    while True:
        patience = 0.0
        while not readable(file, patience):
            yield b""
            patience = 0.05
        if not (data := read(1 << 16)):
            return
        yield data


def _payloads(chunks: Iterator[bytes], size: int,
              uneven: bool = False) -> Iterator[tuple[int, bytes] | None]:
    """Each payload's index and bytes, and None for each pause.

    Only the last may be short, and it is empty for an empty file. With `uneven`, whatever is held
    goes out once a pause has lasted.
    """
    held, index, was_waiting = bytearray(), 0, False
    for data in chunks:
        if not data:
            if uneven and was_waiting and held:
                yield index, bytes(held)
                held.clear()
                index += 1
            yield None
        was_waiting = not data
        held += data
        while len(held) > size:
            yield index, bytes(held[:size])
            del held[:size]
            index += 1
    if held or not index:
        yield index, bytes(held)


def _closing(address: Address, manifest: Manifest) -> list[Packet]:
    return 2 * [address._replace(extra=True, number=CLOSING_MANIFEST).packet(manifest.to_bytes())]


def _live(chunks: Iterator[bytes], size: int) -> Iterator[Packet | None]:
    address = Address(LIVE_FORM, random.getrandbits(32), False, 0)
    digest, length, index, layout = hashlib.sha256(), 0, 0, Layout.REED_MULLER
    for piece in _payloads(chunks, size, uneven=True):
        if piece is None:
            yield None
            continue
        index, payload = piece
        _require_numbers_for(index + 1, _MOST_IN_A_PIPE)
        if length != index * size:
            layout = Layout.UNEVEN
        digest.update(payload)
        length += len(payload)
        yield address._replace(number=index).packet(payload)
    manifest = Manifest(length, size, digest.digest(), layout=layout, counted=index + 1)
    yield from _closing(address, manifest)


class _StoredFile:
    """A file that can be read again, from where it stood when it was handed over."""

    def __init__(self, file: IO[bytes], payload_bytes: int, repair: float) -> None:
        self._file = file
        self._start = file.tell()
        self._size = payload_bytes
        _require_numbers_for(-(-(file.seek(0, io.SEEK_END) - self._start) // payload_bytes),
                             MAX_PACKETS)
        digest, length = hashlib.sha256(), 0
        for data in self.chunks():
            digest.update(data)
            length += len(data)
        self.manifest = Manifest(length, payload_bytes, digest.digest())
        self._repair_count = math.ceil(round(repair * self.manifest.packets, 6))
        #: How many different repair packets there are.
        self._most_repairs = self.manifest.packets
        most = reed_solomon.most_repairs(self.manifest.packets)
        if most >= max(1, self._repair_count):
            self.manifest = dataclasses.replace(self.manifest, layout=Layout.REED_SOLOMON)
            self._most_repairs = most
        tag = hashlib.sha256(self.manifest.to_bytes()[:Manifest.SIZE]).digest()
        self._address = Address(form_for(self.manifest.packets), int.from_bytes(tag[:4], "big"),
                                False, 0)
        self._interleaving = Interleaving(self.manifest.packets)

    def chunks(self) -> Iterator[bytes]:
        self._file.seek(self._start)
        return _chunks(self._file)

    def with_manifests(self, turn: int) -> Iterator[Packet]:
        """One pass. Each `turn` has repair packets of its own, until they run out."""
        count = self._repair_count
        interval = MANIFEST_INTERVAL
        if count:
            interval = min(interval, max(4, -(-self.manifest.packets // MANIFESTS_WITH_REPAIR)))
        manifest = self._address._replace(extra=True, number=MANIFEST).packet(
            self.manifest.to_bytes())
        first = turn % (self._most_repairs // count) * count if count else 0
        repairs = (self._address._replace(extra=True, number=FIRST_REPAIR + number).packet(payload)
                   for number, payload in self._repairs(range(first, first + count)))
        for sent, packet in enumerate(itertools.chain(self._data(), repairs)):
            if sent and sent % interval == 0:
                yield manifest
            yield packet
        yield from _closing(self._address, self.manifest)

    def _data(self) -> Iterator[Packet]:
        digest = hashlib.sha256()
        for index, payload in filter(None, _payloads(self.chunks(), self._size)):
            digest.update(payload)
            yield self._address._replace(number=index).packet(payload)
        if not digest.digest().startswith(self.manifest.digest):
            raise ValueError("the file changed while it was being sent")

    def _repairs(self, numbers: range) -> Iterator[tuple[int, bytes]]:
        if not numbers:
            return
        if self.manifest.layout == Layout.REED_SOLOMON:
            payloads = reed_solomon.repairs_for([packet.payload for packet in self._data()])
            yield from ((number, payloads[number]) for number in numbers)
            return
        blocks, size = self._interleaving.blocks, self.manifest.bytes_in(0)
        batch = max(1, _BATCH_BYTES // max(1, blocks * size))
        layers = range(numbers.start // blocks, -(-numbers.stop // blocks))
        for start in range(0, len(layers), batch):
            for number, payload in self._repair_layers(layers[start:start + batch], size):
                if number in numbers:
                    yield number, payload

    def _repair_layers(self, layers: range, size: int) -> Iterator[tuple[int, bytes]]:
        """The numbers and payloads of those layers' repair packets, from one read of the file."""
        interleaving = self._interleaving
        blocks = interleaving.blocks
        rows = parity_rows(interleaving.layers)[layers.start:layers.stop]
        sums = np.zeros((len(layers), blocks, size), np.uint8)
        self._file.seek(self._start)
        for layer in range(interleaving.layers):
            data = self._file.read(blocks * size).ljust(blocks * size, b"\0")
            payloads = np.frombuffer(data, np.uint8).reshape(blocks, size)
            sums[rows[:, layer]] ^= np.roll(payloads, interleaving.turn(layer), axis=0)
        for layer, by_block in zip(layers, sums):
            for place, payload in enumerate(np.roll(by_block, -interleaving.turn(layer), axis=0)):
                yield layer * blocks + place, payload.tobytes()


def _stored(file: IO[bytes], size: int, repair: float, repeat: int) -> Iterator[Packet]:
    return itertools.chain.from_iterable(
        map(_StoredFile(file, size, repair).with_manifests, range(repeat)))


def _spooled(file: IO[bytes], size: int, repair: float, repeat: int) -> Iterator[Packet | None]:
    with tempfile.TemporaryFile() as spool:
        for data in _chunks(file):
            spool.write(data)
            yield None
        spool.seek(0)
        yield from _stored(spool, size, repair, repeat)


def file_packets(file: IO[bytes] | bytes, payload_bytes: int = 32, repair: float | None = None,
                 repeat: int = 1) -> Iterator[Packet]:
    """The packets that carry a file. Hand each to `PacketTransmitter.modulate(*packet)`.

    Args:
        file: Bytes, or a binary file. A pipe is sent as it comes, with a short packet where it
            pauses, unless `repair` or `repeat` needs all of it first.
        payload_bytes: The file's bytes in each packet.
        repair: Repair packets to add, as a share of the packets of data, from 0 to 1. None is 0.2
            for a file, and 0 for a pipe that is sent as it comes.
        repeat: How many times to send it all.
    """
    return filter(None, packets_or_pauses(file, payload_bytes, repair, repeat))


def packets_or_pauses(file: IO[bytes] | bytes, payload_bytes: int, repair: float | None,
                      repeat: int) -> Iterator[Packet | None]:
    """As `file_packets`, but it never waits long for a pipe, and gives None instead."""
    if payload_bytes < 1 or repeat < 1:
        raise ValueError("the payload size and the repeat count must be at least 1")
    if repair is not None and not 0 <= repair <= 1:
        raise ValueError(f"repair is a share from 0 to 1, such as 0.2, not {repair:g}; "
                         "for more, repeat the file as well")
    if isinstance(file, (str, int, os.PathLike)):
        raise TypeError(f"give bytes or a file that is open in binary mode, not {file!r:.60}")
    if isinstance(file, bytes) or not hasattr(file, "read"):
        file = io.BytesIO(bytes(file))  # type: ignore[arg-type]
    if not (is_stored(file) or repair or repeat > 1):
        return _live(_chunks(file), payload_bytes)
    return (_stored if is_stored(file) else _spooled)(
        file, payload_bytes, FILE_REPAIR if repair is None else repair, repeat)
