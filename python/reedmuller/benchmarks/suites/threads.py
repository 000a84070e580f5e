# SPDX-License-Identifier: GPL-3.0-or-later
"""The work of the paper's smallest chips on one core and on two, by the clock."""
import time
from collections.abc import Iterator

from ... import preset
from .. import OPERATING_POINTS, SMALLEST_CHIPS, Measurement, Settings, decoding_rates


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        chip = SMALLEST_CHIPS[code.m]
        decoders = {f"{chip}, {cores}{case}": preset(chip, threads=threads, shortcut=shortcut)
                    for threads, cores in ((1, "one core"), (2, "two cores"))
                    for shortcut, case in ((True, ""), (False, ", worst case"))}
        speeds = decoding_rates(decoders, ebn0_db, settings, 2**20 // code.n, time.perf_counter)
        for name, speed in speeds.items():
            yield Measurement(name, speed * code.n / 1e6, "coded Mbit/s")
