# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of an allocation and of a sweep. Each returns a Matplotlib figure."""
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import published
from .._core import Allocation
from ..common.canvas import new_figure
from .allocation import duplicates, left_columns, redundancy_matrix, times_run
from .sweep import pareto_front
from .timing import HardwareTiming

STYLES = {"ipa": ("tab:blue", "D"), "iupa": ("tab:red", "s"), "cpa": ("tab:green", "^")}


def group_colours(groups: int) -> Any:
    from matplotlib import cm
    if groups <= 8:
        return cm.Set2(np.arange(groups))
    return cm.tab20(np.arange(groups)) if groups <= 16 else cm.hsv(np.arange(groups) / groups)


def plot_allocation(allocation: Allocation) -> Any:
    """The redundancy matrix, with each entry that `allocation` runs in its group's colour.

    A subspace that runs more than once is marked wherever it runs.
    """
    inches = 8 if allocation.m == 5 else 11
    figure = new_figure(inches + 2, inches)
    from matplotlib.patches import Patch
    matrix, runs = redundancy_matrix(allocation.m), times_run(allocation)
    size, groups = len(matrix), allocation.groups
    colours = group_colours(len(groups))
    image = np.ones((size, size, 4))
    for group, colour in zip(groups, colours):
        image[np.array(group.rows, dtype=int) - 1] = colour
    image[runs == 0] = 1

    axes = figure.subplots()
    axes.imshow(image, extent=(0.5, size + 0.5, size + 0.5, 0.5), interpolation="nearest")
    axes.axvline(left_columns(allocation.m).stop - 0.5, color="black")
    rows, columns = np.nonzero(runs > 1)
    numbered = allocation.m <= 6
    cell_points = 0.8 * 72 * inches / size
    marks = axes.scatter(columns + 1, rows + 1, s=(cell_points * (1 if numbered else 0.6)) ** 2,
                         facecolors="none", edgecolors="black", linewidths=0.7, label="duplicate")
    if numbered:
        for (row, column), subspace in np.ndenumerate(matrix):
            axes.text(column + 1, row + 1, subspace, ha="center", va="center",
                      fontsize=0.35 * cell_points, color="black" if runs[row, column] else "0.65")
    ticks = range(1, size + 1) if numbered else [1, *range(8, size, 8), size]
    axes.set(xticks=ticks, yticks=ticks, xlabel="column (second projection)",
             ylabel="row (first projection)",
             title=f"RM({allocation.m},3), {len(groups)} groups, {allocation.cycles} cycles: "
                   f"{allocation.pus} units, {duplicates(allocation)} duplicate decodings")
    keys = [Patch(color=colour, label=f"group {g}") for g, colour in enumerate(colours)]
    axes.legend(handles=[*(keys if len(keys) <= 32 else []), marks,
                         Patch(facecolor="white", edgecolor="0.65", label="not run")],
                loc="upper left", bbox_to_anchor=(1, 1), markerscale=10 / marks.get_sizes()[0]**0.5)
    return figure


def plot_hardware_sweep(points: Iterable[HardwareTiming]) -> Any:
    """Latency against units for the `points` of a hardware_sweep(), with the Pareto fronts."""
    points = list(points)
    if not points:
        raise ValueError("there are no points to plot")
    first = points[0]
    figure = new_figure(8, 5.5)
    axes = figure.subplots()
    for algorithm in dict.fromkeys(point.algorithm for point in points):
        colour, marker = STYLES[algorithm]
        own = [point for point in points if point.algorithm == algorithm]
        front = pareto_front(own)
        axes.plot([p.pus for p in front], [p.latency_cycles for p in front], color=colour,
                  marker=marker, markersize=5, label=f"{algorithm.upper()}, Pareto front")
        if behind := [point for point in own if point not in front]:
            axes.scatter([p.pus for p in behind], [p.latency_cycles for p in behind], s=25,
                         marker=marker, facecolors="none", edgecolors=colour,
                         label=f"{algorithm.upper()}, behind the front")
        papers = [row for row in published.table("allocation") if int(row["m"]) == first.m]
        if algorithm == "iupa" and papers:
            latencies = np.array([int(row["published_latency_cycles"]) for row in papers])
            units = [int(row["published_pus"]) for row in papers]
            axes.scatter(units, first.iterations * latencies,
                         s=25, marker="x", color="black", linewidths=0.8, zorder=3,
                         label="IUPA, the paper's allocations")
    axes.set(xscale="log", yscale="log", xlabel="processing units in one iteration",
             ylabel="latency (cycles)",
             title=f"RM({first.m},{first.r}), iterations: {first.iterations}")
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    return figure
