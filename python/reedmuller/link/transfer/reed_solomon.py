# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon across the packets of a short file, so that any repair packet replaces any loss.

Each byte position of the payloads is one word of 255 bytes: the data, then zeros, then the repair.
"""
from collections.abc import Iterable, Sequence

import numpy as np

from ..._link import fill_erasures

_WORD = 255
#: Beyond this, too few of a word's bytes are left for repair.
MOST_PACKETS = 200


def most_repairs(packets: int) -> int:
    """How many different repair packets a file of so many `packets` has."""
    return min(packets, _WORD - packets) if packets <= MOST_PACKETS else 0


def _completed(data: Sequence[bytes | None], repairs: Iterable[tuple[int, bytes]],
               size: int) -> list[bytes] | None:
    """Every row of the words, or None if those given are too few or contradict each other."""
    parity = most_repairs(len(data))
    first_repair = _WORD - parity
    known = {row: payload for row, payload in enumerate(data) if payload is not None}
    known.update((first_repair + number, payload) for number, payload in repairs if number < parity)
    erased = [row for row in (*range(len(data)), *range(first_repair, _WORD)) if row not in known]
    if not parity or len(erased) > parity:
        return None
    words = np.zeros((_WORD, size), np.uint8)
    for row, payload in known.items():
        words[row, :len(payload)] = np.frombuffer(payload, np.uint8)
    return [row.tobytes() for row in words] if fill_erasures(words, parity, erased) else None


def repairs_for(data: Sequence[bytes]) -> list[bytes]:
    """The payloads of all repair packets for the payloads `data`."""
    return (_completed(data, (), len(data[0])) or [])[-most_repairs(len(data)):]


def recover(data: Sequence[bytes | None], repairs: Iterable[tuple[int, bytes]],
            size: int) -> dict[int, bytes] | None:
    """The missing payloads by index, or None if the (number, payload) `repairs` are too few."""
    rows = _completed(data, repairs, size)
    if rows is None:
        return None
    return {index: rows[index] for index, payload in enumerate(data) if payload is None}
