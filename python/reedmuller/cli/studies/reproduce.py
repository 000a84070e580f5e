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
from collections.abc import Iterable
from pathlib import Path

from ... import __version__, published
from ...common.atomic import atomic_output
from ...common.canvas import format_of, is_drawn, save_figure
from ...simulation.paper import comparison, drawing
from ...simulation.paper.curves import FIGURES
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
REPORT_START = "The paper: "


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


def refuse_others_files(report: Path, figures: Iterable[Path]) -> None:
    """Refuse to replace a `report` or `figures` that no earlier run wrote.

    A run writes its report first, so our figures always have ours beside them.
    """
    is_ours = report.is_file() and report.read_bytes().startswith(REPORT_START.encode())
    for path in (report, *figures):
        if path.exists() and not (is_ours and (path == report or is_drawn(path))):
            raise ValueError(f"{path} is not a file that gr_reedmuller wrote; move it, or choose "
                             "another folder")


def run(args: argparse.Namespace) -> None:
    for name in args.figures:
        if name not in ALL_FIGURES:
            raise ValueError(f"unknown figure '{name}'; use any of {', '.join(ALL_FIGURES)}")
    names = [name for name in ALL_FIGURES if name in args.figures or not args.figures]
    curve_figures = [name for name in names if name in FIGURES]
    folder = args.out or Path("paper-full" if args.full else "paper-quick")
    figures = {name: folder / f"paper-{name}.{args.format}" for name in names}
    format_of(figures[names[0]])
    refuse_others_files(folder / "ratios.md", figures.values())
    points = comparison.compare_error_rates(
        curve_figures, effort_from(args), folder / "results", args.overwrite, seed=args.seed,
        threads=args.threads, client=args.scheduler, progress=True)
    latencies = comparison.compare_latencies() if "latency" in names else []

    tables = [ratio_tables(points)] if points else []
    tables += [latency_table(latencies)] if latencies else []
    report = "\n\n".join([f"{REPORT_START}{published.CITATION}.", *tables])
    with atomic_output(folder / "ratios.md") as file:
        file.write(f"{report}\n".encode())
    for name, path in figures.items():
        save_figure(drawing.latency(latencies) if name == "latency"
                    else drawing.rates(points, name), path)
    print(f"\nThe figures and tables are in {folder}\n", file=sys.stderr)
    print(json.dumps({"version": 1, "release": __version__, "citation": published.CITATION,
                      "points": [point.to_dict() for point in points],
                      "latency": [dataclasses.asdict(point) for point in latencies]})
          if args.json else report)
