# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of WAV that libsndfile lacks: the stated frequency, wrong sizes and live pipes.

This module finds the runs of samples in a file, and libsndfile says what they hold.
"""
import io
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import IO

from ..types import Samples
from .formats import FORMATS, SampleFormat, SampleOutput
from .names import stated_in
from .sample_input import ByteSource, Segment
from .sound_files import SUBTYPES, Sound

#: In a size field: look in the ds64 chunk, or else read to the end.
_UNKNOWN = 2**32 - 1
#: What SatDump leaves as a size until it closes the file.
_UNFINISHED = int.from_bytes(b"----", "little")
#: Where a file's size is unknown, no chunk after its samples is taken to be larger.
_LARGEST_NOTE = 1 << 24
#: SpectraVue's auxi chunk, which SDR# and HDSDR also write: two times, the frequency, the rate.
_AUXI_FIELDS = struct.Struct("<32xII28x")


def is_wav(start: bytes) -> bool:
    """Whether a file that starts so is a WAV file."""
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


@dataclass(frozen=True)
class _WavFormat(SampleFormat):
    """Whatever a format chunk describes. Each piece goes to libsndfile as a file of its own."""

    fields: bytes = b""
    name: str = ""

    @property
    def size(self) -> int:
        """Bytes in a sample, or in a block of compressed ones."""
        return int.from_bytes(self.fields[12:14], "little") or 1

    def opened(self, data: bytes) -> Sound:
        chunks = _chunk(b"fmt ", self.fields) + _chunk(b"data", data)
        return Sound(io.BytesIO(_chunk(b"RIFF", b"WAVE" + chunks)), self.name)

    def decode(self, data: bytes) -> Samples:
        with self.opened(data) as sound:
            form: SampleFormat = sound.float_format()
            return form.decode(sound.floats(sound.frames))


@lru_cache(maxsize=1)
def _format_and_rate(fields: bytes, name: str) -> tuple[SampleFormat, int]:
    """What the `fields` of a format chunk state."""
    with _WavFormat("", "", fields=fields, name=name).opened(b"") as sound:
        # The raw formats are three times as fast, where one fits.
        form = next((known for known in FORMATS.values() if known.parts == sound.channels
                     and SUBTYPES.get(known.dtype) == sound.subtype), None
                    ) or _WavFormat("", sound.subtype, 1, 0, sound.channels == 1, fields, name)
        return form, sound.samplerate


def _frequency(auxi: bytes, name: str) -> float | None:
    """From the auxi chunk, or else from a name such as baseband_433920000Hz_12-00-00.wav."""
    if b"<?xml" in (text := auxi.replace(b"\0", b""))[:8]:
        if stated := re.search(rb'RadioCenterFreq="(\d{1,12})"', text):
            return float(stated[1])
    elif stored := int.from_bytes(auxi[32:36], "little"):
        return float(stored)
    return stated_in(name).frequency


def segments(source: ByteSource) -> Iterator[Segment]:
    """Moves to each run of samples in turn, and describes it.

    A KiwiSDR starts a run every 512 samples, and files may be joined end to end.
    """
    kept = {b"fmt ": b"", b"ds64": b"", b"auxi": b""}
    largest = source.size or _LARGEST_NOTE
    while True:
        if is_wav(source.peek(12)):
            source.skip(12)
        header = source.take(8)
        if len(header) < 8 or not any(header):
            return
        kind, size = header[:4], int.from_bytes(header[4:], "little")
        if kind != b"data":
            body = source.take(min(size, 1 << 16))
            source.skip(size + size % 2 - len(body))
            if kind in kept:
                kept[kind] = body
            continue
        form, rate = _format_and_rate(kept[b"fmt "], source.name)
        run = Segment(form, rate, None if form.is_real else _frequency(kept[b"auxi"], source.name))
        if size == _UNKNOWN:
            size = int.from_bytes(kept[b"ds64"][8:16], "little") or _UNFINISHED
        if size == _UNFINISHED:
            break
        yield run._replace(size=size)
        # A recorder that was killed, wrote to a pipe or passed 4 GB leaves too small a size.
        after = source.peek(size % 2 + 12)[size % 2:]
        is_chunk = re.match(rb"(?s)\w[\w ]{3}....", after) and (
            after[:4] == b"data" or int.from_bytes(after[4:8], "little") <= largest)
        if after and not is_chunk and not is_wav(after):
            break
        source.skip(size % 2)
    yield run  # With no size, it is all that follows.


def header(form: SampleFormat, rate: int, frequency: float | None, size: int | None) -> bytes:
    """What goes ahead of `size` bytes of samples. Its length does not depend on `size`."""
    empty = io.BytesIO()
    Sound(empty, "the WAV file", mode="w", samplerate=rate, channels=form.parts, format="WAV",
          subtype=SUBTYPES.get(form.dtype, form.sigmf_name)).close()
    fields, count = empty.getvalue()[20:36], (size or 0) // form.size
    middle = _chunk(b"fmt ", fields)
    if "f" in form.dtype:
        middle = (_chunk(b"fmt ", fields + bytes(2)) +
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
def write_wav(stream: IO[bytes], form: SampleFormat, rate: int, frequency: float | None,
              is_rewindable: bool) -> Iterator[SampleOutput]:
    """Writes to `stream`. The header states no size unless the stream `is_rewindable`."""
    if form.dtype not in SUBTYPES or form.dtype == "i1":
        raise ValueError("a WAV file's bytes are unsigned, and its wider numbers signed; use "
                         "--format cu8, cs16 or cf32")
    start = stream.write(header(form, rate, frequency, None))
    yield SampleOutput(stream, form)
    if is_rewindable:
        size = stream.tell() - start
        stream.seek(0)
        stream.write(header(form, rate, frequency, size))
