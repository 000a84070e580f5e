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

from ... import published
from ...common.canvas import figure_output
from ...hardware import HardwareTiming, hardware_sweep, pareto_front, plot_hardware_sweep
from ...hardware.configurations import ITERATIONS
from ...hardware.sweep import FEWEST_CYCLES, MOST_GROUPS
from ..common.architecture import SETTINGS
from ..common.decoders import single_settings_from
from ..common.options import add_json_argument, code_from
from ..common.table import format_table
from ..common.values import finite, flag
from .options import add_chip_arguments, chip_from

EXAMPLES = """
  gr_reedmuller hardware --preset ensemble-6-3 --clock-mhz 100
  gr_reedmuller hardware -m 6 -r 3 --algorithm iupa --groups 2 --cycles 4 --clock-mhz 714
  gr_reedmuller hardware -m 7 -r 3 --algorithm ipa --pus 32 --json
  gr_reedmuller hardware --preset cpa-6-3-p21
  gr_reedmuller hardware -m 7 -r 3 --sweep --plot sweep.png
"""

JSON_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_chip_arguments(parser).add_argument(
        "--clock-mhz", type=finite, metavar="F",
        help="default: the paper's for the code and algorithm, if it has one")
    parser.add_argument("--sweep", action="store_true",
                        help="list every size and mark the Pareto front; iupa goes up to --groups "
                             f"(default {MOST_GROUPS}) and down to --cycles (default "
                             f"{FEWEST_CYCLES})")
    parser.add_argument("--plot", type=Path, metavar="FILE",
                        help="draw the sweep's latency against units, such as sweep.png")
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


def show_one(args: argparse.Namespace) -> None:
    if args.plot:
        raise ValueError("--plot draws a sweep; give --sweep too")
    timing = chip_from(args).timing(args.clock_mhz)
    print(json.dumps({"version": JSON_VERSION, **dataclasses.asdict(timing)}) if args.json
          else describe(timing))


def show_sweep(args: argparse.Namespace) -> None:
    for name in ("preset", "allocation", "members", "chip_maps", *SETTINGS["cpa"]):
        if getattr(args, name) is not None:
            raise ValueError(f"--sweep tries every size; leave out {flag(name)}")
    code, settings = code_from(args), single_settings_from(args)
    with figure_output(args.plot) if args.plot else nullcontext() as save_figure:
        points = hardware_sweep(code, settings.algorithm,
                                settings.options.get("iterations", ITERATIONS),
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
            [[one.algorithm, one.pus, one.second_order_decoders or None, one.cycles,
              one.latency_cycles, one.throughput_mbps and f"{one.throughput_mbps:.1f}",
              "yes" * (one in front)] for one in points]))


def run(args: argparse.Namespace) -> None:
    (show_sweep if args.sweep else show_one)(args)
