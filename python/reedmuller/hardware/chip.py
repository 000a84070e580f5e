# SPDX-License-Identifier: GPL-3.0-or-later
"""A chip: the datapath of a fixed-point decoder, and its number of processing units."""
import json
import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._core import Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint
from .configurations import Architecture
from .timing import HardwareTiming, check_algorithm, hardware_timing

#: The smallest of the paper's IPA chips.
DEFAULT_IPA_PUS = 16


def word_format_of(decoder: Decoder) -> FixedPoint:
    """Refuses a `decoder` that is no chip's datapath."""
    if not isinstance(decoder, Decoder):
        raise TypeError(f"decoder must be a Decoder, not {type(decoder).__name__}")
    for method in ("decode", "decode_words", "quantise"):
        if getattr(type(decoder), method) != getattr(Decoder, method):
            raise TypeError(f"a chip cannot run {type(decoder).__name__}'s own {method}()")
    if decoder.code.layer is not None:
        raise ValueError(f"the hardware takes only a plain RM(m, r), not {decoder.code.name}")
    check_algorithm(decoder.algorithm)
    if decoder.fixed_point is None:
        raise ValueError("a chip needs a fixed-point decoder; give fixed_point, or use a preset")
    if decoder.members and decoder.architecture is None:
        raise ValueError("the ensemble chip has permutations of its own; give the decoder "
                         "architecture=EnsembleArchitecture(), or use a preset")
    if decoder.projections is not None:
        raise ValueError("a chip runs every projection; leave out projections")
    if decoder.first_order_decodings == 0 and not decoder.members:
        raise ValueError(f"{decoder.code.name} is decoded without projections; "
                         f"a chip for {decoder.algorithm} needs r from 2 to m - 2")
    return decoder.fixed_point


def metric_bits(decoder: Decoder) -> int:
    """The width of the ensemble's metric, which is never negative. Other chips have none."""
    return word_format_of(decoder).bits - 1 + decoder.code.m if decoder.members else 0


def exact_shift(decoder: Decoder) -> int:
    """The output shift of a CPA decoder with no architecture, whose sums are exact."""
    return int(math.log2(decoder.first_order_decodings)) - 2


def datapath_settings(decoder: Decoder) -> dict[str, Any]:
    """What every manifest keeps of a chip's `decoder`."""
    code, fixed, given = decoder.code, word_format_of(decoder), decoder.architecture
    architecture = {"members": decoder.members} if decoder.members else None
    if isinstance(given, Allocation):
        architecture = json.loads(given.to_json())
    elif isinstance(given, CpaArchitecture):
        architecture = {name: getattr(given, name)
                        for name in ("pus", "adder_tree", "accumulator", "output_shift")}
    return {"m": code.m, "r": code.r, "n": code.n, "algorithm": decoder.algorithm,
            "iterations": decoder.iterations or 1, "architecture": architecture,
            "word_bits": fixed.bits, "fraction_bits": fixed.fraction_bits}


@dataclass(frozen=True)
class Chip:
    """A datapath and its number of processing units. chip_of() makes one."""

    code: Code
    algorithm: str
    iterations: int
    fixed_point: FixedPoint
    architecture: Architecture | None
    pus: int
    #: The ensemble's, which has one iteration and one unit. None for the paper's chips.
    members: int | None
    positive_bit: int

    @property
    def name(self) -> str:
        """Such as iupa-6-3-g2-l4, ipa-6-3-p16 or ensemble-6-3-m8."""
        given = self.architecture
        size = (f"g{len(given.groups)}-l{given.cycles}" if isinstance(given, Allocation)
                else f"m{self.members}" if self.members else f"p{self.pus}")
        return f"{self.algorithm}-{self.code.m}-{self.code.r}-{size}"

    @property
    def shift(self) -> int:
        """The right shift that turns bytes into words as the gain does, or 0 if none does."""
        gain, fraction_bits = self.fixed_point.gain, self.fixed_point.fraction_bits
        return next((shift for shift in range(8) if gain == 2.0 ** -(fraction_bits + shift)), 0)

    def timing(self, clock_mhz: float | None = None) -> HardwareTiming:
        """What the timing model gives for this chip."""
        allocation = self.architecture if isinstance(self.architecture, Allocation) else None
        return hardware_timing(self.code, self.algorithm, self.iterations, self.pus, allocation,
                               clock_mhz, self.members)

    def decoder(self) -> Decoder:
        """The software that computes the same words."""
        return Decoder(self.code, self.algorithm, None if self.members else self.iterations,
                       self.members, self.fixed_point, self.architecture, early_stop=False,
                       positive_bit=self.positive_bit, repair=False)

    def require_size(self, limit: int, purpose: str) -> None:
        """Refuses a chip whose n times units in all iterations is over `limit`."""
        units, most = self.pus * self.iterations, limit // self.code.n
        if units > most:
            raise ValueError(f"{self.pus} units in each of {self.iterations} iterations make "
                             f"{units}, over the limit of {most} for {purpose} {self.code.name}")

    def settings(self) -> dict[str, Any]:
        """As a design's manifest keeps them."""
        return {**datapath_settings(self.decoder()), "k": self.code.k, "order": self.code.order,
                "systematic": self.code.systematic, "gain": self.fixed_point.gain,
                "positive_bit": self.positive_bit, "pus": self.pus}


def chip_of(decoder: Decoder, pus: int | None = None) -> Chip:
    """The chip that computes `decoder`'s words with `pus` units, or a refusal that says why not."""
    fixed, architecture = word_format_of(decoder), decoder.architecture
    if architecture is None and decoder.algorithm == "cpa":
        if pus is None:
            raise ValueError("a chip for cpa needs pus, or a decoder with a CpaArchitecture")
        architecture = CpaArchitecture(pus, "full", "full", exact_shift(decoder))
    own = getattr(architecture, "pus", 1 if decoder.members else DEFAULT_IPA_PUS)
    if architecture is not None and pus not in (None, own):
        raise ValueError(f"the architecture has {own} units, not {pus}; leave out pus")
    chip = Chip(decoder.code, decoder.algorithm, decoder.iterations or 1, fixed, architecture,
                own if pus is None else operator.index(pus), decoder.members, decoder.positive_bit)
    chip.timing()
    return chip


def chip_from_settings(settings: Mapping[str, Any]) -> Chip:
    """The chip that Chip.settings() described. Before version 3 they had no positive_bit."""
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
    return chip_of(Decoder(code, algorithm, iterations, members, fixed, architecture,
                           positive_bit=settings.get("positive_bit", 1)), settings["pus"])
