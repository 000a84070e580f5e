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
from ..files.versions import refuse_newer
from ..layered import code_columns
from .decoder_settings import version_of
from .fields import Fields, number, whole
from .point import SimulationPoint, level_name, read_counts
from .study import Study

FORMAT_VERSION = 3


class SimulationResult:
    """What simulate() found.

    study   the settings
    points  a SimulationPoint for each decoder and level that has been run
    """

    def __init__(self, study: Study, points: Iterable[SimulationPoint] = ()) -> None:
        self.study = study
        self._points = {(point.decoder, point.level): point for point in points}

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
        self._points[point.decoder, point.level] = point

    def to_dict(self) -> dict[str, Any]:
        """What save() writes, but for the numbers of the failed frames."""
        settings = self.study.to_dict()
        return {"version": version_of(self.study.code, settings), "release": __version__,
                "complete": self.complete, "settings": settings, "points": self._rows()}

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
        """Write one row a point to `path`, for spreadsheets and pandas."""
        study = self.study
        last = code_columns(study.code)
        shared = {"m": last.pop("m"), "r": last.pop("r"), "channel": study.channel,
                  "modulation": study.modulation}
        columns = [*shared, *study.empty_point("", 0).to_dict(), "complete", *last]
        write_csv(path, columns, ({**shared, **row, **last} for row in self._rows()))

    @staticmethod
    def load(path: str | Path) -> "SimulationResult":
        """Read and check what save() or `gr_reedmuller simulate` wrote to `path`."""
        return result_from_text(read_text(path), path)


def result_from_text(text: str, path: str | Path) -> SimulationResult:
    """The result in `text`, which was read from `path`."""
    try:
        fields = Fields("the file", json.loads(text))
        version = whole("version", fields["version"], 1)
        if version <= FORMAT_VERSION:
            result = _from_fields(fields)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is damaged or is no simulation result: {error}") from None
    refuse_newer(path, version, FORMAT_VERSION)
    return result


def _from_fields(fields: Fields) -> SimulationResult:
    study = Study.from_dict(fields["settings"])
    result = SimulationResult(study)
    for value in fields.typed("points", list):
        stored = Fields("a point", value)
        name = level_name(study.channel)
        label, level = stored.text("decoder"), number(name, stored[name])
        if label not in study.decoders or level not in study.levels:
            raise ValueError(f"the settings have no point for {label} at {level:g}")
        empty = result.point(label, level)
        if empty.frames:
            raise ValueError(f"the point for {label} at {level:g} appears twice")
        result.record(read_counts(empty, stored))
    return result
