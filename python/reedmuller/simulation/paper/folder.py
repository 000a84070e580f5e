# SPDX-License-Identifier: GPL-3.0-or-later
"""The folder that holds a reproduction: its report, its figures and their result files."""
from collections.abc import Sequence
from pathlib import Path

from ... import published
from ...common.atomic import atomic_output
from ...common.canvas import format_of, is_drawn, save_figure
from . import drawing
from .comparison import Comparison, LatencyComparison

REPORT_START = "The paper: "


class PaperFolder:
    """A folder for the figures with these `names`. It refuses at once to replace others' files."""

    def __init__(self, path: Path, names: Sequence[str], picture_format: str) -> None:
        self.results, self._report = path / "results", path / "ratios.md"
        self._figures = {name: path / f"paper-{name}.{picture_format}" for name in names}
        format_of(self._figures[names[0]])
        # The report is written first, so our figures always have ours beside them.
        is_ours = (self._report.is_file()
                   and self._report.read_bytes().startswith(REPORT_START.encode()))
        for file in (self._report, *self._figures.values()):
            if file.exists() and not (is_ours and (file == self._report or is_drawn(file))):
                raise ValueError(f"{file} is not a file that gr_reedmuller wrote; move it, or "
                                 "choose another folder")

    def save(self, tables: Sequence[str], points: Sequence[Comparison],
             latencies: Sequence[LatencyComparison]) -> str:
        """Write a report of `tables`, draw `points` and `latencies`, and return the report."""
        report = "\n\n".join([f"{REPORT_START}{published.CITATION}.", *tables])
        with atomic_output(self._report) as file:
            file.write(f"{report}\n".encode())
        for name, path in self._figures.items():
            save_figure(drawing.latency(latencies) if name == "latency"
                        else drawing.rates(points, name), path)
        return report
