# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file or a test pattern as packets, to a recording, a pipe or a radio.

Transmitting needs a licence or a licence-free band. No radio is opened without both
--device and --freq.
"""
import argparse
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

from ..._link import MAX_GAP, PacketTransmitter
from ...files.streams import refuse_overwriting
from ...link import sigmf, transfer, wav
from ...link.conversion import Upconverter
from ...link.radio import RadioOutput, prompt_threads
from ...link.samples import SampleOutput, format_for
from ...link.tuning import Radio, require_room
from ..air import (add_air_arguments, logs_on_stderr, open_input, open_output, radio_from,
                   symbol_rate_from, warn)
from ..options import add_json_argument, code_flags, code_from
from ..values import count, finite, integer, path_or_standard

EXAMPLES = """
  gr_reedmuller tx -m 7 -r 3 --sps 4 --payload 32 --in data.bin --out air.cf32
  gr_reedmuller tx --in data.bin --out air.wav --symbol-rate 250e3 --rate 2.048e6
  gr_reedmuller tx --in photo.jpg --repair 0.2 --device driver=hackrf --freq 433.92e6 --gain 20
  gr_reedmuller tx --test-pattern 10000 --device driver=lime --freq 433.92e6
"""

#: Pulses add up to at most this many times the RMS level.
CREST_FACTOR = 1.6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group(required=True)
    content.add_argument("--in", dest="input", type=path_or_standard, metavar="FILE",
                         help="what to send; - for a pipe")
    content.add_argument("--test-pattern", type=count, nargs="?", const=10000, metavar="PACKETS",
                         help="send known packets for `rx --test-pattern` (default %(const)s)")
    parser.add_argument("--out", dest="output", type=path_or_standard, metavar="FILE",
                        help="a raw, WAV or SigMF recording; - for a pipe")
    add_air_arguments(parser)
    group = parser.add_argument_group("packets")
    group.add_argument("--payload", type=integer, default=32, metavar="BYTES",
                       help="bytes in a packet, up to 2047 (default %(default)s)")
    group.add_argument("--modulation", type=str.lower, choices=("bpsk", "qpsk"), default="bpsk",
                       help="default: %(default)s")
    group.add_argument("--amplitude", type=finite, default=0.5, metavar="RMS",
                       help="as a share of full scale (default %(default)s)")
    group.add_argument("--gap", type=count, default=0, metavar="SYMBOLS",
                       help="silence after each burst (default %(default)s)")
    group.add_argument("--repeat", type=count, default=1, metavar="N",
                       help="send the file N times, so that `rx` can fill its gaps")
    group.add_argument("--repair", type=finite, default=0, metavar="FRACTION",
                       help="add this share of repair packets, up to 1, which stand in for any "
                            "that are lost (default %(default)s)")
    group.add_argument("--transfer-format", type=integer, choices=(1, 2), default=2,
                       help="1 has no hash and no repair, and is what release 1.0.0 receives "
                            "(default %(default)s)")
    add_json_argument(parser)


def _check(args: argparse.Namespace, transmitter: PacketTransmitter) -> None:
    if not 1 <= args.payload <= transmitter.max_payload:
        raise ValueError(f"--payload must be from 1 to {transmitter.max_payload} bytes with "
                         f"{code_from(args).name}, not {args.payload}")
    if args.gap > MAX_GAP:
        raise ValueError(f"--gap must be at most {MAX_GAP} symbols, not {args.gap}")
    if args.repeat == 0 or args.test_pattern == 0:
        raise ValueError("--repeat and --test-pattern must be at least 1")
    if args.repeat > 1 and (args.input in (None, "-") or
                            os.path.exists(args.input) and not os.path.isfile(args.input)):
        raise ValueError("--repeat needs --in to be a file, which can be read again")
    if args.repair and args.test_pattern is not None:
        raise ValueError("--repair is for files; the test pattern is there to count what is lost")
    if args.ppm and args.device is None:
        raise ValueError("--ppm corrects a radio; give --device too")
    if args.output == "-" and sys.stdout.isatty():
        raise ValueError("--out - writes samples; pipe them to a program or a file")
    if args.input is not None and args.output is not None:
        for path in sigmf.files_of(args.output) if sigmf.is_sigmf(args.output) else [args.output]:
            refuse_overwriting(args.input, str(path))


@contextmanager
def _file(args: argparse.Namespace, rate: float | None) -> Iterator[SampleOutput]:
    form = format_for(args.output, args.format)
    if sigmf.is_sigmf(args.output):
        pace = f"--symbol-rate {args.symbol_rate:.10g}" if args.symbol_rate else f"--sps {args.sps}"
        flags = f"{code_flags(code_from(args))} {pace}{' --weak-signal' * args.weak_signal}"
        with sigmf.write_sigmf(args.output, form, rate, args.freq,
                               f"Packets for gr_reedmuller rx {flags}") as output:
            yield output
    elif args.output.lower().endswith(".wav"):
        with wav.write_wav(args.output, format_for("", args.format or "cs16"),
                           rate or symbol_rate_from(args) * args.sps, args.freq) as output:
            yield output
    else:
        with open_output(args.output) as stream:
            yield SampleOutput(stream, form)


def _warn_of_clipping(args: argparse.Namespace) -> None:
    if args.amplitude * CREST_FACTOR > 1:
        warn(f"at --amplitude {args.amplitude:g} peaks will clip")


@dataclass(frozen=True)
class _Destination:
    converter: Upconverter
    #: Samples a second at the radio or in the recording, if that is known.
    rate: float | None
    radio: RadioOutput | None = None


@contextmanager
def _to_recording(args: argparse.Namespace) -> Iterator[_Destination]:
    rate, link_rate = args.rate, args.rate or 1
    if args.symbol_rate:
        link_rate = args.symbol_rate * args.sps
        rate = rate or link_rate
        require_room(rate, args.symbol_rate)
    with (_file(args, rate) as output, logs_on_stderr(),
          closing(Upconverter(output.write, link_rate, rate or 1)) as converter):
        if output.format.full_scale != 1:
            _warn_of_clipping(args)
        yield _Destination(converter, rate)
        converter.finish()


@contextmanager
def _to_radio(args: argparse.Namespace, radio: Radio) -> Iterator[_Destination]:
    symbol_rate = symbol_rate_from(args)
    link_rate = symbol_rate * args.sps
    with (logs_on_stderr(), prompt_threads(),
          closing(RadioOutput(radio, link_rate, symbol_rate)) as output,
          closing(Upconverter(output.write, link_rate, output.rate,
                              -output.tuning.offset)) as converter):
        _warn_of_clipping(args)
        yield _Destination(converter, output.tuning.rate, output)
        converter.finish()
        output.drain()
    if output.underflows:
        warn(f"the radio ran out of samples {output.underflows} time(s), which may have broken "
             "packets; try a lower --rate with --symbol-rate")


def _report(args: argparse.Namespace, to: _Destination, packets: int, manifests: int, size: int,
            symbols: float, stream: int) -> str:
    symbol_rate = symbol_rate_from(args) if to.rate else None
    seconds = symbols / symbol_rate if symbol_rate else None
    # A radio also gets silence, which does not count.
    samples = round(seconds * to.rate) if to.radio and seconds and to.rate else to.converter.samples
    if args.json:
        return json.dumps({"version": 1, "packets": packets, "manifests": manifests, "bytes": size,
                           "samples": samples, "seconds": seconds, "stream": stream,
                           "sample_rate": to.rate, "symbol_rate": symbol_rate,
                           "underflows": to.radio.underflows if to.radio else 0})
    return (f"sent {size} bytes in {packets} packets, {samples} samples" +
            (f", {seconds:.3g} s" if seconds else ""))


def run(args: argparse.Namespace) -> None:
    radio = radio_from(args, args.output, "--out")
    transmitter = PacketTransmitter(code_from(args), args.sps, args.modulation, args.amplitude,
                                    args.weak_signal)
    _check(args, transmitter)
    bursts = manifests = size = samples = stream = 0

    def while_waiting() -> None:
        # While a pipe is slow, silence pushes the latest packets out of the radio's buffers.
        if to.radio:
            to.converter.write_silence(
                int(to.radio.shortfall() * symbol_rate_from(args) * args.sps))

    with ExitStack() as stack:
        if args.input is None:
            source = transfer.pattern_packets(args.test_pattern, args.payload)
        else:
            source = transfer.file_packets(stack.enter_context(open_input(args.input)),
                                           args.payload, args.repair, args.repeat,
                                           args.transfer_format, while_waiting)
        to = stack.enter_context(_to_radio(args, radio) if radio else _to_recording(args))
        live = radio is not None and sys.stderr.isatty()
        for packet in source:
            burst = transmitter.modulate(*packet)
            to.converter.write(burst)
            to.converter.write_silence(args.gap * args.sps)
            stream = stream if bursts else packet.stream
            bursts += 1
            manifests += transfer.is_manifest(packet)
            size += len(packet.payload) if transfer.holds_data(packet) else 0
            samples += len(burst) + args.gap * args.sps
            if live and bursts % 32 == 0:
                print(f"{bursts - manifests} packets", end="\r", file=sys.stderr)
    print(_report(args, to, bursts - manifests, manifests, size, samples / args.sps, stream),
          file=sys.stderr if args.output == "-" else sys.stdout)
