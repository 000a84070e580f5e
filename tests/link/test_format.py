# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmitter against docs/formats.md, written out again in NumPy."""
import zlib
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.transmitting.outputs import CREST_FACTOR

from support import split_mix


def bits_of(value, width):
    return [value >> shift & 1 for shift in reversed(range(width))]


def signs(count, seed=888):
    x = split_mix(seed, count)
    return [2.0 * (x >> np.uint64(bit) & np.uint64(1)) - 1 for bit in (63, 62)]


def pulse(sps):
    t = np.arange(-6 * sps, 6 * sps + 1) / sps + 1e-9
    taps = ((np.sin(np.pi * t * 0.65) + 1.4 * t * np.cos(np.pi * t * 1.35)) /
            (np.pi * t * (1 - (1.4 * t) ** 2)))
    return taps * np.sqrt(sps / (taps @ taps))


def documented_burst(code, qpsk, sps, payload, sequence, stream, last, weak=False):
    header = (bits_of(int(weak), 2) + bits_of(code.m * (code.m + 1) // 2 + code.r, 7) +
              [code.systematic, qpsk] + bits_of(len(payload), 11))
    header += bits_of(zlib.crc32(np.packbits(header)), 7)

    body = (last << 31 | stream << 24 | sequence).to_bytes(4, "big") + payload
    bits = np.unpackbits(np.frombuffer(body + zlib.crc32(body).to_bytes(4, "big"), np.uint8))
    words = code.encode(np.pad(bits, (0, -len(bits) % code.k)).reshape(-1, code.k))
    turn = np.arange(code.n)
    data = 2.0 * words[:, turn * (turn + 1) // 2 % code.n].T.ravel() - 1
    if qpsk:
        data = (data[::2] + 1j * data[1::2]) / np.sqrt(2)

    lead_in, copies, spacing = (384, 4, 8) if weak else (0, 1, 16)
    symbols = np.concatenate([np.ones(lead_in + 128),
                              np.tile(2.0 * rm.Code(7, 2).encode(header) - 1, copies),
                              np.insert(data, range(spacing, len(data) + 1, spacing), 1)])
    i, q = np.hstack([signs(lead_in, 889), signs(len(symbols) - lead_in)])
    spaced = np.zeros((len(symbols) + 2 + len(symbols) // 4096) * sps, complex)
    spaced[:len(symbols) * sps:sps] = symbols.real * i + 1j * symbols.imag * q
    return np.convolve(spaced, pulse(sps))


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("code, modulation, sps, length", [
    (rm.Code(7, 3), "bpsk", 4, 32), (rm.Code(6, 2, systematic=True), "qpsk", 3, 700),
    (rm.Code(2, 1), "qpsk", 2, 0)])
def test_bursts_are_as_documented(code, modulation, sps, length, weak):
    payload = np.random.default_rng(1).bytes(length)
    transmitter = rm.link.PacketTransmitter(code, sps, modulation, 1, weak)
    burst = transmitter.modulate(payload, 0xABCDEF, 77, True)
    expected = documented_burst(code, modulation == "qpsk", sps, payload, 0xABCDEF, 77, True, weak)
    np.testing.assert_allclose(burst, expected, atol=1e-4)


def test_no_peak_can_pass_the_stated_crest_factor():
    worst = max(abs(pulse(sps)[phase::sps]).sum() for sps in range(2, 33) for phase in range(sps))
    assert CREST_FACTOR - 0.05 < worst <= CREST_FACTOR


@pytest.mark.parametrize("version", [1, 2])
def test_the_kept_sample_of_each_version_is_received(version):
    kept = np.fromfile(Path(__file__).parent / "data" / f"burst_version_{version}.cs8", np.int8)
    receiver = rm.link.PacketReceiver(rm.Decoder(rm.Code(7, 3)), sps=2, weak_signal=version == 2)
    (packet,) = receiver.push(kept.astype(np.float32).view(np.complex64))
    assert (packet.payload, packet.sequence, packet.stream, packet.last) == (b"kept", 5, 6, True)
