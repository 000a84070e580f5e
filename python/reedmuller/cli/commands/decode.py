# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode soft values or hard bits from a file or a pipe.

Reads .csv, .tsv, .txt, .npy, .f32, .i8, .u8, .packed and .rm. A positive value means 1,
and an input of only 0 and 1 is hard bits. A whole file that `encode` stored comes back
as that file. A .rm file names its own code, so it needs no -m or -r.
"""
import argparse

from ...files import container, formats
from ...files.streams import refuse_overwriting
from ...files.transcode import Transfer
from ..options import add_code_arguments, add_decoder_arguments, adopt_code, decoder_from
from ..transfer import add_file_arguments, notify, opened_input, refuse_terminal, report

EXAMPLES = """
  gr_reedmuller decode -m 6 -r 3 --in soft.csv --out bits.npy
  gr_reedmuller decode -m 7 -r 3 --algorithm ensemble --positive-bit 0 --in llr.npy --out bits.csv
  gr_reedmuller decode --code nr -k 11 -n 48 --in soft.csv --out bits.csv
  gr_reedmuller decode --in photo.rm --out photo.jpg
  cat soft.f32 | gr_reedmuller decode --in-format f32 --out-format packed > data.bin
"""

# A .rm file may have any code, and the recursive decoder is quick on every one.
BY_INPUT = "iupa; recursive for .rm files, fht for --code"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    group = add_file_arguments(parser, (*formats.NUMERIC, formats.CONTAINER),
                               (*formats.NUMERIC, formats.FILE))
    group.add_argument("--values", choices=("auto", "soft", "hard"), default="auto",
                       help="whether 0 is an erasure or a bit (default: by the values)")
    group.add_argument("--keep-damaged", action="store_true",
                       help="write a whole file even if it fails its check")
    add_decoder_arguments(parser, BY_INPUT)


def run(args: argparse.Namespace) -> None:
    if args.allocation:
        refuse_overwriting(str(args.allocation), args.output)
    if args.out_format != formats.FILE:
        refuse_terminal(args.output, args.out_format)
    with opened_input(args) as source:
        in_format = args.in_format or formats.for_decoding(source, args.input)
        if in_format == formats.CONTAINER:
            adopt_code(args, container.read_code(source))
        if args.algorithm == BY_INPUT:
            is_free = in_format == formats.CONTAINER and args.iterations is None
            args.algorithm = "recursive" if is_free and args.standard is None else "iupa"
        decoder = decoder_from(args, args.positive_bit)
        transfer = Transfer(source, in_format, args.output, args.out_format, args.skip_lines,
                            notify)
        transfer.decode(decoder, args.values, args.keep_damaged)
    if transfer.out_format == "packed" and not (args.out_format or formats.by_name(args.output)):
        notify(f"wrote packed bits, as {source.name} holds no whole file encoded with "
               f"{decoder.code.name}")
    report(args, decoder.code, transfer)
