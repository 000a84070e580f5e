# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy files, a block at a time."""
import inspect
import io
import math
import os
import shutil
import struct
import tempfile
import tokenize
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.lib import recfunctions
from numpy.typing import NDArray

from .streams import BLOCK_VALUES, Block, Frame, Source

MAGIC = b"\x93NUMPY"
MAX_HEADER_BYTES = 2**18
BLOCK_BYTES = 8 * BLOCK_VALUES


@dataclass(frozen=True)
class Header:
    """What a .npy file says of its array."""

    shape: tuple[int, ...]
    fortran_order: bool
    dtype: "np.dtype[Any]"

    @property
    def size(self) -> int:
        """The number of elements."""
        return math.prod(self.shape)

    @property
    def value_shape(self) -> tuple[int, ...]:
        """The fields of a record count as one more axis."""
        return self.shape + ((len(self.dtype.names),) if self.dtype.names else ())

    @property
    def long_axes(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(length for length in self.shape if length != 1)

    @property
    def is_scattered(self) -> bool:
        """Whether the file's order differs from that of the frames."""
        return self.fortran_order and len(self.long_axes) > 1 and self.size > 0

    def spans(self, row_length: int = 1) -> Iterator[tuple[int, int]]:
        """The first and past-the-last row of each block, for rows of `row_length`."""
        step = max(1, min(BLOCK_VALUES, BLOCK_BYTES // self.dtype.itemsize) // row_length)
        rows = self.size // row_length
        return ((start, min(start + step, rows)) for start in range(0, rows, step))


def parse_header(text: bytes, length: int) -> Header:
    """The header in `text`, which should have `length` bytes."""
    # Version 3 differs only in the encoding of field names, which are not used.
    parse = npy_format.read_array_header_2_0
    # Older NumPy has no limit to raise.
    has_limit = "max_header_size" in inspect.signature(parse).parameters
    limit: dict[str, Any] = {"max_header_size": MAX_HEADER_BYTES} if has_limit else {}
    return Header(*parse(io.BytesIO(struct.pack("<I", length) + text), **limit))


def read_header(source: Source) -> Header:
    """Consumes the header of `source`."""
    start = source.read(8)
    if len(start) < 8 or not start.startswith(MAGIC):
        raise source.error("not a .npy file; name its format with --in-format")
    if not 1 <= start[6] <= 3:
        raise source.error(f".npy version {start[6]} is unknown; versions 1 to 3 can be read")
    length = int.from_bytes(source.read(2 if start[6] == 1 else 4), "little")
    text = source.read(min(length, MAX_HEADER_BYTES))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            header = parse_header(text, length)
    except (ValueError, TypeError, SyntaxError, IndexError, tokenize.TokenError, RecursionError,
            MemoryError):
        raise source.error("its .npy header is damaged or cut short") from None
    if min(header.shape, default=0) < 0 or not 0 < header.dtype.itemsize <= BLOCK_BYTES:
        raise source.error("its .npy header is damaged")
    return header


def check_contents(source: Source, header: Header, frame: Frame) -> None:
    """Raise unless the `header` of `source` promises numbers in rows of one `frame`."""
    dtype = header.dtype
    if dtype.hasobject:
        raise source.error("holds pickled objects, which are unsafe to load; "
                           "save array.astype(float)")
    kinds = {dtype[name].kind for name in dtype.names} if dtype.names else {dtype.kind}
    if not kinds <= set("biufc" if dtype.names else "biufcSU"):
        raise source.error(f"holds {dtype.name}, not numbers")
    axes = [length for length in header.value_shape if length != 1]
    if len(axes) > 1 and axes[-1] != frame.length and frame.length != header.value_shape[-1]:
        advice = "transpose it" if axes[0] == frame.length else "check -m and -r, or save it flat"
        raise source.error(f"its shape is {header.value_shape}, but {frame}; {advice}")


def check_size(source: Source, header: Header, size: int) -> None:
    """Raise unless `size`, the bytes of `source` after its `header`, fits the array."""
    needed = header.size * header.dtype.itemsize
    if size != needed:
        cause = "it is cut short" if size < needed else "more follows the array"
        raise source.error(f"{cause}: shape {header.shape} takes {needed} bytes, not {size}")


def read_rows(source: Source, header: Header) -> Iterator[NDArray[Any]]:
    """Blocks of the array in `source`, whose `header` says that it is in order."""
    size = header.dtype.itemsize
    for start, stop in header.spans():
        data = source.read(size * (stop - start))
        if len(data) < size * (stop - start):
            check_size(source, header, size * start + len(data))
        yield np.frombuffer(data, header.dtype)
    check_size(source, header, size * header.size + sum(map(len, source.chunks(BLOCK_BYTES))))


def read_columns(source: Source, header: Header) -> Iterator[NDArray[Any]]:
    """Blocks of the array in `source`, whose `header` says that it is in Fortran order.

    Each frame is spread over the file, so a pipe goes to disk first.
    """
    with tempfile.TemporaryFile() as copy:
        file: IO[bytes] = source.stream
        offset = source.file_position()
        if offset is None:
            copy.writelines(source.chunks(BLOCK_BYTES))
            copy.flush()
            file, offset = copy, 0
        check_size(source, header, os.fstat(file.fileno()).st_size - offset)
        *leading, columns = header.long_axes
        stride = math.prod(leading) * header.dtype.itemsize
        for start, stop in header.spans(columns):
            rows = np.empty((stop - start, columns), header.dtype)
            for column in range(columns):
                # Mapped one column at a time, so that pages already read do not stay resident.
                rows[:, column] = np.memmap(file, header.dtype, "r", offset + column * stride,
                                            tuple(leading), "F").flat[start:stop]
            yield rows.ravel()


def element(shape: tuple[int, ...], before: int, index: int) -> str:
    """Names value `index` of a block that has `before` values ahead of it, in that `shape`."""
    position, indices = before + index, []
    for length in reversed(shape):
        position, inner = divmod(position, length)
        indices.append(inner)
    return f"element {indices[::-1]}"


def real_numbers(source: Source, block: Block) -> Block:
    """A `block` of `source` with strings and complex values made real, or refused."""
    values = block.values
    if values.dtype.kind in "SU":
        try:
            values = values.astype(np.float64)
        except ValueError as error:
            raise source.error(f"holds strings that are not numbers ({error})") from None
    elif values.dtype.kind == "c":
        if values.imag.any():
            raise source.error("a complex value; for BPSK save the real part",
                               block.place(int(np.argmax(values.imag != 0))))
        values = values.real
    return Block(values, block.place)


def read_npy(source: Source, frame: Frame) -> Iterator[Block]:
    """The values of the .npy file `source`, whose rows are one `frame` each."""
    header = read_header(source)
    check_contents(source, header, frame)
    done = 0
    for values in (read_columns if header.is_scattered else read_rows)(source, header):
        if header.dtype.names:
            values = recfunctions.structured_to_unstructured(values).ravel()
        yield real_numbers(source, Block(values, partial(element, header.value_shape, done)))
        done += len(values)


@contextmanager
def npy_rows(stream: IO[bytes], rewindable: bool) -> Iterator[Callable[[NDArray[Any]], None]]:
    """A function that adds a batch of rows to the array in `stream`.

    The header holds the number of frames, which is known last. So unless `stream` is
    `rewindable`, the rows wait in a temporary file.
    """
    if not rewindable:
        with tempfile.TemporaryFile() as copy, npy_rows(copy, True) as add_to_copy:
            yield add_to_copy
            copy.seek(0)
            shutil.copyfileobj(copy, stream)
        return
    frames = 0

    def add(batch: NDArray[Any]) -> None:
        nonlocal frames
        frames += len(batch)
        # NumPy pads the header to the same 128 bytes however many rows there are.
        stream.seek(0)
        npy_format.write_array_header_1_0(stream, {
            "descr": batch.dtype.str, "fortran_order": False, "shape": (frames, *batch.shape[1:])})
        stream.seek(0, os.SEEK_END)
        stream.write(batch.tobytes())

    yield add


def write_npy(stream: IO[bytes], batches: Iterable[NDArray[Any]], rewindable: bool) -> None:
    """Write `batches` of rows to `stream`, which may be `rewindable`."""
    with npy_rows(stream, rewindable) as add:
        for batch in batches:
            add(batch)
