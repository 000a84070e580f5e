# SPDX-License-Identifier: GPL-3.0-or-later
"""Packet error rate against measured Es/N0, with a curve for each decoder."""
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..common.canvas import (Estimate, draw_estimates, draw_grid, format_of, literal, new_figure,
                             save_figure, style_of)
from .plot import INCHES
from .captures import Capture


def _link_name(capture: Capture, captures: Sequence[Capture]) -> str:
    """A capture in which nothing arrived goes with the others of its code."""
    sizes = (other.payload_bytes for other in (capture, *captures) if other.code == capture.code)
    size = next((size for size in sizes if size is not None), None)
    return capture.code.name + ("" if size is None else f", {size}-byte packets")


def plot_comparison(captures: Sequence[Capture], out: str | Path, title: str | None = None) -> Any:
    """Draw the `captures` that have an Es/N0 to `out`, and return the Matplotlib figure.

    A `title` of None names the code and the packets' length.
    """
    format_of(out)
    curves: dict[tuple[str, str], list[Estimate]] = {}
    for capture in captures:
        if capture.snr_db is not None:
            for label in capture.lost:
                curves.setdefault((_link_name(capture, captures), label), []).append(
                    (capture.snr_db, *capture.error_rate(label)))
    if not curves:
        raise ValueError("no capture has a burst whose Es/N0 could be measured")
    links = {link for link, _ in curves}
    axes = new_figure(*INCHES).subplots()
    for index, ((link, label), estimates) in enumerate(curves.items()):
        draw_estimates(axes, estimates, literal(f"{link}: {label}" if len(links) > 1 else label),
                       style_of(index))
    if title is None:
        title = "" if len(links) > 1 else links.pop()
    axes.set(yscale="log", ylabel="Packet error rate", xlabel="Measured $E_s/N_0$ (dB)",
             title=literal(title))
    axes.legend(fontsize="small")
    draw_grid(axes)
    save_figure(axes.figure, out)
    return axes.figure
