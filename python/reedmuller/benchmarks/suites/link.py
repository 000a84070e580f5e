# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet receiver's speed, and its silence on noise and interferers."""
from collections.abc import Iterator
from functools import partial

import numpy as np

from ... import Code, Decoder
from ...link import PacketReceiver, PacketTransmitter
from ...link.channels.bursts import BurstChannel, noise
from ...link.types import Samples
from ...link.channels.impairments import (Impairment, impulses, key_fob, spur, wandering_dc,
                                          white_noise)
from .. import Measurement, Settings, medians, rate

CODE = Code(7, 3)
ESN0_DB = 1.2
#: No receiver keeps up with this, so it sheds all that it can.
HOPELESS_RATE = 1e12
INTERFERERS: dict[str, list[Impairment]] = {
    "noise": [], "a spur": [spur(30, 41e3)], "a key fob": [key_fob(20, -45e3)],
    "impulses": [impulses(30, 1000)], "wandering DC": [wandering_dc(20, 200)]}


def back_to_back(packets: int, esn0_db: float = ESN0_DB, modulation: str = "bpsk") -> Samples:
    """32-byte packets through the simulated channel, with no gaps."""
    random = np.random.default_rng(1)
    transmitter = PacketTransmitter(CODE, modulation=modulation, amplitude=1)
    channel = BurstChannel(esn0_db, dc_offset=0.1, gap=0.5)
    return np.concatenate([channel(transmitter.modulate(random.bytes(32), sequence), random)
                           for sequence in range(packets)])


def false_packets(impairments: list[Impairment], millions: int) -> int:
    """The packets that come out of noise and those impairments."""
    random = np.random.default_rng(3)
    receiver = PacketReceiver(Decoder(CODE, "ensemble"))
    chain: list[Impairment] = [white_noise(10), *impairments]
    for _ in range(millions):
        samples = np.zeros((1, 10**6), np.complex64)
        for impairment in chain:
            samples = impairment(samples, random)
        receiver.push(samples[0])
    receiver.flush()
    return receiver.statistics.packets


def run(settings: Settings) -> Iterator[Measurement]:
    packets = 20 if settings.quick else 200
    bursts = back_to_back(packets)
    random = np.random.default_rng(2)
    ensemble = Decoder(CODE, "ensemble")

    # Every method is tried on these, with I and Q both ways round.
    worst = spur(0, 41e3)(back_to_back(packets, -2, "qpsk"), random)

    def class_rate(decoder: Decoder, samples: Samples, radio_rate: float | None = None) -> float:
        receiver = PacketReceiver(decoder, sample_rate=radio_rate or 1, real_time=bool(radio_rate))
        return rate(partial(receiver.push, samples), len(samples), settings.seconds)

    rates = medians({
        "packets, ensemble": partial(class_rate, ensemble, bursts),
        "noise": partial(class_rate, ensemble, noise(random, len(bursts))),
        "undecodable bursts": partial(class_rate, ensemble, back_to_back(packets, -3)),
        "undecodable QPSK under a spur": partial(class_rate, ensemble, worst),
        "undecodable QPSK under a spur, shedding": partial(class_rate, ensemble, worst,
                                                           HOPELESS_RATE),
    }, settings.repeats)
    for name, value in rates.items():
        yield Measurement(f"link receiver, {name}", value / 1e6, "Msample/s")

    millions = 1 if settings.quick else 100
    for name, impairments in INTERFERERS.items():
        yield Measurement(f"link receiver, packets from {millions} million samples of {name}",
                          false_packets(impairments, millions), "packets")
