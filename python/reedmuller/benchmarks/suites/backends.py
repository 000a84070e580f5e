# SPDX-License-Identifier: GPL-3.0-or-later
"""IUPA's worst case with 2 iterations, on each back end that this CPU runs."""
from collections.abc import Iterator
from functools import partial

from ... import Decoder, FixedPoint, backends
from .. import OPERATING_POINTS, WORST_CASE, Measurement, Settings, decoding_rates


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        make = partial(Decoder, code, "iupa", 2, **WORST_CASE)
        decoders = {f"{code.name} {words} {backend}": make(fixed_point=format, backend=backend)
                    for words, format in (("Q(3:2)", FixedPoint()), ("float", None))
                    for backend in backends()}
        for name, speed in decoding_rates(decoders, ebn0_db, settings, frames=128).items():
            yield Measurement(name, speed * code.n / 1e6, "coded Mbit/s")
