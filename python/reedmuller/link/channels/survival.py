# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels that the link is meant to survive, and how many packets cross each."""
import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._core import Code, Decoder
from ..._link import PacketReceiver, PacketTransmitter
from .impairments import (SPS, Impairment, crystal, drift, gain_step, impulses, key_fob, multipath,
                          rayleigh, spur, swapped_iq, two_rays, wandering_dc, white_noise)


@dataclass(frozen=True)
class Condition:
    """A kind of channel, called `name`.

    `variants` are its instances, each a chain of impairments. `code`, `modulation`,
    `weak_signal` and `payload_bytes` are the link's settings.
    """

    name: str
    variants: Sequence[Sequence[Impairment]]
    code: Code = Code(7, 3)
    modulation: str = "bpsk"
    weak_signal: bool = False
    payload_bytes: int = 32

    def delivered(self, packets: int = 100, seed: int = 1) -> int:
        """How many of `packets` cross the worst variant with that `seed`."""
        return min(self._crossing(chain, packets, seed) for chain in self.variants)

    def _crossing(self, chain: Sequence[Impairment], packets: int, seed: int) -> int:
        random = np.random.default_rng(seed)
        transmitter = PacketTransmitter(self.code, SPS, self.modulation, 1, self.weak_signal)
        sent = {(sequence, random.bytes(self.payload_bytes)) for sequence in range(packets)}
        bursts = np.array([transmitter.modulate(payload, number)
                           for number, payload in sorted(sent)])
        for impairment in chain:
            bursts = impairment(bursts, random)
        receiver = PacketReceiver(Decoder(self.code, "ensemble"), SPS, weak_signal=self.weak_signal)
        heard = receiver.push(bursts.ravel()) + receiver.flush()
        return len(sent & {(packet.sequence, packet.payload) for packet in heard})


def drift_limit(condition: Condition, packets: int = 100, seed: int = 1) -> float:
    """The fastest drift, in cycles per symbol squared, that 95% of `packets` cross.

    The drift is added to each of the `condition`'s channels. Times the square of the symbol rate,
    the result is in hertz a second.
    """
    def is_too_fast(speed: float) -> bool:
        variants = [[drift(speed, 1), *chain] for chain in condition.variants]
        return replace(condition, variants=variants).delivered(packets, seed) < 0.95 * packets

    drifts: list[float] = [0.0, *np.geomspace(1e-6, 1e-3, 127).tolist()]
    return drifts[max(0, bisect.bisect_left(drifts, True, key=is_too_fast) - 1)]


_CRYSTALS = [crystal(ppm, megahertz) for ppm in (-60, 60) for megahertz in (433.92, 915, 2400)]
_NOISE = white_noise(10)

#: At an Es/N0 of 10 dB, unless the name gives another.
CONDITIONS = [
    Condition("±60 ppm at 433, 915, 2400 MHz", [[each, _NOISE] for each in _CRYSTALS]),
    Condition("The same, 1.5 dB", [[each, white_noise(1.5)] for each in _CRYSTALS]),
    Condition("Spurs to +30 dB", [[_NOISE, spur(3, -90e3)], [_NOISE, spur(30, 41e3)],
                                  [_NOISE, spur(30, -17e3), spur(15, 64e3)]]),
    Condition("Keyed carriers to +20 dB",
              [[_NOISE, key_fob(6, 30e3)], [_NOISE, key_fob(20, -45e3)]]),
    Condition("1000 impulses/s, +30 dB", [[_NOISE, impulses(30, 1000)]]),
    Condition("Wandering DC, +20 dB", [[_NOISE, wandering_dc(20, 200)]]),
    Condition("Gain steps, ±20 dB", [[_NOISE, gain_step(20)], [_NOISE, gain_step(-20)]]),
    Condition("Swapped I/Q, QPSK", [[crystal(20, 915), _NOISE, swapped_iq()]], modulation="qpsk"),
    Condition("Equal echo, 3 symbols late", [[two_rays(3), _NOISE]]),
    Condition("Multipath, 1 symbol RMS", [[multipath(1), _NOISE]]),
    Condition("Multipath, 3 symbols RMS", [[multipath(3), _NOISE]]),
    Condition("Rayleigh, 100 km/h, 2400 MHz, 20 dB", [[rayleigh(100, 2400), white_noise(20)]]),
    Condition("Drift of 200 Hz/s at 1200 Bd", [[drift(200, 1200), _NOISE]]),
    Condition("Drift of 3 kHz/s at 9600 Bd", [[drift(3000, 9600), _NOISE]]),
    Condition("RM(8,2), weak signal, -6 dB", [[crystal(60, 2400), white_noise(-6)]], Code(8, 2),
              weak_signal=True),
]

#: Those for which the limit on drift is stated.
DRIFT_CONDITIONS = [
    Condition("RM(7,3), 10 dB", [[_NOISE]]),
    Condition("RM(7,3), 1 dB", [[white_noise(1)]]),
    Condition("RM(8,2), weak signal, -4 dB", [[white_noise(-4)]], Code(8, 2), weak_signal=True),
]
