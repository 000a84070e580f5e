# SPDX-License-Identifier: GPL-3.0-or-later
"""A chip's schedule and its code's masks, as Verilog constants."""
import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _hardware
from .._core import Allocation, Code
from ..hardware.allocation import left_pus
from ..hardware.chip import Chip


@dataclass(frozen=True)
class Group:
    """The work of one second-order decoder, in the order that it does it."""

    rows: list[int]
    #: For each unit, its column in each cycle; 0 where it idles.
    units: list[list[int]]


def ipa_groups(n: int, pus: int) -> list[Group]:
    """Projection b has slot b of its divider tree, so the groups and the units take turns."""
    units = min(pus, n // 2)
    groups = pus // units
    columns = [list(range(unit, n // 2, units)) for unit in range(units)]
    return [Group(list(range(group, n, groups)), columns) for group in range(groups)]


def iupa_groups(allocation: Allocation) -> list[Group]:
    cycles, slots = allocation.cycles, _hardware.rows_in_slot_order(allocation)
    right = [[_hardware.right_column(allocation, unit, cycle) for cycle in range(cycles)]
             for unit in range(2**allocation.m // (4 * cycles))]
    groups = []
    for index, group in enumerate(allocation.groups):
        padded = list(group.columns) + [0] * cycles
        left = [padded[unit * cycles:][:cycles] for unit in range(left_pus(allocation, group))]
        groups.append(Group(slots[index::len(allocation.groups)], right + left))
    return groups


def groups_of(chip: Chip) -> list[Group]:
    if isinstance(chip.architecture, Allocation):
        return iupa_groups(chip.architecture)
    return ipa_groups(chip.code.n, chip.pus)


def wrapped(items: Sequence[str], per_line: int, indent: int) -> str:
    """A concatenation."""
    lines = (", ".join(items[i:i + per_line]) for i in range(0, len(items), per_line))
    return "{" + f",\n{' ' * (indent + 1)}".join(lines) + "}"


def byte_table(name: str, meaning: str, groups: Sequence[Sequence[int]]) -> str:
    """A localparam of bytes, with each group on lines of its own."""
    lines = [wrapped([f"8'd{value}" for value in group], 8, 8) for group in groups]
    return (f"    // {meaning}\n"
            f"    localparam [{sum(map(len, groups))}*8-1:0] {name} = {{\n        "
            + ",\n        ".join(lines) + "\n    };\n")


def group_tables(groups: Sequence[Group], n: int) -> str:
    """The parameters of rm_third_order_decoder."""
    columns = [[column for unit in group.units for column in unit] for group in groups]
    return (byte_table("ROWS", "Each group's rows, in order. Row 0 votes zeros.",
                       [group.rows for group in groups])
            + byte_table("UNITS", "Each group's number of processing units.",
                         [[len(group.units) for group in groups]])
            + byte_table("COLUMNS", "Each group's columns, unit after unit. 0 is none.",
                         [own + [0] * (n // 2 - len(own)) for own in columns]))


def step_bits(steps: int) -> int:
    return max(1, (steps - 1).bit_length())


def subspace_cases(schedule: Sequence[Sequence[tuple[int, int]]], bits: int) -> str:
    """The cases that give each CPA unit its row and column, of so many `bits`, in each step."""
    cases = []
    for step, subspaces in enumerate(schedule):
        pairs = [f"{{{bits}'d{row}, {bits}'d{column}}}" for row, column in reversed(subspaces)]
        label = "default" if step == len(schedule) - 1 else f"{step_bits(len(schedule))}'d{step}"
        cases.append(f"            {label}: subspaces =\n{' ' * 16}{wrapped(pairs, 5, 16)};\n")
    return "".join(cases)


@functools.lru_cache(maxsize=8)
def message_masks(code: Code) -> NDArray[np.uint8]:
    """An n by n matrix over GF(2) that takes a codeword to its message and n - k zeros."""
    # Pivots come from the first rows, so the message is read at the positions where Decoder reads
    # it: those with at most r ones, counted from the other end in Sionna's order.
    positions = np.arange(code.n)[::-1] if code.order == "sionna" else np.arange(code.n)
    first = np.argsort([int(z).bit_count() > code.r for z in positions], kind="stable")
    rows = np.hstack([code.generator.T, np.eye(code.n, dtype=np.uint8)])[first]
    for j in range(code.k):
        pivot = j + int(np.argmax(rows[j:, j]))
        rows[[j, pivot]] = rows[[pivot, j]]
        others = rows[:, j] == 1
        others[j] = False
        rows[others] ^= rows[j]
    return rows[:, code.k:]


def read_messages(code: Code, words: NDArray[np.int8]
                  ) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """What rm_message makes of each row of final words: the message, and "no codeword"."""
    parities = ((words < 0).astype(np.float32) @ message_masks(code).T % 2).astype(np.uint8)
    return parities[:, :code.k].copy(), parities[:, code.k:].any(axis=1)


def mask_table(masks: NDArray[np.uint8]) -> str:
    """The parameter of rm_parities, from a matrix with a row for each output."""
    outputs, inputs = masks.shape
    values = [int("".join(map(str, mask[::-1])), 2) for mask in masks]
    numbers = [f"{inputs}'h{value:0{-(-inputs // 4)}x}" for value in values]
    return (f"    localparam [{outputs}*{inputs}-1:0] MASKS =\n        "
            f"{wrapped(numbers, min(8, 256 // inputs), 8)};\n")
