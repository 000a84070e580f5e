# SPDX-License-Identifier: GPL-3.0-or-later
"""Improving an allocation, or proving it optimal, with the COIN-OR Cbc solver."""
import math
import re
import subprocess
from dataclasses import dataclass

from .._core import Allocation
from .._hardware import pus_lower_bound
from ..common.optional import require_program
from .integer_program import allocation_at, allocation_lp, right_pus, values_of
from .tools import run_tool, scratch_folder

MAX_SECONDS = 1e6
#: With no preprocessing, the start's variables are the ones that Cbc works on.
COMMAND = ("cbc program.lp preprocess off mipstart start.txt timeMode elapsed seconds {} solve "
           "solution solution.txt")


@dataclass(frozen=True)
class SolvedAllocation:
    """The best allocation known when the solver stopped, and what is proven about it."""

    #: Never worse than the start.
    allocation: Allocation
    #: No allocation has fewer processing units.
    lower_bound: int
    #: The solver's own word on why it stopped.
    status: str

    @property
    def optimal(self) -> bool:
        """Whether the allocation is proven to have the fewest units."""
        return self.allocation.pus == self.lower_bound


def read_solution(text: str) -> tuple[str, dict[str, float]]:
    status = text.partition("\n")[0].partition(" - objective")[0].strip()
    values = re.findall(r"^[* ]*\d+ +(\w+) +(\S+)", text, re.MULTILINE)
    return status, {name: float(value) for name, value in values}


def solve_allocation(start: Allocation, time_limit: float = 60) -> SolvedAllocation:
    """Run Cbc on the paper's integer program for about `time_limit` seconds, from `start`.

    The result is never worse than the start. Unlike allocate()'s, it depends on the machine.
    """
    if not 0 < time_limit <= MAX_SECONDS:
        raise ValueError(f"the time limit must be above 0 and at most {MAX_SECONDS:.0f} seconds, "
                         f"not {time_limit}")
    require_program("cbc", "coinor-cbc", "solving the integer program")
    shape = (start.m, len(start.groups), start.cycles)
    bound = pus_lower_bound(*shape)
    first = "".join(f"{index} {variable} {value}\n"
                    for index, (variable, value) in enumerate(values_of(start).items()))
    with scratch_folder({"program.lp": allocation_lp(*shape, bounded=True), "start.txt": first,
                         "solution.txt": ""}) as folder:
        try:
            # Cbc does not look at its clock while it solves one linear program.
            log = run_tool(COMMAND.format(time_limit).split(), folder, 1.1 * time_limit + 5)
        except subprocess.TimeoutExpired:
            return SolvedAllocation(start, bound, "Stopped after overrunning the time limit")
        status, values = read_solution((folder / "solution.txt").read_text())
    if not status:
        raise ValueError(f"cbc gave no solution: {' '.join(log.splitlines()[-1:])}")

    best = start
    if status in ("Optimal", "Stopped on time"):
        best = min(start, allocation_at(*shape, values), key=lambda found: found.pus)
    if status == "Optimal":
        bound = best.pus
    elif proven := re.search(r"^Lower bound: +(\d+\.?\d*)$", log, re.MULTILINE):
        # The log rounds to three decimals.
        bound = max(bound, math.ceil(float(proven[1]) - 1e-3) + right_pus(*shape))
    return SolvedAllocation(best, min(bound, best.pus), status)
