# SPDX-License-Identifier: GPL-3.0-or-later
"""What `tx` and `rx` share: the flags for samples and radios, and opening files or pipes."""
import argparse
import os
import sys
from contextlib import AbstractContextManager
from typing import BinaryIO

from ..common.atomic import atomic_output
from ..link import sigmf
from ..link.radio import Radio
from ..link.samples import FORMATS, HIGHEST_RATE, LOWEST_RATE
from .options import add_code_arguments
from .values import finite, integer

DEFAULT_RATE = 1e6


def positive(text: str) -> float:
    """A finite number above 0."""
    value = finite(text)
    if value <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above 0")
    return value


def sample_rate(text: str) -> float:
    value = positive(text)
    if not LOWEST_RATE <= value <= HIGHEST_RATE:
        raise argparse.ArgumentTypeError(f"{text} is not from {LOWEST_RATE:g} to {HIGHEST_RATE:g}")
    return value


def add_air_arguments(parser: argparse.ArgumentParser) -> None:
    """The code, the samples' format and the radio."""
    add_code_arguments(parser, m=7, r=3)
    group = parser.add_argument_group("samples")
    group.add_argument("--sps", type=integer, default=4, metavar="N",
                       help="samples per symbol, 2 to 32 (default %(default)s)")
    group.add_argument("--format", type=str.lower, choices=FORMATS,
                       help="default: what the file's extension says, or else cf32")
    group.add_argument("--rate", type=sample_rate, metavar="HZ",
                       help=f"samples per second (default for a radio: {DEFAULT_RATE:.0f})")
    group = parser.add_argument_group("radio")
    group.add_argument("--device", metavar="ARGS", help="a SoapySDR device, such as driver=hackrf")
    group.add_argument("--freq", type=positive, metavar="HZ", help="needed with --device")
    group.add_argument("--gain", type=finite, metavar="DB", help="default: the driver's")
    group.add_argument("--antenna", metavar="NAME", help="default: the driver's")


def radio_from(args: argparse.Namespace, path: str | None, flag: str) -> Radio | None:
    """The radio that the flags ask for, or None if they ask for the recording `path`."""
    if (args.device is None) == (path is None):
        raise ValueError(f"give either {flag} FILE (- for a pipe) or --device driver=NAME")
    if args.device is None:
        if args.gain is not None or args.antenna is not None:
            raise ValueError("--gain and --antenna set a radio; give --device too")
        return None
    if args.freq is None:
        raise ValueError("--device needs --freq, the frequency in hertz, such as 433.92e6")
    if args.format is not None:
        raise ValueError("--format is for recordings; leave it out with --device")
    return Radio(args.device, args.freq, args.rate or DEFAULT_RATE, args.gain, args.antenna)


def files_of(recording: str) -> list[str]:
    """Each file that the recording is made of."""
    return list(map(str, sigmf.files_of(recording))) if sigmf.is_sigmf(recording) else [recording]


def open_input(path: str) -> BinaryIO:
    """An unbuffered file, or standard input for -."""
    return open(os.dup(sys.stdin.fileno()) if path == "-" else path, "rb", buffering=0)


def open_output(path: str) -> AbstractContextManager[BinaryIO]:
    """A file that appears when it is closed, or for - a copy of standard output.

    The copy stays in place while a radio's logs are being turned away from standard output.
    """
    if path == "-":
        return open(os.dup(sys.stdout.fileno()), "wb")
    return atomic_output(path)
