# SPDX-License-Identifier: GPL-3.0-or-later
"""What `tx` and `rx` share: the flags for samples and radios, and opening files or pipes."""
import argparse
import os
import sys
from typing import IO

from ...link.radio import Radio, require_sps
from ...link.recordings.formats import FORMATS, HIGHEST_RATE, LOWEST_RATE
from ...link.recordings.pipe import open_at_once
from ..common.options import RADIO_GROUP, add_code_arguments
from ..common.values import count, finite, integer

#: With neither --rate nor --symbol-rate, the symbol rate is this over --sps.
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
    """The radio, the samples' format and the code."""
    group = parser.add_argument_group("radio")
    group.add_argument("--device", metavar="ARGS", help="a SoapySDR device, such as driver=hackrf")
    group.add_argument("--freq", type=positive, metavar="HZ",
                       help="the signal's frequency, needed with --device")
    group.add_argument("--gain", type=finite, metavar="DB", help="default: the driver's")
    group = parser.add_argument_group("sound", "1200 Bd and 48000 samples/s unless you give others")
    group.add_argument("--audio", nargs="?", const="", metavar="DEVICE",
                       help="use a speaker or a microphone, in place of a radio")
    group.add_argument("--carrier", type=positive, metavar="HZ",
                       help="send a real signal at this pitch (default with --audio: 1500); rx "
                            "finds it in sound of one channel")
    group = parser.add_argument_group("samples")
    group.add_argument("--sps", type=integer, default=4, metavar="N",
                       help="samples per symbol, 2 to 32 (default %(default)s)")
    group.add_argument("--symbol-rate", type=sample_rate, metavar="BAUD",
                       help="lets each end have any sample rate (default: --rate over --sps, "
                            "which for a radio with neither is 250000)")
    group.add_argument("--rate", type=sample_rate, metavar="HZ",
                       help="samples per second (default: the recording's, or one that the radio "
                            "is specified for)")
    group.add_argument("--format", type=str.lower, choices=FORMATS, metavar="NAME",
                       help=f"{', '.join(FORMATS)}; c is complex and r is real (default: what the "
                            "file or its extension says, or else cf32)")
    group.add_argument("--weak-signal", action="store_true",
                       help="a longer preamble and a stronger header, for low-rate codes; give it "
                            "to both ends")
    add_code_arguments(parser, m=7, r=3, only_plain="the packet link")
    group = parser.add_argument_group(RADIO_GROUP)
    group.add_argument("--antenna", metavar="NAME", help="default: the driver's")
    group.add_argument("--ppm", type=finite, default=0, metavar="PPM",
                       help="how fast the radio's crystal runs, as for rtl_sdr -p (default 0)")
    group.add_argument("--tune-offset", type=finite, metavar="HZ",
                       help="tune this far above the signal, away from the DC spike (default: "
                            "automatic for rx, 0 for tx)")
    group.add_argument("--bandwidth", type=positive, metavar="HZ",
                       help="the analogue filter's width (default: the driver's, unless that would "
                            "cut the signal or pass its images)")
    group.add_argument("--channel", type=count, metavar="N",
                       help="which of the device's channels to use (default 0)")
    group.add_argument("--setting", action="append", metavar="KEY=VALUE",
                       help="one of the driver's own, such as biastee=true; may be repeated")
    group.add_argument("--stream-arg", action="append", metavar="KEY=VALUE",
                       help="one of the driver's stream arguments, such as buffers=32; may be "
                            "repeated")
    group.add_argument("--patience", type=positive, metavar="SECONDS",
                       help=f"give up on a radio that makes no progress for this long "
                            f"(default {Radio.patience:g})")


def radio_from(args: argparse.Namespace, path: str | None, flag: str) -> Radio | None:
    """The radio that the flags ask for, or None if they ask for sound or for `path`."""
    require_sps(args.sps)
    if [args.device, path, args.audio].count(None) != 2:
        raise ValueError(f"give one of {flag} FILE (- for a pipe), --device driver=NAME and "
                         "--audio")
    if args.format is not None and path is None:
        raise ValueError("--format is for recordings; leave it out with --device or --audio")
    if args.device is None:
        for name in ("gain", "antenna", "tune_offset", "patience", "bandwidth", "channel",
                     "setting", "stream_arg"):
            if getattr(args, name) is not None:
                raise ValueError(f"--{name.replace('_', '-')} sets a radio; give --device too")
        return None
    if args.freq is None:
        raise ValueError("--device needs --freq, the frequency in hertz, such as 433.92e6")
    if args.carrier is not None:
        raise ValueError("--carrier is for sound; a radio's signal is at --freq")
    return Radio(args.device, args.freq, args.rate, args.gain, args.antenna, args.ppm,
                 args.tune_offset, args.patience or Radio.patience, args.bandwidth,
                 args.channel or 0, ",".join(args.setting or ()), ",".join(args.stream_arg or ()))


def symbol_rate_from(args: argparse.Namespace) -> float:
    """The symbol rate on the air."""
    return float(args.symbol_rate or (args.rate or DEFAULT_RATE) / args.sps)


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)


def open_input(path: str) -> IO[bytes]:
    """An unbuffered file, or standard input for -."""
    return open(os.dup(sys.stdin.fileno()), "rb", 0) if path == "-" else open_at_once(path)


def open_output(path: str) -> IO[bytes]:
    """A pipe or a device, or for - a copy of standard output.

    The copy stays in place while logs are being turned away from standard output.
    """
    return open(os.dup(sys.stdout.fileno()) if path == "-" else path, "wb")
