# SPDX-License-Identifier: GPL-3.0-or-later
"""The trade between latency and processing units."""
from collections.abc import Iterable

from .. import _hardware
from .._core import Code
from .allocation import require_third_order
from .configurations import ITERATIONS
from .timing import ALGORITHMS, HardwareTiming, check_algorithm, chip_algorithm, hardware_timing

MOST_GROUPS = 16
FEWEST_CYCLES = 2


def hardware_sweep(code: Code, algorithms: str | Iterable[str] | None = None,
                   iterations: int = ITERATIONS, clock_mhz: float | None = None,
                   most_groups: int = MOST_GROUPS,
                   fewest_cycles: int = FEWEST_CYCLES) -> list[HardwareTiming]:
    """The timing of every unit count of IPA and CPA, and of IUPA's allocations within the limits.

    code           as for hardware_timing()
    algorithms     one or more of "ipa", "iupa" and "cpa"; by default, each that has a chip
    iterations     each has its own copy of the hardware
    clock_mhz      by default the paper's, where it has one
    most_groups    IUPA's largest number of groups, a power of two
    fewest_cycles  IUPA's smallest number of cycles, a power of two

    IUPA takes a search for each number of groups, which lasts a few seconds.
    """
    if algorithms is None:
        modelled = {"ipa": code.r == 3, "iupa": code.r == 3 and code.m <= 8, "cpa": True}
        algorithms = [algorithm for algorithm in ALGORITHMS if modelled[algorithm]]
    points = []
    for algorithm in [algorithms] if isinstance(algorithms, str) else algorithms:
        if chip_algorithm(algorithm) == "ensemble":
            raise ValueError("the ensemble has one unit whatever its members, so it has no sweep")
        check_algorithm(algorithm)
        if algorithm != "iupa":
            counts = _hardware.ipa_pu_counts if algorithm == "ipa" else _hardware.cpa_pu_counts
            points += [hardware_timing(code, algorithm, iterations, pus, clock_mhz=clock_mhz)
                       for pus in counts(code)]
            continue
        require_third_order(code)
        # Refuses bad limits before any search.
        _hardware.pus_lower_bound(code.m, most_groups, fewest_cycles)
        for groups in (2**power for power in range(1, most_groups.bit_length())):
            points += [hardware_timing(code, algorithm, iterations, None, allocation, clock_mhz)
                       for allocation in _hardware.allocate_series(code.m, groups, fewest_cycles)]
    return points


def pareto_front(points: Iterable[HardwareTiming]) -> list[HardwareTiming]:
    """Those `points` that no other of their algorithm matches in both units and latency.

    Each algorithm has its own front, as a CPA unit is far larger than the others'. Of equal
    points, the one with fewer groups is the smaller chip.
    """
    front: list[HardwareTiming] = []
    for point in sorted(points, key=lambda p: (ALGORITHMS.index(p.algorithm), p.pus,
                                               p.latency_cycles, p.second_order_decoders)):
        if (not front or point.algorithm != front[-1].algorithm
                or point.latency_cycles < front[-1].latency_cycles):
            front.append(point)
    return front
