# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_reedmuller hardware` and its sweep."""
import pytest
from gnuradio import reedmuller as rm

from support import command, command_json, refusal


def test_json():
    printed = command_json("hardware", *"-m 6 -r 3 --algorithm iupa --groups 2 --cycles 4 "
                                        "--iterations 2 --clock-mhz 714".split())
    assert (printed["pus"], printed["latency_cycles"], printed["throughput_mbps"]) == (12, 162, 714)
    assert printed["register_array_depths"] == {"second_order": 3, "third_order": 2}
    assert (printed["version"], printed["published"]["power_mw"]) == (1, 256)


def test_area_is_credited_and_only_the_papers():
    built = command("hardware", "--preset", "ipa-7-3").stdout
    assert "16 in each iteration" in built and "0.84 mm^2" in built and "Hashemipour" in built
    other = command("hardware", "--preset", "ipa-7-3", "--pus", 8).stdout
    assert "2088 cycles" in other and "mm^2" not in other


def test_a_sweep_holds_what_allocate_finds():
    points = rm.hardware.hardware_sweep(rm.Code(5, 3), ["iupa"], most_groups=4)
    assert points == [
        rm.hardware.hardware_timing(rm.Code(5, 3), "iupa",
                                    allocation=rm.hardware.allocate(5, groups, cycles))
        for groups in (2, 4) for cycles in (4, 2)]


def test_the_front_is_what_nothing_beats():
    points = rm.hardware.hardware_sweep(rm.Code(5, 3))
    front = rm.hardware.pareto_front(points)
    assert len(front) < len(points)
    for point in points:
        beaten = any(other.algorithm == point.algorithm and other is not point
                     and other.pus <= point.pus and other.latency_cycles <= point.latency_cycles
                     for other in points)
        assert (point in front) != beaten
    lines = rm.hardware.plot_hardware_sweep(points).axes[0].lines
    assert [xy for line in lines for xy in line.get_xydata().tolist()] == [
        [point.pus, point.latency_cycles] for point in front]


def test_the_sweep_command(tmp_path):
    points = command_json("hardware", "--sweep", "--groups", 2, "--plot", "sweep.svg",
                          cwd=tmp_path)["points"]
    assert {point["algorithm"] for point in points} == {"ipa", "iupa", "cpa"}
    assert [p["pus"] for p in points if p["algorithm"] == "iupa" and p["pareto"]] == [6, 12, 24]
    assert "the paper's allocations" in (tmp_path / "sweep.svg").read_text()
    assert "| cpa       | 1395 " in command("hardware", "-r", 4, "--sweep").stdout


@pytest.mark.parametrize("flags, message", [
    ("--algorithm iupa", "--groups and --cycles"),
    ("--algorithm cpa", "needs --pus"),
    ("--algorithm cpa --pus 8", "use one of 1, 3, 7, 21, 31, 93, 217, 651"),
    ("--preset ipa-6-3 --plot a.png", "give --sweep"),
    ("--sweep --algorithm iupa -r 4", "third-order codes, not RM(6,4)"),
    ("--sweep --pus 7", "leave out --pus"),
    ("--sweep --groups 6", "power of two"),
])
def test_bad_flags(flags, message):
    assert message in refusal("hardware", *flags.split())


def test_the_benchmark_gives_the_units_of_the_papers_cases():
    found = command_json("bench", "allocation", "--quick", "--seconds", 0.001, "--repeats", 1)
    measurements = found["measurements"]
    assert [one["value"] for one in measurements if one["unit"] == "units"] == [6, 12, 24, 11]
