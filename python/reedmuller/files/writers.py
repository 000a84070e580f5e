# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows of bits or of floats, written a batch at a time in any format of numbers."""
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from ..common.optional import require
from .arrays import RAW_TYPES
from .formats import by_name, extension
from .streams import STANDARD, open_target

Write = Callable[[NDArray[Any]], object]


def float_format(path: str, default: str | None = None) -> str:
    """The format of floats that `path` promises, or `default` if it promises no format."""
    found = by_name(path) or default
    if found not in ("text", "npy", "npz", "mat", "f32", "f64"):
        raise ValueError(f"{path} must hold real numbers; end its name in .csv, .tsv, .txt, .npy, "
                         ".npz, .mat, .f32 or .f64")
    return found


def _write_text(stream: IO[bytes], batch: NDArray[Any], delimiter: str) -> None:
    if batch.dtype.kind == "f":
        # These many digits give back each value exactly.
        np.savetxt(stream, batch, "%.9g" if batch.itemsize == 4 else "%.17g", delimiter)
        return
    # Bits and signs need no formatting, which would take far longer than decoding them.
    characters = np.zeros((*batch.shape, 3), np.uint8)
    characters[batch < 0, 0] = ord("-")
    characters[..., 1] = np.abs(batch) + ord("0")
    characters[..., 2] = ord(delimiter)
    characters[:, -1, 2] = ord("\n")
    stream.write(characters.tobytes().replace(b"\0", b""))


def _npy_rows(stream: IO[bytes]) -> Write:
    frames = 0

    def write(batch: NDArray[Any]) -> None:
        nonlocal frames
        frames += len(batch)
        # NumPy pads the header to the same 128 bytes however many rows there are.
        stream.seek(0)
        npy_format.write_array_header_1_0(stream, {
            "descr": batch.dtype.str, "fortran_order": False, "shape": (frames, *batch.shape[1:])})
        stream.seek(0, 2)
        stream.write(batch.tobytes())

    return write


def _packed_rows(stream: IO[bytes]) -> Iterator[Write]:
    spare: NDArray[np.uint8] = np.empty(0, np.uint8)
    length = 8

    def write(batch: NDArray[Any]) -> None:
        nonlocal spare, length
        bits, length = np.concatenate([spare, batch.ravel()]), batch.shape[1]
        whole, spare = np.split(bits, [len(bits) - len(bits) % 8])
        stream.write(np.packbits(whole).tobytes())

    yield write
    if -len(spare) % 8 >= length:
        raise ValueError(f"the zeros that fill the last packed byte would read back as a further "
                         f"frame of {length} bits; give --out-format u8, npy or text")
    stream.write(np.packbits(spare).tobytes())


def _spooled_rows(stream: IO[bytes], kind: str) -> Iterator[Write]:
    """An array states its size first, so where that cannot be put in later the rows wait."""
    matlab: Any = kind == "mat" and require("scipy.io", "python3-scipy", "a .mat file")
    with tempfile.TemporaryFile() as spool:
        yield _npy_rows(spool)
        spool.seek(0)
        if matlab:
            matlab.savemat(stream, {"frames": np.load(spool).T})
        elif kind == "npz":
            np.savez(stream, frames=np.load(spool))
        else:
            shutil.copyfileobj(spool, stream)


@contextmanager
def open_rows(path: str, kind: str) -> Iterator[Write]:
    """A function that adds a batch of rows to `path`, in the format `kind`."""
    with open_target(path, kind != "text") as stream:
        if kind == "text":
            delimiter = {".csv": ",", ".tsv": "\t", ".tab": "\t"}.get(extension(path), " ")
            yield lambda batch: _write_text(stream, batch, delimiter)
        elif kind in RAW_TYPES:
            yield lambda batch: stream.write(batch.astype(RAW_TYPES[kind]).tobytes())
        elif kind == "packed":
            yield from _packed_rows(stream)
        elif kind == "npy" and path != STANDARD and stream.seekable():
            yield _npy_rows(stream)
        else:
            yield from _spooled_rows(stream, kind)
