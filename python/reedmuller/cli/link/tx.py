# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file or a test pattern as packets, to a recording, a pipe, a radio or a speaker.

Transmitting needs a licence or a licence-free band. No radio is opened without both
--device and --freq.
"""
import argparse
import itertools
import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple

from gnuradio import analog, blocks, gr

from ..._link import MAX_GAP
from ...files.streams import refuse_overwriting
from ...link import (PacketTransmitter, create_recording, file_transmitter, radio_sink,
                     rate_converter, recording_sink, sound, transfer)
from ...link.radio import Radio, RadioError, require_room
from ...link.recordings import sigmf
from ...link.recordings.creating import needs_rate
from ...link.transfer import Packet
from .air import add_air_arguments, open_input, radio_from, symbol_rate_from, warn
from .flowgraph import chain, logs_on_stderr, running
from ..common.options import add_json_argument, code_flags, code_from
from .received_file import is_stream
from ..common.values import count, finite, integer, path_or_standard

EXAMPLES = """
  gr_reedmuller tx -m 7 -r 3 --sps 4 --payload 32 --in data.bin --out air.cf32
  gr_reedmuller tx --in data.bin --out air.wav --symbol-rate 250e3 --rate 2.048e6
  gr_reedmuller tx --in photo.jpg --repair 0.2 --device driver=hackrf --freq 433.92e6 --gain 20
  gr_reedmuller tx --in data.bin --out sound.wav --carrier 1500
  gr_reedmuller tx --in - --audio
  gr_reedmuller tx --test-pattern 10000 --device driver=lime --freq 433.92e6
"""

#: Pulses add up to at most this many times the RMS level.
CREST_FACTOR = 1.6
#: Symbols of silence that let a receiver at the end of a pipe finish the last burst.
PIPE_PAUSE = 2048
#: Seconds of silence that wake a sound card, and that push the last burst out of its queue.
AUDIO_PAUSE = 0.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group(required=True)
    content.add_argument("--in", dest="input", type=path_or_standard, metavar="FILE",
                         help="what to send; - for a pipe")
    content.add_argument("--test-pattern", type=count, nargs="?", const=10000, metavar="PACKETS",
                         help="send known packets for `rx --test-pattern` (default %(const)s)")
    parser.add_argument("--out", dest="output", type=path_or_standard, metavar="FILE",
                        help="a raw, WAV or SigMF recording; - for a pipe")
    parser.add_argument("--repair", type=finite, default=0, metavar="FRACTION",
                        help="add this share of repair packets, up to 1, which stand in for any "
                             "that are lost (default %(default)s)")
    add_json_argument(parser)
    add_air_arguments(parser)
    group = parser.add_argument_group("packets")
    group.add_argument("--repeat", type=count, default=1, metavar="N",
                       help="send the file N times, so that `rx` can fill its gaps")
    group.add_argument("--payload", type=integer, default=32, metavar="BYTES",
                       help="bytes in a packet, up to 2047 (default %(default)s)")
    group.add_argument("--modulation", type=str.lower, choices=("bpsk", "qpsk"), default="bpsk",
                       help="default: %(default)s")
    group.add_argument("--amplitude", type=finite, default=0.5, metavar="RMS",
                       help="as a share of full scale (default %(default)s)")
    group.add_argument("--gap", type=count, default=0, metavar="SYMBOLS",
                       help="silence after each burst (default %(default)s)")
    group.add_argument("--transfer-format", type=integer, choices=(1, 2, 3), default=3,
                       help="release 1.1.0 receives 2, and release 1.0.0 receives 1, which has no "
                            "hash and no repair (default %(default)s)")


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


class _Tally:
    """Counts the packets on their way to the transmitter, and keeps what ended them early."""

    def __init__(self) -> None:
        self.payload_lengths: Counter[int] = Counter()
        self.manifests = self.size = self.stream = 0
        self.failure: Exception | None = None

    @property
    def packets(self) -> int:
        return sum(list(self.payload_lengths.values())) - self.manifests

    def counted(self, packets: Iterator[Packet | None]) -> Iterator[Packet | None]:
        try:
            for packet in packets:
                if packet is not None:
                    self._count(packet)
                yield packet
        except (OSError, ValueError) as error:
            self.failure = error

    def _count(self, packet: Packet) -> None:
        self.stream = self.stream if self.payload_lengths else packet.stream
        self.payload_lengths[len(packet.payload)] += 1
        if transfer.holds_data(packet):
            self.size += len(packet.payload)
        else:
            self.manifests += transfer.is_manifest(packet)


class _Sent(NamedTuple):
    #: Samples a second at the radio or in the recording, if that is known.
    rate: float | None
    #: In a recording. A radio also gets silence, which does not count.
    samples: int | None = None
    underflows: int = 0


def _warn_of_clipping(args: argparse.Namespace) -> None:
    if args.amplitude * CREST_FACTOR > 1:
        warn(f"at --amplitude {args.amplitude:g} peaks will clip")


def _settle_sound(args: argparse.Namespace) -> None:
    """Gives a real signal its defaults, and checks that it fits."""
    if args.freq is not None:
        raise ValueError("--freq is for IQ samples; a real signal has a --carrier")
    args.symbol_rate = args.symbol_rate or sound.SYMBOL_RATE
    args.rate = args.rate or sound.SAMPLE_RATE
    args.carrier = args.carrier or sound.usual_carrier(args.symbol_rate)
    sound.require_carrier(args.carrier, args.symbol_rate, args.rate)


def _pause(args: argparse.Namespace) -> int:
    """The silent symbols to send when the input has to wait."""
    if args.audio is not None:
        return min(MAX_GAP, round(AUDIO_PAUSE * float(args.symbol_rate)))
    return PIPE_PAUSE if args.output and is_stream(args.output) else 0


def _converters(args: argparse.Namespace) -> list[gr.basic_block]:
    """From the bursts to --rate, and up to any --carrier."""
    link_rate = symbol_rate_from(args) * args.sps
    rate = args.rate or link_rate
    found: list[gr.basic_block] = []
    if args.symbol_rate:
        require_room(rate, args.symbol_rate)
        found += [rate_converter(link_rate, rate)] if rate != link_rate else []
    return [*found, sound.shifter(args.carrier, rate)] if args.carrier else found


def _to_speaker(args: argparse.Namespace, bursts: file_transmitter, tally: _Tally) -> _Sent:
    _warn_of_clipping(args)
    with logs_on_stderr():
        # The stock sink wraps what is beyond full scale around.
        real = (blocks.complex_to_real(), analog.rail_ff(-0.999, 0.999))
        speaker = sound.sound_card(args.audio, args.rate, plays=True)
        top = chain(bursts, *_converters(args), *real, speaker)
        with running(top) as ends_within:
            while not ends_within(0.1):
                pass
    if tally.failure:
        raise tally.failure
    sent_seconds = bursts.nitems_written(0) / (args.symbol_rate * args.sps)
    if speaker.nitems_read(0) / args.rate < sent_seconds - AUDIO_PAUSE:
        raise OSError("the sound device stopped taking samples")
    return _Sent(args.rate)


def _to_recording(args: argparse.Namespace, bursts: file_transmitter, tally: _Tally) -> _Sent:
    link_rate, converters = symbol_rate_from(args) * args.sps, _converters(args)
    rate = args.rate or (link_rate if args.symbol_rate else None)
    pace = f"--symbol-rate {args.symbol_rate:.10g}" if args.symbol_rate else f"--sps {args.sps}"
    flags = f"{code_flags(code_from(args))} {pace}{' --weak-signal' * args.weak_signal}"
    stated_rate = rate or (link_rate if needs_rate(args.output) else None)
    with create_recording(args.output, args.format, stated_rate, args.freq,
                          f"Packets for gr_reedmuller rx {flags}",
                          real=args.carrier is not None) as recording:
        if recording.format.full_scale != 1:
            _warn_of_clipping(args)
        sink = recording_sink(recording)
        with logs_on_stderr(), running(chain(bursts, *converters, sink)) as ends_within:
            while not ends_within(0.1) and not sink.failure:
                pass
        if failure := sink.failure or tally.failure:
            raise failure
    return _Sent(rate, sink.samples())


def _to_radio(args: argparse.Namespace, radio: Radio, bursts: file_transmitter,
              tally: _Tally) -> _Sent:
    sink = radio_sink(radio, symbol_rate_from(args), args.sps)
    started = False
    with logs_on_stderr(), running(chain(bursts, sink)) as ends_within:
        try:
            while not ends_within(0.1) and not sink.failure:
                if not started and (started := sink.device_rate() is not None):
                    _warn_of_clipping(args)
                    for warning in sink.warnings():
                        warn(warning)
                if started and sys.stderr.isatty():
                    print(f"{tally.packets} packets", end="\r", file=sys.stderr)
        finally:
            # After Ctrl-C nothing more goes on the air.
            sink.abort()
    if sink.failure:
        raise RadioError(sink.failure)
    if tally.failure:
        raise tally.failure
    if sink.underflows():
        warn(f"the radio ran out of samples {sink.underflows()} time(s), which may have broken "
             "packets; try a lower --rate with --symbol-rate")
    return _Sent(sink.device_rate(), underflows=sink.underflows())


def _report(args: argparse.Namespace, transmitter: PacketTransmitter, tally: _Tally,
            sent: _Sent) -> str:
    symbols = sum(bursts * (transmitter.burst_length(length) / args.sps + args.gap)
                  for length, bursts in tally.payload_lengths.items())
    symbol_rate = symbol_rate_from(args) if sent.rate else None
    seconds = symbols / symbol_rate if symbol_rate else None
    samples = round((seconds or 0) * (sent.rate or 0)) if sent.samples is None else sent.samples
    if args.json:
        return json.dumps({"version": 1, "packets": tally.packets, "manifests": tally.manifests,
                           "bytes": tally.size, "samples": samples, "seconds": seconds,
                           "stream": tally.stream, "sample_rate": sent.rate,
                           "symbol_rate": symbol_rate, "underflows": sent.underflows})
    return (f"sent {tally.size} bytes in {tally.packets} packets, {samples} samples" +
            (f", {seconds:.3g} s" if seconds else ""))


def run(args: argparse.Namespace) -> None:
    radio, code = radio_from(args, args.output, "--out"), code_from(args)
    if args.audio is not None or args.carrier:
        _settle_sound(args)
    transmitter = PacketTransmitter(code, args.sps, args.modulation, args.amplitude,
                                    args.weak_signal)
    _check(args, transmitter)
    tally = _Tally()
    with ExitStack() as stack:
        packets: Iterator[Packet | None]
        if args.input is None:
            packets = transfer.pattern_packets(args.test_pattern, args.payload)
        else:
            packets = transfer.packets_or_pauses(
                stack.enter_context(open_input(args.input)), args.payload, args.repair, args.repeat,
                args.transfer_format)
        if args.audio is not None:
            # The first None may only end a batch; the second is a pause.
            packets = itertools.chain([None], packets, [None, None])
        bursts = file_transmitter(code, sps=args.sps, payload=args.payload,
                                  modulation=args.modulation, amplitude=args.amplitude,
                                  weak_signal=args.weak_signal, gap=args.gap, pause=_pause(args),
                                  content=tally.counted(packets))
        sent = (_to_radio(args, radio, bursts, tally) if radio
                else (_to_recording if args.output else _to_speaker)(args, bursts, tally))
    print(_report(args, transmitter, tally, sent),
          file=sys.stderr if args.output == "-" else sys.stdout)
