# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells what a recording is by its content, unpacks it, and opens it with the right reader."""
import bz2
import gzip
import io
import lzma
import os
import tarfile
import tempfile
import threading
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from . import gnuradio_meta, sigmf, wav
from .formats import FORMATS, format_for, is_stored
from .pipe import Pipe, open_at_once
from .sample_input import DAMAGE, ByteSource, SampleInput, Segment

#: Enough to reach a tar archive's mark.
_START_BYTES = 265
_DECOMPRESSORS: dict[tuple[bytes, ...], Callable[..., Any]] = {
    (b"\x1f\x8b\x08",): gzip.open,
    (b"\xfd7zXZ\0",): lzma.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
}
_UNPACK, _CONVERT = "unpack it first", "convert it to WAV, SigMF or raw samples"
_UNREADABLE = {
    b"\x28\xb5\x2f\xfd": ("a Zstandard file", _UNPACK),
    b"\x04\x22\x4d\x18": ("an LZ4 file", _UNPACK),
    b"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", _UNPACK),
    b"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    b"fLaC": ("a FLAC file", _CONVERT),
    b"OggS": ("an Ogg file", _CONVERT),
    b"ID3\x03": ("an MP3 file", _CONVERT),
    b"ID3\x04": ("an MP3 file", _CONVERT),
    b"wvpk": ("a WavPack file", _CONVERT),
    b"RIFX": ("a big-endian WAV file", _CONVERT),
    b"RIFF": ("a RIFF file, but not WAV", _CONVERT),
    b"riff\x2e\x91": ("a Wave64 file", _CONVERT),
    b"FORM": ("an AIFF file", _CONVERT),
    b"caff": ("a CAF file", _CONVERT),
    b".snd": ("a Sun audio file", _CONVERT),
    b"\x93NUMPY": ("a NumPy file", "save its samples with tofile()"),
    b"\x89HDF": ("an HDF5 file", _CONVERT),
    b"MATLAB ": ("a MATLAB file", _CONVERT),
    b"BLUE": ("a MIDAS BLUE file", _CONVERT),
    b"ZIQ_": ("a ZIQ file", _CONVERT),
    b"\xd4\xc3\xb2\xa1": ("a pcap file", _CONVERT),
    b"\x0a\x0d\x0d\x0a": ("a pcapng file", _CONVERT),
    b"\x89PNG": ("a PNG picture", "give a recording of samples"),
    b"%PDF-": ("a PDF document", "give a recording of samples"),
}
_MAX_LAYERS = 3

#: An archive's files by name: their sizes, and how to open them.
_Members = dict[str, tuple[int, Callable[[], ByteSource]]]


def _is_text(start: bytes) -> bool:
    """Samples that are all printable and include a line break would be a rare accident."""
    return (len(start) >= 64 and b"\n" in start and
            all(32 <= byte < 127 or byte in b"\t\r\n" for byte in start))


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

    def by_path(self, path: str, patience: float | None) -> SampleInput:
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
        if patience is not None and not source.ready(patience):
            return SampleInput(source, format_for(path, self._format_name))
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
            return self._in_archive(_tar_members(self._rewound(source, start), name), name)
        if start.startswith(b"PK\x03\x04"):
            return self._in_archive(self._zip_members(self._rewound(source, start), name), name)
        for marks, decompress in _DECOMPRESSORS.items():
            if start.startswith(marks):
                # The thread that reads a pipe may outlast the stack, so this is not closed.
                inner = (decompress(_Unread(source)) if source.waits else
                         self._stack.enter_context(decompress(self._rewound(source, start))))
                packed = Path(name).suffix.lower() in (".gz", ".xz", ".bz2")
                return self._by_content(ByteSource(inner, source.waits),
                                        os.path.splitext(name)[0] if packed else name, None)
        if self._format_name is None:
            _refuse_unreadable(start, name)
        return SampleInput(source, format_for(name, self._format_name), None, [Segment(size)])

    def _rewound(self, source: ByteSource, start: bytes) -> IO[bytes]:
        """The stream from its beginning. Archives need to seek, so a pipe is stored first."""
        if not source.waits:
            source.stream.seek(-len(start), os.SEEK_CUR)
            return source.stream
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

    def _zip_members(self, stream: IO[bytes], name: str) -> _Members:
        def opener(member: zipfile.ZipInfo) -> Callable[[], ByteSource]:
            def source() -> ByteSource:
                try:
                    return ByteSource(self._stack.enter_context(archive.open(member)))
                except (RuntimeError, zipfile.BadZipFile) as error:
                    raise ValueError(f"{name} is a zip archive that cannot be read: "
                                     f"{error}") from None
            return source

        try:
            archive = self._stack.enter_context(zipfile.ZipFile(stream))
        except (zipfile.BadZipFile, NotImplementedError) as error:
            raise ValueError(f"{name} is not a whole zip archive: {error}") from None
        return {member.filename: (member.file_size, opener(member))
                for member in archive.infolist() if not member.is_dir()}

    def _in_archive(self, members: _Members, name: str) -> SampleInput:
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
            return self._by_content(source(), f"{name}/{paths[0]}", size)
        raise ValueError(f"{name} is an archive that must hold one whole recording; unpack it "
                         "and name one")


def _size(source: ByteSource) -> int:
    return os.fstat(source.stream.fileno()).st_size - source.stream.tell()


def _tar_members(stream: IO[bytes], name: str) -> _Members:
    def opener(member: tarfile.TarInfo) -> Callable[[], ByteSource]:
        def source() -> ByteSource:
            # Read in place, since tarfile gives nothing of a member that is cut short.
            stream.seek(member.offset_data)
            return ByteSource(stream)
        return source

    members: _Members = {}
    # A cut archive still lists the members that start before the cut.
    with suppress(tarfile.TarError, OSError, *DAMAGE), tarfile.open(None, "r:", stream) as archive:
        while member := archive.next():
            if member.issparse():
                raise ValueError(f"{name} is an archive of sparse files; {_UNPACK}")
            if member.isfile():
                members[member.name] = member.size, opener(member)
    return members


def _refuse_unreadable(start: bytes, name: str) -> None:
    found = [what for mark, what in _UNREADABLE.items() if start.startswith(mark)]
    if name.lower().endswith(".sdriq"):
        found.append(("an SDRangel recording", _CONVERT))
    if name.lower().endswith(sigmf.DATA):
        found.append(("a SigMF dataset that is packed without its metadata", _UNPACK))
    if _is_text(start) and format_for(name, None) == FORMATS["cf32"]:
        found.append(("text", _CONVERT))
    if found:
        raise ValueError(f"{'the input' if name == '-' else name} is {found[0][0]}, which cannot "
                         f"be read; {found[0][1]}")


@contextmanager
def open_recording(path: str, format_name: str | None = None, patience: float | None = None,
                   on_file: Callable[[str], None] = lambda path: None,
                   gives_up: Callable[[], bool] = lambda: False) -> Iterator[SampleInput]:
    """The samples of a recording of any kind that can be read.

    Args:
        path: A file, or - for standard input.
        format_name: The format of raw samples, where the name's extension does not give it.
        patience: Seconds after which a silent pipe is taken to hold raw samples.
        on_file: Called with the name of each file before it is opened.
        gives_up: Asked while a pipe is being opened. Once it is true, the pipe ends with what has
            reached it. Afterwards the recording's `cut` does that.
    """
    with ExitStack() as stack:
        samples = None
        opener = _Opener(stack, format_name, on_file, lambda: samples is None and gives_up())
        samples = opener.by_path(path, patience)
        samples.cut = opener.cut
        if format_name is not None and FORMATS[format_name] != samples.format:
            raise ValueError(f"{path} says that it is {samples.format.sigmf_name}; "
                             "leave out --format")
        yield samples
