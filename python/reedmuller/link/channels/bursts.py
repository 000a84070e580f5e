# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated radio channel for bursts, and the packet loss over it."""
from dataclasses import dataclass

import numpy as np

from ..._core import Decoder
from ..._link import PacketReceiver, PacketTransmitter
from ..types import Samples

#: The bits that a packet's body has besides its payload.
BODY_OVERHEAD_BITS = 64

_REACH = 5
_PHASES = 256
_DISTANCE = np.arange(1 - _REACH, _REACH + 1)[:, None] - np.arange(_PHASES) / _PHASES
_WINDOWED_SINC = (np.sinc(_DISTANCE) * np.cos(np.pi * _DISTANCE / (2 * _REACH)) ** 2).astype("f4")


def resampled(samples: Samples, delay: float, clock_error: float) -> Samples:
    """The samples as a receiver takes them, `delay` samples late and with a clock that is off."""
    times = np.arange(int((len(samples) + delay) * (1 + clock_error))) / (1 + clock_error) - delay
    margin = int(delay) + _REACH + 1
    whole, phase = np.divmod(np.rint((times + margin) * _PHASES).astype(int), _PHASES)
    padded = np.pad(samples, margin)
    result = np.zeros(len(times), np.complex64)
    for tap, weights in enumerate(_WINDOWED_SINC, 1 - _REACH):
        result += padded[whole + tap] * weights[phase]
    return result


def noise(random: np.random.Generator, count: int, power: float = 1) -> Samples:
    """Complex white Gaussian noise."""
    parts = random.standard_normal(2 * count, np.float32) * np.float32(np.sqrt(power / 2))
    return parts.view(np.complex64)


@dataclass(frozen=True)
class BurstChannel:
    """Gives each burst its own arrival time, phase, frequency offset, clock error and level."""

    esn0_db: float
    sps: int = 4
    #: The largest offset, as a share of the symbol rate.
    frequency_offset: float = 0.05
    #: Always this much, fast or slow.
    clock_ppm: float = 50
    #: Signal and noise are turned down together by up to this.
    level_range_db: float = 40
    #: Added after that, so it does not shrink with the level.
    dc_offset: complex = 0
    #: The phase's random walk, in radians RMS per symbol.
    phase_noise: float = 0
    #: The longest wait before a burst, in symbols.
    gap: float = 50

    def __call__(self, burst: Samples, random: np.random.Generator) -> Samples:
        """What a receiver gets of a burst that was sent at amplitude 1."""
        samples = resampled(burst, random.uniform(0, self.gap * self.sps),
                            random.choice([-1e-6, 1e-6]) * self.clock_ppm)
        count = len(samples)
        cycles = random.uniform(-1, 1) * self.frequency_offset / self.sps * np.arange(count)
        phase = 2 * np.pi * (cycles + random.uniform())
        if self.phase_noise:
            phase += random.normal(0, self.phase_noise / np.sqrt(self.sps), count).cumsum()
        samples *= np.exp(1j * phase)
        samples += noise(random, count, self.sps / 10 ** (self.esn0_db / 10))
        samples *= 10 ** (-random.uniform(0, self.level_range_db) / 20)
        samples += self.dc_offset
        return samples


def packet_loss(decoder: Decoder, channel: BurstChannel, packets: int, payload_bytes: int = 32,
                modulation: str = "bpsk", seed: int = 1) -> float:
    """The share of random packets that do not arrive intact."""
    random = np.random.default_rng(seed)
    transmitter = PacketTransmitter(decoder.code, channel.sps, modulation, amplitude=1)
    receiver = PacketReceiver(decoder, channel.sps)
    missing = {}
    for sequence in range(packets + 1):
        if sequence < packets:
            missing[sequence] = random.bytes(payload_bytes)
            burst = transmitter.modulate(missing[sequence], sequence)
            received = receiver.push(channel(burst, random))
        else:
            received = receiver.flush()
        for packet in received:
            if missing.get(packet.sequence) == packet.payload:
                del missing[packet.sequence]
    return len(missing) / packets


def ideal_packet_loss(decoder: Decoder, esn0_db: float, packets: int, payload_bytes: int = 32,
                      seed: int = 1) -> float:
    """The loss of BPSK packets with perfect synchronisation and a header that never fails."""
    random = np.random.default_rng(seed)
    code = decoder.code
    body_bits = 8 * payload_bytes + BODY_OVERHEAD_BITS
    codewords = -(-body_bits // code.k)
    lost = 0
    for first in range(0, packets, 256):
        count = min(256, packets - first)
        bits = random.integers(0, 2, count * codewords * code.k, dtype=np.uint8)
        soft = 2 * code.encode(bits).astype(np.float32) - 1
        soft += random.standard_normal(len(soft), np.float32) * np.sqrt(0.5 / 10 ** (esn0_db / 10))
        wrong = decoder.decode(soft if decoder.positive_bit else -soft) != bits
        lost += int(wrong.reshape(count, -1)[:, :body_bits].any(axis=1).sum())
    return lost / packets
