# SPDX-License-Identifier: GPL-3.0-or-later
"""Encode message bits, or any file, from a file or a pipe.

Bits in .csv, .tsv, .txt, .npy, .u8, .i8, .f32 or .packed become codewords in any of these;
.f32 and .i8 get +-1 symbols. Any other input, and anything written to a .rm file, is
encoded as a whole file that `decode` restores to its exact length.
"""
import argparse

from ...files import formats
from ...files.transcode import Transfer
from ..common.options import add_code_arguments, code_from
from .transfer import add_file_arguments, notify, opened_input, refuse_terminal, report

EXAMPLES = """
  gr_reedmuller encode -m 6 -r 3 --in bits.csv --out words.npy
  gr_reedmuller encode -m 6 -r 3 --in bits.csv --out symbols.npy --symbols
  gr_reedmuller encode -m 7 -r 3 --in photo.jpg --out photo.rm
  gr_reedmuller encode --code tetra-aach --in bits.csv --out words.csv
  tar c folder | gr_reedmuller encode --out-format f32 > symbols.f32
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    group = add_file_arguments(parser, (*formats.NUMERIC, formats.FILE),
                               (*formats.NUMERIC, formats.CONTAINER))
    group.add_argument("--symbols", action="store_true",
                       help="write +-1 to npy and text too, in place of bits")


def run(args: argparse.Namespace) -> None:
    code = code_from(args)
    with opened_input(args) as source:
        in_format, out_format = formats.for_encoding(source, args.input, args.in_format,
                                                     args.output, args.out_format)
        refuse_terminal(args.output, out_format)
        transfer = Transfer(source, in_format, args.output, out_format, args.skip_lines, notify)
        transfer.encode(code, args.symbols, args.positive_bit)
    numbers = formats.by_content(source.start) or formats.by_name(args.input)
    asked_for_file = args.in_format or formats.extension(args.output) == ".rm"
    if in_format == formats.FILE and numbers and not asked_for_file:
        notify(f"encoded {source.name} as a whole file; if it lists bits, give "
               f"--in-format {numbers}")
    report(args, code, transfer)
