# SPDX-License-Identifier: GPL-3.0-or-later
"""Units, latency, throughput and register arrays of a chip."""
import operator
from dataclasses import dataclass

from .. import _hardware
from .._core import Allocation, Code, Decoder, EnsembleArchitecture, FixedPoint
from .configurations import ITERATIONS, PublishedChip, chip_members, datapath_of, published_chips

#: The paper's, which come in many sizes.
ALGORITHMS = ("ipa", "iupa", "cpa")
CHIP_ALGORITHMS = (*ALGORITHMS, "ensemble")


@dataclass(frozen=True)
class HardwareTiming:
    """A pipelined chip, which has one copy of its units and arrays for each iteration."""

    #: "ipa", "iupa", "cpa" or "ensemble".
    algorithm: str
    #: The code is RM(m, r).
    m: int
    #: The code's order.
    r: int
    #: How many copies the chip has.
    iterations: int
    #: Processing units in one iteration, as the paper counts them. The ensemble has one.
    pus: int
    #: IUPA's groups; 0 for CPA and the ensemble.
    second_order_decoders: int
    #: IUPA's lambda.
    cycles: int | None
    #: Through all iterations.
    latency_cycles: int
    #: From one frame entering to the next.
    cycles_per_frame: int
    #: In vectors, by the array's name.
    register_array_depths: dict[str, int]
    #: This and the next three are None if no clock was given and the paper has none.
    clock_mhz: float | None
    #: The latency in microseconds.
    latency_us: float | None
    #: Coded bits, as the paper counts them.
    throughput_mbps: float | None
    #: The same in message bits.
    message_throughput_mbps: float | None
    #: The paper's own chip of this configuration, if it built one.
    published: PublishedChip | None
    #: The ensemble's, which take a cycle each.
    members: int | None = None


def chip_algorithm(name: str) -> str:
    """Of the chips, "auto" is the ensemble, which makes the fewest errors."""
    return "ensemble" if name == "auto" else name


def check_algorithm(algorithm: str) -> None:
    if algorithm not in CHIP_ALGORITHMS:
        raise ValueError(f"there is no hardware model of '{algorithm}'; use ensemble, ipa, "
                         "iupa or cpa")


def recursive_latency(m: int, r: int) -> int:
    """The cycles of rm_recursive_decoder.v."""
    if r == m - 1:
        return m + 1
    if r == 1:
        return 2 * m + 1
    return 4 + recursive_latency(m - 1, r - 1) + recursive_latency(m - 1, r)


def iteration_timing(code: Code, algorithm: str, pus: int | None, allocation: Allocation | None,
                     members: int | None) -> _hardware.IterationTiming:
    check_algorithm(algorithm)
    if members is not None and algorithm != "ensemble":
        raise ValueError(f"{algorithm} has no members; leave out members, or use ensemble")
    if algorithm == "iupa":
        if allocation is None:
            raise ValueError("iupa's timing needs an allocation")
        if pus is not None and pus != allocation.pus:
            raise ValueError(f"the allocation has {allocation.pus} units, not {pus}; leave out pus")
        return _hardware.iupa_timing(code, allocation)
    if allocation is not None:
        raise ValueError(f"an allocation is an architecture for iupa, not {algorithm}")
    if members is not None:
        # The decoder refuses the codes and sizes that have no chip.
        Decoder(code, "ensemble", None, members, FixedPoint(), EnsembleArchitecture())
        if pus not in (None, 1):
            raise ValueError(f"the ensemble has one unit, not {pus}; leave out pus")
        # The magnitudes take a cycle before the recursive decoder, and choosing takes two after it.
        latency = members + 1 + recursive_latency(code.m, code.r) + 2
        return _hardware.IterationTiming(1, 0, latency, members, {})
    if pus is None:
        raise ValueError(f"{algorithm}'s timing needs pus, the number of processing units")
    return (_hardware.ipa_timing if algorithm == "ipa" else _hardware.cpa_timing)(code, pus)


def published_clock_mhz(code: Code, algorithm: str) -> float | None:
    """The paper's chips for one code and algorithm all run at one rate."""
    for datapath, chips in published_chips().items():
        if (datapath.algorithm, datapath.m, datapath.r) == (algorithm, code.m, code.r):
            return chips[0].clock_mhz
    return None


def hardware_timing(code: Code, algorithm: str, iterations: int | None = None,
                    pus: int | None = None, allocation: Allocation | None = None,
                    clock_mhz: float | None = None, members: int | None = None) -> HardwareTiming:
    """The size, latency and throughput of a chip. Those of the paper follow its equations.

    code        RM(m,3) with m from 5; for "cpa", any order from 2 to m - 2; for "ensemble", m from
                4 to 7 and any order from 1 to m - 2
    algorithm   "ipa", "iupa", "cpa" or "ensemble", which "auto" chooses
    iterations  each has its own copy of the hardware; by default 2, and the ensemble has 1
    pus         processing units: for "ipa" a power of two, for "cpa" a divisor of the subspaces
    allocation  for "iupa", instead of pus
    clock_mhz   by default that of the paper's chips for the code and algorithm, if it has any
    members     for "ensemble"; by default n / 8, or 1 for a first-order code
    """
    algorithm = chip_algorithm(algorithm)
    if algorithm == "ensemble":
        if iterations not in (None, 1):
            raise ValueError("ensemble does not iterate; leave out iterations")
        iterations, members = 1, chip_members(code) if members is None else operator.index(members)
    elif iterations is None:
        iterations = ITERATIONS
    one = iteration_timing(code, algorithm, pus, allocation, members)
    if iterations not in range(1, Decoder.max_iterations + 1):
        raise ValueError(f"iterations must be from 1 to {Decoder.max_iterations}, not {iterations}")
    if clock_mhz is None:
        clock_mhz = published_clock_mhz(code, algorithm)
    elif not 1e-6 <= clock_mhz <= 1e6:
        raise ValueError(f"clock_mhz must be from 1e-6 to 1e6, not {clock_mhz}")

    cycles = allocation.cycles if allocation else None
    datapath = datapath_of(algorithm, code.m, code.r, one.pus, one.second_order_decoders, cycles)
    # An allocation may need fewer units than the paper found for the same groups and cycles.
    built = [chip for chip in published_chips().get(datapath, [])
             if iterations == ITERATIONS and (allocation or chip.pus == one.pus)]
    latency = iterations * one.latency_cycles
    return HardwareTiming(
        algorithm, code.m, code.r, iterations, one.pus, one.second_order_decoders, cycles, latency,
        one.cycles_per_frame, one.register_array_depths, clock_mhz,
        latency_us=clock_mhz and latency / clock_mhz,
        throughput_mbps=clock_mhz and code.n * clock_mhz / one.cycles_per_frame,
        message_throughput_mbps=clock_mhz and code.k * clock_mhz / one.cycles_per_frame,
        published=built[0] if built else None, members=members)
