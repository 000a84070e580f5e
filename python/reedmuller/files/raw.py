# SPDX-License-Identifier: GPL-3.0-or-later
"""Values with nothing around them, as GNU Radio's file sink writes them."""
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .streams import BLOCK_VALUES, Block, Frame, Source

DTYPES = {"f32": "<f4", "i8": "i1", "u8": "u1"}


def counted(noun: str, before: int, index: int) -> str:
    """Names the `noun` at `index` of a block that has `before` others ahead of it."""
    return f"{noun} {before + index + 1}"


def read_raw(source: Source, dtype: str) -> Iterator[Block]:
    """The values of type `dtype` in `source`."""
    size = np.dtype(dtype).itemsize
    done = 0
    for data in source.chunks(BLOCK_VALUES * size):
        if len(data) % size:
            raise source.error(f"{done * size + len(data)} bytes are no whole number of "
                               f"{np.dtype(dtype).name} values; it is cut short or of another type")
        yield Block(np.frombuffer(data, dtype), partial(counted, "value", done))
        done += len(data) // size


def read_packed(source: Source, frame: Frame) -> Iterator[Block]:
    """The bits of `source`, less the zeros that fill the last byte after the last `frame`."""
    done = 0
    data = source.read(BLOCK_VALUES // 8)
    while data:
        bits = unpack(data)
        data = source.read(BLOCK_VALUES // 8)
        spare = (done + len(bits)) % frame.length
        if not data and 0 < spare < 8 and not bits[-spare:].any():
            bits = bits[:-spare]
        yield Block(bits, partial(counted, "bit", done))
        done += len(bits)


def unpack(data: bytes) -> NDArray[np.uint8]:
    """The bits of `data`, each byte's top bit first."""
    return np.unpackbits(np.frombuffer(data, np.uint8))


def pack(batches: Iterable[NDArray[np.uint8]]) -> Iterator[bytes]:
    """`batches` of bits, eight a byte, the first on top. Zeros fill the last byte."""
    spare: NDArray[np.uint8] = np.empty(0, np.uint8)
    for batch in batches:
        bits = np.concatenate([spare, batch.ravel()])
        whole = len(bits) - len(bits) % 8
        yield np.packbits(bits[:whole]).tobytes()
        spare = bits[whole:]
    yield np.packbits(spare).tobytes()
