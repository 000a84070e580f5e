# SPDX-License-Identifier: GPL-3.0-or-later
"""Chunks of frames, and the threads that run them."""
import copy
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from .._core import Code, Decoder, __version__
from .._simulation import Simulator
from .decoder_settings import decoder_from_dict
from .fields import whole
from .point import SimulationPoint


@dataclass(frozen=True)
class Job:
    """All that a worker on any machine needs to know about a point."""

    code: Code
    #: A user's own, or a Decoder's settings: itself, it is tied to a back end that may be missing.
    decoder: Any
    empty_point: SimulationPoint
    seed: int
    release: str
    is_parallel: bool
    key: uuid.UUID = field(default_factory=uuid.uuid4)


@dataclass(frozen=True)
class Chunk:
    """A range of a job's frames, which ends early at `error_limit` frame errors unless 0."""

    job: Job
    first: int
    frames: int
    error_limit: int


_this_thread = threading.local()
_one_at_a_time = threading.RLock()


def _prepare_thread(job: Job) -> None:
    if job.release != __version__:
        raise OSError(f"a Dask worker has gr-reedmuller {__version__}, not {job.release}")
    decoder, _this_thread.turn = job.decoder, nullcontext()
    if isinstance(decoder, dict):
        decoder = decoder_from_dict(job.code, decoder)
    elif job.is_parallel:
        # An object may keep working values in itself, so threads must not share it at once.
        try:
            decoder = copy.deepcopy(decoder)
        except Exception:
            _this_thread.turn = _one_at_a_time
    _this_thread.simulator = Simulator(decoder, job.empty_point.channel, job.seed, job.code)
    _this_thread.key = job.key


def run_chunk(chunk: Chunk) -> SimulationPoint:
    """The counts of the chunk alone, and the time that they took."""
    if getattr(_this_thread, "key", None) != chunk.job.key:
        _prepare_thread(chunk.job)
    with _this_thread.turn:
        start = time.perf_counter()
        counts = _this_thread.simulator.run(chunk.first, chunk.frames, chunk.error_limit)
    return chunk.job.empty_point.with_counts(counts, time.perf_counter() - start)


class Workers:
    """Runs chunks on threads of this process. A ticket stands for one that was submitted."""

    def __init__(self, threads: int) -> None:
        self._slots = whole("threads", threads, 1, Decoder.max_threads)
        self._pool = ThreadPoolExecutor(self._slots, "reedmuller")

    def slots(self) -> int:
        """How many chunks run at once."""
        return self._slots

    def chunk_seconds(self) -> float:
        """How long a chunk must be for its handling not to matter."""
        return max(0.1, self._slots / 500)

    def submit(self, chunk: Chunk) -> Any:
        """Queue `chunk`, and return its ticket."""
        return self._pool.submit(run_chunk, chunk)

    def collect(self, ticket: Any) -> SimulationPoint:
        """Wait for the counts of `ticket`."""
        point: SimulationPoint = ticket.result()
        return point

    def discard(self, ticket: Any) -> None:
        """Give `ticket` up."""
        ticket.cancel()

    def close(self) -> None:
        """Wait for the running chunks, and drop the rest."""
        self._pool.shutdown(cancel_futures=True)
