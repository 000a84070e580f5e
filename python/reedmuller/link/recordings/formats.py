# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw samples, as bytes in files and pipes."""
import io
import os
import re
import select
import stat
from dataclasses import dataclass, replace
from typing import IO

import numpy as np

from ..types import Samples

#: In hertz. Past these, times and frequencies derived from a rate could overflow.
LOWEST_RATE, HIGHEST_RATE = 1e-6, 1e12


@dataclass(frozen=True)
class SampleFormat:
    """Interleaved I and Q, or a real signal. A part is stored as `zero + full_scale * value`."""

    dtype: str
    sigmf_name: str
    full_scale: float = 1
    zero: float = 0
    #: There is no Q, as in sound.
    is_real: bool = False

    @property
    def parts(self) -> int:
        """Numbers in a sample."""
        return 1 if self.is_real else 2

    @property
    def size(self) -> int:
        """Bytes in a sample."""
        return self.parts * np.dtype(self.dtype).itemsize

    def as_real(self) -> "SampleFormat":
        """The same numbers, one to a sample."""
        return replace(self, is_real=True, sigmf_name=re.sub("^c", "r", self.sigmf_name))

    def decode(self, data: bytes) -> Samples:
        """The samples in whole samples' worth of bytes."""
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.frombuffer(data, self.dtype).astype(np.float32, copy=False)
        if self.full_scale != 1:
            # These are whole numbers, so the values are a copy already.
            values -= np.float32(self.zero)
            values /= np.float32(self.full_scale)
        return values.astype(np.complex64) if self.is_real else values.view(np.complex64)

    def encode(self, samples: Samples) -> bytes:
        """The bytes for the samples. Whole-number formats clip at full scale."""
        parts = samples.real if self.is_real else samples.view(np.float32)
        if self.full_scale != 1:
            parts = np.rint(parts.clip(-1, 1) * self.full_scale + self.zero)
        return parts.astype(self.dtype, copy=False).tobytes()


def sigmf_format(datatype: str) -> SampleFormat | None:
    """The format that SigMF calls `datatype`, or None if that is no such name."""
    match = re.fullmatch(r"[cr](f32|f64|[iu]16|[iu]32)_([lb]e)|[cr]([iu]8)", datatype)
    if match is None:
        return None
    part = match[1] or match[3]
    kind, bits = part[0], int(part[1:])
    dtype = {"le": "<", "be": ">", None: ""}[match[2]] + kind + str(bits // 8)
    middle = 2 ** (bits - 1)
    scale, zero = {"f": (1, 0), "i": (middle - 1, 0), "u": (middle - 0.5, middle - 0.5)}[kind]
    return SampleFormat(dtype, datatype, scale, zero, is_real=datatype[0] == "r")


#: By the names of --format, in which c is complex and r is real.
FORMATS = {name: form for name, datatype in {
    "cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8", "cu16": "cu16_le",
    "cs32": "ci32_le", "cf64": "cf64_le", "rf32": "rf32_le", "rs16": "ri16_le",
}.items() if (form := sigmf_format(datatype))}


class FloatCheck:
    """Refuses bytes that were taken for floats and turn out to be something else.

    Whole numbers, read as floats, mostly become tiny, huge or NaN. Silence tells nothing, so the
    judgement waits for enough other values.
    """

    _ENOUGH = 256
    #: Of a float's exponent field: from 2^-50 to 2^40.
    _PLAUSIBLE = (77, 167)
    #: Zero of either sign, and the NaN that arithmetic gives.
    _UNTELLING = (0, 0x7FC00000)

    def __init__(self, name: str) -> None:
        self._name = name
        self._seen = self._plausible = 0

    def __call__(self, data: bytes) -> None:
        """Look at further whole samples."""
        if self._seen >= self._ENOUGH:
            return
        sizes = np.frombuffer(data, "<u4") & 0x7FFFFFFF
        exponents = sizes[~np.isin(sizes, self._UNTELLING)] >> 23
        self._seen += len(exponents)
        # Digits pass for floats.
        if data.translate(None, b"\t\n\r" + bytes(range(32, 127))):
            self._plausible += np.count_nonzero((exponents >= self._PLAUSIBLE[0]) &
                                                (exponents <= self._PLAUSIBLE[1]))
        if self._seen >= self._ENOUGH and self._plausible < 0.9 * self._seen:
            raise ValueError(f"{self._name} does not look like 32-bit floats; if it holds raw "
                             "samples give --format, and otherwise unpack it or convert it to WAV "
                             "or SigMF")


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
