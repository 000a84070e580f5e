# SPDX-License-Identifier: GPL-3.0-or-later
"""Sharing IUPA's projections of RM(m, 3) among groups of processing units."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .. import _hardware
from .._core import Allocation, Code
from ..common.text import read_text

#: Room for the longest JSON that Allocation reads, in the widest encoding.
MAX_FILE_BYTES = 4 << 20


def allocate(m: int, groups: int, cycles: int, seed: int = 1) -> Allocation:
    """Search for an allocation of RM(m, 3) with few processing units.

    m       from 5 to 8
    groups  second-order decoders, a power of two from 2 to n/2
    cycles  what each spends on one vector (the paper's lambda), a power of two up to n/4
    seed    chooses the search's random moves

    The same arguments give the same allocation on every machine.
    """
    if not 0 <= seed < 2**64:
        raise ValueError(f"seed must be from 0 to 2**64 - 1, not {seed}")
    return _hardware.allocate(m, groups, cycles, seed)


def load_allocation(path: str | Path) -> Allocation:
    """Read and check the allocation in the JSON file at `path`, in UTF-8 or UTF-16."""
    text = read_text(path, MAX_FILE_BYTES)
    try:
        return Allocation.from_json(text)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def redundancy_matrix(m: int) -> NDArray[np.int32]:
    """The paper's matrix R for RM(m, 3), m from 5 to 8.

    Entry [b - 1, k - 1] numbers the subspace that IUPA reaches by row b and then column k.
    """
    return np.array(_hardware.redundancy_matrix(m), dtype=np.int32)


def require_third_order(code: Code) -> None:
    if code.r != 3:
        raise ValueError(f"allocations are for third-order codes, not {code.name}")


def left_columns(m: int) -> range:
    """The columns in which subspaces repeat, and so the ones that an allocation chooses from."""
    return range(1, 2 ** (m - 2))


def left_pus(allocation: Allocation, group: Allocation.Group) -> int:
    """The units that a group spends on its left columns."""
    return -(-len(group.columns) // allocation.cycles)


def times_run(allocation: Allocation) -> NDArray[np.int64]:
    """For each entry of the redundancy matrix, how often its subspace runs; 0 if not there."""
    matrix = redundancy_matrix(allocation.m)
    runs = np.zeros(matrix.shape, dtype=bool)
    runs[:, len(left_columns(allocation.m)):] = True
    for group in allocation.groups:
        runs[np.ix_([row - 1 for row in group.rows], [k - 1 for k in group.columns])] = True
    return np.where(runs, np.bincount(matrix[runs])[matrix], 0)


def duplicates(allocation: Allocation) -> int:
    """First-order decodings in one iteration that repeat another."""
    return int(np.count_nonzero(times_run(allocation)) - redundancy_matrix(allocation.m).max())
