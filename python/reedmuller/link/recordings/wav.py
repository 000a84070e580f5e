# SPDX-License-Identifier: GPL-3.0-or-later
"""IQ WAV files, with I on the left and Q on the right.

The standard library's `wave` reads neither floats nor RF64, nor the chunk that holds the frequency.
"""
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...common.atomic import atomic_output
from .sample_input import ByteSource, SampleInput, Segment
from .formats import FORMATS, SampleFormat, SampleOutput, stated_number

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMATS = {
    (_PCM, 8): FORMATS["cu8"],
    (_PCM, 16): FORMATS["cs16"],
    (_PCM, 24): SampleFormat("<i4", "24-bit", 2**31 - 256, trimmed=1),
    (_PCM, 32): SampleFormat("<i4", "ci32_le", 2**31 - 1),
    (_FLOAT, 32): FORMATS["cf32"],
    (_FLOAT, 64): SampleFormat("<f8", "cf64_le"),
}
#: In a size field: look in the ds64 chunk, or else read to the end.
_UNKNOWN = 2**32 - 1
_FORMAT_FIELDS = struct.Struct("<HHIIHH")
#: SpectraVue's auxi chunk, which SDR# and HDSDR also write: two times, the frequency, the rate.
_AUXI_FIELDS = struct.Struct("<32xII28x")


def is_wav(start: bytes) -> bool:
    """Whether a file that starts so is a WAV file."""
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def _format(chunk: bytes, name: str) -> tuple[SampleFormat, float | None]:
    if len(chunk) < _FORMAT_FIELDS.size:
        raise ValueError(f"{name} is a WAV file with no format ahead of its samples")
    codec, channels, rate, _, _, bits = _FORMAT_FIELDS.unpack_from(chunk)
    if codec == _EXTENSIBLE:
        codec = int.from_bytes(chunk[24:26], "little")
    if channels != 2:
        raise ValueError(f"{name} is a WAV file with {channels} channel(s); IQ samples need two")
    if (codec, bits) not in _FORMATS:
        raise ValueError(f"{name} is a WAV file with codec {codec} and {bits} bits; only "
                         "uncompressed integers and floats can be read")
    return _FORMATS[codec, bits], stated_number(rate or None, f"{name}: the sample rate")


def _frequency(auxi: bytes, name: str) -> float | None:
    """From the auxi chunk, or else from a name such as baseband_433920000Hz_12-00-00.wav."""
    if b"<?xml" in (text := auxi.replace(b"\0", b""))[:8]:
        if stated := re.search(rb'RadioCenterFreq="(\d{1,12})"', text):
            return float(stated[1])
    elif stored := int.from_bytes(auxi[32:36], "little"):
        return float(stored)
    named = re.search(r"_(\d{1,12}(?:\.\d+)?)([kM]?)Hz[_.]", Path(name).name)
    return float(named[1]) * {"": 1, "k": 1e3, "M": 1e6}[named[2]] if named else None


def read_wav(source: ByteSource, name: str, file_bytes: int | None) -> SampleInput:
    """The samples of a WAV file called `name`, whose size is `file_bytes` if that is known."""
    source.skip(12)
    chunks = {b"fmt ": b"", b"ds64": b"", b"auxi": b""}
    while True:
        header = source.read(8)
        if len(header) < 8:
            raise ValueError(f"{name} is a WAV file that ends before its samples begin")
        kind, size = header[:4], int.from_bytes(header[4:], "little")
        if kind == b"data":
            break
        body = source.read(min(size, 1 << 16))
        source.skip(size + size % 2 - len(body))
        if kind in chunks:
            chunks[kind] = body
    form, rate = _format(chunks[b"fmt "], name)
    if size == _UNKNOWN:
        size = int.from_bytes(chunks[b"ds64"][8:16], "little")
    # A recorder that was killed leaves 0, one that writes to a pipe can only guess, and one that
    # passes 4 GB without RF64 leaves a size that has wrapped.
    is_sound = size and not source.waits and (file_bytes or 0) - size < 2**32
    return SampleInput(source, form, rate,
                       [Segment(size if is_sound else None, _frequency(chunks[b"auxi"], name))])


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack("<I", len(body)) + body


def header(form: SampleFormat, rate: int, frequency: float | None, size: int | None) -> bytes:
    """What goes ahead of `size` bytes of samples. Its length does not depend on `size`."""
    codec, bits = next(key for key, known in _FORMATS.items() if known == form)
    fields = _FORMAT_FIELDS.pack(codec, 2, rate, min(rate * form.size, _UNKNOWN), form.size, bits)
    count = (size or 0) // form.size
    middle = (_chunk(b"fmt ", fields) if codec == _PCM else _chunk(b"fmt ", fields + bytes(2)) +
              _chunk(b"fact", struct.pack("<I", min(count, _UNKNOWN))))
    if frequency is not None and frequency < _UNKNOWN:
        middle += _chunk(b"auxi", _AUXI_FIELDS.pack(round(frequency), rate))
    # The JUNK chunk keeps room for RF64's sizes.
    magic, first = b"RIFF", _chunk(b"JUNK", bytes(28))
    total = 4 + len(first) + len(middle) + 8 + (size or 0)
    if total >= _UNKNOWN:
        magic, first = b"RF64", _chunk(b"ds64", struct.pack("<QQQI", total, size, count, 0))
    if size is None or total >= _UNKNOWN:
        total = size = _UNKNOWN
    return (magic + struct.pack("<I", total) + b"WAVE" + first + middle + b"data" +
            struct.pack("<I", size))


@contextmanager
def write_wav(path: str, form: SampleFormat, rate: float,
              frequency: float | None) -> Iterator[SampleOutput]:
    """A recording that appears once the block ends without an exception."""
    if form not in _FORMATS.values():
        raise ValueError("a WAV file's bytes are unsigned; use --format cu8, cs16 or cf32")
    if rate != round(rate) or not 1 <= rate <= _UNKNOWN:
        raise ValueError(f"a WAV file's rate is a whole number below 2^32, not {rate:.10g}")
    with atomic_output(path) as stream:
        start = stream.write(header(form, round(rate), frequency, None))
        yield SampleOutput(stream, form)
        if stream.seekable():
            size = stream.tell() - start
            stream.seek(0)
            stream.write(header(form, round(rate), frequency, size))
