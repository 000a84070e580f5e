# SPDX-License-Identifier: GPL-3.0-or-later
"""The table that grows as a study runs."""
import sys
from collections.abc import Sequence
from typing import Any, TextIO

from ..common.optional import require
from .point import SimulationPoint, level_name
from .study import Study

WIDTHS = (8, 13, 6, 9, 18, 8, 8, 8, 8)


def _line(cells: Sequence[str]) -> str:
    return " ".join(cell.rjust(width) for cell, width in zip(cells, WIDTHS))


def _rate(value: float) -> str:
    return f"{value:.2e}" if value else "-"


def _cells(point: SimulationPoint) -> list[str]:
    low, high = point.fer_interval
    return [f"{point.level:g}", f"{point.frames:,}", str(point.frame_errors),
            _rate(point.fer) if point.frame_errors else f"<{high:.2e}",
            f"{low:.2e}..{high:.2e}" if point.frame_errors else f"0..{high:.2e}",
            _rate(point.cer), _rate(point.ber), _rate(point.ml_bound),
            f"{point.frames / max(point.seconds, 1e-6):.2e}"]


class LiveTable:
    """Finished points go to `stream`, and the running one to a terminal. None shows nothing."""

    def __init__(self, study: Study, stream: TextIO | None) -> None:
        self._study = study
        self._stream = stream
        self._decoder: str | None = None
        self._running: SimulationPoint | None = None
        self._bar: Any = None

    def __call__(self, point: SimulationPoint) -> None:
        if self._stream is None:
            return
        if point.decoder != self._decoder:
            self._print_heading(point.decoder)
        self._running = None if self._study.is_complete(point) else point
        if self._running is None:
            self._print_row(point)
        elif sys.stderr.isatty():
            self._draw_bar(point)

    def close(self) -> None:
        """End the table, with the point that was running if there is one."""
        self._close_bar()
        if self._running and self._running.frames:
            self._print_row(self._running, "  unfinished")

    def _print_row(self, point: SimulationPoint, remark: str = "") -> None:
        self._close_bar()
        print(_line(_cells(point)) + remark, file=self._stream, flush=True)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _print_heading(self, decoder: str) -> None:
        study = self._study
        has_symbols = level_name(study.channel) == "ebn0_db"
        channel = f"{study.channel} with {study.modulation}" if has_symbols else study.channel
        gap = "" if self._decoder is None else "\n"
        header = _line(["Eb/N0 dB" if has_symbols else "p", "frames", "errors", "FER",
                        "95% interval", "CER", "BER", "ML bound", "frames/s"])
        print(f"{gap}{study.code.name} on {channel}: {decoder}\n{header}", file=self._stream,
              flush=True)
        self._decoder = decoder

    def _draw_bar(self, point: SimulationPoint) -> None:
        progress = self._study.progress(point)
        if self._bar is None:
            tqdm = require("tqdm", "python3-tqdm", "the progress bar").tqdm
            self._bar = tqdm(total=1.0, initial=progress, leave=False, file=sys.stderr, miniters=0,
                             smoothing=0, dynamic_ncols=True, desc=_line(_cells(point)[:4]),
                             bar_format="{desc} {percentage:3.0f}%|{bar}| {remaining} left")
        self._bar.set_description_str(_line(_cells(point)[:4]), refresh=False)
        self._bar.update(progress - self._bar.n)
