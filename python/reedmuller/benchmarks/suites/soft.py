# SPDX-License-Identifier: GPL-3.0-or-later
"""The standards' codes, and what decode_soft() costs beside decode()."""
import statistics
from collections.abc import Iterator
from functools import partial

from ... import Decoder, standard_code, standard_codes
from ..._core import time_calls
from .. import OPERATING_POINTS, Measurement, Settings, medians, noisy_ratios, rate

STANDARD_EBN0_DB = 4.0


def run(settings: Settings) -> Iterator[Measurement]:
    """Microseconds a frame, by `settings`; a lone one is timed in C++."""
    points = [*((Decoder(code, "ensemble"), ebn0_db) for code, ebn0_db in OPERATING_POINTS),
              *((Decoder(standard_code(name)), STANDARD_EBN0_DB) for name in standard_codes())]
    for decoder, ebn0_db in points:
        llr = noisy_ratios(decoder.code, ebn0_db, 16 if settings.quick else 2048)[1]
        speeds = medians({
            "decode": partial(rate, partial(decoder.decode, llr), len(llr), settings.seconds),
            "decode_soft": partial(rate, partial(decoder.decode_soft, llr[:256]), len(llr[:256]),
                                   settings.seconds)}, settings.repeats)
        for name, speed in speeds.items():
            yield Measurement(f"{decoder}, {name}", 1e6 / speed, "us")
        yield Measurement(f"{decoder}, decode alone",
                          1e6 * statistics.median(time_calls(decoder, llr, 1)), "us")
