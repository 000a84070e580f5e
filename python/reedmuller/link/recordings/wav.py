# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files: I on the left and Q on the right, or one channel of a real signal.

The standard library's `wave` reads neither floats nor RF64, nor the chunk that holds the frequency.
"""
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ...common.atomic import atomic_output
from .formats import FORMATS, SampleFormat, SampleOutput, stated_number
from .names import stated_in
from .sample_input import ByteSource, SampleInput, Segment

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMATS = {
    (_PCM, 8): FORMATS["cu8"],
    (_PCM, 16): FORMATS["cs16"],
    (_PCM, 24): SampleFormat("<i4", "24-bit", 2**31 - 256, trimmed=1),
    (_PCM, 32): FORMATS["cs32"],
    (_FLOAT, 32): FORMATS["cf32"],
    (_FLOAT, 64): FORMATS["cf64"],
}
#: In a size field: look in the ds64 chunk, or else read to the end.
_UNKNOWN = 2**32 - 1
#: What SatDump leaves as a size until it closes the file.
_UNFINISHED = int.from_bytes(b"----", "little")
#: Where a file's size is unknown, no chunk after its samples is taken to be larger.
_LARGEST_NOTE = 1 << 24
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
    if channels not in (1, 2):
        raise ValueError(f"{name} is a WAV file with {channels} channels; sound needs one, and IQ "
                         "samples two")
    if (codec, bits) not in _FORMATS:
        raise ValueError(f"{name} is a WAV file with codec {codec} and {bits} bits; convert it to "
                         "uncompressed integers or floats, as `sox IN -e signed -b 16 OUT` does")
    form = _FORMATS[codec, bits]
    return (form.as_real() if channels == 1 else form,
            stated_number(rate or None, f"{name}: the sample rate"))


def _frequency(auxi: bytes, name: str) -> float | None:
    """From the auxi chunk, or else from a name such as baseband_433920000Hz_12-00-00.wav."""
    if b"<?xml" in (text := auxi.replace(b"\0", b""))[:8]:
        if stated := re.search(rb'RadioCenterFreq="(\d{1,12})"', text):
            return float(stated[1])
    elif stored := int.from_bytes(auxi[32:36], "little"):
        return float(stored)
    return stated_in(name).frequency


class _Chunks:
    """Walks a WAV file from one run of samples to the next, and keeps the chunks between."""

    def __init__(self, source: ByteSource, file_bytes: int | None) -> None:
        self._source = source
        self._largest = _LARGEST_NOTE if file_bytes is None else file_bytes
        self.kept = {b"fmt ": b"", b"ds64": b"", b"auxi": b""}

    def to_samples(self) -> int | None:
        """Moves to the start of the next samples, and returns their stated size if there is one."""
        source = self._source
        while True:
            if is_wav(source.peek(12)):
                source.skip(12)
            header = source.read(8)
            if len(header) < 8:
                raise EOFError
            kind, size = header[:4], int.from_bytes(header[4:], "little")
            if kind == b"data":
                break
            body = source.read(min(size, 1 << 16))
            source.skip(size + size % 2 - len(body))
            if kind in self.kept:
                self.kept[kind] = body
        if size == _UNKNOWN:
            return int.from_bytes(self.kept[b"ds64"][8:16], "little") or None
        return None if size == _UNFINISHED else size

    def follow(self, padding: int) -> bool:
        """Whether a chunk or the end comes after so much `padding`, and not more samples."""
        start = self._source.peek(padding + 12)[padding:]
        size = int.from_bytes(start[4:8], "little")
        is_chunk = len(start) >= 8 and re.fullmatch(rb"\w[\w ]{3}", start[:4]) is not None
        return not start or is_wav(start) or is_chunk and (start[:4] == b"data" or
                                                           size <= self._largest)


def read_wav(source: ByteSource, name: str, file_bytes: int | None) -> SampleInput:
    """The samples of a WAV file called `name`, whose size is `file_bytes` if that is known."""
    chunks = _Chunks(source, file_bytes)
    try:
        first = chunks.to_samples()
    except EOFError:
        raise ValueError(f"{name} is a WAV file that ends before its samples begin") from None
    fields = chunks.kept[b"fmt "]
    form, rate = _format(fields, name)

    def segments(size: int | None) -> Iterator[Segment]:
        while True:
            frequency = None if form.is_real else _frequency(chunks.kept[b"auxi"], name)
            yield Segment(size, frequency)
            # A recorder that was killed, wrote to a pipe or passed 4 GB leaves too small a size.
            if size is not None and not chunks.follow(size % 2):
                yield Segment(None, frequency)
                return
            source.skip((size or 0) % 2)
            try:
                # A KiwiSDR starts a chunk every 512 samples, and files may be joined end to end.
                size = chunks.to_samples()
            except EOFError:
                return
            if chunks.kept[b"fmt "] != fields:
                source.stop(f"{name} changes its sample rate or type part way; the rest was not "
                            "read")
                return

    return SampleInput(source, form, rate, segments(first))


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack("<I", len(body)) + body


def header(form: SampleFormat, rate: int, frequency: float | None, size: int | None) -> bytes:
    """What goes ahead of `size` bytes of samples. Its length does not depend on `size`."""
    codec, bits = next(key for key, known in _FORMATS.items() if form in (known, known.as_real()))
    fields = _FORMAT_FIELDS.pack(codec, form.parts, rate, min(rate * form.size, _UNKNOWN),
                                 form.size, bits)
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


def begin_wav(stream: IO[bytes], form: SampleFormat, rate: float, frequency: float | None) -> int:
    """Writes a header that states no size, as a pipe needs, and returns its length."""
    if form.dtype not in (known.dtype for known in _FORMATS.values()):
        raise ValueError("a WAV file's bytes are unsigned, and its wider numbers signed; use "
                         "--format cu8, cs16 or cf32")
    if rate != round(rate) or not 1 <= rate <= _UNKNOWN:
        raise ValueError(f"a WAV file's rate is a whole number below 2^32, not {rate:.10g}")
    return stream.write(header(form, round(rate), frequency, None))


@contextmanager
def write_wav(path: str, form: SampleFormat, rate: float,
              frequency: float | None) -> Iterator[SampleOutput]:
    """A recording that appears once the block ends without an exception."""
    with atomic_output(path) as stream:
        start = begin_wav(stream, form, rate, frequency)
        yield SampleOutput(stream, form)
        if stream.seekable():
            size = stream.tell() - start
            stream.seek(0)
            stream.write(header(form, round(rate), frequency, size))
