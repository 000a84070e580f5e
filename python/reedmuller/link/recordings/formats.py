# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw complex samples, as bytes in files and pipes."""
import io
import os
import re
import select
import stat
from dataclasses import dataclass
from typing import IO

import numpy as np

from ..types import Samples

#: In hertz. Past these, times and frequencies derived from a rate could overflow.
LOWEST_RATE, HIGHEST_RATE = 1e-6, 1e12


@dataclass(frozen=True)
class SampleFormat:
    """Interleaved I and Q, each stored as `zero + full_scale * value`."""

    dtype: str
    sigmf_name: str
    full_scale: float = 1
    zero: float = 0
    #: Each part lacks this many of its type's low bytes, as in a 24-bit WAV file.
    trimmed: int = 0

    @property
    def size(self) -> int:
        """Bytes in a sample."""
        return 2 * (np.dtype(self.dtype).itemsize - self.trimmed)

    def decode(self, data: bytes) -> Samples:
        """The samples in whole samples' worth of bytes."""
        if self.trimmed:
            parts = np.frombuffer(data, np.uint8).reshape(-1, self.size // 2)
            data = np.pad(parts, ((0, 0), (self.trimmed, 0))).tobytes()
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.frombuffer(data, self.dtype).astype(np.float32, copy=False)
        if self.full_scale != 1:
            values = (values - np.float32(self.zero)) / np.float32(self.full_scale)
        return values.view(np.complex64)

    def encode(self, samples: Samples) -> bytes:
        """The bytes for the samples. Whole-number formats clip at full scale."""
        parts = samples.view(np.float32)
        if self.full_scale != 1:
            parts = np.rint(parts.clip(-1, 1) * self.full_scale + self.zero)
        return parts.astype(self.dtype, copy=False).tobytes()


FORMATS = {
    "cf32": SampleFormat("<f4", "cf32_le"),
    "cs16": SampleFormat("<i2", "ci16_le", 32767),
    "cs8": SampleFormat("i1", "ci8", 127),
    "cu8": SampleFormat("u1", "cu8", 127.5, 127.5),
}

_OTHER_NAMES = {"sc16": "cs16", "ci16": "cs16", "sc8": "cs8", "ci8": "cs8", "u8": "cu8"}


def format_for(path: str, name: str | None) -> SampleFormat:
    """The named format, or else the one that the file's extension names, or else cf32."""
    extension = os.path.splitext(path)[1][1:].lower()
    implied = _OTHER_NAMES.get(extension, extension)
    return FORMATS.get(name or implied, FORMATS["cf32"])


def sigmf_format(datatype: str) -> SampleFormat | None:
    """The format that SigMF calls `datatype`, or None if that is not one of complex samples."""
    match = re.fullmatch(r"c(f32|f64|[iu]16|[iu]32)_([lb]e)|c([iu]8)", datatype)
    if match is None:
        return None
    part = match[1] or match[3]
    kind, bits = part[0], int(part[1:])
    dtype = {"le": "<", "be": ">", None: ""}[match[2]] + kind + str(bits // 8)
    middle = 2 ** (bits - 1)
    scale, zero = {"f": (1, 0), "i": (middle - 1, 0), "u": (middle - 0.5, middle - 0.5)}[kind]
    return SampleFormat(dtype, datatype, scale, zero)


def stated_number(value: object, what: str, lowest: float = LOWEST_RATE) -> float | None:
    """A rate or a frequency from a recording's metadata. `what` names it in a refusal."""
    if value is None:
        return None
    if (isinstance(value, bool) or not isinstance(value, (int, float)) or
            not lowest <= value <= HIGHEST_RATE):
        raise ValueError(f"{what} must be a number from {lowest:g} to {HIGHEST_RATE:g}, "
                         f"not {value!r:.40}")
    return value


def is_stored(stream: IO[bytes]) -> bool:
    """Whether it is a file that can be read again, and not a pipe or a device."""
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except (io.UnsupportedOperation, AttributeError):
        return stream.seekable()


def readable(stream: IO[bytes], seconds: float) -> bool:
    """Whether bytes, or the end, arrive within that time."""
    return is_stored(stream) or bool(select.select([stream], [], [], seconds)[0])


@dataclass(frozen=True)
class SampleOutput:
    """Samples to a file or a pipe."""

    stream: IO[bytes]
    format: SampleFormat

    def write(self, samples: Samples) -> None:
        """Hand the samples on at once."""
        data = memoryview(self.format.encode(samples))
        if is_stored(self.stream):
            self.stream.write(data)
            return
        # A write that a full pipe holds up must not hold the stream's lock, which closing needs.
        self.stream.flush()
        while data:
            data = data[os.write(self.stream.fileno(), data):]

    def write_silence(self, count: int) -> None:
        """Write that many zeros."""
        piece = 1 << 16
        for first in range(0, count, piece):
            self.write(np.zeros(min(piece, count - first), np.complex64))
