# SPDX-License-Identifier: GPL-3.0-or-later
import functools
import hashlib
import itertools
import json

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller import published
from gnuradio.reedmuller.hardware.allocation import duplicates

from support import command, command_json, refusal

allocate = functools.cache(rm.hardware.allocate)


def shape_of(row):
    return int(row["m"]), int(row["groups"]), int(row["lambda"])


def subspace(row, column):
    """The two projections' span, from the cosets of the first in ascending order."""
    leader = [z for z in range(2 * (row + column) + 2) if z < z ^ row][column]
    return frozenset({row, leader, row ^ leader})


def subspaces_run(allocation):
    right = range(2 ** (allocation.m - 2), 2 ** (allocation.m - 1))
    return [subspace(row, column) for group in allocation.groups for row in group.rows
            for column in [*group.columns, *right]]


def test_every_published_row_is_reached_and_the_same_on_every_machine():
    rows = published.table("allocation")
    assert len(rows) == 19
    digest = hashlib.sha256()
    for row in rows:
        found = allocate(*shape_of(row))
        bound = rm.hardware.pus_lower_bound(*shape_of(row))
        assert bound <= found.pus <= int(row["pus_to_reach"]), row
        timing = rm.hardware.hardware_timing(rm.Code(found.m, 3), "iupa", 1, allocation=found)
        assert abs(timing.latency_cycles - int(row["published_latency_cycles"])) <= 2, row
        digest.update(found.to_json().encode())
    assert digest.hexdigest()[:16] == "25063abd3d37f680"


@pytest.mark.parametrize("m, groups, cycles",
                         [(5, 2, 1), (5, 2, 8), (5, 16, 1), (6, 4, 8), (7, 8, 16), (8, 2, 2)])
def test_every_subspace_runs(m, groups, cycles):
    found = allocate(m, groups, cycles)
    assert (found.m, len(found.groups), found.cycles) == (m, groups, cycles)
    run = subspaces_run(found)
    assert len(set(run)) == (2**m - 1) * (2**m - 2) // 6
    assert duplicates(found) == len(run) - len(set(run))
    assert rm.Decoder(rm.Code(m, 3), architecture=found).first_order_decodings == len(run)


def test_the_seed_decides():
    allocate = rm.hardware.allocate
    assert allocate(6, 4, 8, seed=7) == allocate(6, 4, 8, seed=7) != allocate(6, 4, 8)


@pytest.mark.parametrize("m", [5, 6])
def test_the_matrix_numbers_subspaces_in_order_of_appearance(m):
    numbers = {}
    indices = range(1, 2 ** (m - 1))
    expected = [[numbers.setdefault(subspace(row, column), len(numbers) + 1) for column in indices]
                for row in indices]
    matrix = rm.hardware.redundancy_matrix(m)
    assert matrix.tolist() == expected
    copies = np.bincount(matrix.ravel())[matrix]
    left = 2 ** (m - 2) - 1
    assert (copies[:, :left] == 3).all() and (copies[:, left:] == 1).all()


@pytest.mark.parametrize("m", [5, 6, 7, 8])
def test_the_lower_bound_may_count_on_every_left_column(m):
    """Some subspace stands in that column alone."""
    matrix = rm.hardware.redundancy_matrix(m)
    for column in range(2 ** (m - 2) - 1):
        assert np.bincount(matrix[:, column]).max() == 3


@pytest.mark.parametrize("arguments, message", [
    ((4, 2, 2), "m must be from 5 to 8, not 4"),
    ((9, 2, 2), "m must be from 5 to 8, not 9"),
    ((6, 3, 4), "groups must be a power of two from 2 to 32, not 3"),
    ((6, 1, 4), "groups must be"),
    ((6, 64, 4), "groups must be"),
    ((6, -2, 4), "groups must be"),
    ((6, 2, 6), "cycles must be a power of two from 1 to 16, not 6"),
    ((6, 2, 0), "cycles must be"),
    ((6, 2, 32), "cycles must be"),
    ((6, 2, 4, -1), "seed must be"),
])
def test_bad_shapes(arguments, message):
    with pytest.raises(ValueError, match=message):
        rm.hardware.allocate(*arguments)


def test_the_plot_colours_groups_and_marks_duplicates():
    found = allocate(5, 4, 4)
    axes, = rm.hardware.plot_allocation(found).axes
    image = np.asarray(axes.images[0].get_array())
    entries = [[(row, column) for row, column in itertools.product(group.rows, range(1, 16))
                if column >= 8 or column in group.columns] for group in found.groups]
    colours = [{tuple(image[row - 1, column - 1]) for row, column in own} for own in entries]
    assert [len(own) for own in colours] == [1] * 4 and len(set.union(*colours)) == 4
    run = subspaces_run(found)
    assert np.count_nonzero((image != 1).any(axis=2)) == len(run)
    assert {(row, column) for column, row in axes.collections[0].get_offsets().tolist()} == {
        entry for own in entries for entry in own if run.count(subspace(*entry)) > 1}


def test_the_command_prints_and_saves(tmp_path):
    printed = command_json("allocate", "-m", 7, "--groups", 4, "--cycles", 16, "--out", "a.json",
                           "--plot", "a.PNG", "--export-lp", "a.lp", cwd=tmp_path)
    assert printed == json.loads(allocate(7, 4, 16).to_json())
    assert rm.hardware.load_allocation(tmp_path / "a.json") == allocate(7, 4, 16)
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "a.lp").read_text() == rm.hardware.allocation_lp(7, 4, 16)
    assert "11 (optimal)" in command("allocate", "--allocation", tmp_path / "a.json").stdout
    assert "RM(7,3), not RM(6,3)" in refusal("allocate", "-m", 6, "--allocation", "a.json",
                                             cwd=tmp_path)


@pytest.mark.parametrize("flags, message", [
    ("--groups 2", "--groups and --cycles"),
    ("--groups 3 --cycles 4 --out a.json --plot a.png", "power of two"),
    ("--groups 2 --cycles 4 --time-limit 5", "--solver cbc"),
    ("--groups 2 --cycles 4 --solver cbc --time-limit 0", "above 0"),
    ("--groups 2 --cycles 4 --out a.json --plot a.doc", "must end in one of"),
    ("--groups 2 --cycles 4 --out a --export-lp ./a", "a file of their own"),
    ("--groups 2 --cycles 4 --out missing/a.json", "missing/a.json: No such file"),
])
def test_the_command_refuses_and_leaves_nothing(flags, message, tmp_path):
    assert message in refusal("allocate", *flags.split(), cwd=tmp_path)
    assert not list(tmp_path.iterdir())
