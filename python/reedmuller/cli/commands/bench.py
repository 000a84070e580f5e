# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure speed, latency and memory on this machine."""
import argparse
import dataclasses
import json
import sys

from ... import __version__
from ...benchmarks import Settings, suites
from ...common.discovery import modules_in
from ..options import add_json_argument
from ..values import finite, integer

EXAMPLES = """
  gr_reedmuller bench                     the decoders suite
  gr_reedmuller bench --list
  gr_reedmuller bench latency backends --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suites", nargs="*", default=["decoders"], metavar="SUITE",
                        help="what to measure, or 'all' (default: decoders)")
    parser.add_argument("--list", action="store_true", help="describe the suites")
    parser.add_argument("--seconds", type=finite, default=0.3,
                        help="the length of one timed run (default %(default)s)")
    parser.add_argument("--repeats", type=integer, default=5,
                        help="timed runs behind each median (default %(default)s)")
    parser.add_argument("--quick", action="store_true", help="cut the long runs short")
    parser.add_argument("--baseline", metavar="COMMAND",
                        help="also run `COMMAND M iupa|ensemble EFFORT EBN0 FRAMES`, which prints "
                             "JSON with frames_per_s, and give ratios to it")
    add_json_argument(parser)


def run(args: argparse.Namespace) -> None:
    known = modules_in(suites)
    if args.list:
        about = {name: (suite.__doc__ or "").splitlines()[0] for name, suite in known.items()}
        print(json.dumps({"version": 1, "suites": about}) if args.json
              else "\n".join(f"{name:<12}{summary}" for name, summary in about.items()))
        return
    names = list(known) if "all" in args.suites else args.suites
    for name in names:
        if name not in known:
            raise ValueError(f"unknown suite '{name}'; use all or one of {', '.join(known)}")
    if args.seconds <= 0 or args.repeats < 1:
        raise ValueError("--seconds and --repeats must be above 0")

    settings = Settings(args.seconds, args.repeats, args.baseline, args.quick)
    results = []
    for name in names:
        for found in known[name].run(settings):
            results.append({"suite": name, **dataclasses.asdict(found)})
            value = f"{found.value:,.0f}" if abs(found.value) >= 1000 else f"{found.value:.3g}"
            print(f"{found.name:<64}{value:>14} {found.unit}", flush=True,
                  file=sys.stderr if args.json else sys.stdout)
    if args.json:
        print(json.dumps({"version": 1, "release": __version__, "measurements": results}))
