# SPDX-License-Identifier: GPL-3.0-or-later
"""The chips of the paper's two synthesis tables, and their areas here beside the paper's."""
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import _hardware
from .._core import Allocation, CpaArchitecture
from ..common.canvas import new_figure
from ..hardware.chip import Chip, chip_of, exact_shift
from ..hardware.configurations import preset, preset_datapaths, published_chips
from .design import design_of
from .synthesis import RtlSynthesis, synthesise_designs


@dataclass(frozen=True)
class RelativeArea:
    """A chip's area over that of an IPA with the same throughput."""

    chip: str
    ours: float
    papers: float


def paper_chips(m: int | None = None) -> list[Chip]:
    """All 17, or those for RM(m,3)."""
    datapaths = sorted(preset_datapaths().values(), key=lambda datapath: datapath.m)
    return [chip_of(preset(datapath.name), built.pus if datapath.algorithm == "ipa" else None)
            for datapath in datapaths if m in (None, datapath.m)
            for built in published_chips().get(datapath, [])]


def with_units(allocation: Allocation, pus: int) -> Allocation:
    """The allocation, with left columns that it does not need added until it has `pus` units."""
    while allocation.pus < pus:
        columns = [list(group.columns) for group in allocation.groups]
        fewest = min(columns, key=len)
        spare = [k for k in range(1, 2**allocation.m // 4) if k not in fewest]
        fewest += spare[:allocation.cycles]
        allocation = _hardware.make_allocation(
            allocation.m, allocation.cycles, [list(group.rows) for group in allocation.groups],
            columns)
    return allocation


def variants(chip: Chip) -> dict[str, Chip]:
    """Changes to one of the paper's chips whose cost is of interest, by name.

    They are the paper's number of units where ours is smaller, and for the smaller CPA the full
    accumulator that an output shift needs, without and with that shift.
    """
    given, built = chip.architecture, chip.timing().published
    if isinstance(given, Allocation) and built and built.pus > chip.pus:
        return {f"{chip.name}, {built.pus} units": dataclasses.replace(
            chip, architecture=with_units(given, built.pus), pus=built.pus)}
    if given == CpaArchitecture():
        return {f"{chip.name}, full accumulator, shift {shift}": dataclasses.replace(
            chip, architecture=CpaArchitecture(chip.pus, "full", "full", shift))
            for shift in (0, exact_shift(chip.decoder()))}
    return {}


def relative_areas(chips: Sequence[Chip], results: Sequence[RtlSynthesis]) -> list[RelativeArea]:
    """For paper_chips() and their syntheses. Areas on a Xilinx part are counts of LUTs.

    Throughput is in frames a cycle, as the processes' clocks differ. No IPA has exactly a CPA's, so
    IPA's area is interpolated there, in the same way for our figures and the paper's.
    """
    timings = [chip.timing() for chip in chips]
    rates = np.array([1 / timing.cycles_per_frame for timing in timings])

    def over_ipa(index: int, areas: Sequence[float | None]) -> float:
        ipas = [i for i, chip in enumerate(chips)
                if chip.algorithm == "ipa" and chip.code.m == chips[index].code.m]
        values = np.array(areas, dtype=float)
        return float(values[index] / np.interp(rates[index], rates[ipas], values[ipas]))

    ours = [result.area or result.luts for result in results]
    papers = [timing.published.area_mm2 if timing.published else None for timing in timings]
    return [RelativeArea(chip.name, over_ipa(index, ours), over_ipa(index, papers))
            for index, chip in enumerate(chips)]


def synthesise_chips(chips: Sequence[Chip], liberty: Path | None
                     ) -> tuple[list[RtlSynthesis], list[RelativeArea]]:
    """The sizes of paper_chips(), and their relative areas. A cell library adds variants()."""
    named = {chip.name: chip for chip in chips}
    for chip in chips if liberty else ():
        named |= variants(chip)
    results = synthesise_designs([design_of(chip) for chip in named.values()], liberty)
    return ([dataclasses.replace(result, chip=name) for name, result in zip(named, results)],
            relative_areas(chips, results[:len(chips)]))


def plot_areas(areas: Sequence[RelativeArea], target: str) -> Any:
    figure = new_figure(8, 4.2)
    axes = figure.subplots()
    places = np.arange(len(areas))
    for offset, label, heights in ((-0.2, f"this RTL ({target})", [a.ours for a in areas]),
                                   (0.2, "the paper (28 nm)", [a.papers for a in areas])):
        axes.bar_label(axes.bar(places + offset, heights, 0.4, label=label), fmt="%.2f", fontsize=8)
    axes.axhline(1, color="0.4", linewidth=0.8, zorder=0)
    axes.set_xticks(places, [area.chip for area in areas], rotation=30, ha="right")
    axes.set_ylabel("area over IPA's at the same frames per cycle")
    axes.margins(y=0.25)
    axes.legend(loc="upper left", ncol=2)
    return figure
