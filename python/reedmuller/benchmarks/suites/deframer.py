# SPDX-License-Identifier: GPL-3.0-or-later
"""The deframer's speed on noise, on packets, and on the inputs that cost it most."""
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from gnuradio import digital
from numpy.typing import NDArray

from ... import Code, Decoder, Deframer, Framer
from .. import Measurement, Settings, medians, rate

CODE = Code(7, 3)
SYNC_BITS, HEADER_BITS = 128, 128
#: What a flowgraph's buffer gives at a time.
PIECE = 8192


def streams(count: int, points: NDArray[Any], easy_db: float) -> dict[str, NDArray[Any]]:
    """About `count` soft values or symbols of each kind, by the type of the `points`."""
    random, framer, width = np.random.default_rng(1), Framer(CODE), points.size.bit_length() - 1
    axes = [1, 1j] if np.iscomplexobj(points) else [1, 0]
    noise = random.normal(0, 0.5**0.5, (count, 2)) @ axes

    def sent(bits: NDArray[np.uint8]) -> NDArray[Any]:
        return points[np.resize(bits, (count, width)) @ 2**np.arange(width)[::-1]]

    packets = sent(np.concatenate([framer.frame(random.bytes(32)) for _ in range(99)]))
    # Repeated, this keeps as many frames open as may be, and each is decoded in vain.
    head = framer.frame(bytes(60))[:SYNC_BITS + HEADER_BITS]
    kinds = {"noise": noise, "headers with no bodies": sent(head) + 10**(-easy_db / 20) * noise,
             **{f"packets at {db} dB": packets + 10**(-db / 20) * noise
                for db in (easy_db, easy_db - 6)}}
    return {name: stream.astype(points.dtype) for name, stream in kinds.items()}


def push_all(deframer: Deframer, stream: NDArray[Any]) -> None:
    for start in range(0, stream.size, PIECE):
        deframer.push(stream[start:start + PIECE])


def run(settings: Settings) -> Iterator[Measurement]:
    """RM(7,3), the ensemble and 32-byte packets, by `settings`."""
    decoder, count = Decoder(CODE, "ensemble"), 2**14 if settings.quick else 2**19
    bpsk, qam = digital.constellation_bpsk(), digital.qam_constellation(16, False, "gray")
    inputs = {"soft values": (1, np.array([-1, 1], np.float32), 6),
              "BPSK": (bpsk, np.array(bpsk.points(), np.complex64), 6),
              "16-QAM": (qam, np.array(qam.points(), np.complex64), 15)}
    speeds = medians({
        f"{kind}, {name}": partial(rate, partial(push_all, Deframer(decoder, given), stream), count,
                                   settings.seconds)
        for kind, (given, points, easy_db) in inputs.items()
        for name, stream in streams(count, points, easy_db).items()}, settings.repeats)
    for name, speed in speeds.items():
        yield Measurement(name, speed, "items/s")
