# SPDX-License-Identifier: GPL-3.0-or-later
"""One point, cut into chunks.

Chunks are added up in order, and a point ends at the very frame of its last error. So their
sizes, which follow the clock, and the number of workers leave no trace in the counts.
"""
import time
from collections import deque
from collections.abc import Generator
from dataclasses import replace
from typing import Any

from .._core import __version__
from .._simulation import is_built_in
from .decoder_settings import decoder_to_dict
from .point import SimulationPoint
from .study import Study
from .workers import Chunk, Job, Workers

#: Fills the widest vectors twice.
SMALLEST_CHUNK = 64
#: One to run and one to follow it.
CHUNKS_PER_SLOT = 2


def _chunk_size(study: Study, point: SimulationPoint, frames_per_second: float,
                workers: Workers) -> int:
    """Frames for the next chunk: fewer near the end, where what runs ahead is wasted."""
    frames_left: float = study.frames - point.frames
    if study.errors:
        frames_per_error = point.frames / max(point.frame_errors, 1)
        frames_left = min(frames_left, (study.errors - point.frame_errors) * frames_per_error)
    share = frames_left / (CHUNKS_PER_SLOT * workers.slots())
    longest = frames_per_second * min(workers.chunk_seconds(), (study.seconds or 1e9) / 10)
    size = min(max(share, longest / 16), longest)
    return SMALLEST_CHUNK * max(1, round(size / SMALLEST_CHUNK))


def advance(study: Study, point: SimulationPoint,
            workers: Workers) -> Generator[SimulationPoint, None, None]:
    """A `point` of `study` after each further chunk on `workers`, until it is complete."""
    decoder = study.decoders[point.decoder]
    # slots() may wait for a cluster, which is not the point's time.
    job = Job(study.code, decoder_to_dict(decoder) if is_built_in(decoder) else decoder,
              study.empty_point(point.decoder, point.level), study.seed, __version__,
              workers.slots() > 1)
    queue: deque[tuple[Chunk, Any]] = deque()
    unassigned = point.frames
    frames_per_second = 0.0
    start = time.perf_counter() - point.seconds
    try:
        while not study.is_complete(point):
            errors_left = study.errors and study.errors - point.frame_errors
            # A lone first chunk measures the speed.
            depth = CHUNKS_PER_SLOT * workers.slots() if frames_per_second else 1
            while len(queue) < depth and unassigned < study.frames:
                size = _chunk_size(study, point, frames_per_second, workers)
                chunk = Chunk(job, unassigned, min(size, study.frames - unassigned), errors_left)
                queue.append((chunk, workers.submit(chunk)))
                unassigned += chunk.frames

            chunk, ticket = queue.popleft()
            counts = workers.collect(ticket)
            if 0 < errors_left <= counts.frame_errors and chunk.error_limit != errors_left:
                # It holds the last error but could not know, so it ran too far.
                while queue:
                    workers.discard(queue.pop()[1])
                counts = workers.collect(workers.submit(replace(chunk, error_limit=errors_left)))
                # A decoder that draws random numbers may not reach that error a second time.
                unassigned = chunk.first + counts.frames
            frames_per_second = counts.frames / max(counts.seconds, 1e-6)
            point = replace(point.plus(counts), seconds=time.perf_counter() - start)
            yield point
    finally:
        for _, ticket in queue:
            workers.discard(ticket)
