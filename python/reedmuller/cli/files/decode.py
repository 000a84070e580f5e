# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode soft values or hard bits from a file or a pipe.

Reads .csv, .tsv, .txt, .npy, .f32, .i8, .u8, .packed and .rm. A positive value means 1,
and an input of only 0 and 1 is hard bits. A whole file that `encode` stored comes back
as that file. A .rm file names its own code, so it needs no -m or -r.
"""
import argparse
import os

from ... import Code
from ...files import container, formats, measures
from ...files.streams import STANDARD, refuse_overwriting
from ...files.transcode import Transfer
from ..common.decoders import add_decoder_arguments, decoder_from
from ..common.options import add_code_arguments, code_from
from .transfer import add_file_arguments, notify, opened_input, refuse_terminal, report
from ..common.values import finite, path_or_standard

EXAMPLES = """
  gr_reedmuller decode -m 6 -r 3 --in soft.csv --out bits.npy
  gr_reedmuller decode -m 7 -r 3 --algorithm ensemble --positive-bit 0 --in llr.npy --out bits.csv
  gr_reedmuller decode -n 200 -k 100 --in soft.csv --out bits.csv
  gr_reedmuller decode --code nr -k 11 -n 48 --in soft.csv --out bits.csv
  gr_reedmuller decode --in llr.npy --out bits.npy --confidence sure.csv --false-alarm noise.csv
  gr_reedmuller decode --in photo.rm --out photo.jpg
  cat soft.f32 | gr_reedmuller decode --in-format f32 --out-format packed > data.bin
"""

#: Each measure's flag and help.
MEASURES = {
    "llr": ("--ratios", "the log-likelihood ratio of each code bit, after decoding"),
    "message_llr": ("--message-ratios", "that of each message bit"),
    "confidence": ("--confidence", "the probability that each frame is right"),
    "false_alarm": ("--false-alarm",
                    "for each frame, a bound on the chance that noise alone fits so well"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    group = add_file_arguments(parser, (*formats.NUMERIC, formats.CONTAINER),
                               (*formats.NUMERIC, formats.FILE))
    group.add_argument("--values", choices=("auto", "soft", "hard"), default="auto",
                       help="whether 0 is an erasure or a bit (default: by the values)")
    group.add_argument("--keep-damaged", action="store_true",
                       help="write a whole file even if it fails its check")
    group = parser.add_argument_group("how sure the decoder is",
                                      "each goes to a .csv, .tsv, .txt, .npy or .f32 file")
    for name, (flag, meaning) in MEASURES.items():
        group.add_argument(flag, dest=name, type=path_or_standard, metavar="FILE", help=meaning)
    group.add_argument("--gain", type=finite, metavar="G",
                       help="turns the input into the true ratios that all but --false-alarm "
                            "need: 2 / noise variance for symbols of +-1 (default 1)")
    add_decoder_arguments(parser)


def measure_paths(args: argparse.Namespace) -> dict[str, str]:
    """Where each measure that `args` ask for goes, once it is clear that it can."""
    paths = {name: getattr(args, name) for name in MEASURES if getattr(args, name)}
    taken = {args.output: "--out", **({STANDARD: "--json"} if args.json else {})}
    for name, path in paths.items():
        measures.format_for(path)
        refuse_overwriting(args.input, path)
        for other, flag in taken.items():
            if os.path.realpath(path) == os.path.realpath(other):
                raise ValueError(f"{MEASURES[name][0]} and {flag} must go to different files")
        taken[path] = MEASURES[name][0]
    if args.gain is not None and not (args.gain > 0 and wants_posteriors(args)):
        raise ValueError("--gain must be above 0, and is for --ratios, --message-ratios and "
                         "--confidence")
    return paths


def wants_posteriors(args: argparse.Namespace) -> bool:
    """Whether `args` ask for anything that only decode_soft() gives."""
    return any(getattr(args, name) for name in measures.POSTERIORS)


def default_algorithm(args: argparse.Namespace, code: Code, is_stored: bool) -> str | None:
    """The algorithm for `code` when `args` name none."""
    if wants_posteriors(args):
        return "auto"
    # A .rm file may have any code, and the recursive decoder is quick on every plain one.
    is_free = is_stored and args.iterations is None
    return "recursive" if is_free and code.layer is None and not code.by_size else None


def run(args: argparse.Namespace) -> None:
    paths = measure_paths(args)
    if args.allocation:
        for path in (args.output, *paths.values()):
            refuse_overwriting(str(args.allocation), path)
    if args.out_format != formats.FILE:
        refuse_terminal(args.output, args.out_format)
    with opened_input(args) as source:
        in_format = args.in_format or formats.for_decoding(source, args.input)
        is_stored = in_format == formats.CONTAINER
        code = container.read_code(source) if is_stored else code_from(args)
        args.usual_algorithm = default_algorithm(args, code, is_stored)
        decoder = decoder_from(args, code, args.positive_bit)
        transfer = Transfer(source, in_format, args.output, args.out_format, args.skip_lines,
                            notify)
        with measures.measuring(decoder, paths, args.gain or 1) as decode:
            transfer.decode(decoder, args.values, args.keep_damaged, decode)
    if transfer.out_format == "packed" and not (args.out_format or formats.by_name(args.output)):
        notify(f"wrote packed bits, as {source.name} holds no whole file encoded with "
               f"{decoder.code.name}")
    report(args, decoder.code, transfer)
