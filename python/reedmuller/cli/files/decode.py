# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode soft values or hard bits from a file or a pipe.

Reads .csv, .tsv, .txt, .npy, .npz, .mat, .f32, .f64, .i8, .u8, .packed and .rm. A positive
value means 1, and an input of only 0 and 1 is hard bits. A whole file that `encode` stored
comes back as that file. A .rm file names its own code, so it needs no -m or -r. If the input
does not fit the code, the exit status is 1.
"""
import argparse
import os

from ...files import container, formats
from ...files.decoding import POSTERIORS, DecodeSettings, Decoding, NotThisCode, format_of
from ...files.streams import STANDARD, open_source, refuse_overwriting
from ..common.decoders import add_decoder_arguments, decoder_from
from ..common.options import add_code_arguments, code_from
from ..common.values import finite, path_or_standard
from .shared import add_file_arguments, notify, print_json, settings_from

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
    group = add_file_arguments(parser, formats.CONTAINER, formats.FILE)
    group.add_argument("--values", choices=("auto", "soft", "hard"), default="auto",
                       help="whether 0 is an erasure or a bit (default: by the values)")
    group.add_argument("--keep-damaged", action="store_true",
                       help="write the output even if it fails its check or does not fit the code")
    group = parser.add_argument_group("how sure the decoder is",
                                      "each goes to a file of floats, such as .csv or .npy")
    for name, (flag, meaning) in MEASURES.items():
        group.add_argument(flag, dest=name, type=path_or_standard, metavar="FILE", help=meaning)
    group.add_argument("--gain", type=finite, metavar="G",
                       help="turns the input into the true ratios that all but --false-alarm "
                            "need: 2 / noise variance for symbols of +-1 (default 1)")
    add_decoder_arguments(parser)


def decode_settings_from(args: argparse.Namespace) -> DecodeSettings:
    """What `args` ask for, once it is clear that no output is another or an input."""
    paths = {name: getattr(args, name) for name in MEASURES if getattr(args, name)}
    taken = {args.output: "--out", **({STANDARD: "--json"} if args.json else {})}
    for name, path in paths.items():
        for other, flag in taken.items():
            if os.path.realpath(path) == os.path.realpath(other):
                raise ValueError(f"{MEASURES[name][0]} and {flag} must go to different files")
        taken[path] = MEASURES[name][0]
    for read in (args.input, args.allocation or args.input):
        for path in (args.output, *paths.values()):
            refuse_overwriting(str(read), path)
    if args.gain is not None and not (args.gain > 0 and paths.keys() & set(POSTERIORS)):
        raise ValueError("--gain must be above 0, and is for --ratios, --message-ratios and "
                         "--confidence")
    return DecodeSettings(args.values, args.keep_damaged, paths, args.gain or 1)


def run(args: argparse.Namespace) -> int:
    files, settings = settings_from(args), decode_settings_from(args)
    with open_source(files) as source:
        is_stored = format_of(source) == formats.CONTAINER
        code = container.read_code(source) if is_stored else code_from(args)
        decoder = decoder_from(args, code, args.positive_bit)
        try:
            outcome = Decoding(source, decoder, settings, notify).run()
        except NotThisCode as error:
            notify(str(error))
            return 1
    if outcome.out_format == "packed" and not (files.out_format or formats.by_name(files.output)):
        notify(f"wrote packed bits, as {source.name} holds no whole file encoded with {code.name}")
    if args.json:
        print_json(code, outcome)
    return 0
