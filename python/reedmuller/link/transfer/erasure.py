# SPDX-License-Identifier: GPL-3.0-or-later
"""RM(11,5) across packets, as an erasure code.

Each bit position of the payloads is one codeword: up to 1024 packets of data sit on an information
set, and each repair packet is one of the other 1024 positions. The positions are taken in a
scrambled order. A loss can only be beyond repair if it hides a whole codeword, and with a minimum
distance of 64 that is then about as rare as for a random code: with s repair packets to spare, one
loss in 2^s. Decoding is Gaussian elimination, which is maximum likelihood for erasures.

A longer file is dealt out among as many blocks as it needs, so that an outage costs each the same.
"""
import functools
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

M, R = 11, 5
#: The packets of data in a block, and the most repair packets.
K = 1024


def _scrambled(number: int) -> bytes:
    return hashlib.sha256(number.to_bytes(2, "big")).digest()


def _as_number(bits: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


class Elimination:
    """Equations over GF(2), each an integer: `unknowns` low bits, and above them its value."""

    def __init__(self, unknowns: int) -> None:
        self._unknowns = unknowns
        self._mask = (1 << unknowns) - 1
        self._by_leading_bit: dict[int, int] = {}

    @property
    def rank(self) -> int:
        """How many of the equations are independent."""
        return len(self._by_leading_bit)

    def add(self, equation: int) -> int | None:
        """Keep an independent equation. For another, return what is left of its value."""
        while leading := (equation & self._mask).bit_length():
            if leading not in self._by_leading_bit:
                self._by_leading_bit[leading] = equation
                return None
            equation ^= self._by_leading_bit[leading]
        return equation >> self._unknowns

    def value_of(self, unknown: int) -> int | None:
        """The value of one unknown, if the equations fix it."""
        return self.add(1 << unknown)


@functools.cache
def _parity_matrix() -> NDArray[np.bool_]:
    """Row j marks the packets of data whose sum is position j of the rest of the codeword."""
    monomials = np.array([mask for mask in range(2**M) if mask.bit_count() <= R])
    points = Elimination(K)
    rows = []
    for point in sorted(range(2**M), key=_scrambled):
        # The value records which earlier points were added, and so how this one depends on them.
        own = 1 << points.rank
        rest = points.add(_as_number(monomials & point == monomials) | own << K)
        if rest is not None:
            rows.append((rest ^ own).to_bytes(K // 8, "little"))
    packed = np.frombuffer(b"".join(rows), np.uint8).reshape(-1, K // 8)
    return np.unpackbits(packed, axis=1, bitorder="little").astype(bool)


@functools.lru_cache(maxsize=4)
def parity_rows(columns: int) -> NDArray[np.bool_]:
    """The matrix for blocks of so many packets, without the rows that would add up none."""
    rows = _parity_matrix()[:, :columns]
    kept: NDArray[np.bool_] = rows[rows.any(axis=1)]
    return kept


@functools.cache
def _turn(layer: int) -> int:
    return int.from_bytes(_scrambled(layer)[:4], "big")


@dataclass(frozen=True)
class Interleaving:
    """Deals packets out in layers of one to each block.

    Each layer starts at another block, or losing every tenth packet could empty a block.
    """

    packets: int

    @functools.cached_property
    def blocks(self) -> int:
        """How many codewords each bit position has."""
        return -(-self.packets // K)

    @property
    def layers(self) -> int:
        """The layers of data. Zeros stand for the packets that the last one lacks."""
        return -(-self.packets // self.blocks)

    def turn(self, layer: int) -> int:
        """The block that gets the layer's first packet."""
        return _turn(layer) % self.blocks

    def block_of(self, number: int) -> int:
        """The block of a packet of data, or of a repair packet."""
        layer, place = divmod(number, self.blocks)
        return (place + _turn(layer)) % self.blocks

    def members(self, block: int, layers: int) -> list[int]:
        """The number of the block's packet in each of the first layers."""
        blocks = self.blocks
        return [layer * blocks + (block - _turn(layer)) % blocks for layer in range(layers)]


def recover(data: Sequence[bytes | None], repairs: Iterable[tuple[int, bytes]],
            size: int) -> dict[int, bytes] | None:
    """A block's missing payloads by layer, or None if the (layer, payload) repairs are too few."""
    missing = np.array([layer for layer, payload in enumerate(data) if payload is None], int)
    known = np.frombuffer(b"".join((payload or b"").ljust(size, b"\0") for payload in data),
                          np.uint8).reshape(len(data), size)
    rows = parity_rows(len(data))
    equations = Elimination(len(missing))
    for layer, payload in repairs:
        if equations.rank == len(missing):
            break
        value = np.bitwise_xor.reduce(known[rows[layer]], axis=0) ^ np.frombuffer(payload, np.uint8)
        equations.add(_as_number(rows[layer, missing]) |
                      int.from_bytes(value.tobytes(), "little") << len(missing))
    if equations.rank < len(missing):
        return None
    return {int(layer): (equations.value_of(unknown) or 0).to_bytes(size, "little")
            for unknown, layer in enumerate(missing)}
