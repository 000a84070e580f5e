# SPDX-License-Identifier: GPL-3.0-or-later
"""What the scan and the comparison of builds time: a decoder, a signal level and a way in."""
import math
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from .. import Code, Decoder, FixedPoint, code_for, preset, standard_code
from . import NOISE_DB, OPERATING_POINTS, SMALLEST_CHIPS, noisy_ratios
from .ways import WAYS, Load


@dataclass(frozen=True)
class Case:
    label: str
    make_decoder: Callable[[], Decoder]
    ebn0_db: float
    way: str = "array"

    @property
    def name(self) -> str:
        level = "noise" if self.ebn0_db == NOISE_DB else f"{self.ebn0_db:g} dB"
        return f"{self.label}, {level}, {self.way}"


class Timer:
    """Runs `case` on up to `frames` distinct frames, for about `seconds` at a time."""

    def __init__(self, case: Case, frames: int, seconds: float) -> None:
        decoder = case.make_decoder()
        self._way = WAYS[case.way]
        bits, soft = noisy_ratios(decoder.code, case.ebn0_db, frames)
        self.checksum = zlib.crc32(decoder.decode(soft[:64]).tobytes())
        self._load = Load(decoder, case.ebn0_db, bits[:64], soft[:64], 1, Path())
        # It grows until the time follows the frames, and so is no longer that of starting.
        last, now = math.inf, self._time()
        while frames > 64 and now < max(seconds / 2, 1.7 * last):
            wanted = self._frames() * min(max(seconds / now, 2), 16)
            distinct = min(frames, 64 * math.ceil(wanted / 64))
            self._load = replace(self._load, bits=bits[:distinct], soft=soft[:distinct],
                                 rounds=math.ceil(wanted / distinct))
            last, now = now, self._time()

    def _frames(self) -> int:
        return len(self._load.soft) * self._load.rounds

    def _time(self) -> float:
        with tempfile.TemporaryDirectory() as folder:
            work = self._way(replace(self._load, folder=Path(folder)))
            start = time.process_time()
            work()
            return time.process_time() - start

    def frames_per_second(self) -> float:
        """In CPU time, over all threads."""
        return self._frames() / self._time()


def default_case(code: Code, ebn0_db: float) -> Case:
    return Case(code.name, partial(Decoder, code, "auto"), ebn0_db)


def interface_cases() -> Iterator[Case]:
    """Every way in, for the two codes that speed is quoted for."""
    for code, ebn0_db in OPERATING_POINTS:
        yield from (replace(default_case(code, ebn0_db), way=way) for way in WAYS)


def code_cases() -> Iterator[Case]:
    """Other codes, each near a frame error rate of 1e-3, through the commonest ways."""
    points = [(Code(4, 1), 6.0), (Code(5, 2), 5.0), (Code(8, 3), 2.0),
              (Code(8, 6), 6.0), (Code(9, 3), 1.2), (standard_code("nr", 11), 4.5),
              (standard_code("tetra-aach"), 4.8), (code_for(40, 16), 4.3),
              (code_for(64, 16), 3.8), (code_for(128, 48), 2.7), (code_for(160, 80), 2.8)]
    for code, ebn0_db in points:
        for way in ("array", "1 frame a call", "encode", "decoder_fb", "simulate"):
            yield replace(default_case(code, ebn0_db), way=way)


def decoder_cases() -> Iterator[Case]:
    """The paper's decoders and the ensemble, on good signals, bad ones and none."""
    for code, usual in OPERATING_POINTS:
        chip, paper = SMALLEST_CHIPS[code.m], FixedPoint(3, 2)
        makers = {
            chip: partial(preset, chip),
            f"{code.name} ensemble": partial(Decoder, code, "ensemble"),
            f"{code.name} iupa": partial(Decoder, code, "iupa", 2),
            **{f"{code.name} {name} Q(3:2)": partial(Decoder, code, name, 2, fixed_point=paper)
               for name in ("iupa", "ipa", "cpa")}}
        for label, make in makers.items():
            yield from (Case(label, make, level) for level in (usual, 0, NOISE_DB))


@cache
def all_cases() -> dict[str, Case]:
    return {case.name: case for case in (*decoder_cases(), *interface_cases(), *code_cases())}
