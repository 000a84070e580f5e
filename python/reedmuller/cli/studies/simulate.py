# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates over a simulated channel.

Each point runs until its first limit: --errors, --frames or --seconds. A seed gives the same
counts on any number of threads or workers, and every decoder sees the same noise.

FER counts frames with a wrong message bit, and CER raw decisions that are not the codeword sent.
The ML bound counts the frame errors that a maximum-likelihood decoder makes too.
"""
import argparse
import json
import os
import signal
import sys
from pathlib import Path

from ...simulation import FailedFrames, SimulationResult, simulate
from ...simulation.point import COUNTS, level_name
from ...simulation.runner import DEFAULT_ERRORS
from ...simulation.study import labelled
from ..common.decoders import add_decoder_arguments, decoders_from
from ..common.options import add_code_arguments, add_json_argument, code_from, names_a_code
from ..common.table import format_table
from ..common.values import count, finite, flag, named_path
from .study_options import add_scheduler_argument, levels

EXAMPLES = """
  gr_reedmuller simulate -m 6 -r 3 --algorithm iupa --ebn0 3:0.25:5 --errors 200 --threads 2
  gr_reedmuller simulate --algorithm iupa,cpa,ensemble --ebn0 -1,0,2.5 --out run.json
  gr_reedmuller simulate --algorithm iupa --fixed-point float,3:2,3:1 --iterations 1,2 --csv run.csv
  gr_reedmuller simulate --compare 'iupa --fixed-point 3:2' --channel rayleigh --ebn0 4:2:8
  gr_reedmuller simulate --algorithm reed --channel bsc --probability 0.01:0.01:0.05
  gr_reedmuller simulate -m 7 -r 3 --modulation 16qam --ebn0 4:7
  gr_reedmuller simulate -n 96 -k 48 --ebn0 2:0.5:3.5
  gr_reedmuller simulate --code nr -k 7 -n 20 --ebn0 0:6
  gr_reedmuller simulate --ebn0 4 --save-failures failed.npz
  gr_reedmuller simulate --replay failed.npz --algorithm ensemble
  gr_reedmuller simulate --ebn0 7 --frames 1e11 --scheduler tcp://head:8786 --out deep.json
"""

DEFAULT_EBN0 = "1:4"
#: The arguments of simulate() that have a default there.
STUDY_FLAGS = ("channel", "modulation", "errors", "frames", "seconds", "seed", "probability",
               "extend", "overwrite")
OUTPUT_FLAGS = ("out", "csv", "save_failures")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    add_decoder_arguments(parser, several=True)

    group = parser.add_argument_group("channel")
    group.add_argument("--channel", metavar="NAME",
                       help="awgn (default), rayleigh, bsc (symmetric) or bec (erasure)")
    group.add_argument("--modulation", type=str.lower, metavar="NAME",
                       help="bpsk (default), qpsk, 8psk, 16qam or 64qam")
    group.add_argument("--ebn0", type=levels, metavar="DB",
                       help=f"values and START:STEP:STOP ranges (default {DEFAULT_EBN0})")
    group.add_argument("--probability", type=levels, metavar="P",
                       help="of a flip or an erasure, for bsc and bec; written like --ebn0")
    group.add_argument("--seed", type=count, metavar="N", help="default: 1")

    group = parser.add_argument_group("limits for each point")
    group.add_argument("--errors", type=count, metavar="N",
                       help=f"frame errors; 0 is no limit (default {DEFAULT_ERRORS})")
    group.add_argument("--frames", type=count, metavar="N",
                       help="default: 1e7, or no limit if --seconds is given")
    group.add_argument("--seconds", type=finite, metavar="S", help="default: no limit")

    group = parser.add_argument_group("files and cluster")
    group.add_argument("--out", type=named_path, metavar="FILE",
                       help="keep the result as JSON while it grows; the same command resumes")
    group.add_argument("--extend", action="store_true", default=None,
                       help="go on from --out with more points, more decoders or higher limits")
    group.add_argument("--overwrite", action="store_true", default=None,
                       help="start --out afresh")
    group.add_argument("--csv", type=named_path, metavar="FILE", help="export the points")
    group.add_argument("--save-failures", type=named_path, metavar="FILE",
                       help="write each point's first 1000 failed frames as NumPy .npz")
    group.add_argument("--replay", type=named_path, metavar="FILE",
                       help="decode such frames, with their own code, instead of simulating")
    add_scheduler_argument(group)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.replay:
        replay(args)
        return 0
    given = {name: getattr(args, name) for name in STUDY_FLAGS if getattr(args, name) is not None}
    usual_levels = levels(DEFAULT_EBN0) if level_name(args.channel) == "ebn0_db" else None
    decoders = decoders_from(args)
    check_outputs([getattr(args, name) for name in OUTPUT_FLAGS if getattr(args, name)])
    try:
        result = simulate(decoders, args.ebn0 or usual_levels, **given, client=args.scheduler,
                          threads=max(one.threads for one in decoders), out=args.out,
                          progress=sys.stderr if args.json else sys.stdout)
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "result"):
            raise
        if args.out:
            print(f"interrupted; the same command resumes from {args.out}", file=sys.stderr)
        report(args, interrupt.result)
        return 128 + signal.SIGINT
    report(args, result)
    return 0


def check_outputs(paths: list[Path]) -> None:
    """Find now what would otherwise fail to write `paths` after hours."""
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise ValueError("--out, --csv and --save-failures must name different files")
    for path in paths:
        if path.is_dir():
            raise ValueError(f"{path} is a folder; name a file")
        if not path.exists() and not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise ValueError(f"cannot write {path}: its folder is missing or read-only")


def report(args: argparse.Namespace, result: SimulationResult) -> None:
    """Write the exports of `result` that `args` ask for."""
    if args.csv:
        result.save_csv(args.csv)
    if args.save_failures:
        FailedFrames.of(result).save(args.save_failures)
    if args.json:
        print(json.dumps(result.to_dict()))


def replay(args: argparse.Namespace) -> None:
    """Decode the stored frames that `args` name, and print the counts."""
    for name in (*STUDY_FLAGS, *OUTPUT_FLAGS, "ebn0", "scheduler"):
        if getattr(args, name) is not None:
            raise ValueError(f"--replay simulates nothing; leave out {flag(name)}")
    failures = FailedFrames.load(args.replay)
    if names_a_code(args) and (named := code_from(args)) != failures.code:
        raise ValueError(f"{args.replay} holds frames of {failures.code.full_name}, not "
                         f"{named.full_name}; leave out the flags that name a code")
    rows = []
    for label, decoder in labelled(decoders_from(args, failures.code)).items():
        counts = failures.replay(decoder)
        rows.append({"decoder": label, **{name: getattr(counts, name) for name in COUNTS}})
    if args.json:
        print(json.dumps({"version": 1, "replays": rows}))
    else:
        print(format_table([name.replace("_", " ") for name in rows[0]],
                           [[str(value) for value in row.values()] for row in rows]))
