# SPDX-License-Identifier: GPL-3.0-or-later
"""Packet error rate against measured Es/N0, with a curve for each decoder."""
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..common.canvas import Estimate, draw_estimates, literal, new_figure, style_of
from .captures import Capture
from .plot import INCHES, finish_plot


def plot_comparison(captures: Sequence[Capture], out: str | Path, title: str | None = None) -> Any:
    """Draw the `captures` that have an Es/N0 to `out`, and return the Matplotlib figure.

    A `title` of None names the code and the packets' length.
    """
    curves: dict[tuple[str, str], list[Estimate]] = {}
    for capture in captures:
        if capture.snr_db is not None:
            # A capture in which nothing arrived goes with the others of its code.
            size = next((f", {other.payload_bytes}-byte packets" for other in (capture, *captures)
                         if other.code == capture.code and other.payload_bytes is not None), "")
            for label in capture.lost:
                curves.setdefault((capture.code.name + size, label), []).append(
                    (capture.snr_db, *capture.error_rate(label)))
    if not curves:
        raise ValueError("no capture has a burst whose Es/N0 could be measured")
    links = list(dict.fromkeys(link for link, _ in curves))
    axes = new_figure(*INCHES).subplots()
    for index, ((link, label), estimates) in enumerate(curves.items()):
        draw_estimates(axes, estimates, literal(f"{link}: {label}" if len(links) > 1 else label),
                       style_of(index))
    return finish_plot(axes, "Measured $E_s/N_0$ (dB)", "Packet error rate", links, title, out)
