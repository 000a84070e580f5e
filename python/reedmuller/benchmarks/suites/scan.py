# SPDX-License-Identifier: GPL-3.0-or-later
"""Every way in, on several codes, ranked by its cost over that of decode() on float32."""
from collections.abc import Iterator
from dataclasses import replace

from .. import Measurement, Settings, medians
from ..cases import Case, Timer, code_cases, interface_cases


def cost_over_array(case: Case, settings: Settings) -> float:
    timers = {way: Timer(replace(case, way=way), settings.frames, settings.seconds)
              for way in ("array", case.way)}
    speeds = medians({way: timer.frames_per_second for way, timer in timers.items()},
                     settings.repeats)
    return speeds["array"] / speeds[case.way]


def run(settings: Settings) -> Iterator[Measurement]:
    costs = {case.name: cost_over_array(case, settings)
             for case in (*interface_cases(), *code_cases())
             if case.way != "array" and settings.only in case.name}
    for name in sorted(costs, key=costs.__getitem__, reverse=True):
        yield Measurement(name, costs[name], "times the array's cost")
