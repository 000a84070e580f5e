# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings from GNU Radio's File Meta Sink, with their headers inline or in a .hdr file."""
from collections.abc import Iterator
from typing import Any

import pmt

from .formats import HIGHEST_RATE, sigmf_format, stated_number
from .sample_input import ByteSource, Segment

DETACHED = ".hdr"
#: The fixed part of a header: a serialised dictionary. A second one, of tags, may follow it.
HEADER_BYTES = 149
_MAX_EXTRA_BYTES = 1 << 24
#: By the header's type: byte, short, int, long, long long, float, double.
_DATATYPES = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 3: "ci32_le", 5: "cf32_le", 6: "cf64_le"}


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


def _read_header(source: ByteSource) -> Segment:
    name = source.name
    fields = _fields(source.take(HEADER_BYTES),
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
    extra = source.take(fields["strt"] - HEADER_BYTES)
    frequency = _fields(extra, ("rx_freq",), name)["rx_freq"] if extra else None
    return Segment(form, stated_number(fields["rx_rate"], f"{name}: rx_rate"),
                   stated_number(frequency, f"{name}: rx_freq", -HIGHEST_RATE), fields["bytes"])


def segments(headers: ByteSource) -> Iterator[Segment]:
    """What `headers` describe. Where they are inline, that is the source of the samples too."""
    while headers.peek(1):
        segment = _read_header(headers)
        if not segment.size and not is_header(headers.peek(HEADER_BYTES)):
            # The size is filled in at a segment's end, which a sink that was killed never reached.
            yield segment._replace(size=None)
            return
        if segment.size:
            yield segment
