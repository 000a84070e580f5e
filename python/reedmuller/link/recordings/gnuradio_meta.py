# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings from GNU Radio's File Meta Sink, with their headers inline or in a .hdr file."""
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import pmt

from .sample_input import ByteSource, SampleInput, Segment
from .formats import HIGHEST_RATE, SampleFormat, sigmf_format, stated_number

DETACHED = ".hdr"
#: The fixed part of a header: a serialised dictionary. A second one, of tags, may follow it.
HEADER_BYTES = 149
_MAX_EXTRA_BYTES = 1 << 24
#: By the header's type: byte, short, int, long, long long, float, double.
_DATATYPES = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 3: "ci32_le", 5: "cf32_le", 6: "cf64_le"}


class _Header(NamedTuple):
    format: SampleFormat
    rate: float | None
    segment: Segment


def is_header(start: bytes) -> bool:
    """Whether these bytes open with a header."""
    keys = start[:HEADER_BYTES]
    return start[:3] in (b"\x09\x07\x02", b"\x07\x07\x02") and b"strt" in keys and b"cplx" in keys


def _fields(data: bytes, keys: tuple[str, ...], name: str) -> dict[str, Any]:
    try:
        stored = pmt.deserialize_str(data)
        return {key: pmt.to_python(pmt.dict_ref(stored, pmt.intern(key), pmt.PMT_NIL))
                for key in keys}
    except (RuntimeError, ValueError, TypeError, MemoryError) as error:
        raise ValueError(f"{name} has a damaged GNU Radio header: {error}") from None


def _read_header(source: ByteSource, name: str) -> _Header:
    fields = _fields(source.read(HEADER_BYTES),
                     ("version", "rx_rate", "type", "cplx", "size", "strt", "bytes"), name)
    if (not all(isinstance(fields[key], int) for key in ("type", "size", "strt", "bytes")) or
            not 0 <= fields["strt"] - HEADER_BYTES <= _MAX_EXTRA_BYTES or fields["bytes"] < 0):
        raise ValueError(f"{name} has a damaged GNU Radio header")
    if fields["version"] != 0:
        raise ValueError(f"{name} is GNU Radio metadata version {fields['version']}; this "
                         "release reads version 0")
    form = sigmf_format(_DATATYPES.get(fields["type"], ""))
    # The sink is often given pairs of shorts or bytes as a stream of single items.
    if form is None or not (fields["cplx"] or fields["type"] < 2) or (
            fields["size"] % (form.size // 2)):
        raise ValueError(f"{name} is a GNU Radio metadata file, but not of complex samples")
    extra = source.read(fields["strt"] - HEADER_BYTES)
    frequency = _fields(extra, ("rx_freq",), name)["rx_freq"] if extra else None
    return _Header(form, stated_number(fields["rx_rate"], f"{name}: rx_rate"), Segment(
        fields["bytes"], stated_number(frequency, f"{name}: rx_freq", -HIGHEST_RATE)))


def _headers(source: ByteSource, name: str) -> Iterator[_Header]:
    """Those of the segments that hold samples."""
    while True:
        header = _read_header(source, name)
        if header.segment.size:
            yield header
        elif not is_header(source.peek(HEADER_BYTES)):
            # The size is filled in at a segment's end, which a sink that was killed never reached.
            yield header._replace(segment=header.segment._replace(size=None))
            return
        if not source.peek(1):
            return


def read_meta(samples: ByteSource, headers: ByteSource, name: str) -> SampleInput:
    """The samples of the file `name`. Where its headers are inline, the sources are the same."""
    found = _headers(headers, name)
    first = next(found)

    def segments() -> Iterator[Segment]:
        try:
            for header in itertools.chain([first], found):
                if (header.format, header.rate) != (first.format, first.rate):
                    raise ValueError(f"{name} changes its sample rate or type part way")
                yield header.segment
        except ValueError as error:
            samples.stop(f"{error}; the rest was not read")

    return SampleInput(samples, first.format, first.rate, segments())
