# SPDX-License-Identifier: GPL-3.0-or-later
"""Write a decoder and an encoder as Verilog, check the decoder, and synthesise it.

The ensemble is the smallest and fastest chip, for m from 4 to 7 and r from 1 to m - 2. The paper's
IPA, IUPA and CPA are for RM(m,3) with m from 5 to 7. Each computes the fixed-point mode's words,
in Q(3:2) unless told. The exit status is 1 if a check fails or --route misses its clock.
"""
import argparse
import json
import shutil
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ... import published
from ...common.canvas import figure_output
from ...common.optional import install_advice
from ...hardware.chip import Chip
from ...rtl import check, paper, routing, synthesis
from ...rtl.design import DEFAULT_WORDS_PER_BEAT, Design, design_of, read_design, write_rtl
from ..common.architecture import SETTINGS
from ..common.options import add_json_argument, code_from
from ..common.table import format_table
from ..common.values import count, finite, flag, integer, named_path
from .options import add_chip_arguments, chip_from

EXAMPLES = """
  gr_reedmuller rtl --preset ensemble-6-3 --out decoder
  gr_reedmuller rtl -m 5 -r 2 --algorithm ensemble --members 4 --route
  gr_reedmuller rtl --preset iupa-6-3-g2-l4 --name body --out body
  gr_reedmuller rtl -m 5 --algorithm cpa --pus 5 --accumulator full --output-shift 5 --check
  gr_reedmuller rtl --design decoder --check --synthesise
  gr_reedmuller rtl --paper --check
  gr_reedmuller rtl --paper -m 6 --synthesise --liberty cells.lib --plot area.png
"""

JSON_VERSION = 1
CHIP_FLAGS = ("preset", "algorithm", "iterations", "fixed_point", "input_gain", "out",
              "members", "order", "systematic", *sum(SETTINGS.values(), ()))
#: Flags that do nothing without another.
NEEDS = {"frames": "check", "seed": "check", "liberty": "synthesise", "plot": "synthesise",
         "words_per_beat": "out", "name": "out", "positive_bit": "out"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    work = parser.add_argument_group("what to do")
    work.add_argument("--out", type=named_path, metavar="FOLDER",
                      help="write the design and its benches; an earlier one there is replaced")
    work.add_argument("--name", help="with --out, put NAME_ before the name of every module")
    work.add_argument("--check", action="store_true",
                      help="simulate it with Verilator, against the software")
    work.add_argument("--synthesise", "--synthesize", action="store_true",
                      help="count its Xilinx 7-series LUTs and flip-flops with Yosys")
    work.add_argument("--route", action="store_true",
                      help=f"place and route it on an {routing.DEVICE} with nextpnr")
    chip = add_chip_arguments(parser)
    chip.add_argument("--words-per-beat", type=integer, metavar="W",
                      help=f"of the AXI4-Stream input (default {DEFAULT_WORDS_PER_BEAT})")
    chip.add_argument("--positive-bit", type=integer, choices=(0, 1),
                      help="the bit that a positive input byte means (default 1, as in GNU Radio)")
    chip.add_argument("--clock-mhz", type=finite, metavar="F",
                      help="to report the throughput at, and for --route to aim for (default "
                           f"{routing.DEFAULT_CLOCK_MHZ:g} there)")
    instead = parser.add_argument_group("instead of a chip's flags").add_mutually_exclusive_group()
    instead.add_argument("--design", type=Path, metavar="FOLDER",
                         help="a design written earlier, with any edits")
    instead.add_argument("--paper", action="store_true",
                         help="the paper's 17 chips, or with -m those of one code")
    details = parser.add_argument_group("details of checking and synthesis")
    details.add_argument("--frames", type=count, metavar="N",
                         help=f"for --check (default {check.DEFAULT_FRAMES})")
    details.add_argument("--seed", type=count, help="for --check (default 1)")
    details.add_argument("--liberty", type=Path, metavar="FILE",
                         help="synthesise to this cell library instead, for area and critical path")
    details.add_argument("--plot", type=Path, metavar="FILE",
                         help="with --paper -m M --synthesise, draw the areas beside the paper's")
    add_json_argument(parser)


def check_flags(args: argparse.Namespace) -> None:
    # This refuses the flags of a layered code.
    code_from(args)
    for name, needed in NEEDS.items():
        if getattr(args, name) is not None and not getattr(args, needed):
            raise ValueError(f"{flag(name)} is for {flag(needed)}; give that too")
    if args.plot and not (args.paper and args.m is not None):
        raise ValueError("--plot compares the paper's chips for one code; give --paper and -m")
    if source := "--paper" if args.paper else "--design" if args.design else None:
        for name in (*CHIP_FLAGS, *(("m", "r") if args.design else ())):
            if getattr(args, name) is not None and getattr(args, name) is not False:
                raise ValueError(f"{source} already says which chip; leave out {flag(name)}")
        if args.paper and args.route:
            raise ValueError(f"no chip of the paper's fits an {routing.DEVICE}; leave out --route")
        if not (args.check or args.synthesise or args.route):
            raise ValueError(f"{source} needs --check or --synthesise")
    elif not (args.out or args.check or args.synthesise or args.route):
        raise ValueError("give --out FOLDER, --check, --synthesise or --route")


def designs_from(args: argparse.Namespace, words_per_beat: int) -> list[Design]:
    if args.design:
        return [read_design(args.design)]
    if not args.paper:
        chip = chip_from(args, 1 if args.positive_bit is None else args.positive_bit)
        return [design_of(chip, words_per_beat, args.name)]
    if args.r not in (None, 3) or not (chips := paper.paper_chips(args.m)):
        raise ValueError(f"the paper built RM(6,3) and RM(7,3), not {code_from(args).name}")
    return [design_of(chip) for chip in chips]


def progress(text: str) -> None:
    if sys.stderr.isatty():
        print(text, file=sys.stderr)


def check_report(results: Sequence[check.RtlCheck]) -> str:
    table = format_table(
        ["chip", "frames", "wrong", "frame interval", "model's", "latency", "model's", "paper's",
         "result"],
        [[one.chip, one.frames, one.wrong_frames, one.cycles_per_frame,
          one.expected.cycles_per_frame, one.latency_cycles, one.expected.latency_cycles,
          one.expected.published and one.expected.published.latency_cycles,
          "pass" if one.passed else "FAIL"] for one in results])
    return "\n".join([table, *(f"{r.chip}: {r.fault}" for r in results if not r.passed)])


def size_report(results: Sequence[synthesis.RtlSynthesis],
                areas: Sequence[paper.RelativeArea]) -> str:
    if results[0].area is None:
        header = ["LUTs", "of which shift registers", "flip-flops", "LUTs with AXI",
                  "flip-flops with AXI"]
        sizes = [[str(size) for size in (one.luts, one.shift_registers, one.flip_flops,
                                         one.axis_luts, one.axis_flip_flops)] for one in results]
    else:
        header = ["area", "critical path, ns"]
        sizes = [[f"{result.area:.0f}", str(result.critical_path_ns or "")] for result in results]
    if areas:
        header += ["over IPA's", "in the paper"]
        ratios = {area.chip: [f"{area.ours:.2f}", f"{area.papers:.2f}"] for area in areas}
        sizes = [size + ratios.get(one.chip, ["", ""]) for one, size in zip(results, sizes)]
    lines = [format_table([f"chip on {results[0].target}", *header],
                          [[one.chip, *size] for one, size in zip(results, sizes)])]
    if areas:
        lines.append(f"The paper: {published.CITATION}")
    elif ends := results[0].critical_path:
        lines.append(f"critical path from {ends[0]}\n{'':14}to {ends[1]}")
    return "\n".join(lines)


def synthesise(args: argparse.Namespace, designs: list[Design]
               ) -> tuple[list[synthesis.RtlSynthesis], list[paper.RelativeArea]]:
    if args.liberty and not shutil.which("sta"):
        print(f"the critical path needs sta; {install_advice('opensta')}", file=sys.stderr)
    progress("synthesising, which takes minutes")
    if not args.paper:
        return synthesis.synthesise_designs(designs, args.liberty), []
    with figure_output(args.plot) if args.plot else nullcontext() as save_figure:
        sizes, areas = paper.synthesise_chips([design.chip for design in designs], args.liberty)
        if save_figure:
            save_figure(paper.plot_areas(areas, sizes[0].target))
    return sizes, areas


def routing_report(result: routing.RtlRouting) -> str:
    return format_table(
        [f"chip on {result.device}", "logic cells", "block RAMs", "MHz", "wanted", "result"],
        [[result.chip, f"{result.logic_cells} of {routing.LOGIC_CELLS}", result.block_rams,
          f"{result.clock_mhz:g}", f"{result.target_mhz:g}", "pass" if result.passed else "FAIL"]])


def summary(chip: Chip, clock_mhz: float | None) -> str:
    timing = chip.timing(clock_mhz)
    size = f"{chip.members} members" if chip.members else f"{chip.iterations} x {chip.pus} units"
    return (f"{chip.name}: {chip.fixed_point.name}, {size}, a frame "
            f"every {timing.cycles_per_frame} cycles"
            + (f", {timing.throughput_mbps:.6g} Mbit/s coded at {clock_mhz:g} MHz"
               if clock_mhz else ""))


def run(args: argparse.Namespace) -> int:
    check_flags(args)
    words_per_beat = DEFAULT_WORDS_PER_BEAT if args.words_per_beat is None else args.words_per_beat
    frames = check.DEFAULT_FRAMES if args.frames is None else args.frames
    designs = designs_from(args, words_per_beat)
    chip = designs[0].chip
    reports = [summary(design.chip, args.clock_mhz) for design in designs
               if not args.paper or args.clock_mhz is not None]
    # What will be refused is refused before anything is written or waited for.
    if args.check:
        check.check_request(chip, frames)
    if args.synthesise:
        chip.require_size(synthesis.LARGEST_SYNTHESISED, "synthesising")
    target_mhz = args.clock_mhz or routing.DEFAULT_CLOCK_MHZ
    if args.route:
        routing.check_request(chip, target_mhz)

    result: dict[str, Any] = {"version": JSON_VERSION}
    if args.out:
        result["manifest"] = write_rtl(chip.decoder(), args.out, chip.pus, words_per_beat,
                                       args.name)
        reports.append(f"wrote the decoder's {len(result['manifest']['files'])} modules, an "
                       f"encoder and benches to {args.out}\nits streams take bytes with "
                       f"POSITIVE_BIT = {chip.positive_bit} and SHIFT = {chip.shift}")
    checks = []
    if args.check:
        for design in designs:
            progress(f"building and simulating {design.chip.name}")
            checks.append(check.check_design(design, frames, 1 if args.seed is None else args.seed))
        result["checks"] = [{**asdict(one), "passed": one.passed} for one in checks]
        reports.append(check_report(checks))
    if args.synthesise:
        sizes, areas = synthesise(args, designs)
        result.update(syntheses=list(map(asdict, sizes)), relative_areas=list(map(asdict, areas)))
        reports.append(size_report(sizes, areas))
    passed = all(one.passed for one in checks)
    if args.route:
        progress("placing and routing, which takes a minute or two")
        routed = routing.route_design(designs[0], target_mhz)
        result["routing"] = {**asdict(routed), "passed": routed.passed}
        reports.append(routing_report(routed))
        passed = passed and routed.passed
    print(json.dumps(result) if args.json else "\n".join(reports))
    return 0 if passed else 1
