# SPDX-License-Identifier: GPL-3.0-or-later
"""The time that one frame takes in C++, alone and in a batch, with early stop off."""
from collections.abc import Iterator

import numpy as np

from ... import Decoder, FixedPoint
from ..._core import time_calls
from .. import OPERATING_POINTS, Measurement, Settings, noisy_frames

BATCH = 64


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        soft = noisy_frames(code, ebn0_db, 256 if settings.quick else 2048)[1]
        decoders = {
            "iupa Q(3:2)": Decoder(code, "iupa", 2, fixed_point=FixedPoint(), early_stop=False),
            "iupa Q(3:2), no shortcut,": Decoder(code, "iupa", 2, fixed_point=FixedPoint(),
                                                 early_stop=False, shortcut=False),
            "iupa float": Decoder(code, "iupa", 2, early_stop=False),
            "cpa Q(3:2)": Decoder(code, "cpa", 2, fixed_point=FixedPoint(), early_stop=False),
            "ensemble float": Decoder(code, "ensemble", early_stop=False),
            "ensemble float, early stop on,": Decoder(code, "ensemble"),
        }
        for name, decoder in decoders.items():
            alone: list[float] = []
            batched: list[float] = []
            for _ in range(settings.repeats):
                alone += time_calls(decoder, soft, 1)
                batched += time_calls(decoder, soft, BATCH)
            median, tail = np.percentile(alone, [50, 99])
            share = float(np.median(batched)) / BATCH
            label = f"{code.name} {name}"
            yield Measurement(f"{label} alone, median", median * 1e6, "us")
            yield Measurement(f"{label} alone, 99th percentile", tail * 1e6, "us")
            yield Measurement(f"{label} alone / batched", median / share, "times")
