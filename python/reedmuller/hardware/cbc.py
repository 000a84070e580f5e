# SPDX-License-Identifier: GPL-3.0-or-later
"""Improving an allocation, or proving it optimal, with the COIN-OR Cbc solver."""
import math
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .._core import Allocation
from .._hardware import pus_lower_bound
from ..common.optional import require_program
from .integer_program import allocation_at, allocation_lp, right_pus, values_of

MAX_SECONDS = 1e6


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


def run_cbc(folder: Path, time_limit: float) -> str | None:
    """Cbc's log, or None if it had to be stopped."""
    # No preprocessing, so that the start's variables are the ones that Cbc works on.
    command = ["cbc", "program.lp", "preprocess", "off", "mipstart", "start.txt",
               "timeMode", "elapsed", "seconds", str(time_limit), "solve",
               "solution", "solution.txt"]
    try:
        # Cbc does not look at its clock while it solves one linear program.
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, errors="replace", timeout=1.1 * time_limit + 5)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode != 0 or not (folder / "solution.txt").exists():
        last_words = (done.stdout + done.stderr).strip().splitlines()[-1:]
        raise ChildProcessError(f"cbc gave no solution (exit status {done.returncode}): "
                                + "".join(last_words))
    return done.stdout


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
    with tempfile.TemporaryDirectory(prefix="reedmuller-") as name:
        folder = Path(name)
        (folder / "program.lp").write_text(allocation_lp(*shape, bounded=True))
        (folder / "start.txt").write_text("".join(
            f"{index} {variable} {value}\n"
            for index, (variable, value) in enumerate(values_of(start).items())))
        log = run_cbc(folder, time_limit)
        if log is None:
            return SolvedAllocation(start, bound, "Stopped after overrunning the time limit")
        status, values = read_solution((folder / "solution.txt").read_text())

    best = start
    if status in ("Optimal", "Stopped on time"):
        best = min(start, allocation_at(*shape, values), key=lambda found: found.pus)
    if status == "Optimal":
        bound = best.pus
    elif proven := re.search(r"^Lower bound: +(\d+\.?\d*)$", log, re.MULTILINE):
        # The log rounds to three decimals.
        bound = max(bound, math.ceil(float(proven[1]) - 1e-3) + right_pus(*shape))
    return SolvedAllocation(best, min(bound, best.pus), status)
