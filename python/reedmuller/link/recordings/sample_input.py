# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples from a file or a pipe, read from front to back."""
import gzip
import lzma
import threading
import zipfile
import zlib
from collections.abc import Callable, Iterable
from typing import IO, NamedTuple

from ..types import Samples
from .formats import SampleFormat

#: What the standard library raises for a compressed file that is cut short or damaged.
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile)
PIECE_BYTES = 1 << 20


class ByteSource:
    """A stream that can be looked into before it is read, even if it is a pipe.

    Damage ends it and leaves a warning, so that what came before is not lost.
    """

    def __init__(self, stream: IO[bytes], name: str = "", size: int | None = None,
                 waits: bool = False) -> None:
        self.stream, self.name = stream, name
        #: In bytes, if known.
        self.size = size
        #: Whether it is a pipe, where the next bytes may be a long time coming.
        self.waits = waits
        self.warnings: list[str] = []
        self._ahead = b""
        self._ended = False

    def stop(self, reason: str) -> None:
        """End here, with a warning."""
        self.warnings.append(reason)
        self._ahead, self._ended = b"", True

    def _fetch(self, wanted: int) -> bytes:
        """Further bytes, which may be more or fewer than are `wanted`, and none only at the end."""
        # Unlike read(), read1() returns what it decompressed before it met damage.
        return bytes(getattr(self.stream, "read1", self.stream.read)(wanted))

    def _fill(self, least: int, wanted: int) -> None:
        while len(self._ahead) < least and not self._ended:
            try:
                data = self._fetch(wanted - len(self._ahead))
            except (*DAMAGE, OSError) as error:
                # The bz2 module reports damage as an OSError with no number.
                if isinstance(error, OSError) and error.errno is not None:
                    raise
                self.warnings.append(f"the recording is cut short or damaged: {error}")
                data = b""
            self._ahead, self._ended = self._ahead + data, not data

    def peek(self, count: int) -> bytes:
        """The next bytes, left in place. There are fewer only at the end."""
        self._fill(count, count)
        return self._ahead[:count]

    def take(self, count: int) -> bytes:
        """So many bytes. There are fewer only at the end."""
        self._fill(count, count)
        return self.read(count)

    def read(self, most: int = PIECE_BYTES) -> bytes:
        """The bytes that are at hand, and none only at the end."""
        # gzip expects the two bytes of its mark to come together.
        self._fill(min(most, 2), most)
        data, self._ahead = self._ahead[:most], self._ahead[most:]
        return data

    def skip(self, count: int) -> int:
        """Pass over so many bytes, and return how many there were."""
        done = 0
        while done < count and (data := self.read(min(count - done, PIECE_BYTES))):
            done += len(data)
        return done


class Segment(NamedTuple):
    """Samples that lie together. Every kind of recording is read as a series of these."""

    format: SampleFormat
    #: In hertz, if they are stated. The frequency is that of their centre.
    rate: float | None = None
    frequency: float | None = None
    #: In bytes, or None for all that follow.
    size: int | None = None


class SampleInput:
    """The samples in `source`. Asking `segments` for the next must move `source` to its start."""

    def __init__(self, source: ByteSource, segments: Iterable[Segment],
                 is_sound_file: bool = False) -> None:
        self._source, self._segments = source, iter(segments)
        if (first := next(self._segments, None)) is None:
            raise ValueError(f"{source.name} ends before its samples begin")
        self._first, self._leftover = first, b""
        #: `frequency` is that of the samples that were read last.
        self.format, self.rate, self.frequency, self._remaining = first
        #: Whether it is known to change frequency further on.
        self.hops = False
        #: Sees the bytes before they are decoded, and may refuse them.
        self.check: Callable[[bytes], None] = lambda data: None
        #: Setting it ends a pipe, after what has reached it.
        self.cut = threading.Event()
        self.is_being_read = False
        #: Whether I and Q could be the two channels of stereo sound.
        self.may_be_sound = is_sound_file and not self.format.is_real and self.frequency is None
        #: Whether the samples come down a pipe.
        self.live = source.waits
        #: What was wrong with the recording. It grows as that is read.
        self.warnings = source.warnings

    def preview(self, count: int) -> Samples:
        """Up to `count` of the next samples, which read() will give again."""
        self._find_samples()
        wanted = count * self.format.size
        data = self._leftover + self._source.peek(min(wanted, self._remaining or wanted))
        return self.format.decode(data[:len(data) - len(data) % self.format.size])[:count]

    def read(self) -> Samples | None:
        """What has arrived, or None at the end."""
        self.is_being_read = True
        self._find_samples()
        data = self._source.read(
            PIECE_BYTES if self._remaining is None else min(PIECE_BYTES, self._remaining))
        if not data:
            self._warn_of_truncation()
            return None
        if self._remaining is not None:
            self._remaining -= len(data)
        data = self._leftover + data
        whole = len(data) - len(data) % self.format.size
        self._leftover = data[whole:]
        self.check(data[:whole])
        return self.format.decode(data[:whole])

    def _find_samples(self) -> None:
        """Once a segment is used up, go on to the next that holds any."""
        try:
            while self._remaining == 0 and (segment := next(self._segments, None)):
                if (segment.format, segment.rate) != (self._first.format, self._first.rate):
                    raise ValueError(f"{self._source.name} changes its sample rate or type part "
                                     "way")
                self._remaining, self.frequency = segment.size, segment.frequency
        except ValueError as error:
            self._source.stop(f"{error}; the rest was not read")

    def _warn_of_truncation(self) -> None:
        if self._leftover and not self.cut.is_set():
            self.warnings.append(f"the recording is truncated: it ends {len(self._leftover)} "
                                 "byte(s) into a sample")
        elif self._remaining and not self.live and not self.warnings:
            self.warnings.append(f"the recording is truncated: {self._remaining} of the bytes "
                                 "that it announces are missing")
        self._leftover, self._remaining = b"", 0
