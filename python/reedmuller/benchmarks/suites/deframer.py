# SPDX-License-Identifier: GPL-3.0-or-later
"""The deframer's speed on noise, on packets, and on the inputs that cost it most."""
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ... import Code, Decoder, Deframer, Framer
from .. import Measurement, Settings, medians, rate

CODE = Code(7, 3)
SYNC_BITS, HEADER_BITS = 128, 128
#: What a flowgraph's buffer gives at a time.
PIECE = 8192


def streams(count: int) -> dict[str, NDArray[np.float32]]:
    """About `count` soft values of each kind."""
    random, framer = np.random.default_rng(1), Framer(CODE)
    noise = random.standard_normal(count)

    def framed(size: int) -> NDArray[np.float64]:
        frames = [framer.frame(random.bytes(size))
                  for _ in range(count // framer.frame_length(size) + 1)]
        return 2.0 * np.concatenate(frames)[:count] - 1

    # Repeated, this keeps as many frames open as may be, and each is decoded in vain.
    head = 2.0 * framer.frame(bytes(60))[:SYNC_BITS + HEADER_BITS] - 1
    # The signs of a sum of shifted sync words still fit each of them.
    crowded = np.convolve(np.arange(count) % 43 == 0, head[:SYNC_BITS])[:count] + 0.01 * noise
    kinds = {"noise": noise,
             "packets at 6 dB": framed(32) + 0.35 * noise,
             "packets at 0 dB": framed(32) + 0.707 * noise,
             "overlapping sync words": crowded,
             "headers with no bodies": np.resize(head, count) * abs(noise)}
    return {name: soft.astype(np.float32) for name, soft in kinds.items()}


def push_all(deframer: Deframer, soft: NDArray[np.float32]) -> None:
    for start in range(0, soft.size, PIECE):
        deframer.push(soft[start:start + PIECE])


def run(settings: Settings) -> Iterator[Measurement]:
    """RM(7,3), the ensemble and 32-byte packets, by `settings`."""
    decoder, count = Decoder(CODE, "ensemble"), 2**14 if settings.quick else 2**20
    speeds = medians({
        f"{name}, bits_per_symbol={bits}":
            partial(rate, partial(push_all, Deframer(decoder, bits), soft), count, settings.seconds)
        for name, soft in streams(count).items() for bits in (1, 2)}, settings.repeats)
    for name, speed in speeds.items():
        yield Measurement(name, speed, "values/s")
