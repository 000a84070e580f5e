# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's integer program for an allocation, and its variables' values.

For group i, row j and left column k, the variables have the paper's names:
x_i_j_k (i runs that entry), c_i_k (i runs column k), r_i_j (i has row j) and p_i (i's units).
"""
import itertools
from collections.abc import Iterable, Iterator, Mapping

from .._core import Allocation
from .._hardware import make_allocation, pus_lower_bound
from .allocation import left_columns, left_pus, redundancy_matrix


def right_pus(m: int, groups: int, cycles: int) -> int:
    """The units on the right half, which are no choice and so not in the objective."""
    return groups * (1 << (m - 2)) // cycles


def rows_of(m: int) -> range:
    return range(1, 2 ** (m - 1))


def group_size(m: int, groups: int, group: int) -> int:
    return (1 << (m - 1)) // groups - (group == 0)


def entries_by_subspace(m: int) -> dict[int, list[tuple[int, int]]]:
    """The three places of each subspace in the left half of the redundancy matrix."""
    matrix = redundancy_matrix(m)
    entries: dict[int, list[tuple[int, int]]] = {}
    for j, k in itertools.product(rows_of(m), left_columns(m)):
        entries.setdefault(int(matrix[j - 1, k - 1]), []).append((j, k))
    return entries


def total(variables: Iterable[str]) -> str:
    """A sum in short lines, since some solvers limit their length."""
    names = list(variables)
    return "\n  + ".join(" + ".join(names[i:i + 8]) for i in range(0, len(names), 8))


def constraints(m: int, groups: int, cycles: int) -> Iterator[str]:
    every_group, rows, columns = range(groups), rows_of(m), left_columns(m)
    for i in every_group:
        yield f"latency_{i}: {total(f'c_{i}_{k}' for k in columns)} - {cycles} p_{i} <= 0"
    for subspace, entries in entries_by_subspace(m).items():
        copies = (f"x_{i}_{j}_{k}" for i in every_group for j, k in entries)
        yield f"once_{subspace}: {total(copies)} = 1"
    for i, j, k in itertools.product(every_group, rows, columns):
        yield f"column_{i}_{j}_{k}: c_{i}_{k} - x_{i}_{j}_{k} >= 0"
        yield f"row_{i}_{j}_{k}: r_{i}_{j} - x_{i}_{j}_{k} >= 0"
    for j in rows:
        yield f"one_group_{j}: {total(f'r_{i}_{j}' for i in every_group)} = 1"
    for i in every_group:
        yield f"size_{i}: {total(f'r_{i}_{j}' for j in rows)} = {group_size(m, groups, i)}"


def allocation_lp(m: int, groups: int, cycles: int, bounded: bool = False) -> str:
    """The paper's integer program in the CPLEX LP format, which most solvers read.

    m, groups and cycles are as for allocate(). The objective counts the units on the left columns.
    `bounded` adds pus_lower_bound() as a constraint, which the paper does not have and which lets
    a solver stop on reaching it.
    """
    bound = pus_lower_bound(m, groups, cycles)
    fixed = right_pus(m, groups, cycles)
    every_group, rows, columns = range(groups), rows_of(m), left_columns(m)
    units = total(f"p_{i}" for i in every_group)
    sections = {
        "Minimize": [f"left_pus: {units}"],
        "Subject To": itertools.chain(constraints(m, groups, cycles),
                                      [f"counting: {units} >= {bound - fixed}"] if bounded else []),
        "Bounds": [*(f"0 <= c_{i}_{k} <= 1" for i in every_group for k in columns),
                   *(f"0 <= r_{i}_{j} <= 1" for i in every_group for j in rows)],
        "Binaries": (f"x_{i}_{j}_{k}" for i in every_group for j in rows for k in columns),
        "Generals": [f"p_{i}" for i in every_group],
        "End": [],
    }
    return (f"\\ Projection allocation for RM({m},3), {groups} groups and {cycles} cycles.\n"
            f"\\ Processing units = objective + {fixed}.\n"
            + "".join(f"{title}\n" + "".join(f" {line}\n" for line in lines)
                      for title, lines in sections.items()))


def values_of(allocation: Allocation) -> dict[str, int]:
    """Every variable's value at the allocation. A subspace counts where it first runs."""
    m = allocation.m
    matrix = redundancy_matrix(m)
    values: dict[str, int] = {}
    counted = set()
    for i, group in enumerate(allocation.groups):
        rows, columns = set(group.rows), set(group.columns)
        values[f"p_{i}"] = left_pus(allocation, group)
        values.update({f"r_{i}_{j}": int(j in rows) for j in rows_of(m)})
        values.update({f"c_{i}_{k}": int(k in columns) for k in left_columns(m)})
        for j, k in itertools.product(rows_of(m), left_columns(m)):
            first = j in rows and k in columns and matrix[j - 1, k - 1] not in counted
            values[f"x_{i}_{j}_{k}"] = int(first)
            if first:
                counted.add(matrix[j - 1, k - 1])
    return values


def allocation_at(m: int, groups: int, cycles: int, values: Mapping[str, float]) -> Allocation:
    """The checked allocation at a solution. Only x is read, as c and r may be fractions."""
    rows: list[set[int]] = [set() for _ in range(groups)]
    columns: list[set[int]] = [set() for _ in range(groups)]
    for name, value in values.items():
        if name.startswith("x_") and value > 0.5:
            i, j, k = map(int, name.split("_")[1:])
            rows[i].add(j)
            columns[i].add(k)
    spare = iter(sorted(set(rows_of(m)).difference(*rows)))
    for i, taken in enumerate(rows):
        taken.update(itertools.islice(spare, max(0, group_size(m, groups, i) - len(taken))))
    return make_allocation(m, cycles, [list(taken) for taken in rows],
                           [list(taken) for taken in columns])
