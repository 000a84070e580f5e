# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file or a test pattern as packets, to a recording, a pipe, a radio or a speaker.

Transmitting needs a licence or a licence-free band. No radio is opened without both
--device and --freq.
"""
import argparse
import json
import sys
from contextlib import closing

from ...link import Transmission, TxSettings, transmit
from ..common.options import add_json_argument, code_from
from ..common.values import count, finite, integer, path_or_standard
from .air import add_air_arguments, air_from, given
from .display import Display

EXAMPLES = """
  gr_reedmuller tx -m 7 -r 3 --sps 4 --payload 32 --in data.bin --out air.cf32
  gr_reedmuller tx --in data.bin --out air.wav --symbol-rate 250e3 --rate 2.048e6
  gr_reedmuller tx --in photo.jpg --device driver=hackrf --freq 433.92e6 --gain 20
  gr_reedmuller tx --in data.bin --out sound.wav --carrier 1500
  gr_reedmuller tx --in - --audio --lead-in 0.3
  gr_reedmuller tx --test-pattern 10000 --device driver=lime --freq 433.92e6
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group(required=True)
    content.add_argument("--in", dest="input", type=path_or_standard, metavar="FILE",
                         help="what to send; - for a pipe")
    content.add_argument("--test-pattern", type=count, nargs="?", const=10000, metavar="PACKETS",
                         help="send known packets for `rx --test-pattern` (default %(const)s)")
    parser.add_argument("--out", dest="output", type=path_or_standard, metavar="FILE",
                        help="a raw, WAV or SigMF recording; - for a pipe")
    parser.add_argument("--repair", type=finite, metavar="FRACTION",
                        help="add this share of repair packets, up to 1, which stand in for any "
                             "that are lost (default: 0.2 for a file, 0 for a pipe)")
    add_json_argument(parser)
    add_air_arguments(parser)
    group = parser.add_argument_group("packets")
    group.add_argument("--repeat", type=count, metavar="N",
                       help="send the file N times, so that `rx` can fill its gaps")
    group.add_argument("--payload", type=integer, default=TxSettings.payload, metavar="BYTES",
                       help="bytes in a packet, up to 2047 (default %(default)s)")
    group.add_argument("--modulation", type=str.lower, choices=("bpsk", "qpsk"),
                       default=TxSettings.modulation, help="default: %(default)s")
    group.add_argument("--amplitude", type=finite, default=TxSettings.amplitude, metavar="RMS",
                       help="as a share of full scale (default %(default)s)")
    group.add_argument("--gap", type=count, default=0, metavar="SYMBOLS",
                       help="silence after each burst (default %(default)s)")
    group.add_argument("--lead-in", type=finite, default=0, metavar="SECONDS",
                       help="filler before each spell of packets, for a radio that is keyed by "
                            "sound or an amplifier that needs time (default %(default)s)")


def run(args: argparse.Namespace) -> None:
    settings = TxSettings(args.input, air_from(args, args.output, "--out"), code=code_from(args),
                          **given(args, TxSettings))

    def show(sent: Transmission) -> None:
        display.warn(sent.warnings())
        display.show(sent.status())

    # The status would overwrite what is being typed.
    with closing(Display(quiet=args.input == "-" or not sys.stderr.isatty())) as display:
        sent = transmit(settings, show)
    display.warn(sent.warnings())
    print(json.dumps(sent.report()) if args.json else sent.status(),
          file=sys.stderr if args.output == "-" else sys.stdout)
