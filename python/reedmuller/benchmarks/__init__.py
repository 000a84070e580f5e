# SPDX-License-Identifier: GPL-3.0-or-later
"""What the suites of `gr_reedmuller bench` share.

Times drift on a busy machine, so a suite compares things that it ran in turn.
"""
import math
import os
import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Code, Decoder
from ..simulation import Channel

#: The codes that speed is quoted for, each at an Eb/N0 where about 1 frame in 300 fails.
OPERATING_POINTS = ((Code(6, 3), 4.0), (Code(7, 3), 3.0))
#: The preset of the paper's smallest IUPA chip, for the m of each of them.
SMALLEST_CHIPS = {6: "iupa-6-3-g2-l8", 7: "iupa-7-3-g2-l16"}
#: An Eb/N0 at which the frames are noise and nothing else, for every purpose.
NOISE_DB = -60.0
#: With these options a decoder takes as long on any signal.
WORST_CASE: dict[str, Any] = {"early_stop": False, "shortcut": False}


@dataclass(frozen=True)
class Settings:
    #: About how long one timed run lasts.
    seconds: float
    repeats: int
    #: A command to compare with; see docs/performance.md.
    baseline: str | None = None
    #: Cut the long runs short.
    quick: bool = False
    #: Another build to compare with: its checkout, or the command that starts its Python.
    against: str | None = None
    #: For the suites that time a list of cases: what their names must contain.
    only: str = ""

    @property
    def frames(self) -> int:
        """The distinct frames of such a case."""
        return 64 if self.quick else 16384


@dataclass(frozen=True)
class Measurement:
    name: str
    value: float
    unit: str


def noise_variance(code: Code, ebn0_db: float) -> float:
    """Of the Gaussian noise on each +-1 symbol of `code` at `ebn0_db`."""
    return float(0.5 / (code.rate * 10 ** (Channel("awgn", ebn0_db).level / 10)))


def noisy_frames(code: Code, ebn0_db: float, frames: int,
                 seed: int = 1) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """Random messages, and their +-1 symbols after Gaussian noise."""
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, (frames, code.k), dtype=np.uint8)
    sigma = math.sqrt(noise_variance(code, ebn0_db))
    soft = random.standard_normal((frames, code.n), dtype=np.float32) * np.float32(sigma)
    soft += 2 * code.encode(bits).astype(np.float32) - 1
    return bits, soft


def noisy_ratios(code: Code, ebn0_db: float, frames: int,
                 seed: int = 1) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """As noisy_frames(), scaled to true log-likelihood ratios."""
    bits, soft = noisy_frames(code, ebn0_db, frames, seed)
    return bits, soft * np.float32(2 / noise_variance(code, ebn0_db))


def rate(work: Callable[[], object], items: int, seconds: float,
         clock: Callable[[], float] = time.process_time) -> float:
    """Items per second, repeating `work` for `seconds`. The default clock is CPU time."""
    start = clock()
    done = 0
    while True:
        work()
        done += items
        elapsed = clock() - start
        if elapsed >= seconds:
            return done / elapsed


def medians(runs: Mapping[str, Callable[[], float]], repeats: int) -> dict[str, float]:
    """Each run's median, taking them in turn so that drift touches all alike."""
    rounds = [{name: run() for name, run in runs.items()} for _ in range(repeats)]
    return {name: statistics.median(results[name] for results in rounds) for name in runs}


def decoding_rates(decoders: Mapping[str, Decoder], ebn0_db: float, settings: Settings,
                   frames: int = 4096,
                   clock: Callable[[], float] = time.process_time) -> dict[str, float]:
    """Frames per second from float input to message bits, for decoders of one code."""
    code = next(iter(decoders.values())).code
    soft = noisy_frames(code, ebn0_db, min(frames, settings.frames))[1]
    return medians({name: partial(rate, partial(decoder.decode, soft), len(soft), settings.seconds,
                                  clock) for name, decoder in decoders.items()}, settings.repeats)


def resident_mib() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20
