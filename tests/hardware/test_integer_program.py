# SPDX-License-Identifier: GPL-3.0-or-later
import json
import re
import subprocess

import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.hardware import cbc, integer_program
from gnuradio.reedmuller.hardware.tools import run_tool
from gnuradio.reedmuller.common.optional import MissingDependency

from support import command_json


def wasteful(cycles):
    """Both groups of RM(5,3) run every column."""
    groups = [{"rows": list(rows), "columns": list(range(1, 8))}
              for rows in (range(1, 8), range(8, 16))]
    return rm.hardware.Allocation.from_json(json.dumps(
        {"version": 1, "m": 5, "cycles": cycles, "pus": 32 // cycles, "groups": groups}))


def broken_constraints(program, values):
    body = program.split("Subject To\n")[1].split("Bounds\n")[0]
    constraints = re.findall(r"(\w+):([^<>=]*)([<>]?=) (\d+)", body)
    assert len(constraints) == body.count(":")
    broken = []
    for name, terms, relation, limit in constraints:
        total = sum(int(f"{sign}{factor or 1}") * values[variable] for sign, factor, variable
                    in re.findall(r"([+-]?) (?:(\d+) )?([a-z]\w+)", terms))
        if not {"<=": total <= int(limit), ">=": total >= int(limit), "=": total == int(limit)}[
                relation]:
            broken.append(name)
    return broken


@pytest.mark.parametrize("shape", [(5, 2, 2), (5, 8, 2), (6, 4, 8)])
def test_an_allocation_is_a_solution_and_back(shape):
    found = rm.hardware.allocate(*shape)
    values = integer_program.values_of(found)
    assert broken_constraints(rm.hardware.allocation_lp(*shape, bounded=True), values) == []
    assert integer_program.allocation_at(*shape, values).pus == found.pus


def test_each_constraint_binds():
    values = integer_program.values_of(rm.hardware.allocate(5, 2, 2))
    program = rm.hardware.allocation_lp(5, 2, 2)
    for variable, expected in {"p_0": {"latency"}, "x_0_1_6": {"once"}, "c_0_6": {"column"},
                               "r_0_1": {"row", "one_group", "size"}}.items():
        broken = broken_constraints(program, {**values, variable: values[variable] - 1})
        assert {re.sub(r"(_\d+)+$", "", name) for name in broken} == expected


def test_cbc_solves_the_exported_program(tmp_path):
    (tmp_path / "a.lp").write_text(rm.hardware.allocation_lp(5, 2, 8))
    subprocess.run(["cbc", "a.lp", "solve", "solution", "a.txt"], cwd=tmp_path, check=True,
                   capture_output=True, timeout=300)
    status, values = cbc.read_solution((tmp_path / "a.txt").read_text())
    assert status == "Optimal"
    found = integer_program.allocation_at(5, 2, 8, values)
    assert found.pus == rm.hardware.allocate(5, 2, 8).pus == 3


def test_cbc_improves_a_poor_start():
    solved = rm.hardware.solve_allocation(wasteful(4), time_limit=300)
    assert (wasteful(4).pus, solved.allocation.pus, solved.lower_bound) == (8, 6, 6)
    assert solved.optimal and solved.status == "Optimal"


def test_a_short_run_proves_nothing_and_loses_nothing():
    start = rm.hardware.allocate(6, 4, 4)
    solved = rm.hardware.solve_allocation(start, time_limit=0.001)
    assert (solved.allocation, solved.lower_bound, solved.optimal) == (start, 21, False)


def test_the_solvers_bound_is_rounded_up_to_whole_units(monkeypatch):
    def stopped(command, folder, timeout):
        (folder / "solution.txt").write_text("Stopped on time (no integer solution - continuous "
                                             "used) - objective value 4.2\n 0 x_0_1_1 0.6 0\n")
        return "Result - Stopped on time limit\nLower bound:                    4.200\n"

    monkeypatch.setattr(cbc, "run_tool", stopped)
    solved = rm.hardware.solve_allocation(wasteful(2))
    assert (solved.allocation, solved.lower_bound, solved.optimal) == (wasteful(2), 5 + 8, False)


def test_an_overrun_keeps_the_start(monkeypatch):
    monkeypatch.setattr(cbc, "run_tool",
                        lambda _, folder, timeout: run_tool(["sleep", "600"], folder, 0.1))
    solved = rm.hardware.solve_allocation(wasteful(2))
    assert (solved.allocation, solved.lower_bound) == (wasteful(2), 12)
    assert "overrunning" in solved.status


def test_without_cbc_it_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MissingDependency, match="needs cbc; install .* coin-?or-cbc"):
        rm.hardware.solve_allocation(wasteful(2))


def test_the_command_reports_the_proof():
    printed = command_json("allocate", "-m", 5, "--groups", 4, "--cycles", 2, "--solver", "cbc")
    assert (printed["pus"], printed["lower_bound"], printed["optimal"]) == (21, 21, True)
    assert rm.hardware.Allocation.from_json(json.dumps(printed)).pus == 21
