# SPDX-License-Identifier: GPL-3.0-or-later
"""Our figures beside the paper's."""
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ... import published
from ..._core import Code
from ..._simulation import confidence_interval
from ...hardware import allocate, hardware_timing
from ..point import SimulationPoint
from ..runner import simulate
from .curves import Curve, curves_of


@dataclass(frozen=True)
class Effort:
    """How far to simulate the paper's points."""

    errors: int
    #: The most frames for a point, by m.
    frames: dict[int, int]
    #: Published points below this rate are left out, by m.
    lowest_rate: dict[int, float]


QUICK = Effort(100, {6: 100_000, 7: 10_000}, {6: 2e-3, 7: 1e-2})
FULL = Effort(500, {6: 1_000_000, 7: 300_000}, {6: 0, 7: 0})


def published_frames(m: int, rate: float) -> int:
    """The frames behind a `rate` of RM(`m`,3). The paper does not say, but the digits do.

    Each is a whole number of errors in 1e5 frames (RM(7,3) only) or 1e6, or else 1000 errors.
    """
    for frames in (10**5, 10**6) if m == 7 else (10**6,):
        if abs(rate * frames - round(rate * frames)) < 1e-6:
            return frames
    return round(1000 / rate)


@dataclass(frozen=True)
class Comparison:
    """One published point and ours. Both count raw decisions that are not the word sent."""

    figure: str
    curve: Curve
    published: float
    ours: SimulationPoint

    @property
    def ratio(self) -> float:
        """Our rate over the paper's."""
        return self.ours.cer / self.published

    @property
    def ratio_interval(self) -> tuple[float, float]:
        """95%, allowing for both sides' sampling: our share of all the errors is binomial."""
        frames = published_frames(self.curve.m, self.published)
        errors = self.ours.codeword_errors
        low, high = confidence_interval(errors, errors + round(self.published * frames))
        scale = frames / self.ours.frames
        return scale * low / (1 - low), scale * high / (1 - high) if high < 1 else math.inf

    @property
    def outside_sampling_error(self) -> bool:
        """Whether the ratio's interval excludes 1."""
        low, high = self.ratio_interval
        return not low <= 1 <= high

    def to_dict(self) -> dict[str, Any]:
        """A row of the JSON report."""
        curve, (low, high) = self.curve, self.ratio_interval
        return {"figure": self.figure, "m": curve.m, "r": curve.r, "decoder": curve.decoder_name,
                "arithmetic": curve.arithmetic, "iterations": curve.iterations,
                "ebn0_db": self.ours.level, "frames": self.ours.frames,
                "codeword_errors": self.ours.codeword_errors, "cer": self.ours.cer,
                "published": self.published, "ratio": self.ratio, "ratio_low": low,
                "ratio_high": high, "outside_sampling_error": self.outside_sampling_error}


def pooled_ratio(points: Sequence[Comparison]) -> float:
    """Our errors at `points` over those that the paper's rates predict for the same frames."""
    return (sum(point.ours.codeword_errors for point in points)
            / sum(point.published * point.ours.frames for point in points))


def by_curve(points: Sequence[Comparison], figure: str, m: int) -> dict[Curve, list[Comparison]]:
    """Those of `points` that are in `figure` and of RM(`m`,3), curve by curve."""
    curves: dict[Curve, list[Comparison]] = {}
    for point in points:
        if (point.figure, point.curve.m) == (figure, m):
            curves.setdefault(point.curve, []).append(point)
    return curves


def compare_error_rates(figures: Sequence[str], effort: Effort, folder: Path, overwrite: bool,
                        **settings: Any) -> list[Comparison]:
    """Simulate the points of `figures` with that `effort`, and these `settings` of simulate().

    It goes on from the result files in `folder`, unless told to `overwrite` them.
    """
    wanted = [(figure, curve, level, rate) for figure in figures
              for curve, rates in curves_of(figure).items() for level, rate in rates.items()
              if rate >= effort.lowest_rate[curve.m]]
    folder.mkdir(parents=True, exist_ok=True)
    ours = {}
    for curve in dict.fromkeys(curve for _, curve, _, _ in wanted):
        levels = sorted({level for _, other, level, _ in wanted if other == curve})
        result = simulate(curve.decoder(), levels, errors=effort.errors,
                          frames=effort.frames[curve.m], out=folder / curve.file_name,
                          extend=not overwrite, overwrite=overwrite, **settings)
        ours.update({(curve, point.level): point for point in result.points})
    return [Comparison(figure, curve, rate, ours[curve, level])
            for figure, curve, level, rate in wanted]


@dataclass(frozen=True)
class LatencyComparison:
    """One point of the plot of one iteration's latency against processing units."""

    decoder: str
    m: int
    groups: int | None
    cycles: int | None
    pus: int
    latency_cycles: int
    published_pus: int
    published_latency_cycles: int


def compare_latencies() -> list[LatencyComparison]:
    """Our model's latency at each published point."""
    points = []
    for row in published.table("latency") + published.table("allocation"):
        decoder, m, pus = row.get("decoder", "iupa"), int(row["m"]), int(row["published_pus"])
        groups = cycles = allocation = None
        if decoder == "iupa":
            groups, cycles = int(row["groups"]), int(row["lambda"])
            allocation = allocate(m, groups, cycles)
        timing = hardware_timing(Code(m, 3), decoder, 1, None if allocation else pus, allocation)
        points.append(LatencyComparison(decoder, m, groups, cycles, timing.pus,
                                        timing.latency_cycles, pus,
                                        int(row["published_latency_cycles"])))
    return sorted(points, key=lambda point: (point.m, point.decoder, point.groups or 0, point.pus))
