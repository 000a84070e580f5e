# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rate against speed for every decoder of a code."""
import argparse
import json
from contextlib import nullcontext
from pathlib import Path

from ...benchmarks.tradeoff import Tradeoff, draw_tradeoffs, measure_tradeoffs
from ...common.canvas import figure_output, new_figure
from ...layered import code_columns
from ..common.options import add_code_arguments, add_json_argument, code_from
from ..common.table import format_table
from ..common.values import count, finite

EXAMPLES = """
  gr_reedmuller compare -m 6 -r 3 --ebn0 4
  gr_reedmuller compare -m 7 -r 3 --ebn0 3 --errors 1000 --seconds 60 --plot decoders.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    parser.add_argument("--ebn0", type=finite, default=4.0, metavar="DB",
                        help="Eb/N0 of BPSK in Gaussian noise (default %(default)s)")
    parser.add_argument("--errors", type=count, default=200, metavar="N",
                        help="frame errors to collect for each decoder (default %(default)s)")
    parser.add_argument("--seconds", type=finite, default=5.0,
                        help="the longest to spend on that (default %(default)s)")
    parser.add_argument("--seed", type=count, default=1, help="default: %(default)s")
    parser.add_argument("--plot", type=Path, metavar="FILE",
                        help="draw it, as .png, .pdf or the like")
    add_json_argument(parser)


def cells(one: Tradeoff) -> list[str]:
    """The table's row for `one` decoder."""
    point = one.point
    rate = f"{point.fer:.2e}" if point.fer else f"< {point.fer_interval[1]:.2e}"
    return [point.decoder, rate, str(point.frame_errors), f"{one.frames_per_s:,.0f}",
            f"{one.frames_per_s * point.message_bits / 1e6:.3g}"]


def run(args: argparse.Namespace) -> None:
    code = code_from(args)
    with figure_output(args.plot) if args.plot else nullcontext() as save:
        found = measure_tradeoffs(code, args.ebn0, args.errors, args.seconds, args.seed)
        if save:
            figure = new_figure(8.5, 4.5)
            draw_tradeoffs(figure.subplots(), found, f"{code.name} at {args.ebn0:g} dB")
            save(figure)
    if args.json:
        rows = [{**one.point.to_dict(), "frames_per_s": one.frames_per_s} for one in found]
        print(json.dumps({"version": 1, **code_columns(code), "decoders": rows}))
    else:
        print(format_table(["Decoder", "Frame error rate", "Errors", "Frames/s", "Message Mbit/s"],
                           [cells(one) for one in found]))
