# SPDX-License-Identifier: GPL-3.0-or-later
"""Units, latency, throughput and register arrays of the paper's architectures."""
from dataclasses import dataclass

from .. import _hardware
from .._core import Allocation, Code, Decoder
from .configurations import ITERATIONS, PublishedChip, datapath_of, published_chips

ALGORITHMS = ("ipa", "iupa", "cpa")


@dataclass(frozen=True)
class HardwareTiming:
    """A pipelined chip, which has one copy of its units and arrays for each iteration."""

    #: "ipa", "iupa" or "cpa".
    algorithm: str
    #: The code is RM(m, r).
    m: int
    #: The code's order.
    r: int
    #: How many copies the chip has.
    iterations: int
    #: Processing units in one iteration, as the paper counts them.
    pus: int
    #: IUPA's groups; 0 for CPA.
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


def check_algorithm(algorithm: str) -> None:
    if algorithm not in ALGORITHMS:
        raise ValueError(f"there is no hardware model of '{algorithm}'; use ipa, iupa or cpa")


def iteration_timing(code: Code, algorithm: str, pus: int | None,
                     allocation: Allocation | None) -> _hardware.IterationTiming:
    check_algorithm(algorithm)
    if algorithm == "iupa":
        if allocation is None:
            raise ValueError("iupa's timing needs an allocation")
        if pus is not None and pus != allocation.pus:
            raise ValueError(f"the allocation has {allocation.pus} units, not {pus}; leave out pus")
        return _hardware.iupa_timing(code, allocation)
    if allocation is not None:
        raise ValueError(f"an allocation is an architecture for iupa, not {algorithm}")
    if pus is None:
        raise ValueError(f"{algorithm}'s timing needs pus, the number of processing units")
    return (_hardware.ipa_timing if algorithm == "ipa" else _hardware.cpa_timing)(code, pus)


def published_clock_mhz(code: Code, algorithm: str) -> float | None:
    """The paper's chips for one code and algorithm all run at one rate."""
    for datapath, chips in published_chips().items():
        if (datapath.algorithm, datapath.m, datapath.r) == (algorithm, code.m, code.r):
            return chips[0].clock_mhz
    return None


def hardware_timing(code: Code, algorithm: str, iterations: int = ITERATIONS,
                    pus: int | None = None, allocation: Allocation | None = None,
                    clock_mhz: float | None = None) -> HardwareTiming:
    """The size, latency and throughput of a chip, by the paper's equations.

    code        RM(m,3) with m from 5; for "cpa", any order from 2 to m - 2
    algorithm   "ipa", "iupa" or "cpa"
    iterations  each has its own copy of the hardware
    pus         processing units: for "ipa" a power of two, for "cpa" a divisor of the subspaces
    allocation  for "iupa", instead of pus
    clock_mhz   by default that of the paper's chips for the code and algorithm, if it has any
    """
    one = iteration_timing(code, algorithm, pus, allocation)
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
        published=built[0] if built else None)
