# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure speed, latency and memory on this machine."""
import argparse
import ast
import dataclasses
import importlib
import json
import sys
from pathlib import Path

from ... import __version__
from ...benchmarks import Settings, suites
from ..common.options import add_json_argument
from ..common.values import finite, integer

EXAMPLES = """
  gr_reedmuller bench                     the decoders suite
  gr_reedmuller bench --list
  gr_reedmuller bench latency backends --json
  gr_reedmuller bench --against ../old    this build against another checkout
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suites", nargs="*", metavar="SUITE",
                        help="what to measure, or 'all' (default: decoders, or builds "
                             "with --against)")
    parser.add_argument("--list", action="store_true", help="describe the suites")
    parser.add_argument("--seconds", type=finite, default=0.3,
                        help="the length of one timed run (default %(default)s)")
    parser.add_argument("--repeats", type=integer, default=5,
                        help="timed runs behind each median (default %(default)s)")
    parser.add_argument("--quick", action="store_true", help="cut the long runs short")
    parser.add_argument("--baseline", metavar="COMMAND",
                        help="also run `COMMAND M iupa|ensemble EFFORT EBN0 FRAMES`, which prints "
                             "JSON with frames_per_s, and give ratios to it")
    parser.add_argument("--against", metavar="BUILD",
                        help="for the builds suite: another checkout, or the command that starts "
                             "the Python of another build")
    parser.add_argument("--only", default="", metavar="TEXT",
                        help="for scan and builds: only the cases with TEXT in their names")
    add_json_argument(parser)


def summaries() -> dict[str, str]:
    """Each suite's first line. It is read from the source, since some suites need GNU Radio."""
    return {path.stem: (ast.get_docstring(ast.parse(path.read_bytes())) or "").splitlines()[0]
            for path in sorted(Path(suites.__path__[0]).glob("[!_]*.py"))}


def run(args: argparse.Namespace) -> None:
    known = summaries()
    if args.list:
        print(json.dumps({"version": 1, "suites": known}) if args.json
              else "\n".join(f"{name:<12}{summary}" for name, summary in known.items()))
        return
    names = args.suites or ["builds" if args.against else "decoders"]
    if "all" in names:
        names = [name for name in known if name != "builds" or args.against]
    if args.against and "builds" not in names:
        raise ValueError("--against is for the builds suite; name that too, or no suite")
    for name in names:
        if name not in known:
            raise ValueError(f"unknown suite '{name}'; use all or one of {', '.join(known)}")
    if args.seconds <= 0 or args.repeats < 1:
        raise ValueError("--seconds and --repeats must be above 0")

    settings = Settings(args.seconds, args.repeats, args.baseline, args.quick, args.against,
                        args.only)
    results = []
    for name in names:
        for found in importlib.import_module(f".{name}", suites.__name__).run(settings):
            results.append({"suite": name, **dataclasses.asdict(found)})
            value = f"{found.value:,.0f}" if abs(found.value) >= 1000 else f"{found.value:.3g}"
            print(f"{found.name:<64}{value:>14} {found.unit}", flush=True,
                  file=sys.stderr if args.json else sys.stdout)
    if args.json:
        print(json.dumps({"version": 1, "release": __version__, "measurements": results}))
