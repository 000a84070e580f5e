# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags and the report that encode and decode share."""
import argparse
import dataclasses
import json
import sys

from ..._core import Code
from ...files.encoding import Outcome
from ...files.formats import NUMERIC
from ...files.streams import STANDARD, FileSettings
from ...layered import code_columns
from ..common.options import add_json_argument
from ..common.values import count, path_or_standard


def add_file_arguments(parser: argparse.ArgumentParser, other_input: str,
                       other_output: str) -> "argparse._ArgumentGroup":
    """Give `parser` the flags of settings_from(), as a group, with one more format each way."""
    group = parser.add_argument_group("files")
    group.add_argument("--in", dest="input", type=path_or_standard, default=STANDARD,
                       metavar="FILE", help="default: standard input")
    group.add_argument("--out", dest="output", type=path_or_standard, default=STANDARD,
                       metavar="FILE", help="default: standard output")
    for flag, other in (("--in-format", other_input), ("--out-format", other_output)):
        group.add_argument(flag, type=str.lower, choices=(*NUMERIC, other), metavar="FORMAT",
                           help=f"{', '.join(NUMERIC)}, {other} (default: by name and content)")
    group.add_argument("--skip-lines", type=count, default=0, metavar="N",
                       help="pass over a text's first lines, if they look like values")
    group.add_argument("--variable", metavar="NAME",
                       help="the array of a .npz or .mat file (default: the one that fits)")
    group.add_argument("--frames-in", type=str.lower, choices=("rows", "columns"),
                       help="how the input holds its frames (default: the way that fits)")
    group.add_argument("--positive-bit", type=int, choices=(0, 1), default=1,
                       help="the bit that a positive value means: 1 as in GNU Radio (default), "
                            "0 for textbook LLRs")
    add_json_argument(parser)
    return group


def settings_from(args: argparse.Namespace) -> FileSettings:
    """The files that `args` name."""
    if args.json and args.output == STANDARD:
        raise ValueError("--json needs standard output for itself; give --out")
    if args.input == STANDARD and sys.stdin.isatty():
        raise ValueError("there is no input; give --in or a pipe")
    return FileSettings(args.input, args.output, args.in_format, args.out_format, args.skip_lines,
                        args.variable, args.frames_in)


def notify(message: str) -> None:
    """Print `message` on standard error."""
    print(f"gr_reedmuller: {message}", file=sys.stderr)


def print_json(code: Code, outcome: Outcome) -> None:
    """Report what was done with `code`."""
    print(json.dumps({"version": 1, **code_columns(code), **dataclasses.asdict(outcome)}))
