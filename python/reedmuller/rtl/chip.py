# SPDX-License-Identifier: GPL-3.0-or-later
"""What decides a generated design, and the limits on it."""
import json
import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._core import Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint
from ..hardware.configurations import Architecture
from ..hardware.timing import HardwareTiming, check_algorithm, hardware_timing
from ..hardware.vectors import architecture_of, check_maps, check_plain, metric_bits

SMALLEST_M, LARGEST_M = 5, 7
#: The smallest of the paper's IPA chips.
DEFAULT_IPA_PUS = 16
#: A design's size is n times its units in all iterations. This admits every size that the timing
#: model has, at the paper's two iterations.
LARGEST_WRITTEN = 2**21


@dataclass(frozen=True)
class Chip:
    """A fixed-point datapath and its number of processing units. chip_of() makes one."""

    code: Code
    algorithm: str
    iterations: int
    fixed_point: FixedPoint
    architecture: Architecture | None
    pus: int
    #: The ensemble's, which has one iteration and one unit. None for the paper's chips.
    members: int | None = None

    @property
    def name(self) -> str:
        """Such as iupa-6-3-g2-l4, ipa-6-3-p16 or ensemble-6-3-m8."""
        given = self.architecture
        size = (f"g{len(given.groups)}-l{given.cycles}" if isinstance(given, Allocation)
                else f"m{self.members}" if self.members else f"p{self.pus}")
        return f"{self.algorithm}-{self.code.m}-{self.code.r}-{size}"

    @property
    def metric_bits(self) -> int:
        """The width of out_metric, or 0 for a chip that has none."""
        return metric_bits(self.code, self.fixed_point) if self.members else 0

    def timing(self, clock_mhz: float | None = None) -> HardwareTiming:
        """What the timing model gives for this chip."""
        allocation = self.architecture if isinstance(self.architecture, Allocation) else None
        return hardware_timing(self.code, self.algorithm, self.iterations, self.pus, allocation,
                               clock_mhz, self.members)

    def decoder(self, positive_bit: int = 1) -> Decoder:
        """The software that computes the same words."""
        return Decoder(self.code, self.algorithm, None if self.members else self.iterations,
                       self.members, self.fixed_point, self.architecture, early_stop=False,
                       positive_bit=positive_bit)

    def require_size(self, limit: int, purpose: str) -> None:
        """Refuses a chip whose n times units in all iterations is over `limit`."""
        units, most = self.pus * self.iterations, limit // self.code.n
        if units > most:
            raise ValueError(f"{self.pus} units in each of {self.iterations} iterations make "
                             f"{units}, over the limit of {most} for {purpose} {self.code.name}")

    def settings(self) -> dict[str, Any]:
        """As the manifest keeps them."""
        fixed = self.fixed_point
        return {"m": self.code.m, "r": self.code.r, "n": self.code.n, "k": self.code.k,
                "systematic": self.code.systematic, "order": self.code.order,
                "algorithm": self.algorithm, "iterations": self.iterations,
                "word_bits": fixed.bits, "fraction_bits": fixed.fraction_bits, "gain": fixed.gain,
                "pus": self.pus, "architecture": architecture_of(self.decoder())}


def check_code(code: Code, algorithm: str) -> None:
    """The ensemble's architecture knows its own limits."""
    check_plain(code)
    check_algorithm(algorithm)
    if algorithm != "ensemble" and (code.r != 3 or not SMALLEST_M <= code.m <= LARGEST_M):
        raise ValueError(f"{algorithm} has RTL for RM(m,3) with m from {SMALLEST_M} to "
                         f"{LARGEST_M}, not for {code.name}; ensemble has it for more codes")


def exact_shift(decoder: Decoder) -> int:
    """The output shift of a CPA decoder with no architecture, whose sums are exact."""
    return int(math.log2(decoder.first_order_decodings)) - 2


def chip_of(decoder: Decoder, pus: int | None = None) -> Chip:
    """The chip that computes `decoder`'s words with `pus` units, or a refusal that says why not."""
    if not isinstance(decoder, Decoder):
        raise TypeError(f"decoder must be a Decoder, not {type(decoder).__name__}")
    pus = None if pus is None else operator.index(pus)
    check_code(decoder.code, decoder.algorithm)
    if decoder.fixed_point is None:
        raise ValueError("RTL needs a fixed-point decoder; give fixed_point, or use a preset")
    check_maps(decoder)
    architecture = decoder.architecture
    if architecture is None and decoder.algorithm == "iupa":
        raise ValueError("iupa's RTL needs an allocation; give the decoder one as its architecture")
    if architecture is None and decoder.algorithm == "cpa":
        if pus is None:
            raise ValueError("cpa's RTL needs pus, or a decoder with a CpaArchitecture")
        architecture = CpaArchitecture(pus, "full", "full", exact_shift(decoder))
    if isinstance(architecture, EnsembleArchitecture):
        pus = 1 if pus is None else pus
    elif architecture is not None:
        if pus not in (None, architecture.pus):
            raise ValueError(f"the architecture has {architecture.pus} units, not {pus}; "
                             "leave out pus")
        pus = architecture.pus
    chip = Chip(decoder.code, decoder.algorithm, decoder.iterations or 1, decoder.fixed_point,
                architecture, DEFAULT_IPA_PUS if pus is None else pus, decoder.members)
    chip.timing()
    chip.require_size(LARGEST_WRITTEN, "a design of")
    return chip


def chip_from_settings(settings: Mapping[str, Any]) -> Chip:
    """The chip that Chip.settings() described."""
    algorithm, given = settings["algorithm"], settings["architecture"]
    architecture: Architecture | None = None
    iterations, members = settings["iterations"], None
    if algorithm == "ensemble":
        architecture, iterations, members = EnsembleArchitecture(), None, given["members"]
    elif algorithm == "iupa":
        architecture = Allocation.from_json(json.dumps(given))
    elif algorithm == "cpa":
        architecture = CpaArchitecture(**given)
    fraction_bits = settings["fraction_bits"]
    fixed = FixedPoint(settings["word_bits"] - fraction_bits, fraction_bits, settings["gain"])
    code = Code(settings["m"], settings["r"], settings["systematic"], settings["order"])
    return chip_of(Decoder(code, algorithm, iterations, members, fixed, architecture),
                   settings["pus"])
