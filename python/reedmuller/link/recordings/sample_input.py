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
_PIECE_BYTES = 1 << 20


class ByteSource:
    """A stream that can be looked into before it is read, even if it is a pipe.

    Damage ends it and leaves a warning, so that what came before is not lost.
    """

    def __init__(self, stream: IO[bytes], waits: bool = False) -> None:
        self.stream = stream
        #: Whether it is a pipe, where the next bytes may be a long time coming.
        self.waits = waits
        self.warnings: list[str] = []
        self._ahead = b""
        self._ended = False

    def stop(self, reason: str) -> None:
        """End here, with a warning."""
        self.warnings.append(reason)
        self._ahead, self._ended = b"", True

    def _more(self, most: int) -> bytes:
        if self._ended:
            return b""
        try:
            # Unlike read(), read1() returns what it decompressed before it met damage.
            data: bytes = getattr(self.stream, "read1", self.stream.read)(most)
        except (*DAMAGE, OSError) as error:
            # The bz2 module reports damage as an OSError with no number.
            if isinstance(error, OSError) and error.errno is not None:
                raise
            self.warnings.append(f"the recording is cut short or damaged: {error}")
            data = b""
        self._ended = not data
        return data

    def peek(self, count: int) -> bytes:
        """The next bytes, left in place. There are fewer only at the end."""
        while len(self._ahead) < count and (data := self._more(count - len(self._ahead))):
            self._ahead += data
        return self._ahead[:count]

    def read(self, count: int) -> bytes:
        """So many bytes. There are fewer only at the end."""
        self.peek(count)
        return self.read_some(count)

    def read_some(self, most: int) -> bytes:
        """The bytes that are at hand, and none only at the end."""
        if not self._ahead:
            return self._more(most) if most else b""
        data, self._ahead = self._ahead[:most], self._ahead[most:]
        return data

    def skip(self, count: int) -> int:
        """Pass over so many bytes, and return how many there were."""
        done = 0
        while done < count and (data := self.read_some(min(count - done, _PIECE_BYTES))):
            done += len(data)
        return done


class Segment(NamedTuple):
    """Samples that lie together."""

    #: In bytes, or None for all that follow.
    size: int | None = None
    #: The frequency in hertz at their centre, if it is stated.
    frequency: float | None = None


class SampleInput:
    """The samples in `source`. Asking `segments` for the next must move `source` to its start."""

    def __init__(self, source: ByteSource, form: SampleFormat, rate: float | None = None,
                 segments: Iterable[Segment] = (Segment(),), is_sound_file: bool = False) -> None:
        self._source = source
        self._segments = iter(segments)
        self._leftover = b""
        self.format = form
        #: In hertz, if known.
        self.rate = rate
        #: Whether it is known to change frequency further on.
        self.hops = False
        #: Sees the bytes before they are decoded, and may refuse them.
        self.check: Callable[[bytes], None] = lambda data: None
        #: Setting it ends a pipe, after what has reached it.
        self.cut = threading.Event()
        self.is_being_read = False
        #: `frequency` is that of the samples that were read last.
        self._remaining, self.frequency = next(self._segments, Segment(0))
        #: Whether I and Q could be the two channels of stereo sound.
        self.may_be_sound = is_sound_file and not form.is_real and self.frequency is None

    @property
    def live(self) -> bool:
        """Whether the samples come down a pipe."""
        return self._source.waits

    @property
    def warnings(self) -> list[str]:
        """What was wrong with the recording."""
        return self._source.warnings

    def preview(self, count: int) -> Samples:
        """Up to `count` of the next samples, which read() will give again."""
        wanted = count * self.format.size
        data = self._source.peek(min(wanted, self._remaining or wanted))
        return self.format.decode(data[:len(data) - len(data) % self.format.size])[:count]

    def read(self) -> Samples | None:
        """What has arrived, or None at the end."""
        self.is_being_read = True
        while self._remaining == 0 and (segment := next(self._segments, None)):
            self._remaining, self.frequency = segment
        data = self._source.read_some(
            _PIECE_BYTES if self._remaining is None else min(_PIECE_BYTES, self._remaining))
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

    def _warn_of_truncation(self) -> None:
        if self._leftover and not self.cut.is_set():
            self.warnings.append(f"the recording is truncated: it ends {len(self._leftover)} "
                                 "byte(s) into a sample")
        elif self._remaining and not self.live and not self.warnings:
            self.warnings.append(f"the recording is truncated: {self._remaining} of the bytes "
                                 "that it announces are missing")
        self._leftover, self._remaining = b"", 0
