# SPDX-License-Identifier: GPL-3.0-or-later
"""Planning a chip: allocations, presets, timing and test vectors."""
from .._core import Allocation, CpaArchitecture, EnsembleArchitecture
from .._hardware import pus_lower_bound
from .allocation import allocate, load_allocation, redundancy_matrix
from .cbc import SolvedAllocation, solve_allocation
from .configurations import preset, presets
from .integer_program import allocation_lp
from .plots import plot_allocation, plot_hardware_sweep
from .sweep import hardware_sweep, pareto_front
from .timing import HardwareTiming, hardware_timing
from .vectors import write_vectors

__all__ = [
    "Allocation",
    "CpaArchitecture",
    "EnsembleArchitecture",
    "HardwareTiming",
    "SolvedAllocation",
    "allocate",
    "allocation_lp",
    "hardware_sweep",
    "hardware_timing",
    "load_allocation",
    "pareto_front",
    "plot_allocation",
    "plot_hardware_sweep",
    "preset",
    "presets",
    "pus_lower_bound",
    "redundancy_matrix",
    "solve_allocation",
    "write_vectors",
]
