# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulation's result, and its files."""
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._core import __version__
from ..common.atomic import atomic_output
from ..common.csv_export import write_csv
from ..common.text import read_text
from ..layered import code_columns
from .decoder_settings import decoder_to_dict
from .fields import number, parse_stored
from .point import SimulationPoint, level_name, read_counts
from .study import Study

#: Of results and of saved failures, which hold the same settings.
FORMAT_VERSION = 4


class SimulationResult:
    """What simulate() found.

    study    the settings
    points   a SimulationPoint for each decoder and level that has been run
    release  that of gr-reedmuller which counted them
    """

    def __init__(self, study: Study, points: Iterable[SimulationPoint] = (),
                 release: str = __version__) -> None:
        self.study = study
        self.release = release
        self._points: dict[tuple[str, float], SimulationPoint] = {}
        for point in points:
            self.record(point)

    def __repr__(self) -> str:
        return (f"<SimulationResult for {self.study.code.name} on {self.study.channel}: "
                f"{len(self._points)} points of {list(self.study.decoders)}>")

    @property
    def points(self) -> list[SimulationPoint]:
        """Every point that has frames, decoder after decoder."""
        return [point for label in self.study.decoders for point in self.curve(label)]

    @property
    def complete(self) -> bool:
        """Whether every point has reached one of its limits."""
        return (len(self._points) == len(self.study.decoders) * len(self.study.levels)
                and all(map(self.study.is_complete, self._points.values())))

    def curve(self, label: str) -> list[SimulationPoint]:
        """The points of the decoder with that `label`."""
        if label not in self.study.decoders:
            raise ValueError(f"no decoder is labelled '{label}'; use one of "
                             f"{list(self.study.decoders)}")
        return [self._points[label, level] for level in self.study.levels
                if (label, level) in self._points]

    def point(self, label: str, level: float) -> SimulationPoint:
        """The point of decoder `label` at `level`; it has no frames until it is run."""
        return self._points.get((label, level)) or self.study.empty_point(label, level)

    def record(self, point: SimulationPoint) -> None:
        """Keep `point` in place of its earlier state."""
        study = self.study
        if (point.decoder not in study.decoders or point.level not in study.levels
                or point.channel != study.empty_point(point.decoder, point.level).channel
                or point.message_bits != study.code.k):
            raise ValueError(f"the settings have no point for {point.decoder} on {point.channel} "
                             f"with {point.message_bits} message bits")
        self._points[point.decoder, point.level] = point

    def to_dict(self) -> dict[str, Any]:
        """What save() writes, but for the numbers of the failed frames."""
        return {"version": FORMAT_VERSION, "release": self.release, "complete": self.complete,
                "settings": self.study.to_dict(), "points": self._rows()}

    def _rows(self) -> list[dict[str, Any]]:
        return [{**point.to_dict(), "complete": self.study.is_complete(point)}
                for point in self.points]

    def save(self, path: str | Path) -> None:
        """Write JSON to `path`, one point a line, replacing it whole or not at all."""
        document = self.to_dict()
        points = [json.dumps({**row, "failed_frames": point.failed_frames})
                  for row, point in zip(document.pop("points"), self.points)]
        head = "".join(f' "{key}": {json.dumps(value)},\n' for key, value in document.items())
        body = ",".join(f"\n  {point}" for point in points)
        with atomic_output(path) as file:
            file.write(f'{{\n{head} "points": [{body}\n ]\n}}\n'.encode())

    def save_csv(self, path: str | Path) -> None:
        """Write one row a point to `path`, for spreadsheets, pandas, Octave and pgfplots."""
        study = self.study
        last = code_columns(study.code)
        first = {"m": last.pop("m"), "r": last.pop("r"), "channel": study.channel,
                 "modulation": study.modulation}
        curves = {label: _curve_columns(number, decoder)
                  for number, (label, decoder) in enumerate(study.decoders.items(), 1)}
        columns = [*first, *study.empty_point("", 0).to_dict(), "complete", *last,
                   *next(iter(curves.values()))]
        columns.sort(key=lambda name: name == "decoder")  # Only there may a label hold a %.
        write_csv(path, columns,
                  ({**first, **row, **last, **curves[row["decoder"]]} for row in self._rows()))

    @staticmethod
    def load(path: str | Path) -> "SimulationResult":
        """Read and check what save() or `gr_reedmuller simulate` wrote to `path`."""
        text = read_text(path)
        return parse_stored(path, "simulation result", FORMAT_VERSION, lambda: json.loads(text),
                            _from_dict)


def _curve_columns(number: int, decoder: Any) -> dict[str, Any]:
    """A curve's settings as numbers, by which a program that reads no text can pick it."""
    settings = decoder_to_dict(decoder)
    fixed = settings.get("fixed_point") or {}
    return {"curve": number, "max_iterations": settings.get("iterations"),
            "members": settings.get("members"), "integer_bits": fixed.get("integer_bits"),
            "fraction_bits": fixed.get("fraction_bits"), "input_gain": fixed.get("gain"),
            "projections": len(settings.get("projections") or ()) or None}


def _from_dict(document: dict[str, Any]) -> SimulationResult:
    study = Study.from_dict(document["settings"])
    result = SimulationResult(study, release=str(document.get("release")))
    name = level_name(study.channel)
    for stored in document["points"]:
        empty = result.point(stored["decoder"], number(name, stored[name]))
        if empty.frames:
            raise ValueError(f"the point for {empty.decoder} at {empty.level:g} appears twice")
        result.record(read_counts(empty, stored))
    return result
