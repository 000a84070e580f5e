# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw the results of `simulate` or of `rx --test-pattern`, with their 95% intervals.

A point with no errors is an arrow down from its upper bound. A run that is still going can be
drawn too.
"""
import argparse
import json
import sys
from pathlib import Path

from ...common.canvas import is_drawn
from ...common.text import read_text
from ...simulation.captures import Capture, comparison_from_text
from ...simulation.captures_plot import plot_comparison
from ...simulation.plot import INCHES, METRICS, plot_error_rates
from ...simulation.result import SimulationResult
from ..common.options import add_json_argument
from ..common.values import flag

EXAMPLES = """
  gr_reedmuller simulate --algorithm iupa,ensemble --ebn0 2:0.5:4.5 --out run.json
  gr_reedmuller plot run.json --published --uncoded --ml-bound
  gr_reedmuller plot run.json --limit
  gr_reedmuller plot rm63.json rm73.json --metric ber --out both.pdf
"""

#: The arguments of plot_error_rates() that only results of simulate take.
STUDY_FLAGS = ("metric", "published", "uncoded", "ml_bound", "limit")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", nargs="+", type=Path, metavar="RESULT",
                        help="a file from `simulate` or `rx --test-pattern`, by --out")
    parser.add_argument("--out", type=Path, metavar="FILE",
                        help="in any format of Matplotlib's, such as .pdf (default: the first "
                             "result's name, as .png)")
    parser.add_argument("--metric", choices=METRICS,
                        help="frame, codeword or bit error rate (default: fer, or cer with "
                             "--published, since the paper counts that)")
    parser.add_argument("--title", help="default: the code and the channel")
    group = parser.add_argument_group("overlays")
    group.add_argument("--published", action="store_true",
                       help="the paper's nearest curves, each under its own name")
    group.add_argument("--uncoded", action="store_true", help="the same message with no code")
    group.add_argument("--ml-bound", action="store_true",
                       help="the maximum-likelihood lower bound, as the best decoder measured it")
    group.add_argument("--limit", action="store_true",
                       help="what the best code of that size could do, on awgn")
    add_json_argument(parser)


def _plot_captures(args: argparse.Namespace, captures: list[Capture], out: Path) -> None:
    for name in STUDY_FLAGS:
        if getattr(args, name):
            raise ValueError(f"{flag(name)} is for results of simulate, not of rx")
    plot_comparison(captures, out, args.title)
    for capture in captures:
        if capture.snr_db is None:
            print(f"warning: {capture.name} is not drawn, since it has no burst to measure "
                  "Es/N0 on", file=sys.stderr)


def run(args: argparse.Namespace) -> None:
    found = {path: comparison_from_text(read_text(path), path) for path in args.results}
    captures = [capture for some in found.values() for capture in some or ()]
    results = [SimulationResult.load(path) for path in found if found[path] is None]
    if results and captures:
        raise ValueError("results of simulate and of rx cannot share a plot")
    out = args.out or args.results[0].with_suffix(".png")
    if out.exists() and any(out.samefile(path) for path in args.results):
        raise ValueError(f"{out} is one of the results; name another file with --out")
    if not args.out and out.exists() and not is_drawn(out, INCHES):
        raise ValueError(f"{out} is not a plot that gr_reedmuller drew; name a file with --out")
    if captures:
        _plot_captures(args, captures, out)
    else:
        plot_error_rates(results, out, title=args.title,
                         **{name: getattr(args, name) for name in STUDY_FLAGS})
    print(json.dumps({"version": 1, "out": str(out)}) if args.json else out)
