# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw simulation results, with their 95% intervals.

A point with no errors is an arrow down from its upper bound. A run that is still going can be
drawn too.
"""
import argparse
import json
from pathlib import Path

from ...common.canvas import is_drawn
from ...simulation import SimulationResult, plot_error_rates
from ...simulation.plot import INCHES, METRICS
from ..options import add_json_argument

EXAMPLES = """
  gr_reedmuller simulate --algorithm iupa,ensemble --ebn0 2:0.5:4.5 --out run.json
  gr_reedmuller plot run.json --published --uncoded --ml-bound
  gr_reedmuller plot rm63.json rm73.json --metric ber --out both.pdf
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", nargs="+", type=Path, metavar="RESULT",
                        help="a file from `simulate --out` or `simulate --json`")
    parser.add_argument("--out", type=Path, metavar="FILE",
                        help=".png, .svg or .pdf (default: the first result's name, as .png)")
    parser.add_argument("--metric", choices=METRICS,
                        help="frame, codeword or bit error rate (default: fer, or cer with "
                             "--published, since the paper counts that)")
    parser.add_argument("--title", help="default: the code and the channel")
    group = parser.add_argument_group("overlays")
    group.add_argument("--published", action="store_true",
                       help="the paper's points, for the decoders that it has")
    group.add_argument("--uncoded", action="store_true", help="the same message with no code")
    group.add_argument("--ml-bound", action="store_true",
                       help="the maximum-likelihood lower bound, as the best decoder measured it")
    add_json_argument(parser)


def run(args: argparse.Namespace) -> None:
    results = [SimulationResult.load(path) for path in args.results]
    out = args.out or args.results[0].with_suffix(".png")
    if out.exists() and any(out.samefile(path) for path in args.results):
        raise ValueError(f"{out} is one of the results; name another file with --out")
    if not args.out and out.exists() and not is_drawn(out, INCHES):
        raise ValueError(f"{out} is not a plot that gr_reedmuller drew; name a file with --out")
    plot_error_rates(results, out, metric=args.metric, published=args.published,
                     uncoded=args.uncoded, ml_bound=args.ml_bound, title=args.title)
    print(json.dumps({"version": 1, "out": str(out)}) if args.json else out)
