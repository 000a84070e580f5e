# SPDX-License-Identifier: GPL-3.0-or-later
"""Show units, latency, throughput and register arrays of a chip.

The figures for IPA, IUPA and CPA come from the paper's equations. Area and power are the paper's
own, and appear only for the chips that it synthesised.
"""
import argparse
import dataclasses
import json
from contextlib import nullcontext
from pathlib import Path

from ... import Code, published
from ...hardware import HardwareTiming, hardware_sweep, hardware_timing, pareto_front, plot_hardware_sweep
from ...common.canvas import figure_output
from ...hardware.configurations import ITERATIONS, preset_datapath, published_chips
from ...hardware.sweep import FEWEST_CYCLES, MOST_GROUPS
from ...hardware.timing import ALGORITHMS, CHIP_ALGORITHMS
from ..common.architecture import add_members_argument, add_shape_arguments, allocation_from
from ..common.options import add_code_arguments, add_json_argument, code_from
from ..common.preset import Explicit, add_preset_argument
from ..common.table import format_table
from ..common.values import finite, integer

EXAMPLES = """
  gr_reedmuller hardware --preset ensemble-6-3 --clock-mhz 100
  gr_reedmuller hardware -m 6 -r 3 --algorithm iupa --groups 2 --cycles 4 --clock-mhz 714
  gr_reedmuller hardware -m 7 -r 3 --algorithm ipa --pus 32 --json
  gr_reedmuller hardware --preset cpa-6-3-p21
  gr_reedmuller hardware -m 7 -r 3 --sweep --plot sweep.png
"""

JSON_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser, only_plain="the hardware")
    chip = parser.add_argument_group("chip")
    add_preset_argument(chip)
    chip.add_argument("--algorithm", action=Explicit, choices=(*CHIP_ALGORITHMS, "auto"),
                      help="auto is the ensemble (default iupa, or the paper's three in a sweep)")
    chip.add_argument("--clock-mhz", type=finite, metavar="F",
                      help="default: the paper's for the code and algorithm, if it has one")
    add_members_argument(chip)
    chip.add_argument("--iterations", type=integer, metavar="N",
                      help=f"ipa, iupa and cpa (default {ITERATIONS}, as in the paper's chips)")
    add_shape_arguments(chip)
    chip.add_argument("--pus", type=integer, metavar="P", help="ipa and cpa: processing units")
    parser.add_argument("--sweep", action="store_true",
                        help="list every size and mark the Pareto front; iupa goes up to --groups "
                             f"(default {MOST_GROUPS}) and down to --cycles (default "
                             f"{FEWEST_CYCLES})")
    parser.add_argument("--plot", type=Path, metavar="FILE",
                        help="draw the sweep's latency against units, as .png, .svg or .pdf")
    add_json_argument(parser)


def describe(timing: HardwareTiming) -> str:
    lines = {"decoder": f"{timing.algorithm} on RM({timing.m},{timing.r})"}
    if timing.members:
        lines["members"] = f"{timing.members}"
    else:
        lines["iterations"] = f"{timing.iterations}"
        lines["processing units"] = f"{timing.pus} in each iteration"
    if timing.second_order_decoders:
        lines["second-order decoders"] = f"{timing.second_order_decoders}"
    lines["latency"] = f"{timing.latency_cycles} cycles"
    lines["frame interval"] = f"{timing.cycles_per_frame} cycles"
    if timing.clock_mhz is None:
        lines["throughput"] = "give --clock-mhz"
    else:
        lines["clock"] = f"{timing.clock_mhz:g} MHz"
        lines["latency"] += f", {timing.latency_us:.3g} us"
        lines["throughput"] = (f"{timing.throughput_mbps:.6g} Mbit/s coded, "
                               f"{timing.message_throughput_mbps:.6g} Mbit/s of message")
    if depths := timing.register_array_depths:
        lines["register array depths"] = ", ".join(
            f"{name.replace('_', '-')} {depth}" for name, depth in depths.items())
    if chip := timing.published:
        lines["the paper's chip"] = (f"{chip.pus} units, {chip.latency_cycles} cycles, "
                                     f"{chip.throughput_mbps:g} Mbit/s at {chip.clock_mhz:g} MHz")
        lines["its area and power"] = (f"{chip.area_mm2:g} mm^2, {chip.power_mw:g} mW, "
                                       f"{chip.energy_pj_per_bit:g} pJ/bit (28 nm, Q(3:2))")
        lines["source"] = published.CITATION
    return "\n".join(f"{name:<23}{value}" for name, value in lines.items())


def show_one(args: argparse.Namespace, code: Code) -> None:
    if args.plot:
        raise ValueError("--plot draws a sweep; give --sweep too")
    args.algorithm = args.algorithm or "iupa"
    allocation = allocation_from(args, code)
    if args.algorithm == "iupa" and allocation is None:
        raise ValueError("iupa needs --groups and --cycles, or --allocation")
    if args.algorithm in ("ipa", "cpa") and args.pus is None:
        if args.preset is None:
            raise ValueError(f"{args.algorithm} needs --pus")
        # The paper built IPA in several sizes with one datapath.
        args.pus = published_chips()[preset_datapath(args.preset)][0].pus
    timing = hardware_timing(code, args.algorithm, args.iterations, args.pus, allocation,
                             args.clock_mhz, args.members)
    print(json.dumps({"version": JSON_VERSION, **dataclasses.asdict(timing)}) if args.json
          else describe(timing))


def sweep_row(point: HardwareTiming, on_front: bool) -> list[str]:
    return [point.algorithm, str(point.pus), str(point.second_order_decoders or ""),
            str(point.cycles or ""), str(point.latency_cycles),
            "" if point.throughput_mbps is None else f"{point.throughput_mbps:.1f}",
            "yes" if on_front else ""]


def show_sweep(args: argparse.Namespace, code: Code) -> None:
    for flag in ("preset", "allocation", "pus", "members"):
        if getattr(args, flag) is not None:
            raise ValueError(f"--sweep tries every size; leave out --{flag}")
    modelled = {"ipa": code.r == 3, "iupa": code.r == 3 and code.m <= 8, "cpa": True}
    possible = [algorithm for algorithm in ALGORITHMS if modelled[algorithm]]
    with figure_output(args.plot) if args.plot else nullcontext() as save_figure:
        points = hardware_sweep(code, [args.algorithm] if args.algorithm else possible,
                                ITERATIONS if args.iterations is None else args.iterations,
                                args.clock_mhz,
                                MOST_GROUPS if args.groups is None else args.groups,
                                FEWEST_CYCLES if args.cycles is None else args.cycles)
        if save_figure:
            save_figure(plot_hardware_sweep(points))
    front = pareto_front(points)
    if args.json:
        print(json.dumps({"version": JSON_VERSION, "points": [
            {**dataclasses.asdict(point), "pareto": point in front} for point in points]}))
    else:
        print(format_table(
            ["algorithm", "units", "groups", "cycles", "latency", "coded Mbit/s", "Pareto front"],
            [sweep_row(point, point in front) for point in points]))


def run(args: argparse.Namespace) -> None:
    (show_sweep if args.sweep else show_one)(args, code_from(args))
