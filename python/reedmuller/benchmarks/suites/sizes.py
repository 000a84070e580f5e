# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixed-point IUPA on other codes, per sample that its Hadamard transforms take."""
from collections.abc import Iterator
from functools import partial

from ... import Code, Decoder, FixedPoint
from .. import Measurement, Settings, decoding_rate, medians, noisy_frames

CODES = (Code(7, 3), Code(6, 3), Code(6, 4), Code(8, 2), Code(8, 3), Code(8, 4), Code(9, 2),
         Code(10, 2))


def sample_rate(code: Code, seconds: float) -> float:
    decoder = Decoder(code, "iupa", 1, fixed_point=FixedPoint(), early_stop=False, shortcut=False)
    samples = decoder.first_order_decodings * (code.n >> (code.r - 1))
    return samples * decoding_rate(decoder, noisy_frames(code, 3.0, 64)[1], seconds)


def run(settings: Settings) -> Iterator[Measurement]:
    speeds = medians({code.name: partial(sample_rate, code, settings.seconds) for code in CODES},
                     settings.repeats)
    first = CODES[0].name
    for name, speed in speeds.items():
        yield Measurement(name, speed / 1e9, "Gsample/s")
        if name != first:
            yield Measurement(f"{name} / {first}", speed / speeds[first], "times")
