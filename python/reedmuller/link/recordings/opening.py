# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells what a recording is by its content, unpacks it, and opens it with the right reader."""
import bz2
import gzip
import lzma
import os
import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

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
        name = "the input" if path == "-" else str(path)
        stream = self._stack.enter_context(
            open(os.dup(0), "rb", 0) if path == "-" else open_at_once(path))
        if is_stored(stream):
            return ByteSource(stream, name, os.fstat(stream.fileno()).st_size - stream.tell())
        return Pipe(stream, name, self.cut, self._gives_up)

    def by_path(self, path: str) -> SampleInput:
        suffix = Path(path).suffix.lower()
        if suffix in (sigmf.META, sigmf.DATA):
            meta, data = sigmf.files_of(path)
            return self._sigmf_pair(self.file(meta), data)
        source = self.file(path)
        if suffix == gnuradio_meta.DETACHED and gnuradio_meta.is_header(source.peek(_START_BYTES)):
            return SampleInput(self.file(path[:-len(suffix)]), gnuradio_meta.segments(source))
        if os.path.isfile(path + gnuradio_meta.DETACHED):
            headers = self.file(path + gnuradio_meta.DETACHED)
            if gnuradio_meta.is_header(headers.peek(_START_BYTES)):
                return SampleInput(source, gnuradio_meta.segments(headers))
        return self._by_content(source)

    def _by_content(self, source: ByteSource) -> SampleInput:
        name, start = source.name, source.peek(_START_BYTES)
        self._layers += 1
        if self._layers > _MAX_LAYERS:
            raise ValueError(f"{name} is packed more than twice over; {_UNPACK}")
        if source.warnings:
            raise ValueError(f"{name}: {source.warnings[0]}")
        if wav.is_wav(start):
            return SampleInput(source, wav.segments(source), is_sound_file=True)
        if gnuradio_meta.is_header(start):
            return SampleInput(source, gnuradio_meta.segments(source))
        if sigmf.is_metadata(start):
            return self._sigmf_pair(source, Path(name).with_suffix(sigmf.DATA))
        if start[257:262] == b"ustar":
            return self._in_archive(archives.tar_members(self._rewound(source, start), name), name)
        if start.startswith(archives.ZIP_MARK):
            return self._in_archive(archives.zip_members(self._rewound(source, start), name), name)
        for marks, decompress in _DECOMPRESSORS.items():
            if start.startswith(marks):
                inner = decompress(source if source.waits else self._rewound(source, start))
                return self._by_content(ByteSource(inner, name, waits=source.waits))
        if self._format_name is None:
            if sound_files.is_sound(start, name):
                return self._sound(source)
            _refuse_container(start, name)
        return self._raw(source)

    def _sound(self, source: ByteSource) -> SampleInput:
        # libsndfile needs a plain file.
        stream = self._stored(source) if source.waits or self._layers > 1 else source.stream
        stream.seek(0)
        sound = self._stack.enter_context(sound_files.Sound(stream.fileno(), source.name))
        return sound_files.read_sound(sound, source.name)

    def _raw(self, source: ByteSource) -> SampleInput:
        name = source.name
        form = format_for(_unpacked(name), self._format_name)
        rate, frequency = (beside or named
                           for beside, named in zip(stated_beside(name), stated_in(name)))
        samples = SampleInput(source, [Segment(form, rate, None if form.is_real else frequency,
                                               source.size)])
        if self._format_name is None and form.dtype == "<f4":
            samples.check = FloatCheck(name)
        return samples

    def _rewound(self, source: ByteSource, start: bytes) -> IO[bytes]:
        """The stream from its beginning. Archives need to seek, so a pipe is stored first."""
        if source.waits:
            return self._stored(source)
        source.stream.seek(-len(start), os.SEEK_CUR)
        return source.stream

    def _stored(self, source: ByteSource) -> IO[bytes]:
        spool = self._stack.enter_context(tempfile.TemporaryFile())
        spool.writelines(iter(source.read, b""))
        spool.seek(0)
        return spool

    def _sigmf_pair(self, meta: ByteSource, usual: Path) -> SampleInput:
        def open_data(dataset: str | None) -> ByteSource:
            if dataset and not usual.with_name(dataset).exists():
                raise ValueError(f"{meta.name} names the non-conforming dataset {dataset}, which "
                                 "is not beside it")
            return self.file(usual.with_name(dataset) if dataset else usual)

        return sigmf.read_sigmf(meta, open_data)

    def _in_archive(self, members: archives.Members, name: str) -> SampleInput:
        def open_only(found: list[str]) -> ByteSource:
            if len(found) != 1:
                raise ValueError(f"{name} is an archive that must hold one whole recording; "
                                 "unpack it and name one")
            return members[found[0]]()

        def open_data(dataset: str | None) -> ByteSource:
            return open_only([path for path in paths if PurePosixPath(path).name == dataset] or
                             [path for path in paths if path.lower().endswith(sigmf.DATA)])

        # macOS adds a hidden companion to each file.
        paths = [path for path in members if not PurePosixPath(path).name.startswith(".")]
        if not any(path.lower().endswith((sigmf.META, sigmf.DATA)) for path in paths):
            return self._by_content(open_only(paths))
        metas = [path for path in paths if path.lower().endswith(sigmf.META)]
        return sigmf.read_sigmf(open_only(metas), open_data)


def _unpacked(name: str) -> str:
    return re.sub(r"(\.(gz|xz|bz2))+$", "", name, flags=re.I)


def _refuse_container(start: bytes, name: str) -> None:
    if _unpacked(name).lower().endswith(sigmf.DATA):
        raise ValueError(f"{name} is a SigMF dataset that is packed without its metadata; "
                         f"{_UNPACK}")
    for mark, kind in _CONTAINERS.items():
        if re.match(mark, start, re.DOTALL):
            raise ValueError(f"{name} is in {kind} format, which cannot be read; convert "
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
        # That lets go of a thread that is waiting for a pipe.
        stack.callback(samples.cut.set)
        yield samples
