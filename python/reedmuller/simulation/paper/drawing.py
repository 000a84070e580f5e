# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures, with our points over theirs."""
from collections.abc import Sequence
from typing import Any

from ..._simulation import confidence_interval
from ...common.canvas import HOLLOW, draw_estimates, draw_grid, new_figure, style_of
from .comparison import Comparison, LatencyComparison, by_curve

PANELS = (6, 7)
SOURCE = "Filled: gr-reedmuller.  Hollow: Hashemipour-Nazari et al., arXiv:2408.10850."


def rates(points: Sequence[Comparison], name: str) -> Any:
    """The figure `name` from `points`, with the ratios below, since its curves lie close."""
    figure = new_figure(10, 6)
    panels = figure.subplots(2, 2, sharex="col", sharey="row",
                             gridspec_kw={"height_ratios": (3, 1)})
    for m, top, bottom in zip(PANELS, *panels):
        curves = by_curve(points, name, m)
        counts = {curve.iterations for curve in curves}
        for index, (curve, row) in enumerate(curves.items()):
            shift = 0.018 * (index - (len(curves) - 1) / 2)
            _draw_curve(top, bottom, row, curve.label(len(counts) > 1), style_of(index), shift)
        top.set(yscale="log",
                title=f"RM({m},3)" + (f", {min(counts)} iterations" if len(counts) == 1 else ""))
        top.legend(fontsize="small", loc="lower left")
        bottom.axhline(1, color="black", linewidth=0.8)
        bottom.set(xlabel="$E_b/N_0$ (dB)", yscale="log", ylim=(1 / 3, 3))
        bottom.set_yticks([0.5, 0.7, 1, 1.4, 2], ["0.5", "0.7", "1", "1.4", "2"])
        bottom.minorticks_off()
        draw_grid(top)
        draw_grid(bottom)
    panels[0][0].set_ylabel("Codeword error rate")
    panels[1][0].set_ylabel("Ours / paper's")
    figure.supxlabel(f"{SOURCE}  Bars: 95% intervals.", fontsize="small")
    return figure


def _draw_curve(top: Any, bottom: Any, row: Sequence[Comparison], label: str,
                style: dict[str, Any], shift: float) -> None:
    top.plot([point.ours.level for point in row], [point.published for point in row], ":",
             linewidth=0.8, **style, **HOLLOW)
    draw_estimates(top, [(ours.level, ours.cer,
                          *confidence_interval(ours.codeword_errors, ours.frames))
                         for ours in (point.ours for point in row)], label, style)
    draw_estimates(bottom, [(point.ours.level + shift, point.ratio, *point.ratio_interval)
                            for point in row], label, style, linestyle="none", markersize=3)


def latency(points: Sequence[LatencyComparison]) -> Any:
    """One iteration's latency against processing units, from `points`."""
    figure = new_figure(10, 4.5)
    kinds = sorted({point.groups or 0 for point in points})
    for m, axes in zip(PANELS, figure.subplots(1, 2, sharey=True)):
        for index, groups in enumerate(kinds):
            row = [point for point in points if (point.m, point.groups or 0) == (m, groups)]
            axes.plot([point.published_pus for point in row],
                      [point.published_latency_cycles for point in row], linestyle="none",
                      **style_of(index), **HOLLOW)
            axes.plot([point.pus for point in row], [point.latency_cycles for point in row],
                      markersize=4, linewidth=0.8, **style_of(index),
                      label=f"IUPA, {groups} groups" if groups else "IPA")
        axes.set(xscale="log", yscale="log", xlabel="Processing units", title=f"RM({m},3)")
        axes.set_xticks([4, 8, 16, 32, 64, 128], ["4", "8", "16", "32", "64", "128"])
        axes.set_yticks([25, 50, 100, 200, 400], ["25", "50", "100", "200", "400"])
        axes.minorticks_off()
        axes.legend(fontsize="small", loc="lower left")
        draw_grid(axes)
    figure.axes[0].set_ylabel("Latency of one iteration (cycles)")
    figure.supxlabel(SOURCE, fontsize="small")
    return figure
