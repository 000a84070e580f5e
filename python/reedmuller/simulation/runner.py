# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a study."""
import sys
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TextIO

from .._core import Code, Decoder
from .._simulation import Channel, Simulator
from .chunking import advance
from .decoder_settings import StoredDecoder
from .live_table import LiveTable
from .point import level_name
from .result import SimulationResult
from .resume import starting_point
from .study import Study
from .workers import Workers

DEFAULT_ERRORS = 100
DEFAULT_FRAMES = 10**7
#: The most work that a kill can cost, beyond the chunks that were running.
SAVE_SECONDS = 1

Levels = float | Iterable[float]


def _open_workers(threads: int, client: Any) -> Workers:
    if client is None:
        return Workers(threads)
    if threads != 1:
        raise ValueError("a cluster's workers have their own threads; leave out threads")
    from .cluster import Cluster
    return Cluster(client)


def _finish(result: SimulationResult, workers: Workers, out: Path | None, watch: LiveTable) -> None:
    """Run what `result` lacks. However that ends, the file `out` has the work done."""
    def save() -> float:
        if out is not None:
            result.save(out)
        return time.monotonic()

    study = result.study
    saved = save()
    try:
        for label in study.decoders:
            for level in study.levels:
                point = result.point(label, level)
                watch(point)
                if study.is_complete(point):
                    continue
                with closing(advance(study, point, workers)) as states:
                    for point in states:
                        result.record(point)
                        # A point that has been shown as finished must be on the disk.
                        if study.is_complete(point) or time.monotonic() > saved + SAVE_SECONDS:
                            saved = save()
                        watch(point)
    except BaseException as error:
        with suppress(AttributeError):
            error.result = result  # type: ignore[attr-defined]
        save()
        raise


def simulate(decoders: Any, ebn0_db: Levels | None = None, *,
             probability: Levels | None = None, channel: str = "awgn", modulation: str = "bpsk",
             errors: float = DEFAULT_ERRORS, frames: float | None = None,
             seconds: float | None = None, seed: int = 1, threads: int | None = None,
             client: Any = None, out: str | Path | None = None, extend: bool = False,
             overwrite: bool = False, progress: bool | TextIO = False,
             code: Code | None = None) -> SimulationResult:
    """Measure error rates. A seed gives the same counts on any number of threads or workers.

    decoders     a decoder, a list of them, or a dict from labels to them; all see the same noise
    ebn0_db      one value or several, for the awgn and rayleigh channels
    probability  of a flip or an erasure, for the bsc and bec channels
    channel      awgn, rayleigh, bsc (binary symmetric) or bec (binary erasure)
    modulation   bpsk, qpsk, 8psk, 16qam or 64qam
    errors       a point ends at this many frame errors (0: no limit),
    frames       or this many frames (None: 1e7, or no limit if seconds is given),
    seconds      or after this long
    seed         chooses the messages and the noise
    threads      None takes the decoders' own number
    client       a distributed.Client, or a Dask scheduler's address, to run on instead
    out          a JSON file that keeps the result as it grows; the same call resumes from it
    extend       go on from `out` with more levels, more decoders or higher limits
    overwrite    start `out` afresh, whatever it holds
    progress     True shows the table on standard error, and a text stream shows it there
    code         the code, if no decoder names it

    A decoder is a Decoder, a function, or an object with decode(). Your own gets soft values of
    shape (frames, n), positive for a 1, and returns messages or codewords. If it has a parameter
    `channel`, it gets the Channel too. An exception that ends the run has the counts so far as
    its `result`.
    """
    Channel(channel, 0, modulation)
    takes_probability = level_name(channel) == "probability"
    levels, unwanted = (probability, ebn0_db) if takes_probability else (ebn0_db, probability)
    if levels is None or unwanted is not None:
        raise ValueError(f"the {channel} channel takes " + (
            "a probability, and no Eb/N0" if takes_probability
            else "an Eb/N0; a probability is for bsc and bec"))
    if frames is None:
        frames = DEFAULT_FRAMES if seconds is None else Simulator.max_frames
    study = Study(decoders, code, channel, modulation, levels,  # type: ignore[arg-type]
                  seed, errors, frames, seconds)  # type: ignore[arg-type]
    for label, decoder in study.decoders.items():
        if isinstance(decoder, StoredDecoder):
            raise ValueError(f"a file cannot bring back the decoder '{label}'; give it again")
    path = None if out is None else Path(out)
    result = starting_point(study, path, extend, overwrite)
    if threads is None:
        own = [one.threads for one in study.decoders.values() if isinstance(one, Decoder)]
        threads = max(own, default=1) if client is None else 1
    stream = sys.stderr if progress is True else progress or None
    with closing(_open_workers(threads, client)) as workers, \
            closing(LiveTable(study, stream)) as table:
        _finish(result, workers, path, table)
    return result
