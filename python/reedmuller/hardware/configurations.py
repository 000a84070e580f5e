# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's chips and the ensemble's, and decoders that compute what they do."""
import functools
from dataclasses import dataclass

from .. import published
from .._core import Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint
from .allocation import allocate

Architecture = Allocation | CpaArchitecture | EnsembleArchitecture

#: That of every preset.
WORD_FORMAT = (3, 2)
#: Those of all the paper's chips.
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
    members: int | None = None

    @property
    def iterations(self) -> int | None:
        return None if self.members else ITERATIONS

    @property
    def name(self) -> str:
        sizes = {"g": self.groups, "l": self.cycles, "p": self.pus}
        return f"{self.algorithm}-{self.m}-{self.r}" + "".join(
            f"-{letter}{size}" for letter, size in sizes.items() if size is not None)

    def architecture(self) -> Architecture | None:
        if self.members:
            return EnsembleArchitecture()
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


def chip_members(code: Code) -> int:
    """An ensemble chip's default size, which keeps pace with eight words a cycle."""
    # One member is already optimal for a first-order code.
    return 1 if code.r == 1 else max(1, code.n // 8)


@functools.cache
def preset_datapaths() -> dict[str, Datapath]:
    papers = sorted(published_chips(), key=lambda one: ["ipa", "iupa", "cpa"].index(one.algorithm))
    ensembles = [Datapath("ensemble", m, 3, members=chip_members(Code(m, 3))) for m in (6, 7)]
    return {datapath.name: datapath for datapath in papers + ensembles}


def presets() -> list[str]:
    """The names for preset(): the paper's synthesised configurations, then the ensemble chips."""
    return list(preset_datapaths())


def preset_datapath(name: str, code: Code | None = None) -> Datapath:
    if (datapath := preset_datapaths().get(name)) is None:
        raise ValueError(f"unknown preset '{name}'; use one of {', '.join(presets())}")
    if code is not None and code.layer is not None:
        raise ValueError(f"a preset takes only a plain RM(m, r), not {code.name}")
    if code is not None and (code.m, code.r) != (datapath.m, datapath.r):
        raise ValueError(f"preset {name} is for RM({datapath.m},{datapath.r}), not {code.name}")
    return datapath


def preset(name: str, code: Code | None = None, gain: float | None = None, positive_bit: int = 1,
           threads: int = 1, backend: str = "auto", shortcut: bool = True,
           repair: bool | None = False) -> Decoder:
    """A decoder for one of presets(): Q(3:2), no early stop, and two iterations or n/8 members.

    name          one of presets()
    code          give one to make it systematic, or to have its size checked
    gain          as for FixedPoint; 2 on +-1 symbols comes nearest to the paper's error rates, and
                  None scales each frame automatically
    positive_bit  the bit that a positive soft value means
    threads       how many decode one batch
    backend       one of backends(), or "auto" for the fastest
    shortcut      skip the work whose results are certain; no output depends on it
    repair        as for Decoder, but only if True; otherwise the message bits are the chip's own
    """
    datapath = preset_datapath(name, code)
    return Decoder(code or Code(datapath.m, datapath.r), datapath.algorithm, datapath.iterations,
                   datapath.members, FixedPoint(*WORD_FORMAT, gain), datapath.architecture(),
                   early_stop=False, positive_bit=positive_bit, threads=threads, backend=backend,
                   shortcut=shortcut, repair=bool(repair))
