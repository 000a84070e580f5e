# SPDX-License-Identifier: GPL-3.0-or-later
"""The chips that the paper synthesised, and decoders that compute what they do."""
import functools
from dataclasses import dataclass

from .. import published
from .._core import Allocation, Code, CpaArchitecture, Decoder, FixedPoint
from .allocation import allocate

#: What all the paper's chips share.
WORD_FORMAT = (3, 2)
ITERATIONS = 2


@dataclass(frozen=True)
class Datapath:
    """What decides a chip's output. IPA's does not depend on its number of units."""

    algorithm: str
    m: int
    r: int
    groups: int | None = None
    cycles: int | None = None
    pus: int | None = None

    @property
    def name(self) -> str:
        sizes = {"g": self.groups, "l": self.cycles, "p": self.pus}
        return f"{self.algorithm}-{self.m}-{self.r}" + "".join(
            f"-{letter}{size}" for letter, size in sizes.items() if size is not None)

    def architecture(self) -> Allocation | CpaArchitecture | None:
        if self.groups is not None and self.cycles is not None:
            return allocate(self.m, self.groups, self.cycles)
        return None if self.pus is None else CpaArchitecture(self.pus)


@dataclass(frozen=True)
class PublishedChip:
    """One column of the paper's synthesis tables, for Q(3:2) and two iterations."""

    pus: int
    clock_mhz: float
    latency_cycles: int
    throughput_mbps: float
    area_mm2: float
    power_mw: float
    energy_pj_per_bit: float


def datapath_of(algorithm: str, m: int, r: int, pus: int, groups: int | None,
                cycles: int | None) -> Datapath:
    if algorithm == "iupa":
        return Datapath(algorithm, m, r, groups, cycles)
    return Datapath(algorithm, m, r, pus=pus if algorithm == "cpa" else None)


@functools.cache
def published_chips() -> dict[Datapath, list[PublishedChip]]:
    chips: dict[Datapath, list[PublishedChip]] = {}
    for row in published.table("asic"):
        chip = PublishedChip(int(row["pus"]), float(row["clock_mhz"]), int(row["latency_cycles"]),
                             float(row["throughput_mbps"]), float(row["area_mm2"]),
                             float(row["power_mw"]), float(row["energy_pj_per_bit"]))
        datapath = datapath_of(row["decoder"], int(row["m"]), int(row["r"]), chip.pus,
                               int(row["second_order_decoders"] or 0), int(row["lambda"] or 0))
        chips.setdefault(datapath, []).append(chip)
    return chips


def presets() -> list[str]:
    """The names of the paper's synthesised configurations, for preset()."""
    order = ["ipa", "iupa", "cpa"]
    return [datapath.name
            for datapath in sorted(published_chips(), key=lambda d: order.index(d.algorithm))]


def preset_datapath(name: str, code: Code | None = None) -> Datapath:
    for datapath in published_chips():
        if datapath.name == name:
            if code is not None and (code.m, code.r) != (datapath.m, datapath.r):
                raise ValueError(
                    f"preset {name} is for RM({datapath.m},{datapath.r}), not {code.name}")
            return datapath
    raise ValueError(f"unknown preset '{name}'; use one of {', '.join(presets())}")


def preset(name: str, code: Code | None = None, gain: float | None = None, positive_bit: int = 1,
           threads: int = 1, backend: str = "auto", shortcut: bool = True) -> Decoder:
    """A decoder for one of presets(): Q(3:2), two iterations and no early stop.

    name          one of presets()
    code          give one to make it systematic, or to have its size checked
    gain          as for FixedPoint; 2 on +-1 symbols comes nearest to the paper's error rates, and
                  None scales each frame automatically
    positive_bit  the bit that a positive soft value means
    threads       how many decode one batch
    backend       one of backends(), or "auto" for the fastest
    shortcut      skip the work whose results are certain; no output depends on it
    """
    datapath = preset_datapath(name, code)
    return Decoder(code or Code(datapath.m, datapath.r), datapath.algorithm, ITERATIONS,
                   fixed_point=FixedPoint(*WORD_FORMAT, gain), architecture=datapath.architecture(),
                   early_stop=False, positive_bit=positive_bit, threads=threads, backend=backend,
                   shortcut=shortcut)
