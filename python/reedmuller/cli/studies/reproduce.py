# SPDX-License-Identifier: GPL-3.0-or-later
"""Redraw the paper's figures, ours over theirs, and print the ratios.

The quick mode simulates the points with high error rates, in under two minutes. --full takes
every published point, in 10 to 30 minutes on one core. The folder gets the figures, the
tables and a result file for each curve; the same command resumes from those, and higher limits
go on from them.
"""
import argparse
import dataclasses
import json
import sys
from pathlib import Path

from ... import __version__, published
from ...simulation.paper import comparison
from ...simulation.paper.curves import FIGURES
from ...simulation.paper.folder import PaperFolder
from ..common.options import add_json_argument
from ..common.values import count, integer
from .paper_tables import latency_table, ratio_tables
from .study_options import add_scheduler_argument

EXAMPLES = """
  gr_reedmuller reproduce
  gr_reedmuller reproduce quantisation latency --format pdf
  gr_reedmuller reproduce --full --threads 8 --out paper
  gr_reedmuller reproduce --full --frames 1e8 --scheduler tcp://head:8786 --out paper
"""

ALL_FIGURES = (*FIGURES, "latency")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    quick, full = comparison.QUICK, comparison.FULL
    parser.add_argument("figures", nargs="*", metavar="FIGURE",
                        help=f"{', '.join(ALL_FIGURES)} (default: all)")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="the high error rates only (default)")
    mode.add_argument("--full", action="store_true", help="every published point")
    parser.add_argument("--errors", type=count, metavar="N",
                        help=f"end a point at this many frame errors (default {quick.errors}; "
                             f"{full.errors} with --full)")
    parser.add_argument("--frames", type=count, metavar="N",
                        help=f"or frames (default {quick.frames[6]} for RM(6,3), {quick.frames[7]} "
                             f"for RM(7,3); {full.frames[6]} and {full.frames[7]} with --full)")
    parser.add_argument("--seed", type=count, default=1, metavar="N", help="default: 1")
    parser.add_argument("--out", type=Path, metavar="FOLDER",
                        help="default: paper-quick or paper-full")
    parser.add_argument("--overwrite", action="store_true", help="drop the folder's saved counts")
    parser.add_argument("--format", type=str.lower, default="png",
                        help="of the figures: any that Matplotlib writes (default png)")
    parser.add_argument("--threads", type=integer, default=1, metavar="N", help="default: 1")
    add_scheduler_argument(parser)
    add_json_argument(parser)


def effort_from(args: argparse.Namespace) -> comparison.Effort:
    """The mode that `args` name, with their own limits."""
    effort = comparison.FULL if args.full else comparison.QUICK
    if args.errors is not None:
        effort = dataclasses.replace(effort, errors=args.errors)
    if args.frames is not None:
        effort = dataclasses.replace(effort, frames=dict.fromkeys(effort.frames, args.frames))
    return effort


def run(args: argparse.Namespace) -> None:
    for name in args.figures:
        if name not in ALL_FIGURES:
            raise ValueError(f"unknown figure '{name}'; use any of {', '.join(ALL_FIGURES)}")
    names = [name for name in ALL_FIGURES if name in args.figures or not args.figures]
    path = args.out or Path("paper-full" if args.full else "paper-quick")
    folder = PaperFolder(path, names, args.format)
    points = comparison.compare_error_rates(
        [name for name in names if name in FIGURES], effort_from(args), folder.results,
        args.overwrite, seed=args.seed, threads=args.threads, client=args.scheduler, progress=True)
    latencies = comparison.compare_latencies() if "latency" in names else []

    tables = [ratio_tables(points)] if points else []
    tables += [latency_table(latencies)] if latencies else []
    report = folder.save(tables, points, latencies)
    print(f"\nThe figures and tables are in {path}\n", file=sys.stderr)
    print(json.dumps({"version": 1, "release": __version__, "citation": published.CITATION,
                      "points": [point.to_dict() for point in points],
                      "latency": [dataclasses.asdict(point) for point in latencies]})
          if args.json else report)
