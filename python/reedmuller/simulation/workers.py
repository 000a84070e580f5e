# SPDX-License-Identifier: GPL-3.0-or-later
"""Chunks of frames, and the threads that run them."""
import json
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Protocol

from .._core import Code, Decoder, __version__
from .._simulation import Simulator
from .decoder_settings import decoder_from_dict
from .fields import whole
from .point import SimulationPoint


@dataclass(frozen=True)
class Job:
    """All that a worker on any machine needs to know about a point."""

    code: Code
    #: JSON rather than a Decoder, which is tied to a back end that the worker may lack.
    decoder: str
    empty_point: SimulationPoint
    seed: int
    release: str


@dataclass(frozen=True)
class Chunk:
    """A range of a job's frames, which ends early at `error_limit` frame errors unless 0."""

    job: Job
    first: int
    frames: int
    error_limit: int


_this_thread = threading.local()


def run_chunk(chunk: Chunk) -> SimulationPoint:
    """The counts of the chunk alone, and the time that they took."""
    job = chunk.job
    if job.release != __version__:
        raise ValueError(f"it has gr-reedmuller {__version__}, not {job.release}")
    if getattr(_this_thread, "job", None) != job:
        decoder = decoder_from_dict(job.code, json.loads(job.decoder))
        _this_thread.simulator = Simulator(decoder, job.empty_point.channel, job.seed)
        _this_thread.job = job
    start = time.perf_counter()
    counts = _this_thread.simulator.run(chunk.first, chunk.frames, chunk.error_limit)
    return job.empty_point.with_counts(counts, time.perf_counter() - start)


class Workers(Protocol):
    """Somewhere to run chunks. A ticket stands for one that was submitted."""

    def slots(self) -> int:
        """How many chunks run at once."""

    def chunk_seconds(self) -> float:
        """How long a chunk must be for its handling not to matter."""

    def submit(self, chunk: Chunk) -> Any:
        """Queue `chunk`, and return its ticket."""

    def collect(self, ticket: Any) -> SimulationPoint:
        """Wait for the counts of `ticket`."""

    def discard(self, ticket: Any) -> None:
        """Give `ticket` up."""

    def close(self) -> None:
        """Release the workers."""


class Threads:
    """Workers in this process."""

    def __init__(self, count: int) -> None:
        self._count = whole("threads", count, 1, Decoder.max_threads)
        self._pool = ThreadPoolExecutor(self._count, "reedmuller")

    def slots(self) -> int:
        """How many chunks run at once."""
        return self._count

    def chunk_seconds(self) -> float:
        """How long a chunk must be for its handling not to matter."""
        return max(0.1, self._count / 500)

    def submit(self, chunk: Chunk) -> Future[SimulationPoint]:
        """Queue `chunk`, and return its ticket."""
        return self._pool.submit(run_chunk, chunk)

    def collect(self, ticket: Future[SimulationPoint]) -> SimulationPoint:
        """Wait for the counts of `ticket`."""
        return ticket.result()

    def discard(self, ticket: Future[SimulationPoint]) -> None:
        """Give `ticket` up."""
        ticket.cancel()

    def close(self) -> None:
        """Wait for the running chunks, and drop the rest."""
        self._pool.shutdown(cancel_futures=True)
