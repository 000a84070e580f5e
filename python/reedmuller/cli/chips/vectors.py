# SPDX-License-Identifier: GPL-3.0-or-later
"""Write stimulus and expected words for a hardware test bench.

The files are for Verilog's $readmemh, one word a line, with a manifest.json and a vectors.vh of
their sizes. The datapath is that of the chip that `rtl` writes for the same flags.
"""
import argparse
import json
from typing import Any

from ...hardware.stimulus import channel_words, stress_words
from ...hardware.vectors import check_size, write_vectors
from ..common.options import add_json_argument
from ..common.table import format_table
from ..common.values import count, finite, named_path
from .options import add_chip_arguments, datapath_from

EXAMPLES = """
  gr_reedmuller vectors --preset ensemble-6-3 --frames 100 --out ensemble
  gr_reedmuller vectors --preset iupa-6-3-g2-l4 --input-gain 2 --frames 100 --out vectors
  gr_reedmuller vectors -m 6 -r 3 --algorithm cpa --pus 21 --frames 2 --projections --out cpa
  gr_reedmuller vectors --preset cpa-7-3-p7 --stimulus stress --out stress
"""

DEFAULT_EBN0_DB = 3.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=named_path, required=True, metavar="FOLDER",
                        help="where to write; earlier vectors there are replaced")
    parser.add_argument("--frames", type=count, default=16, metavar="N", help="default: 16")
    parser.add_argument("--stimulus", choices=("channel", "stress"), default="channel",
                        help="noisy codewords, or three constant frames and then words drawn "
                             "from the whole range (default channel)")
    parser.add_argument("--ebn0", type=finite, metavar="DB",
                        help=f"the channel's Eb/N0 (default {DEFAULT_EBN0_DB:g})")
    parser.add_argument("--seed", type=count, default=1, help="default: 1")
    parser.add_argument("--projections", dest="steps", action="store_true",
                        help="also write each projection's words, decisions and votes")
    add_chip_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> None:
    decoder = datapath_from(args)
    check_size(decoder, args.frames, args.steps)
    gain = decoder.fixed_point and decoder.fixed_point.gain
    origin: dict[str, Any] = {"stimulus": args.stimulus, "seed": args.seed}
    if args.stimulus == "stress":
        if args.ebn0 is not None or gain is not None:
            raise ValueError("--ebn0 and --input-gain are for --stimulus channel")
        words, sent = stress_words(decoder, args.frames, args.seed), None
    else:
        ebn0_db = DEFAULT_EBN0_DB if args.ebn0 is None else args.ebn0
        origin.update(ebn0_db=ebn0_db, gain=gain)
        words, sent = channel_words(decoder, args.frames, ebn0_db, args.seed)

    manifest = write_vectors(decoder, words, args.out, args.steps, sent, origin)
    if args.json:
        print(json.dumps(manifest))
        return
    print(format_table(["file", "bits", "words"], [
        [args.out / name, file["width"], " x ".join(map(str, file["shape"]))]
        for name, file in manifest["files"].items()]))
