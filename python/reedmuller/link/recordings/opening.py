# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells what a recording is by its content, unpacks it, and opens it with the right reader."""
import bz2
import gzip
import io
import lzma
import os
import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from . import archives, gnuradio_meta, sigmf, sound_files, wav
from .formats import FORMATS, FloatCheck, is_stored
from .names import format_for, stated_beside, stated_in
from .pipe import Pipe, open_at_once
from .sample_input import ByteSource, SampleInput, Segment

#: Enough to reach a tar archive's mark.
_START_BYTES = 265
_DECOMPRESSORS: dict[tuple[bytes, ...], Callable[..., Any]] = {
    (b"\x1f\x8b\x08",): gzip.open,
    (b"\xfd7zXZ\0",): lzma.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
}
_UNPACK = "unpack it first"
#: These keep their samples behind a header, and might pass for raw floats.
_CONTAINERS = {b"\x93NUMPY": "NumPy", b"ZIQ": "ZIQ", b"\x1aE\xdf\xa3": "WebM", b"....ftyp": "M4A"}
_MAX_LAYERS = 3


class _Unread(io.RawIOBase):
    """The rest of a source, with what was peeked at, as a stream for a decompressor."""

    def __init__(self, source: ByteSource) -> None:
        self._source = source

    def readable(self) -> bool:
        return True

    def read(self, most: int = -1) -> bytes:
        # gzip expects the few bytes of a mark to come together.
        return self._source.read(most) if most <= 8 else self._source.read_some(most)


class _Opener:
    """Opens the files of one recording, which `stack` closes."""

    def __init__(self, stack: ExitStack, format_name: str | None,
                 on_file: Callable[[str], None], gives_up: Callable[[], bool]) -> None:
        self._stack = stack
        self._format_name = format_name
        self._on_file = on_file
        self._layers = 0
        self._gives_up = gives_up
        self.cut = threading.Event()

    def file(self, path: str | Path) -> ByteSource:
        self._on_file(str(path))
        stream = self._stack.enter_context(
            open(os.dup(0), "rb", 0) if path == "-" else open_at_once(path))
        if is_stored(stream):
            return ByteSource(stream)
        return ByteSource(cast(IO[bytes], Pipe(stream, self.cut, self._gives_up)), waits=True)

    def by_path(self, path: str) -> SampleInput:
        suffix = Path(path).suffix.lower()
        if suffix in (sigmf.META, sigmf.DATA):
            meta, data = sigmf.files_of(path)
            return self._sigmf_pair(self.file(meta), meta, data)
        source = self.file(path)
        if suffix == gnuradio_meta.DETACHED and gnuradio_meta.is_header(source.peek(_START_BYTES)):
            return gnuradio_meta.read_meta(self.file(path[:-len(suffix)]), source, path)
        if os.path.isfile(path + gnuradio_meta.DETACHED):
            headers = self.file(path + gnuradio_meta.DETACHED)
            if gnuradio_meta.is_header(headers.peek(_START_BYTES)):
                return gnuradio_meta.read_meta(source, headers, path)
        return self._by_content(source, path, None if source.waits else _size(source))

    def _by_content(self, source: ByteSource, name: str, size: int | None) -> SampleInput:
        self._layers += 1
        if self._layers > _MAX_LAYERS:
            raise ValueError(f"{name} is packed more than twice over; {_UNPACK}")
        start = source.peek(_START_BYTES)
        if source.warnings:
            raise ValueError(f"{name}: {source.warnings[0]}")
        if wav.is_wav(start):
            return wav.read_wav(source, name, size)
        if gnuradio_meta.is_header(start):
            return gnuradio_meta.read_meta(source, source, name)
        if sigmf.is_metadata(start):
            return self._sigmf_pair(source, Path(name), Path(name).with_suffix(sigmf.DATA))
        if start[257:262] == b"ustar":
            return self._in_archive(archives.tar_members(self._rewound(source, start), name), name)
        if start.startswith(archives.ZIP_MARK):
            return self._in_archive(archives.zip_members(self._rewound(source, start), name), name)
        for marks, decompress in _DECOMPRESSORS.items():
            if start.startswith(marks):
                # The thread that reads a pipe may outlast the stack, so this is not closed.
                inner = (decompress(_Unread(source)) if source.waits else
                         self._stack.enter_context(decompress(self._rewound(source, start))))
                return self._by_content(ByteSource(inner, source.waits), name, None)
        if self._format_name is None:
            if sound_files.is_sound(start, name):
                return self._sound(source, name)
            _refuse_container(start, name)
        return self._raw(source, name, size)

    def _sound(self, source: ByteSource, name: str) -> SampleInput:
        # libsndfile needs a plain file.
        stream = self._stored(source) if source.waits or self._layers > 1 else source.stream
        stream.seek(0)
        sound = self._stack.enter_context(sound_files.Sound(stream.fileno(), _called(name)))
        return sound_files.read_sound(sound, name)

    def _raw(self, source: ByteSource, name: str, size: int | None) -> SampleInput:
        form = format_for(_unpacked(name), self._format_name)
        rate, frequency = (beside or named
                           for beside, named in zip(stated_beside(name), stated_in(name)))
        samples = SampleInput(source, form, rate,
                              [Segment(size, None if form.is_real else frequency)])
        if self._format_name is None and form.dtype == "<f4":
            samples.check = FloatCheck(_called(name))
        return samples

    def _rewound(self, source: ByteSource, start: bytes) -> IO[bytes]:
        """The stream from its beginning. Archives need to seek, so a pipe is stored first."""
        if source.waits:
            return self._stored(source)
        source.stream.seek(-len(start), os.SEEK_CUR)
        return source.stream

    def _stored(self, source: ByteSource) -> IO[bytes]:
        spool = self._stack.enter_context(tempfile.TemporaryFile())
        spool.writelines(iter(lambda: source.read_some(1 << 20), b""))
        spool.seek(0)
        return spool

    def _sigmf_pair(self, source: ByteSource, name: Path, usual: Path) -> SampleInput:
        metadata = sigmf.parse(source.read(sigmf.MAX_META_BYTES), name)
        path = name.with_name(metadata.dataset) if metadata.dataset else usual
        if metadata.dataset and not path.exists():
            raise ValueError(f"{name} names the non-conforming dataset {metadata.dataset}, which "
                             "is not beside it")
        data = self.file(path)
        return metadata.samples(data, 2**63 if data.waits else _size(data))

    def _in_archive(self, members: archives.Members, name: str) -> SampleInput:
        # macOS adds a hidden companion to each file.
        paths = [path for path in members if not PurePosixPath(path).name.startswith(".")]
        metas = [path for path in paths if path.lower().endswith(sigmf.META)]
        if len(metas) == 1:
            size, source = members[metas[0]]
            metadata = sigmf.parse(source().read(min(size, sigmf.MAX_META_BYTES)), name)
            found = [path for path in paths if PurePosixPath(path).name == metadata.dataset] or [
                path for path in paths if path.lower().endswith(sigmf.DATA)]
            if len(found) == 1:
                size, source = members[found[0]]
                return metadata.samples(source(), size)
        elif len(paths) == 1 and not paths[0].lower().endswith(sigmf.DATA):
            size, source = members[paths[0]]
            inner = "".join(filter(str.isprintable, paths[0][-200:]))
            return self._by_content(source(), f"{name}/{inner}", size)
        raise ValueError(f"{name} is an archive that must hold one whole recording; unpack it "
                         "and name one")


def _size(source: ByteSource) -> int:
    return os.fstat(source.stream.fileno()).st_size - source.stream.tell()


def _unpacked(name: str) -> str:
    return re.sub(r"(\.(gz|xz|bz2))+$", "", name, flags=re.I)


def _called(name: str) -> str:
    return "the input" if name == "-" else name


def _refuse_container(start: bytes, name: str) -> None:
    if _unpacked(name).lower().endswith(sigmf.DATA):
        raise ValueError(f"{name} is a SigMF dataset that is packed without its metadata; "
                         f"{_UNPACK}")
    for mark, kind in _CONTAINERS.items():
        if re.match(mark, start, re.DOTALL):
            raise ValueError(f"{_called(name)} is in {kind} format, which cannot be read; convert "
                             "it to WAV, SigMF or raw samples")


@contextmanager
def open_recording(path: str, format_name: str | None = None,
                   on_file: Callable[[str], None] = lambda path: None,
                   gives_up: Callable[[], bool] = lambda: False) -> Iterator[SampleInput]:
    """The samples of a recording of any kind that can be read.

    Args:
        path: A file, or - for standard input.
        format_name: The format of raw samples, where the name's extension does not give it.
        on_file: Called with the name of each file before it is opened.
        gives_up: Asked until a pipe's first read(). Once it is true, the pipe ends with what has
            reached it. Afterwards the recording's `cut` does that.
    """
    with ExitStack() as stack:
        samples = None
        opener = _Opener(stack, format_name, on_file,
                         lambda: not (samples and samples.is_being_read) and gives_up())
        samples = opener.by_path(path)
        samples.cut = opener.cut
        if format_name and FORMATS[format_name] != samples.format:
            raise ValueError(f"{path} says that it is {samples.format.sigmf_name}; "
                             "leave out --format")
        yield samples
