# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate plots."""
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._core import Code
from .._simulation import Channel, confidence_interval
from ..common.canvas import (HOLLOW, Estimate, draw_estimates, draw_grid, literal, new_figure,
                             save_figure, style_of)
from .limit import limit_error_rate
from .paper.curves import Curve, curves_for, nearest_curve
from .point import SimulationPoint, level_name
from .result import SimulationResult
from .uncoded import uncoded_error_rate

METRICS = {"fer": "Frame error rate", "cer": "Codeword error rate", "ber": "Bit error rate"}
AXIS_NAMES = {"ebn0_db": "$E_b/N_0$ (dB)", "probability": "Flip or erasure probability"}
INCHES = (7.5, 5.5)
OVERLAY_LINES = ("--", "-.", ":")
#: A legend of more entries would hide the curves.
MOST_ENTRIES_INSIDE = 8
INCHES_PER_ENTRY = 0.18
#: Rates between the powers of ten are labelled on an axis of up to 2 decades, and all up to 0.4.
LABELLED_DECADES = (2, 0.4)


def plot_error_rates(results: SimulationResult | Iterable[SimulationResult],
                     out: str | Path | None = None, *, metric: str | None = None,
                     published: bool = False, uncoded: bool = False, ml_bound: bool = False,
                     title: str | None = None, axes: Any = None, limit: bool = False) -> Any:
    """Draw results with their 95% intervals, and return the Matplotlib figure.

    results    one SimulationResult or several
    out        a file to write, in any format of Matplotlib's, such as .png or .pdf
    metric     fer, cer or ber; None is fer, or cer with `published`, as the paper counts that
    published  add the paper's nearest curve to each decoder, or else its IPA, IUPA and CPA
    uncoded    add the rate of the same message sent with no code
    ml_bound   add the maximum-likelihood lower bound, as the best decoder measured it
    title      None names the code and the channel
    axes       Matplotlib axes to draw on, instead of a new figure
    limit      add what the best code of each size could do, for bpsk and qpsk on awgn
    """
    shown = [results] if isinstance(results, SimulationResult) else list(results)
    metric = metric or ("cer" if published else "fer")
    _check(shown, metric, published, ml_bound, limit)
    may_grow = axes is None
    axes = axes or new_figure(*INCHES).subplots()
    links: dict[str, list[SimulationResult]] = {}
    for result in shown:
        links.setdefault(_link_name(result), []).append(result)

    curves = [(link, result, label) for link, group in links.items() for result in group
              for label in result.study.decoders if result.curve(label)]
    from_paper: set[Curve] = set()
    for index, (link, result, label) in enumerate(curves):
        name = literal(f"{link}: {label}" if len(links) > 1 else label)
        draw_estimates(axes, [_estimate(point, metric) for point in result.curve(label)], name,
                       style_of(index))
        nearest = published and _is_binary_awgn(result) and nearest_curve(
            result.study.decoders[label])
        if nearest and nearest[0] not in from_paper:
            from_paper.add(nearest[0])
            _draw_published(axes, nearest[0], f"{name} (paper)" if nearest[1] else None, index)
    if published and not from_paper:
        plain = {curve: None for result in filter(_is_binary_awgn, shown)
                 for curve in curves_for(result.study.code, ("decoders",))
                 if "-" not in curve.decoder_name}
        for index, curve in enumerate(plain, len(curves)):
            _draw_published(axes, curve, None, index)
    for index, (link, group) in enumerate(links.items()):
        prefix = literal(f"{link}: ") if len(links) > 1 else ""
        line = OVERLAY_LINES[index % len(OVERLAY_LINES)]
        points = [point for result in group for point in result.points]
        if ml_bound:
            axes.plot(*_ml_bound(points), line, color="black", marker=".", linewidth=1,
                      label=f"{prefix}maximum-likelihood lower bound")
        if uncoded and points:
            axes.plot(*_uncoded(points, metric), line, color="grey", label=f"{prefix}uncoded")
        if limit and points and _is_binary_awgn(group[0]):
            axes.plot(*_limit(group[0].study.code, points), line, color="0.25", linewidth=1.8,
                      label=f"{prefix}the limit (normal approximation)")

    return finish_plot(axes, AXIS_NAMES[level_name(shown[0].study.channel)], METRICS[metric],
                       list(links), title, out, may_grow)


def finish_plot(axes: Any, xlabel: str, ylabel: str, links: Sequence[str], title: str | None,
                out: str | Path | None, may_grow: bool = True) -> Any:
    """Label `axes` and save their figure to `out`. With no `title`, a lone link serves."""
    if title is None:
        title = "" if len(links) > 1 else links[0]
    axes.set(yscale="log", xlabel=xlabel, ylabel=ylabel, title=literal(title))
    axes.yaxis.get_minor_formatter().minor_thresholds = LABELLED_DECADES
    entries = len(axes.get_legend_handles_labels()[1])
    if may_grow and entries > MOST_ENTRIES_INSIDE:
        axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.11))
        axes.figure.set_figheight(INCHES[1] + entries * INCHES_PER_ENTRY)
    else:
        axes.legend(fontsize="small")
    draw_grid(axes)
    if out is not None:
        save_figure(axes.figure, out)
    return axes.figure


def _check(results: Sequence[SimulationResult], metric: str, published: bool,
           ml_bound: bool, limit: bool) -> None:
    if metric not in METRICS:
        raise ValueError(f"unknown metric '{metric}'; use one of {', '.join(METRICS)}")
    if not any(result.points for result in results):
        raise ValueError("there are no points to plot")
    if len({level_name(result.study.channel) for result in results}) > 1:
        raise ValueError("results against Eb/N0 and against a probability cannot share a plot")
    if metric == "ber" and (published or ml_bound or limit):
        raise ValueError("the published points, the maximum-likelihood bound and the limit count "
                         "frames, so they cannot go on a plot of ber")
    if limit and not any(map(_is_binary_awgn, results)):
        raise ValueError("the limit is that of bpsk and qpsk in Gaussian noise, and no result is "
                         "on awgn with either")
    if published and not any(curves_for(result.study.code)
                             for result in filter(_is_binary_awgn, results)):
        raise ValueError("the paper has no curve for these results; it has RM(6,3) and RM(7,3) "
                         "with bpsk on awgn")


def _link_name(result: SimulationResult) -> str:
    study = result.study
    return (f"{study.code.full_name} on {study.channel}"
            + f" with {study.modulation}" * (study.modulation != "bpsk"))


def _is_binary_awgn(result: SimulationResult) -> bool:
    return result.study.channel == "awgn" and result.study.modulation in ("bpsk", "qpsk")


def _draw_published(axes: Any, curve: Curve, label: str | None, style: int) -> None:
    """With no `label`, the curve is named for what the paper ran."""
    axes.plot(*zip(*curves_for(curve.code)[curve].items()), ":", linewidth=0.8, **HOLLOW,
              label=label or f"the paper's {curve.code.name} {curve.label()}", **style_of(style))


def _estimate(point: SimulationPoint, metric: str) -> Estimate:
    errors = point.codeword_errors if metric == "cer" else point.frame_errors
    low, high = confidence_interval(errors, point.frames)
    # Bit errors come in bursts, one for each failed frame, so they take the frames' interval.
    scale = point.ber / point.fer if metric == "ber" and errors else 1
    return point.level, scale * errors / point.frames, scale * low, scale * high


def _ml_bound(points: Sequence[SimulationPoint]) -> tuple[list[float], list[float]]:
    """At each level, the bound from the decoder that is nearest to it."""
    best = {point.level: point for point in sorted(points, key=lambda point: -point.fer)
            if point.ml_errors}
    return sorted(best), [best[level].ml_bound for level in sorted(best)]


def _limit(code: Code, points: Sequence[SimulationPoint]) -> tuple[list[float], list[float]]:
    """From 1 dB before the points, down to where they end: beyond, it would stretch the axis."""
    measured = [point.level for point in points]
    lowest = min(max(point.frame_errors, 1) / point.frames for point in points) / 3
    curve = {level: limit_error_rate(code.n, code.k, level)
             for level in np.linspace(min(measured) - 1, max(measured), 200).tolist()}
    shown = [level for level, rate in curve.items() if rate >= lowest]
    return shown, [curve[level] for level in shown]


def _uncoded(points: Sequence[SimulationPoint], metric: str) -> tuple[list[float], list[float]]:
    first, measured = points[0], [point.level for point in points]
    levels = np.linspace(min(measured), max(measured), 100).tolist()
    bits = 1 if metric == "ber" else first.message_bits
    return levels, [
        uncoded_error_rate(Channel(first.channel.name, level, first.channel.modulation), bits)
        for level in levels]
