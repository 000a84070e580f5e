# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: a .sigmf-meta and .sigmf-data pair, or both in a .sigmf archive."""
import io
import json
import os
import shutil
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from ...common.atomic import atomic_output
from .sample_input import ByteSource, SampleInput, Segment
from .formats import HIGHEST_RATE, SampleFormat, SampleOutput, sigmf_format, stated_number

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_MAX_META_BYTES = 1 << 26


def _compression(path: str) -> str:
    return next((kind for kind in ("gz", "xz", "bz2", "zip")
                 if path.lower().endswith(f"{ARCHIVE}.{kind}")), "")


def is_sigmf(path: str) -> bool:
    """Whether the name is that of a SigMF file."""
    return Path(path).suffix.lower() in (META, DATA, ARCHIVE) or bool(_compression(path))


def files_of(path: str) -> list[Path]:
    """The archive, or the metadata and then the data."""
    given = Path(path)
    if given.suffix.lower() == ARCHIVE or _compression(path):
        return [given]
    return [given if given.suffix.lower() == suffix
            else given.with_suffix(suffix.upper() if given.suffix.isupper() else suffix)
            for suffix in (META, DATA)]


def is_metadata(start: bytes) -> bool:
    """Whether a file that starts so is a JSON object, as SigMF metadata is."""
    text = start[:64].decode(json.detect_encoding(start), "ignore")
    return text.isascii() and "".join(text.split()).startswith(
        ('{"global"', '{"captures"', '{"annotations"'))


def _count(fields: dict[str, Any], key: str, name: object) -> int:
    value = fields.get(key, 0)
    if type(value) not in (int, float) or not 0 <= value < 2**63 or value != int(value):
        raise ValueError(f"{name}: {key} must be a whole number from 0, not {value!r:.40}")
    return int(value)


class _Capture(NamedTuple):
    """A run of samples, which may have a header of its own in the dataset."""

    start: int
    header_bytes: int
    segment: Segment


def _segments(data: ByteSource, captures: list[_Capture], trailing_bytes: int) -> Iterator[Segment]:
    left = (2**63 if data.size is None else data.size) - trailing_bytes
    for capture, following in zip(captures, [*captures[1:], None]):
        left -= data.skip(min(left, capture.header_bytes))
        size = max(0, left)
        if following:
            size = min(size, (following.start - capture.start) * capture.segment.format.size)
        left -= size
        yield capture.segment._replace(size=size)


def read_sigmf(meta: ByteSource, open_data: Callable[[str | None], ByteSource]) -> SampleInput:
    """The samples that `meta` describes. `open_data` gets their file's name, if it states one."""
    name, text = meta.name, meta.take(min(meta.size or _MAX_META_BYTES, _MAX_META_BYTES))
    try:
        document = json.loads(text)
        fields = document["global"]
        datatype = str(fields["core:datatype"])
        listed = [dict(capture) for capture in document.get("captures") or [{}]]
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise ValueError(f"{name} is not JSON: {error}") from None
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise ValueError(f"{name} is not SigMF metadata with a global core:datatype") from error
    version = str(fields.get("core:version", "1"))
    if version.lstrip("v").split(".")[0] not in ("0", "1"):
        raise ValueError(f"{name} is SigMF {version}; this release reads version 1")
    form = sigmf_format(datatype)
    if form is None:
        raise ValueError(f"{name} has datatype {datatype}; SigMF's are such as cf32_le, "
                         "ci16_le, cu8 or rf32_le")
    if fields.get("core:num_channels", 1) != 1:
        raise ValueError(f"{name} has {fields['core:num_channels']} channels; only one can be read")
    if fields.get("core:metadata_only"):
        raise ValueError(f"{name} says that it is metadata only, with no samples")
    dataset = fields.get("core:dataset") or None
    if dataset is not None and (not isinstance(dataset, str) or Path(dataset).name != dataset):
        raise ValueError(f"{name}: core:dataset must name a file in the same folder, "
                         f"not {dataset!r:.60}")
    # Sample indices count from the start of the whole capture, of which this may be a part.
    offset = _count(fields, "core:offset", name)
    rate = stated_number(fields.get("core:sample_rate"), f"{name}: core:sample_rate")
    captures = []
    for capture in listed:
        frequency = stated_number(capture.get("core:frequency"), f"{name}: core:frequency",
                                  -HIGHEST_RATE)
        captures.append(_Capture(max(0, _count(capture, "core:sample_start", name) - offset),
                                 _count(capture, "core:header_bytes", name),
                                 Segment(form, rate, frequency)))
    captures.sort(key=lambda capture: capture.start)
    if captures[0].start:
        captures.insert(0, _Capture(0, 0, captures[0].segment))
    trailing_bytes, data = _count(fields, "core:trailing_bytes", name), open_data(dataset)
    samples = SampleInput(data, _segments(data, captures, trailing_bytes))
    samples.hops = len({capture.segment.frequency for capture in captures}) > 1
    return samples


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
        stem = files[0].name[:files[0].name.lower().rindex(ARCHIVE)]
        # An archive states each member's size ahead of it.
        with tempfile.TemporaryFile(dir=files[0].parent) as spool:
            yield SampleOutput(spool, form)
            _archive(first, _compression(path), {f"{stem}/{stem}{META}": io.BytesIO(text),
                                                 f"{stem}/{stem}{DATA}": spool})


def _archive(stream: IO[bytes], compression: str, members: dict[str, IO[bytes]]) -> None:
    sizes = {name: content.seek(0, os.SEEK_END) for name, content in members.items()}
    for content in members.values():
        content.seek(0)
    if compression == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as folder:
            for name, content in members.items():
                with folder.open(name, "w", force_zip64=sizes[name] >= 2**30) as packed:
                    shutil.copyfileobj(content, packed)
        return
    with tarfile.open(fileobj=stream, mode=f"w|{compression}") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = sizes[name]
            archive.addfile(member, content)
