# SPDX-License-Identifier: GPL-3.0-or-later
"""Share IUPA's projections among groups of processing units.

This is the paper's allocation problem for RM(m,3), m from 5 to 8. The search gives the same
answer on every machine. With --allocation, a file is checked and takes the search's place.
"""
import argparse
import json
from contextlib import ExitStack
from pathlib import Path

from ...common.atomic import atomic_output
from ...common.canvas import figure_output
from ...hardware import (Allocation, allocation_lp, plot_allocation, pus_lower_bound,
                         solve_allocation)
from ...hardware.allocation import duplicates, left_pus
from ..common.architecture import ArchitectureSettings, add_allocation_arguments
from ..common.options import add_json_argument
from ..common.table import format_table
from ..common.values import count, finite, integer, named_path

EXAMPLES = """
  gr_reedmuller allocate -m 7 --groups 4 --cycles 16 --out allocation.json --plot matrix.png
  gr_reedmuller allocate -m 5 --groups 4 --cycles 2 --solver cbc --time-limit 30
  gr_reedmuller allocate -m 6 --groups 4 --cycles 4 --export-lp program.lp
  gr_reedmuller allocate --allocation allocation.json
"""

DEFAULT_M = 6
DEFAULT_SECONDS = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem = parser.add_argument_group("problem")
    problem.add_argument("-m", type=integer, help=f"length 2^M (default {DEFAULT_M})")
    problem.add_argument("-r", type=integer, default=3, choices=[3], help="the order")
    add_allocation_arguments(problem)
    output = parser.add_argument_group("output")
    output.add_argument("--out", type=named_path, metavar="FILE",
                        help="save the allocation's JSON")
    output.add_argument("--plot", type=Path, metavar="FILE",
                        help="draw the matrix coloured by group, such as matrix.png")
    solving = parser.add_argument_group("solving")
    solving.add_argument("--seed", type=count, default=1, help="the search's (default 1)")
    solving.add_argument("--solver", choices=("search", "cbc"), default="search",
                         help="cbc goes on from the search's answer (default search)")
    solving.add_argument("--time-limit", type=finite, metavar="SECONDS",
                         help=f"for cbc (default {DEFAULT_SECONDS})")
    solving.add_argument("--export-lp", type=named_path, metavar="FILE",
                         help="write the paper's integer program in LP format")
    add_json_argument(parser)


def check_flags(args: argparse.Namespace) -> None:
    if args.time_limit is not None and args.solver != "cbc":
        raise ValueError("--time-limit is for --solver cbc; the search's work is fixed")
    # Only an allocation may replace an allocation.
    paths = [path.resolve() for path in (args.export_lp, args.plot) if path]
    paths += {path.resolve() for path in (args.out, args.allocation) if path}
    if len(set(paths)) < len(paths):
        raise ValueError("--export-lp and --plot each need a file of their own")


def summary(allocation: Allocation, lower_bound: int) -> str:
    verdict = "optimal" if allocation.pus == lower_bound else "not proven optimal"
    table = format_table(["group", "left units", "left columns", "rows"], [
        [g, left_pus(allocation, group), " ".join(map(str, group.columns)) or "none",
         " ".join(map(str, group.rows))] for g, group in enumerate(allocation.groups)])
    return (f"RM({allocation.m},3), {len(allocation.groups)} groups, {allocation.cycles} cycles\n"
            f"processing units     {allocation.pus} ({verdict})\n"
            f"proven lower bound   {lower_bound}\n"
            f"duplicate decodings  {duplicates(allocation)}\n\n{table}")


def run(args: argparse.Namespace) -> None:
    check_flags(args)
    with ExitStack() as outputs:
        # Opened first, so that a bad path does not waste a long solve.
        out, program = (path and outputs.enter_context(atomic_output(path))
                        for path in (args.out, args.export_lp))
        save_figure = args.plot and outputs.enter_context(figure_output(args.plot))

        m = DEFAULT_M if args.m is None else args.m
        allocation = ArchitectureSettings.of(vars(args)).allocation_for(m, args.seed)
        if args.m not in (None, allocation.m):
            raise ValueError(f"{args.allocation} is for RM({allocation.m},3), not RM({m},3)")
        shape = (allocation.m, len(allocation.groups), allocation.cycles)
        lower_bound, proof = pus_lower_bound(*shape), {}
        if args.solver == "cbc":
            seconds = DEFAULT_SECONDS if args.time_limit is None else args.time_limit
            solved = solve_allocation(allocation, seconds)
            allocation, lower_bound = solved.allocation, solved.lower_bound
            proof = {"lower_bound": lower_bound, "optimal": solved.optimal,
                     "solver_status": solved.status}
        if out:
            out.write(allocation.to_json().encode() + b"\n")
        if program:
            program.write(allocation_lp(*shape).encode())
        if save_figure:
            save_figure(plot_allocation(allocation))

    if args.json:
        print(json.dumps({**json.loads(allocation.to_json()), **proof}))
    else:
        print(summary(allocation, lower_bound))
        if proof:
            print(f"\ncbc: {proof['solver_status']}")
