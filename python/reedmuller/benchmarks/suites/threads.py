# SPDX-License-Identifier: GPL-3.0-or-later
"""Two threads against one: by the clock, beside two independent processes, and in CPU time."""
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import lru_cache, partial
from multiprocessing import get_context

from ... import Decoder, FixedPoint, backends
from ...hardware import preset
from .. import (OPERATING_POINTS, SMALLEST_CHIPS, Measurement, Settings, decoding_rate, medians,
                noisy_frames)

#: The first is little more than the fewest frames that get a second thread.
BATCHES = (1280, 8192)


def chip_rate(point: int, threads: int, seconds: float, shortcut: bool = True,
              clock: Callable[[], float] = time.perf_counter) -> float:
    code, ebn0_db = OPERATING_POINTS[point]
    decoder = preset(SMALLEST_CHIPS[code.m], threads=threads, shortcut=shortcut)
    soft = noisy_frames(code, ebn0_db, 2**20 // code.n)[1]
    return decoding_rate(decoder, soft, seconds, clock)


def rate_of_two(pool: Executor, point: int, seconds: float) -> float:
    return sum(job.result() for job in [pool.submit(chip_rate, point, 1, seconds) for _ in "ab"])


@lru_cache(maxsize=2)
def cpu_timer(backend: str, frames: int, threads: int) -> Callable[[float], float]:
    code, ebn0_db = OPERATING_POINTS[0]
    decoder = Decoder(code, "iupa", 2, fixed_point=FixedPoint(), threads=threads, backend=backend)
    soft = noisy_frames(code, ebn0_db, frames)[1]
    decoder.decode(soft)
    return partial(decoding_rate, decoder, soft)


def cpu_rate(backend: str, frames: int, seconds: float, threads: int = 1) -> float:
    return cpu_timer(backend, frames, threads)(seconds)


def cpu_costs(pool: Executor, settings: Settings) -> Iterator[Measurement]:
    """Two threads' CPU time on each back end, for a small batch and a large one.

    Cores that share hardware slow each other down, which two processes show as well.
    """
    for backend in backends():
        for frames in BATCHES[:1 if backend == "reference" or settings.quick else None]:
            timed = partial(cpu_rate, backend, frames, settings.seconds)
            turns = [(timed(), statistics.mean(pool.map(timed, (1, 1))), timed(2))
                     for _ in range(settings.repeats)]
            label = f"{OPERATING_POINTS[0][0].name} {backend}, {frames} frames, CPU time of two"
            for name, column in (("one", 0), ("two processes", 1)):
                yield Measurement(f"{label} / {name}", statistics.median(
                    turn[column] / turn[2] for turn in turns), "times")


def rates_of_free_cores(point: int, settings: Settings) -> Iterator[Measurement]:
    """From CPU time, so that other programs' turns on the cores do not count."""
    code = OPERATING_POINTS[point][0]
    for threads, cores in ((1, "one core"), (2, "two cores")):
        timed = partial(chip_rate, point, threads, settings.seconds, clock=time.process_time)
        speeds = medians({cores: timed, f"{cores}, worst case": partial(timed, shortcut=False)},
                         settings.repeats)
        for name, speed in speeds.items():
            yield Measurement(f"{SMALLEST_CHIPS[code.m]}, by CPU time, {name}",
                              threads * speed * code.n / 1e6, "coded Mbit/s")


def run(settings: Settings) -> Iterator[Measurement]:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        rate_of_two(pool, 0, settings.seconds)
        for point, (code, _) in enumerate(OPERATING_POINTS):
            speeds = medians({
                "one thread": partial(chip_rate, point, 1, settings.seconds),
                "two threads": partial(chip_rate, point, 2, settings.seconds),
                "two processes": partial(rate_of_two, pool, point, settings.seconds),
            }, settings.repeats)
            chip = SMALLEST_CHIPS[code.m]
            for name in ("two threads", "two processes"):
                yield Measurement(f"{chip}, {name} / one thread",
                                  speeds[name] / speeds["one thread"], "times")
            yield Measurement(f"{chip}, two threads", speeds["two threads"] * code.n / 1e6,
                              "coded Mbit/s")
            yield from rates_of_free_cores(point, settings)
        yield from cpu_costs(pool, settings)
