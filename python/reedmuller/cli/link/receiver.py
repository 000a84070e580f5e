# SPDX-License-Identifier: GPL-3.0-or-later
"""From the flags of `rx` to its burst receiver."""
import argparse

from ..._core import Decoder
from ...link import burst_receiver
from ...link.listening.inputs import Input
from ..common.options import names_a_code


def receiver_from(args: argparse.Namespace, decoder: Decoder, source: Input,
                  compared: bool = False) -> burst_receiver:
    """The receiver for `source`. One that is `compared` with others never leaves out any work."""
    rate = source.link_rate or 1
    search = source.band.search if source.band else args.search
    try:
        return burst_receiver(decoder, source.sps, rate, search and min(search, rate / 2),
                              args.weak_signal, keep_failed=args.save_soft is not None,
                              real_time_rate=rate if args.device and not compared else None,
                              any_code=not names_a_code(args),
                              repeatable=compared or not source.live)
    except RuntimeError as error:
        raise OSError(f"GNU Radio's FFT needs a writable HOME: {error}") from None
