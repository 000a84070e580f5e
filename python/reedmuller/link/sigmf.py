# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: a .sigmf-meta and .sigmf-data pair, or both in a .sigmf archive."""
import io
import json
import os
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..common.atomic import atomic_output
from .samples import FORMATS, HIGHEST_RATE, LOWEST_RATE, SampleFormat, SampleInput, SampleOutput

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_MAX_META_BYTES = 1 << 26
_READABLE = {form.sigmf_name: form for form in (
    *FORMATS.values(), SampleFormat(">f4", "cf32_be"), SampleFormat(">i2", "ci16_be", 32767),
    SampleFormat("<f8", "cf64_le"), SampleFormat("<i4", "ci32_le", 2**31 - 1))}


def is_sigmf(path: str) -> bool:
    """Whether the name is that of a SigMF file."""
    return Path(path).suffix.lower() in (META, DATA, ARCHIVE)


def files_of(path: str) -> list[Path]:
    """The archive, or the metadata and then the data."""
    given = Path(path)
    if given.suffix.lower() == ARCHIVE:
        return [given]
    return [given if given.suffix.lower() == suffix
            else given.with_suffix(suffix.upper() if given.suffix.isupper() else suffix)
            for suffix in (META, DATA)]


def _parse(text: bytes, name: object) -> tuple[SampleFormat, float | None]:
    try:
        document = json.loads(text)
        fields = document["global"]
        datatype = str(fields["core:datatype"])
        headers = any(capture.get("core:header_bytes") for capture in document.get("captures", []))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not JSON: {error}") from None
    except (KeyError, TypeError, AttributeError):
        raise ValueError(f"{name} is not SigMF metadata with a global core:datatype") from None
    version = str(fields.get("core:version", "1"))
    if version.lstrip("v").split(".")[0] not in ("0", "1"):
        raise ValueError(f"{name} is SigMF {version}; this release reads version 1")
    if datatype not in _READABLE:
        raise ValueError(f"{name} has datatype {datatype}; use one of {', '.join(_READABLE)}")
    if fields.get("core:num_channels", 1) != 1:
        raise ValueError(f"{name} has {fields['core:num_channels']} channels; only one can be read")
    if headers or fields.get("core:dataset"):
        raise ValueError(f"{name} describes a non-conforming dataset; pass that file with --format")
    rate = fields.get("core:sample_rate")
    is_rate = type(rate) in (int, float) and LOWEST_RATE <= rate <= HIGHEST_RATE
    if rate is not None and not is_rate:
        raise ValueError(f"{name}: core:sample_rate must be a number from {LOWEST_RATE:g} to "
                         f"{HIGHEST_RATE:g}, not {rate!r:.40}")
    return _READABLE[datatype], rate


def _in_archive(path: Path) -> tuple[bytes, tarfile.TarInfo]:
    try:
        with tarfile.open(path, "r:") as archive:
            members = []
            # A cut archive still lists the members that start before the cut.
            with suppress(tarfile.ReadError):
                while member := archive.next():
                    members.append(member)
            found = [[member for member in members if member.name.endswith(suffix)]
                     for suffix in (META, DATA)]
            meta = archive.extractfile(found[0][0]) if list(map(len, found)) == [1, 1] else None
            if meta is None:
                raise ValueError(f"{path} must hold one whole recording; unpack it and name one")
            return meta.read(_MAX_META_BYTES), found[1][0]
    except (tarfile.TarError, KeyError) as error:
        raise ValueError(f"{path} is not a whole SigMF archive: {error}") from None


@contextmanager
def read_sigmf(path: str) -> Iterator[SampleInput]:
    """The recording's samples, in the format and at the rate that its metadata gives."""
    files = files_of(path)
    start, size = 0, None
    if len(files) == 1:
        text, member = _in_archive(files[0])
        start, size = member.offset_data, member.size
    else:
        with files[0].open("rb") as meta:
            text = meta.read(_MAX_META_BYTES)
    form, rate = _parse(text, files[0])
    with files[-1].open("rb", buffering=0) as stream:
        stream.seek(start)
        yield SampleInput(stream, form, rate, size)


@contextmanager
def write_sigmf(path: str, form: SampleFormat, rate: float | None, frequency: float | None,
                description: str) -> Iterator[SampleOutput]:
    """A recording that appears once the block ends without an exception."""
    fields: dict[str, Any] = {"core:datatype": form.sigmf_name, "core:version": "1.0.0",
                              "core:description": description, "core:recorder": "gr-reedmuller"}
    capture: dict[str, float] = {"core:sample_start": 0}
    if rate is not None:
        fields["core:sample_rate"] = rate
    if frequency is not None:
        capture["core:frequency"] = frequency
    document = {"global": fields, "captures": [capture], "annotations": []}
    text = json.dumps(document, indent=2).encode() + b"\n"

    files = files_of(path)
    with atomic_output(files[0]) as first:
        if len(files) == 2:
            first.write(text)
            with atomic_output(files[1]) as data:
                yield SampleOutput(data, form)
            return
        # An archive states each member's size ahead of it.
        with tempfile.TemporaryFile(dir=files[0].parent) as spool:
            yield SampleOutput(spool, form)
            with tarfile.open(fileobj=first, mode="w|") as archive:
                for suffix, content in ((META, io.BytesIO(text)), (DATA, spool)):
                    member = tarfile.TarInfo(f"{files[0].stem}/{files[0].stem}{suffix}")
                    member.size = content.seek(0, os.SEEK_END)
                    content.seek(0)
                    archive.addfile(member, content)
