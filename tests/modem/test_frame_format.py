# SPDX-License-Identifier: GPL-3.0-or-later
"""The framer against docs/formats.md, written out again in NumPy."""
import pickle
import zlib
from pathlib import Path

import numpy as np
import pytest
from flowgraphs import symbols
from gnuradio import reedmuller as rm

from support import split_mix

KEPT = Path(__file__).parent / "data" / "frames_version_1.bin"
KEPT_CODES = [rm.Code(7, 3), rm.Code(6, 1), rm.standard_code("tetra-aach")]


def bits_of(value, width):
    return [value >> shift & 1 for shift in reversed(range(width))]


def documented_frame(code, payload, version=1):
    sync_bits, header_bits = (
        int(np.clip(2**np.ceil(np.log2(worth * code.n / (code.k + 3))), 128, most))
        for worth, most in ((48, 32768), (64, 65536)))
    a = b = np.ones(1, int)
    while 2 * a.size < sync_bits:
        a, b = np.r_[a, b], np.r_[a, 1 - b]
    sync = np.c_[a, b].ravel()

    header = bits_of(version - 1, 2) + bits_of(len(payload), 12)
    header += bits_of(zlib.crc32(np.packbits(header)), 15)
    header = np.resize(rm.Code(7, 2).encode(header), header_bits)

    crc = zlib.crc32(len(payload).to_bytes(2, "big") + payload)
    bits = np.unpackbits(np.frombuffer(payload + crc.to_bytes(4, "big"), np.uint8))
    words = code.encode(np.pad(bits, (0, -bits.size % code.k)).reshape(-1, code.k))
    size = 1 << (code.n - 1).bit_length()
    positions = [p for t in range(size) if (p := t * (t + 1) // 2 % size) < code.n]
    body = np.concatenate([np.roll(words[:, position], -((int(draw) >> 48) * len(words) // 65536))
                           for position, draw in zip(positions, split_mix(891, code.n))])

    frame = np.r_[sync, header, body, np.zeros(-body.size % 8, int)]
    scrambler = np.unpackbits(split_mix(890, frame.size // 64 + 1).astype("<u8").view(np.uint8),
                              bitorder="little")
    frame[sync.size:] ^= scrambler[sync.size:frame.size]
    return frame


@pytest.mark.parametrize("code, length", [
    (rm.Code(7, 3), 32), (rm.Code(6, 2, systematic=True), 4095), (rm.Code(1, 1), 0),
    (rm.Code(9, 1), 3), (rm.standard_code("nr", 7, 45), 11), (rm.Code(12, 0), 1)], ids=str)
def test_frames_are_as_documented(code, length):
    payload, framer = np.random.default_rng(1).bytes(length), rm.Framer(code)
    frame = framer.frame(payload)
    assert frame.dtype == np.uint8 and frame.size == framer.frame_length(length)
    np.testing.assert_array_equal(frame, documented_frame(code, payload))


@pytest.mark.parametrize("code", KEPT_CODES, ids=str)
def test_the_kept_sample_is_received(code):
    """It has one frame of each code, packed, the highest bit first."""
    packets = rm.Deframer(rm.Decoder(code, "auto")).push(
        symbols(np.unpackbits(np.fromfile(KEPT, np.uint8))))
    assert [packet.payload for packet in packets] == [b"kept"]


def test_a_later_version_is_a_bad_header():
    code = rm.Code(7, 3)
    deframer = rm.Deframer(rm.Decoder(code))
    assert deframer.push(symbols(documented_frame(code, b"later", version=2))) == []
    assert (deframer.counters().syncs, deframer.counters().bad_headers) == (1, 1)


def test_a_payload_is_any_flat_run_of_bytes():
    framer = rm.Framer(rm.Code(5, 2))
    for payload in (bytearray(b"ace"), [97, 99, 101], np.frombuffer(b"abcde", np.uint8)[::2]):
        np.testing.assert_array_equal(framer.frame(payload), framer.frame(b"ace"))
    assert pickle.loads(pickle.dumps(framer)) == framer


@pytest.mark.parametrize("code, payload, cause", [
    (rm.Code(7, 3), bytes(4096), "at most 4095 bytes"), (rm.Code(12, 0), bytes(29), "at most 28"),
    (rm.Code(7, 3), [256], "from 0 to 255"), (rm.Code(7, 3), "text", "payload must be"),
    (rm.Code(7, 3), np.zeros(3), "payload must be bytes")], ids=range(5))
def test_a_bad_payload_is_refused(code, payload, cause):
    with pytest.raises(ValueError, match=cause):
        rm.Framer(code).frame(payload)
