# SPDX-License-Identifier: GPL-3.0-or-later
"""What `tx` and `rx` share: the flags that say where the samples are."""
import argparse
import sys
from dataclasses import fields
from typing import Any

from ...link import Radio, Recording, SoundCard
from ...link.recordings.formats import FORMATS
from ...link.settings import Air
from ..common.options import RADIO_GROUP, add_code_arguments
from ..common.values import count, finite, integer


def add_air_arguments(parser: argparse.ArgumentParser) -> None:
    """The radio, the samples' format and the code."""
    group = parser.add_argument_group("radio")
    group.add_argument("--device", metavar="ARGS", help="a SoapySDR device, such as driver=hackrf")
    group.add_argument("--freq", dest="frequency", type=finite, metavar="HZ",
                       help="the signal's frequency, needed with --device")
    group.add_argument("--gain", type=finite, metavar="DB",
                       help="default: the lowest for tx, and the driver's for rx")
    group = parser.add_argument_group("sound", "1200 Bd and 48000 samples/s unless you give others")
    group.add_argument("--audio", nargs="?", const="", metavar="DEVICE",
                       help="use a speaker or a microphone, in place of a radio")
    group.add_argument("--carrier", type=finite, metavar="HZ",
                       help="send a real signal at this pitch (default with --audio: 1500); rx "
                            "finds it by itself")
    group = parser.add_argument_group("samples")
    group.add_argument("--sps", type=integer, default=4, metavar="N",
                       help="samples per symbol, 2 to 32 (default %(default)s)")
    group.add_argument("--symbol-rate", type=finite, metavar="BAUD",
                       help="lets each end have any sample rate (default: --rate over --sps, "
                            "which for a radio with neither is 250000)")
    group.add_argument("--rate", type=finite, metavar="HZ",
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
    group.add_argument("--ppm", type=finite, metavar="PPM",
                       help="how fast the radio's crystal runs, as for rtl_sdr -p (default 0)")
    group.add_argument("--tune-offset", type=finite, metavar="HZ",
                       help="tune this far above the signal, away from the DC spike (default: "
                            "automatic for rx, 0 for tx)")
    group.add_argument("--bandwidth", type=finite, metavar="HZ",
                       help="the analogue filter's width (default: the driver's, unless that would "
                            "cut the signal or pass its images)")
    group.add_argument("--channel", type=count, metavar="N",
                       help="which of the device's channels to use (default 0)")
    group.add_argument("--setting", action="append", metavar="KEY=VALUE",
                       help="one of the driver's own, such as biastee=true; may be repeated")
    group.add_argument("--stream-arg", action="append", metavar="KEY=VALUE",
                       help="one of the driver's stream arguments, such as buffers=32; may be "
                            "repeated")
    group.add_argument("--patience", type=finite, metavar="SECONDS",
                       help=f"give up on a device that makes no progress for this long "
                            f"(default {Radio.patience:g})")


def given(args: argparse.Namespace, settings: type) -> dict[str, Any]:
    """The flags that were given, among those that are named as the fields of a dataclass."""
    values = {field.name: getattr(args, field.name, None) for field in fields(settings)}
    return {name: value for name, value in values.items() if value is not None}


def air_from(args: argparse.Namespace, path: str | None, flag: str) -> Air:
    """The radio, the sound card or the recording at `path`, which is the value of `flag`."""
    if [args.device, path, args.audio].count(None) != 2:
        raise ValueError(f"give one of {flag} FILE (- for a pipe), --device driver=NAME and "
                         "--audio")
    if args.format is not None and path is None:
        raise ValueError("--format is for recordings; leave it out with --device or --audio")
    if args.device is not None:
        if args.frequency is None:
            raise ValueError("--device needs --freq, the frequency in hertz, such as 433.92e6")
        if args.carrier is not None:
            raise ValueError("--carrier is for sound; a radio's signal is at --freq")
        return Radio(**given(args, Radio), settings=",".join(args.setting or ()),
                     stream_args=",".join(args.stream_arg or ()))
    for name in ("gain", "antenna", "tune_offset", "bandwidth", "channel", "setting", "stream_arg"):
        if getattr(args, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} sets a radio; give --device too")
    if path is not None:
        if args.patience is not None:
            raise ValueError("--patience is for a device; give --device or --audio too")
        return Recording(path, **given(args, Recording))
    if args.frequency is not None or args.ppm:
        raise ValueError("--freq and --ppm are for IQ samples; sound has a --carrier")
    return SoundCard(args.audio, **given(args, SoundCard))


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
