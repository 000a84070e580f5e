# SPDX-License-Identifier: GPL-3.0-or-later
"""Binary files of numbers: raw values, packed bits, and the arrays of NumPy and MATLAB."""
import io
import math
import mmap
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
from numpy.lib import format as npy_format, recfunctions
from numpy.typing import NDArray

from ..common.optional import require
from .streams import BLOCK_VALUES, Arrays, Frame, Source

RAW_TYPES = {"f32": "<f4", "f64": "<f8", "i8": "i1", "u8": "u1"}
Shape = tuple[int, ...]


def unpack(data: bytes) -> NDArray[np.uint8]:
    """The bits of `data`, each byte's top bit first."""
    return np.unpackbits(np.frombuffer(data, np.uint8))


def read_raw(source: Source, dtype: "np.dtype[Any]") -> Arrays:
    """The values in `source`, as GNU Radio's file sink writes them."""
    for data in source.chunks(BLOCK_VALUES * dtype.itemsize):
        if len(data) % dtype.itemsize:
            raise source.error(f"it ends inside a {dtype.name} value, so it is cut short or of "
                               "another type")
        yield np.frombuffer(data, dtype)


def read_packed(source: Source, frame: Frame) -> Arrays:
    """The bits of `source`, less the zeros that fill the last byte after the last `frame`."""
    for data in source.chunks(frame.length * (BLOCK_VALUES // 8 // frame.length + 1)):
        bits = unpack(data)
        whole = len(bits) - len(bits) % frame.length
        yield bits if len(bits) - whole >= 8 or bits[whole:].any() else bits[:whole]


def in_blocks(array: NDArray[Any]) -> Arrays:
    """The elements of `array`, row after row. If it maps a file, they do not stay in memory."""
    mapping: Any = array
    while isinstance(mapping, np.ndarray):
        mapping = mapping.base

    def release() -> None:
        if isinstance(mapping, mmap.mmap):
            mapping.madvise(mmap.MADV_DONTNEED)

    array = np.asarray(array).squeeze()
    if array.flags.c_contiguous:
        step = BLOCK_VALUES // len(array.dtype.names or [0])
        for start in range(0, array.size, step):
            yield array.reshape(-1)[start:start + step]
            release()
        return
    # Each row is spread over the whole file, so it is gathered a column at a time.
    columns = np.moveaxis(array, -1, 0)
    step = BLOCK_VALUES // len(columns) + 1
    for start in range(0, columns[0].size, step):
        parts = []
        for column in columns:
            parts.append(column.flat[start:start + step])
            release()
        yield np.stack(parts, 1).ravel()


@contextmanager
def _library_errors(source: Source, kind: str) -> Iterator[None]:
    """The libraries raise errors of a dozen types for a damaged file, and do not name it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:
        raise source.error(f"it cannot be read as a {kind} file: {error!r:.200}") from error


def _npy_header(file: IO[bytes]) -> tuple[Shape, bool, "np.dtype[Any]"]:
    """The shape, whether the order is Fortran's, and the type."""
    is_first = npy_format.read_magic(file) == (1, 0)
    read = npy_format.read_array_header_1_0 if is_first else npy_format.read_array_header_2_0
    shape, is_fortran, dtype = read(file)
    return shape, is_fortran, dtype


def _has_frames_in_columns(source: Source, shape: Shape, frame: Frame,
                           if_square: str | None = "rows") -> bool:
    """Whether the first axis of `shape` runs along a frame, and not the last."""
    axes = [length for length in shape if length != 1]
    if len(axes) < 2 or frame.length == 1 == shape[-1]:
        return False
    fitting = [way for way, length in (("rows", axes[-1]), ("columns", axes[0]))
               if length == frame.length and source.settings.frames_in in (way, None)]
    if not fitting:
        raise source.error(f"its shape is {shape}, but {frame}; check -m and -r, or save it flat")
    if len(fitting) > 1 and not if_square:
        raise source.error(f"its shape is {shape}, so a frame could be a row or a column; give "
                           "--frames-in rows or columns")
    return fitting == ["columns"]


def _real_values(source: Source, array: NDArray[Any]) -> Arrays:
    for values in in_blocks(array):
        if values.dtype.names:
            values = recfunctions.structured_to_unstructured(values).ravel()
        if values.dtype.kind == "c" and values.imag.any():
            raise source.error("holds complex values; for BPSK save the real part")
        if values.dtype.kind in "SU":
            with _library_errors(source, "numeric"):
                values = values.astype(float)
        yield values.real


def _require_numbers(source: Source, dtype: "np.dtype[Any]") -> None:
    kinds = {dtype[name].kind for name in dtype.names} if dtype.names else {dtype.kind}
    if not kinds <= set("biufc" if dtype.names else "biufcSU") or not dtype.itemsize:
        raise source.error(f"holds {dtype.name} elements, not numbers; save an array of floats")


def read_npy(source: Source, frame: Frame) -> Arrays:
    """The values of the .npy file `source`. The fields of a record count as a row."""
    with _library_errors(source, ".npy"):
        shape, is_fortran, dtype = _npy_header(header := io.BytesIO(source.start))
    _require_numbers(source, dtype)
    fields = (len(dtype.names),) if dtype.names else ()
    in_columns = _has_frames_in_columns(source, shape + fields, frame)
    if in_columns and fields:
        raise source.error(f"its records have {fields[0]} fields, but {frame}")
    with source.stored() as file:
        size, needed = file.seek(0, os.SEEK_END) - header.tell(), math.prod(shape) * dtype.itemsize
        if size != needed:
            cause = "it is cut short" if size < needed else "more follows the array"
            raise source.error(f"{cause}: shape {shape} takes {needed} bytes, not {size}")
        with _library_errors(source, ".npy"):
            array = np.memmap(file, dtype, "r", header.tell(), shape, "F" if is_fortran else "C")
        yield from _real_values(source, array.T if in_columns else array)


def _chosen(source: Source, shapes: Mapping[str, Shape], frame: Frame) -> str:
    """The array that the settings name, or else the only one that could hold frames."""
    wanted = source.settings.variable
    names = [name for name, shape in shapes.items() if name == wanted or wanted is None and (
        len(shapes) == 1 or frame.length in shape or
        math.prod(shape) == max(shape, default=0) > 0 == max(shape) % frame.length)]
    # Beside a larger array, what fits as codewords may be the messages of a longer code.
    is_doubtful = wanted is None and frame.symbol == "n" and any(
        math.prod(shapes[name]) < max(map(math.prod, shapes.values())) for name in names)
    if len(names) != 1 or is_doubtful:
        listed = ", ".join(f"{name!r} {shape}" for name, shape in shapes.items()) or "no array"
        raise source.error(f"it holds {listed:.300}, and {frame}; check -m and -r, or name one "
                           "with --variable")
    return names[0]


def read_named(source: Source, frame: Frame, kind: str) -> Arrays:
    """The values of one array in `source`, whose `kind` is npz or mat."""
    matlab: Any = kind == "mat" and require("scipy.io", "python3-scipy", "a .mat file")
    if source.start.startswith(b"MATLAB 7.3"):
        raise source.error("version 7.3 of .mat cannot be read; save it with -v7")
    with source.stored() as file:
        with _library_errors(source, f".{kind}"):
            file.seek(0)
            if matlab:
                shapes = {name: shape for name, shape, _ in matlab.whosmat(file)}
            else:
                archive = ZipFile(file)
                shapes = {name.removesuffix(".npy"): _npy_header(archive.open(name))[0]
                          for name in archive.namelist()}
        name = _chosen(source, shapes, frame)
        in_columns = _has_frames_in_columns(source, shapes[name], frame, None if matlab else "rows")
        with _library_errors(source, f".{kind}"):
            file.seek(0)
            arrays = matlab.loadmat(file, variable_names=[name]) if matlab else np.load(file)
            array = np.asarray(arrays[name])
    _require_numbers(source, array.dtype)
    return _real_values(source, array.T if in_columns else array)
