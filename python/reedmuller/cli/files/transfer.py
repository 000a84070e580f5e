# SPDX-License-Identifier: GPL-3.0-or-later
"""What encode and decode share."""
import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ... import Code
from ...files.streams import STANDARD, Source, open_source, refuse_overwriting
from ...files.transcode import Transfer
from ...layered import code_columns
from ..common.options import add_json_argument
from ..common.values import count, path_or_standard


def add_file_arguments(parser: argparse.ArgumentParser, in_formats: Sequence[str],
                       out_formats: Sequence[str]) -> "argparse._ArgumentGroup":
    """Give `parser` the flags of files in `in_formats` and `out_formats`, as a group."""
    group = parser.add_argument_group("files")
    group.add_argument("--in", dest="input", type=path_or_standard, default=STANDARD,
                       metavar="FILE", help="default: standard input")
    group.add_argument("--out", dest="output", type=path_or_standard, default=STANDARD,
                       metavar="FILE", help="default: standard output")
    for flag, formats in (("--in-format", in_formats), ("--out-format", out_formats)):
        group.add_argument(flag, type=str.lower, choices=formats, metavar="FORMAT",
                           help=f"{', '.join(formats)} (default: by name and content)")
    group.add_argument("--skip-lines", type=count, default=0, metavar="N",
                       help="pass over a text's first lines, if they look like values")
    group.add_argument("--positive-bit", type=int, choices=(0, 1), default=1,
                       help="the bit that a positive value means: 1 as in GNU Radio (default), "
                            "0 for textbook LLRs")
    add_json_argument(parser)
    return group


@contextmanager
def opened_input(args: argparse.Namespace) -> Iterator[Source]:
    """The input that `args` name, once it is clear that the output can be written."""
    if args.json and args.output == STANDARD:
        raise ValueError("--json needs standard output for itself; give --out")
    if args.input == STANDARD and sys.stdin.isatty():
        raise ValueError("there is no input; give --in or a pipe")
    refuse_overwriting(args.input, args.output)
    with open_source(args.input) as source:
        yield source


def notify(message: str) -> None:
    """Print `message` on standard error."""
    print(f"gr_reedmuller: {message}", file=sys.stderr)


def refuse_terminal(path: str, out_format: str | None) -> None:
    """Raise if `path` is a terminal and `out_format` is binary."""
    if path == STANDARD and out_format not in ("text", None) and sys.stdout.isatty():
        raise ValueError(f"{out_format} output is binary; give --out or a pipe")


def report(args: argparse.Namespace, code: Code, transfer: Transfer) -> None:
    """If `args` ask for JSON, print what `transfer` did with `code`."""
    if args.json:
        print(json.dumps({
            "version": 1, **code_columns(code),
            "in_format": transfer.in_format, "out_format": transfer.out_format,
            "frames": transfer.frames, "file_bytes": transfer.file_bytes,
            "damaged": transfer.is_damaged,
        }))
