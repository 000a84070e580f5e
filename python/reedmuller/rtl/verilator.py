# SPDX-License-Identifier: GPL-3.0-or-later
"""A design compiled by Verilator, and running frames through it."""
import hashlib
import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.atomic import atomic_output
from ..common.optional import require_program
from ..hardware.tools import run_tool, scratch_folder
from .design import Design
from .sources import template

HARNESS = Path(__file__).parent / "harness.cc"
#: In n times units, as Chip.require_size() counts. Larger models take many minutes to compile.
LARGEST_SIMULATED = 2**17

# Registers start at random, so that a missing reset shows.
VERILATOR_FLAGS = ["--cc", "--exe", "--prefix", "Vrm_decoder", "--Mdir", ".", "-Wno-fatal",
                   "--x-assign", "fast", "--x-initial", "unique"]
# See join_sources(). More optimisation costs more time than it saves.
MAKE_FLAGS = ["-f", "Vrm_decoder.mk", "VM_PARALLEL_BUILDS=1", "VM_FAST=fast", "VM_SLOW=slow",
              "OPT_FAST=-O1", "OPT_SLOW=-O0", "OPT_GLOBAL=-O0"]


def cache_folder() -> Path:
    """Where compiled models are kept between runs."""
    if chosen := os.environ.get("GR_REEDMULLER_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gr-reedmuller")


def join_sources(folder: Path) -> None:
    """Gathers Verilator's many files into the code that runs once and the code of every cycle."""
    includes = {"slow": "", "fast": ""}
    for path in sorted(folder.glob("Vrm_decoder*.cpp")):
        once = "__Slow" in path.name or "__Syms" in path.name
        includes["slow" if once else "fast"] += f'#include "{path.name}"\n'
    for name, text in includes.items():
        (folder / f"{name}.cpp").write_text(text, encoding="ascii")


def compiled(design: Design) -> Path:
    """The program that simulates the design, from the cache if these sources were built before."""
    design.chip.require_size(LARGEST_SIMULATED, "simulating")
    verilator = require_program("verilator", "verilator", "simulating RTL")
    chip, flags = design.chip, [*VERILATOR_FLAGS, "--top-module", f"{design.prefix}rm_decoder"]
    header = template("design.h", frame_bytes=chip.code.n * chip.fixed_point.bits // 8,
                      metric="top.out_metric" if chip.members else 0)
    files = {**design.sources, HARNESS.name: HARNESS.read_text(encoding="ascii")}
    digest = hashlib.sha256(json.dumps([files, header, flags, MAKE_FLAGS]).encode())
    program = cache_folder() / f"{chip.name}-{digest.hexdigest()[:16]}"
    if os.access(program, os.X_OK):
        return program

    make = require_program("make", "make", "simulating RTL")
    compiler = os.environ.get("CXX") or require_program("g++", "g++", "simulating RTL")
    program.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder({**files, "design.h": header}) as folder:
        run_tool([verilator, *flags, *files], folder)
        join_sources(folder)
        run_tool([make, *MAKE_FLAGS, f"CXX={compiler}", f"LINK={compiler}",
                  f"OBJCACHE={'ccache' if shutil.which('ccache') else ''}"], folder)
        with atomic_output(program) as file:
            file.write((folder / "Vrm_decoder").read_bytes())
            os.chmod(file.name, 0o755)
    return program


class ProtocolError(ValueError):
    """A design stalled, or gave a result that no frame was due."""


class Run(NamedTuple):
    """What became of each frame."""

    words: NDArray[np.int8]
    #: The clock edge that took it.
    taken: NDArray[np.int64]
    #: The edge that saw its out_valid, or -1 if a reset dropped it.
    finished: NDArray[np.int64]
    #: Zeros from a chip that has no out_metric.
    metrics: NDArray[np.int64]


class Model:
    """A design under Verilator. Each run starts from a reset."""

    def __init__(self, design: Design) -> None:
        self._design, self._program = design, compiled(design)
        self._n, self._q = design.chip.code.n, design.chip.fixed_point.bits
        self._patience = 2 * design.chip.timing().latency_cycles + 100

    def __reduce__(self) -> tuple[Any, ...]:
        # The program may not exist where a pickle is loaded.
        return Model, (self._design,)

    def run(self, words: NDArray[np.int8], pauses: ArrayLike = 0, resets: ArrayLike = False) -> Run:
        """Offers the design each row of `words` in turn.

        Before each frame the input idles for its `pauses` cycles, and with `resets` one cycle of
        reset follows.
        """
        frame: Any = ("frame", np.uint8, (self._n * self._q // 8,))
        offers = np.zeros(len(words), dtype=[("pause", "=i4"), ("reset", "=i4"), frame])
        offers["pause"], offers["reset"], offers["frame"] = pauses, resets, self._packed(words)
        done = subprocess.run([self._program, str(self._patience)], input=offers.tobytes(),
                              capture_output=True)
        if done.returncode != 0:
            raise ProtocolError(done.stderr.decode(errors="replace").strip()
                                or f"the simulation ended with status {done.returncode}")
        results = np.frombuffer(done.stdout, dtype=[("numbers", "=i8", (3,)), frame])
        return Run(self._unpacked(results["frame"]), *results["numbers"].T)

    def _packed(self, words: NDArray[np.int8]) -> NDArray[np.uint8]:
        bits = np.unpackbits(words.astype(np.uint8)[..., None], axis=2, count=self._q,
                             bitorder="little")
        return np.packbits(bits.reshape(len(words), self._n * self._q), axis=1, bitorder="little")

    def _unpacked(self, frames: NDArray[np.uint8]) -> NDArray[np.int8]:
        bits = np.unpackbits(frames, axis=1, bitorder="little").reshape(-1, self._n, self._q)
        unsigned = np.packbits(bits, axis=2, bitorder="little")[..., 0]
        spare = 8 - self._q
        words: NDArray[np.int8] = (unsigned << spare).astype(np.int8) >> spare
        return words
