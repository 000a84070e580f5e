# SPDX-License-Identifier: GPL-3.0-or-later
"""The time that one frame takes alone, in C++."""
from collections.abc import Iterator

import numpy as np

from ... import Decoder, FixedPoint
from ..._core import time_calls
from .. import OPERATING_POINTS, WORST_CASE, Measurement, Settings, noisy_frames


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        soft = noisy_frames(code, ebn0_db, settings.frames // 8)[1]
        decoders = {
            "ensemble": Decoder(code, "ensemble"),
            "ensemble, worst case": Decoder(code, "ensemble", **WORST_CASE),
            "iupa Q(3:2)": Decoder(code, "iupa", 2, fixed_point=FixedPoint(), early_stop=False),
            "iupa Q(3:2), worst case": Decoder(code, "iupa", 2, None, FixedPoint(), **WORST_CASE),
            "cpa Q(3:2)": Decoder(code, "cpa", 2, fixed_point=FixedPoint(), early_stop=False),
            "iupa float": Decoder(code, "iupa", 2, early_stop=False),
        }
        for name, decoder in decoders.items():
            seconds = [time_calls(decoder, soft, 1) for _ in range(settings.repeats)]
            for percentile, words in ((50, "median"), (99, "99th percentile")):
                yield Measurement(f"{code.name} {name}, {words}",
                                  1e6 * float(np.percentile(seconds, percentile)), "us")
