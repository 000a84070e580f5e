# SPDX-License-Identifier: GPL-3.0-or-later
"""A file's bytes as message bits, with what it takes to get exactly those bytes back.

The length and checksum come last, so that a pipe can be encoded as it arrives. All of it
is inside the messages: the code protects it, and it survives any format of codewords.
"""
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator

from .streams import Source
from .versions import refuse_newer

VERSION = 1
OPENING = b"\x89RMfile\n"
CLOSING = b"\x8aRM-end\n"
#: The opening mark, the version and the version's complement.
HEAD = struct.Struct(">8sBB")
#: The length, the CRC-32 and the closing mark.
TAIL = struct.Struct(">QI8s")
#: Random bits come this close to a mark, or to its complement, once in two billion times.
MARK_TOLERANCE = 8


def resembles(data: bytes, mark: bytes) -> bool:
    """Whether `data` is `mark`. Noise changes a few bits, and the wrong sign a few or all."""
    wrong = (int.from_bytes(data, "big") ^ int.from_bytes(mark, "big")).bit_count()
    return len(data) == len(mark) and min(wrong, 8 * len(mark) - wrong) <= MARK_TOLERANCE


def opens(start: bytes) -> bool:
    """Whether the message bytes `start` begin an envelope."""
    return resembles(start[:len(OPENING)], OPENING)


def closes(end: bytes) -> bool:
    """Whether the message bytes `end` finish an envelope."""
    return resembles(end[-len(CLOSING):], CLOSING)


def wrap(chunks: Iterable[bytes], k: int) -> Iterator[bytes]:
    """`chunks` in an envelope of a multiple of `k` bytes: whole frames, and whole coded bytes."""
    yield HEAD.pack(OPENING, VERSION, VERSION ^ 0xFF)
    length = checksum = 0
    for data in chunks:
        length += len(data)
        checksum = zlib.crc32(data, checksum)
        yield data
    yield bytes(-(HEAD.size + length + TAIL.size) % k) + TAIL.pack(length, checksum, CLOSING)


def unwrap(source: Source, chunks: Iterator[bytes], k: int,
           on_damage: Callable[[str], None]) -> Iterator[bytes]:
    """The file inside `chunks`, the messages of `k` bits that `source` decoded to.

    If `on_damage`, which is told the cause, returns, the file comes as it was decoded.
    """
    start = b""
    for data in chunks:
        start += data
        if len(start) >= HEAD.size + TAIL.size:
            break
    else:
        raise source.error("too short to hold an encoded file")
    _, version, complement = HEAD.unpack_from(start)
    if version ^ complement == 0xFF and start.startswith(OPENING):
        refuse_newer(source.name, version, VERSION)
    held = start[HEAD.size:]
    reserve = k + TAIL.size
    done = checksum = 0
    for data in chunks:
        held += data
        ready, held = held[:-reserve], held[-reserve:]
        done += len(ready)
        checksum = zlib.crc32(ready, checksum)
        yield ready

    length, expected, _ = TAIL.unpack(held[-TAIL.size:])
    rest = held[:-TAIL.size]
    has_length = 0 <= len(rest) - (length - done) < k and length >= done
    if has_length:
        rest = rest[:length - done]
    if not has_length and not closes(held):
        on_damage("the encoded file's end is missing: it is cut short, has more after it, is "
                  "too noisy, or was made with another code")
        rest = held
    elif not has_length or zlib.crc32(rest, checksum) != expected:
        on_damage("the decoded file fails its check: it has more errors than the code corrects, "
                  "lost a part, or needs another --positive-bit")
    yield rest
