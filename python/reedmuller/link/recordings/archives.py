# SPDX-License-Identifier: GPL-3.0-or-later
"""The files in a tar or zip archive. One that is cut short gives those before the cut."""
import os
import struct
import tarfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import IO, cast

from .sample_input import DAMAGE, ByteSource

#: How to open each of an archive's files, one at a time, by its name.
Members = dict[str, Callable[[], ByteSource]]

ZIP_MARK = b"PK\x03\x04"
#: What stands before each file: the mark, flags, the method, the CRC, two sizes and two lengths.
_ZIP_HEADER = struct.Struct("<4s2xHH4xIIIHH")
_ENCRYPTED, _SIZES_FOLLOW = 1, 8
_UNKNOWN_SIZE = 2**62
#: A tar archive is listed by unpacking it, so one with far more than a recording is given up on.
_MOST_MEMBERS = 100


def _source(stream: IO[bytes], archive: str, member: str, size: int) -> ByteSource:
    return ByteSource(stream, f"{archive}/{''.join(filter(str.isprintable, member[-200:]))}", size)


def tar_members(stream: IO[bytes], name: str) -> Members:
    """Those of the archive `name`, which is open as `stream`."""
    def source(member: tarfile.TarInfo) -> ByteSource:
        # Read in place, since tarfile gives nothing of a member that is cut short.
        stream.seek(member.offset_data)
        return _source(stream, name, member.name, member.size)

    members: Members = {}
    try:
        with tarfile.open(None, "r:", stream) as archive:
            while member := archive.next():
                if member.issparse():
                    raise ValueError(f"{name} is an archive of sparse files; unpack it first")
                if len(members) > _MOST_MEMBERS:
                    raise ValueError(f"{name} is an archive of over {_MOST_MEMBERS} files; unpack "
                                     "it and name one")
                if member.isfile():
                    members[member.name] = partial(source, member)
    except (tarfile.TarError, OSError, OverflowError, *DAMAGE):
        # After a failed seek, a decompressor's buffer no longer matches its place.
        ByteSource(stream).skip(_UNKNOWN_SIZE)
    return members


def zip_members(stream: IO[bytes], name: str) -> Members:
    """Those of the archive `name`, which is open as `stream`."""
    def source(member: zipfile.ZipInfo) -> ByteSource:
        try:
            return _source(archive.open(member), name, member.filename, member.file_size)
        except (RuntimeError, OSError, ValueError, zipfile.BadZipFile) as error:
            raise ValueError(f"{name} is a zip archive that cannot be read: {error}") from None

    try:
        archive = zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError) as error:
        if members := _members_before_cut(stream, name):
            return members
        raise ValueError(f"{name} is not a whole zip archive: {error}") from None
    except DAMAGE:
        raise ValueError(f"{name} is packed twice and cut short; unpack it first") from None
    return {member.filename: partial(source, member)
            for member in archive.infolist() if not member.filename.endswith("/")}


def _members_before_cut(stream: IO[bytes], name: str) -> Members:
    """A zip archive's index is at its end, so this goes by the header before each file."""
    def source(member: zipfile.ZipInfo, offset: int) -> ByteSource:
        stream.seek(offset)
        return _source(cast(IO[bytes], zipfile.ZipExtFile(stream, "r", member)), name,
                       member.filename, member.file_size)

    members: Members = {}
    stream.seek(0)
    with suppress(struct.error, *DAMAGE):
        while True:
            mark, flags, method, crc, packed, size, name_bytes, extra_bytes = _ZIP_HEADER.unpack(
                stream.read(_ZIP_HEADER.size))
            if (mark != ZIP_MARK or flags & _ENCRYPTED or
                    method not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)):
                break
            member = zipfile.ZipInfo(stream.read(name_bytes).decode(errors="replace"))
            offset = stream.seek(extra_bytes, os.SEEK_CUR)
            is_last = flags & _SIZES_FOLLOW or 2**32 - 1 in (packed, size)
            member.compress_type, member.CRC = method, crc
            member.compress_size, member.file_size = (
                (_UNKNOWN_SIZE, _UNKNOWN_SIZE) if is_last else (packed, size))
            if not member.filename.endswith("/"):
                members[member.filename] = partial(source, member, offset)
            if is_last:
                break
            stream.seek(packed, os.SEEK_CUR)
    return members
