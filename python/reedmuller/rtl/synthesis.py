# SPDX-License-Identifier: GPL-3.0-or-later
"""A design's size from Yosys, and its critical path from OpenSTA."""
import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..common.optional import require_program
from ..hardware.tools import run_tool, scratch_folder
from .design import Design, read_design
from .sources import template

#: In n times units, as Chip.require_size() counts.
LARGEST_SYNTHESISED = 2**17
#: What the scripts call their copy of the cell library.
LIBERTY = "cells.lib"

#: Modules that only route words. Merged into their parents, the multiplexers whose selects are
#: constant there fall away. Every other module is mapped once, however many instances it has.
ROUTING = ("table", "exchange", "crossbar", "projection", "pre_aggregation", "cpa_projection",
           "cpa_pre_aggregation")
#: Merged into the wrapper, for the same reason.
WRAPPING = ("chip*_dma", "axis_input", "axis_output", "byte_words", "message", "parities")


@dataclass(frozen=True)
class RtlSynthesis:
    """What synthesise_rtl() found for rm_decoder, with all its iterations."""

    #: Such as "iupa-6-3-g2-l4".
    chip: str
    #: "xc7" for Xilinx 7-series, or the Liberty file's name.
    target: str
    #: How many of each kind.
    cells: dict[str, int]
    #: For Xilinx, with inverters and shift registers counted in.
    luts: int | None = None
    #: For Xilinx.
    flip_flops: int | None = None
    #: For a Liberty file, in its unit, which is usually the square micrometre.
    area: float | None = None
    #: The shortest clock period, with no delay in wires. None without a Liberty file and OpenSTA.
    critical_path_ns: float | None = None
    #: The two ends of that path.
    critical_path: tuple[str, str] | None = None
    #: For Xilinx, how many of `luts` are shift registers.
    shift_registers: int | None = None
    #: For Xilinx, `luts` with the wrapper rm_decoder_axis included.
    axis_luts: int | None = None
    #: For Xilinx, `flip_flops` with the wrapper included.
    axis_flip_flops: int | None = None


def joined_sources(designs: Sequence[Design], tops: Sequence[str]) -> dict[str, str]:
    """All designs under one top, so that the modules which they share are mapped once.

    Design i's rm_decoder becomes rm_chip{i}, and its wrappers are named after that.
    """
    files: dict[str, str] = {}
    for index, design in enumerate(designs):
        own = re.compile(rf"\b{design.prefix}rm_decoder(?=(_axis|_dma)?\b)")
        files.update({own.sub(f"rm_chip{index}", name): own.sub(f"rm_chip{index}", text)
                      for name, text in design.sources.items()})
    instances = "".join(f"(* keep *) {top} the_{top} ();\n" for top in tops)
    return {**files, "rm_chips.v": f"module rm_chips;\n{instances}endmodule\n"}


def merged_modules(design: Design) -> str:
    """Selects the modules to merge into their parents."""
    if design.chip.members:
        # Few of the ensemble's modules come twice, and its delay lines run through several.
        return "* rm_chip0 %d rm_chip0_axis %d"
    return " ".join(f"*rm_{name}*" for name in (*ROUTING, *WRAPPING))


def cell_counts(statistics: str) -> dict[str, int]:
    """The totals at the end of Yosys's `stat`. Newer releases put the count before the name."""
    totals = re.split(r"Number of cells:.*|\d+ +(?:\S+ +)?cells\n", statistics)[-1]
    counts = {}
    for words in map(str.split, totals.strip().splitlines()):
        if len(words) not in (2, 3) or words[-1] == "submodules":
            break
        count, name = (words[0], words[-1]) if words[0].isdigit() else (words[1], words[0])
        counts[name] = int(count)
    # This only notes where a merged module was.
    counts.pop("$scopeinfo", None)
    return counts


def count_of(cells: dict[str, int], *prefixes: str) -> int:
    return sum(count for cell, count in cells.items() if cell.startswith(prefixes))


def xilinx_result(chip: str, cells: dict[str, int], wrapped: dict[str, int]) -> RtlSynthesis:
    luts = ("LUT", "INV", "SRL")
    return RtlSynthesis(
        chip, "xc7", cells, luts=count_of(cells, *luts), flip_flops=count_of(cells, "FD"),
        shift_registers=count_of(cells, "SRL"), axis_luts=count_of(wrapped, *luts),
        axis_flip_flops=count_of(wrapped, "FD"))


def found(pattern: str, report: str, what: str) -> str:
    match = re.search(pattern, report, re.MULTILINE)
    if match is None:
        error = re.search(r"^Error.*", report, re.MULTILINE)
        raise ValueError(f"found no {what}" + (f": {error[0]}" if error else ""))
    return match[1]


def add_library(liberty: Path, folder: Path, yosys: str) -> None:
    """Checks a Liberty file before the long work, and names a plain buffer of it as the driver."""
    with liberty.open("rb") as file:
        if not re.search(rb"\blibrary\s*\(", file.read(1 << 20)):
            raise ValueError(f"{liberty} is not a Liberty file: it starts no library")
    shutil.copyfile(liberty, folder / LIBERTY)
    text = (folder / LIBERTY).read_text(encoding="utf-8", errors="replace")
    cells = re.findall(r'^\s*cell\s*\(\s*"?(\w+)', text, re.MULTILINE)
    run_tool([yosys, "-q", "-p", f"read_liberty -lib {LIBERTY}"], folder)
    buffers = [cell for cell in cells if "buf" in cell.lower()]
    (folder / "drive.txt").write_text(
        f"set_driving_cell {min(buffers, key=len)}\n" if buffers else "", encoding="utf-8")


def critical_path(folder: Path, top: str) -> tuple[float, tuple[str, str]]:
    (folder / "timing.tcl").write_text(template("timing.tcl", top=top), encoding="ascii")
    report = run_tool(["sta", "-no_init", "-no_splash", "-exit", "timing.tcl"], folder)
    slack, start, end = (found(pattern, report, "critical path in OpenSTA's report") for pattern
                         in (r"(\S+) +slack", r"^Startpoint: (\S+)", r"^Endpoint: (\S+)"))
    return round(1000 - float(slack), 3), (start, end)


def synthesise_designs(designs: Sequence[Design], liberty: str | Path | None = None
                       ) -> list[RtlSynthesis]:
    """One run of Yosys. Designs beyond the first must be the paper's chips, unedited."""
    for design in designs:
        design.chip.require_size(LARGEST_SYNTHESISED, "synthesising")
    yosys = require_program("yosys", "yosys", "synthesis")
    timing = liberty is not None and shutil.which("sta") is not None
    cores = [f"rm_chip{index}" for index in range(len(designs))]
    tops = cores + [f"{core}_axis" for core in cores if liberty is None]
    files = joined_sources(designs, tops)
    script = template("elaborate.ys", files=" ".join(files), merged=merged_modules(designs[0]))
    script += template("xilinx.ys" if liberty is None else "liberty.ys")
    if timing:
        script += "splitnets\nwrite_verilog -noattr -noexpr -simple-lhs netlist.v\n"
    options = "" if liberty is None else f" -liberty {LIBERTY}"
    script += "".join(template("statistics.ys", top=top, options=options) for top in tops)

    results = []
    with scratch_folder({**files, "synthesis.ys": script}) as folder:
        if liberty is not None:
            add_library(Path(liberty), folder, yosys)
        run_tool([yosys, "-q", "-s", "synthesis.ys"], folder)
        statistics = {top: (folder / f"{top}.txt").read_text(encoding="utf-8") for top in tops}
        for core, design in zip(cores, designs):
            name, cells = design.chip.name, cell_counts(statistics[core])
            if liberty is None:
                results.append(xilinx_result(name, cells, cell_counts(statistics[f"{core}_axis"])))
                continue
            # The last figure includes any modules beneath.
            area = found(r"(?s).*Chip area for (?:top )?module[^\n]*: (\S+)", statistics[core],
                         f"areas in {liberty}")
            delay, ends = critical_path(folder, core) if timing else (None, None)
            results.append(RtlSynthesis(name, Path(liberty).name, cells, area=float(area),
                                        critical_path_ns=delay, critical_path=ends))
    return results


def synthesise_rtl(folder: str | Path, liberty: str | Path | None = None) -> RtlSynthesis:
    """Map a design's rm_decoder with Yosys, and report its size.

    folder   one that write_rtl() wrote; its files are taken as they are now, with any edits
    liberty  a cell library's Liberty file, for the area and, if OpenSTA is installed, the critical
             path; without one, the result is LUTs and flip-flops of the Xilinx 7-series
    """
    return synthesise_designs([read_design(folder)], liberty)[0]
