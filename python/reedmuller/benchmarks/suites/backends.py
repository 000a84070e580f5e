# SPDX-License-Identifier: GPL-3.0-or-later
"""IUPA's worst case with 2 iterations, on each back end that this CPU runs."""
from collections.abc import Iterator
from functools import partial

from ... import Decoder, FixedPoint, backends
from .. import OPERATING_POINTS, Measurement, Settings, decoding_rate, medians, noisy_frames


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        soft = noisy_frames(code, ebn0_db, 1024)[1]
        for arithmetic, fixed_point in (("Q(3:2)", FixedPoint()), ("float", None)):
            speeds = medians({
                backend: partial(
                    decoding_rate,
                    Decoder(code, "iupa", 2, fixed_point=fixed_point, early_stop=False,
                            backend=backend, shortcut=False),
                    soft[:8] if backend == "reference" else soft, settings.seconds)
                for backend in backends()
            }, settings.repeats)
            fastest = backends()[0]
            for backend, speed in speeds.items():
                label = f"{code.name} {arithmetic} {backend}"
                yield Measurement(label, speed * code.n / 1e6, "coded Mbit/s")
                if backend != fastest:
                    yield Measurement(f"{label} / {fastest}", speed / speeds[fastest], "times")
