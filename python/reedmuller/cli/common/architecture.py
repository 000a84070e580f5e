# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that describe a chip's datapath."""
import argparse
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ..._core import Allocation, Code, CpaArchitecture, EnsembleArchitecture
from ...hardware import allocate, load_allocation
from ...hardware.allocation import require_third_order
from ...hardware.configurations import Architecture
from .values import flag, integer

#: The settings of each algorithm's architecture.
SETTINGS = {"iupa": ("allocation", "groups", "cycles"),
            "cpa": ("pus", "adder_tree", "accumulator", "output_shift"),
            "ensemble": ("chip_maps",)}


def add_allocation_arguments(group: argparse._ArgumentGroup) -> None:
    """Give `group` the flags that choose an allocation."""
    group.add_argument("--groups", type=integer, metavar="G",
                       help="iupa: second-order decoders, a power of two")
    group.add_argument("--cycles", type=integer, metavar="L",
                       help="iupa: cycles that each spends on a vector, a power of two")
    group.add_argument("--allocation", type=Path, metavar="FILE",
                       help="iupa: an allocation's JSON, instead of a search")


def add_architecture_arguments(parser: argparse.ArgumentParser,
                               pus_help: str = "cpa: processing units (default 7)") -> None:
    """Give `parser` the flags of ArchitectureSettings."""
    group = parser.add_argument_group("architecture")
    group.add_argument("--chip-maps", action="store_const", const=True,
                       help="ensemble: permute as its chip does")
    add_allocation_arguments(group)
    group.add_argument("--pus", type=integer, metavar="P", help=pus_help)
    group.add_argument("--adder-tree", choices=("full", "saturate"), help="cpa (default full)")
    group.add_argument("--accumulator", choices=("full", "saturate"), help="cpa (default saturate)")
    group.add_argument("--output-shift", type=integer, metavar="BITS",
                       help="cpa: shift the sum right before clamping it (default 0)")


@dataclass(frozen=True)
class ArchitectureSettings:
    """What the flags say of an architecture. None is a flag that was not given."""

    allocation: Path | None = None
    groups: int | None = None
    cycles: int | None = None
    pus: int | None = None
    adder_tree: str | None = None
    accumulator: str | None = None
    output_shift: int | None = None
    chip_maps: bool | None = None

    @classmethod
    def of(cls, flags: Mapping[str, Any]) -> "ArchitectureSettings":
        """Picks its own from `flags`."""
        return cls(**{field.name: flags.get(field.name) for field in fields(cls)})

    def given(self) -> dict[str, Any]:
        """The settings that are not None."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def taker(self, algorithm: str | None = None) -> str | None:
        """The one algorithm that takes these settings, which must be `algorithm` if it is named."""
        for name in self.given():
            taker = next(taker for taker, names in SETTINGS.items() if name in names)
            if algorithm not in (None, taker):
                raise ValueError(f"{flag(name)} is for --algorithm {taker}, not {algorithm}")
            algorithm = taker
        return algorithm

    def allocation_for(self, m: int, seed: int = 1) -> Allocation:
        """The allocation in the file, or else the one that a search finds for RM(`m`,3)."""
        if self.allocation is None:
            if self.groups is None or self.cycles is None:
                raise ValueError("give both --groups and --cycles, or --allocation")
            return allocate(m, self.groups, self.cycles, seed)
        allocation = load_allocation(self.allocation)
        for name, found in (("groups", len(allocation.groups)), ("cycles", allocation.cycles)):
            if getattr(self, name) not in (None, found):
                raise ValueError(f"{self.allocation} has {found} {name}, not {getattr(self, name)}")
        return allocation

    def architecture(self, code: Code, algorithm: str | None) -> Architecture | None:
        """The architecture for `algorithm` on `code`, or None if no flag asks for one."""
        if not self.given():
            return None
        taker = self.taker(algorithm)
        if taker == "iupa":
            require_third_order(code)
            return self.allocation_for(code.m)
        return CpaArchitecture(**self.given()) if taker == "cpa" else EnsembleArchitecture()
