# SPDX-License-Identifier: GPL-3.0-or-later
"""Encode message bits, or any file, from a file or a pipe.

Bits in .csv, .tsv, .txt, .npy, .npz, .mat, .u8, .i8, .f32, .f64 or .packed become codewords in
any of these; .f32, .f64 and .i8 get +-1 symbols. Any other input, and anything written to a .rm
file, is encoded as a whole file that `decode` restores to its exact length.
"""
import argparse

from ...files import formats
from ...files.encoding import encode
from ...files.streams import open_source
from ..common.options import add_code_arguments, code_from
from .shared import add_file_arguments, notify, print_json, settings_from

EXAMPLES = """
  gr_reedmuller encode -m 6 -r 3 --in bits.csv --out words.npy
  gr_reedmuller encode -m 6 -r 3 --in bits.csv --out symbols.npy --symbols
  gr_reedmuller encode -m 7 -r 3 --in photo.jpg --out photo.rm
  gr_reedmuller encode --code tetra-aach --in bits.csv --out words.csv
  tar c folder | gr_reedmuller encode --out-format f32 > symbols.f32
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    group = add_file_arguments(parser, formats.FILE, formats.CONTAINER)
    group.add_argument("--symbols", action="store_true",
                       help="write +-1 to text and arrays too, in place of bits")


def run(args: argparse.Namespace) -> None:
    code, files = code_from(args), settings_from(args)
    with open_source(files) as source:
        outcome = encode(source, code, args.symbols, args.positive_bit)
    numbers = formats.of_numbers(files.input, source.start)
    asked_for_file = files.in_format or formats.extension(files.output) == ".rm"
    if outcome.in_format == formats.FILE and numbers and not asked_for_file:
        notify(f"encoded {source.name} as a whole file; if it lists bits, give "
               f"--in-format {numbers}")
    if args.json:
        print_json(code, outcome)
