# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator: its use of two cores, and its memory."""
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from .. import OPERATING_POINTS, Measurement, Settings, medians

SCALING_CODE, SCALING_EBN0_DB = OPERATING_POINTS[0]

#: A simulation in a process of its own. It starts when standard input ends.
CHILD = """
import json, re, sys
from gnuradio import reedmuller as rm
m, r, algorithm, settings = json.loads(sys.argv[1])
print(flush=True)
sys.stdin.read()
(point,) = rm.simulate(rm.Decoder(rm.Code(m, r), algorithm), errors=0, **settings).points
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps({"rate": point.frames / point.seconds, "mib": int(peak) / 1024}))
"""


def in_processes(count: int, algorithm: str, **settings: Any) -> list[dict[str, float]]:
    """The frame rate and peak memory of simulations that start together."""
    task = [SCALING_CODE.m, SCALING_CODE.r, algorithm, {"ebn0_db": SCALING_EBN0_DB, **settings}]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with ExitStack() as stack:
        children: list[Any] = [
            stack.enter_context(subprocess.Popen(
                [sys.executable, "-c", CHILD, json.dumps(task)], stdin=subprocess.PIPE,
                stdout=subprocess.PIPE, env=environment)) for _ in range(count)]
        for child in children:
            child.stdout.readline()
        for child in children:
            child.stdin.close()
        reports = [child.stdout.read() for child in children]
    return [json.loads(report) for report in reports]


def scaling(algorithm: str, settings: Settings) -> Iterator[Measurement]:
    def total_rate(processes: int, threads: int) -> float:
        runs = in_processes(processes, algorithm, threads=threads, seconds=3 * settings.seconds)
        return sum(run["rate"] for run in runs)

    rates = medians({"one": partial(total_rate, 1, 1), "threads": partial(total_rate, 1, 2),
                     "processes": partial(total_rate, 2, 1)}, settings.repeats)
    for kind in ("threads", "processes"):
        yield Measurement(f"{SCALING_CODE.name} {algorithm}, two {kind} / one",
                          rates[kind] / rates["one"], "times")


def run(settings: Settings) -> Iterator[Measurement]:
    for algorithm in ("ensemble",) if settings.quick else ("iupa", "ensemble"):
        yield from scaling(algorithm, settings)
    for power in (5, 6 if settings.quick else 8):
        (child,) = in_processes(1, "ensemble", frames=10**power)
        yield Measurement(f"{SCALING_CODE.name} ensemble, peak memory for 1e{power} frames",
                          child["mib"], "MiB")
