# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_reedmuller bench` on two builds, its scan, and the plot of the shortcut."""
import re
import shlex
import sys

import pytest
from gnuradio.reedmuller.benchmarks.ways import WAYS

from flowgraphs import EXAMPLES, run_python
from support import command_json, refusal

QUICK = ("--quick", "--seconds", 0.001, "--repeats", 1)


def rows_of(*arguments):
    return {row["name"]: row["value"]
            for row in command_json("bench", *arguments, *QUICK)["measurements"]}


def test_another_build_is_timed_and_its_bits_are_compared(tmp_path):
    # A build whose IPA takes the other sign: it gives other bits on two codes at three levels.
    other = tmp_path / "other.py"
    other.write_text("""import runpy, sys
from gnuradio import reedmuller as rm
real = rm.Decoder
rm.Decoder = lambda code, algorithm, *rest, **options: real(
    code, algorithm, *rest, **options, positive_bit=int(algorithm != "ipa"))
runpy.run_path(sys.argv[1], run_name="__main__")
""")
    rows = rows_of("--against", shlex.join([sys.executable, str(other)]), "--only", "pa Q(3:2)")
    assert rows.pop("cases whose decoded bits differ") == 6
    assert len(rows) == 18 and "RM(6,3) iupa Q(3:2), noise, array" in rows


@pytest.mark.parametrize("arguments, cause", [
    (["builds"], "needs --against"),
    (["latency", "--against", "python3"], "for the builds suite"),
    (["--against", "false"], "gave no result"),
    (["--against", "no-such-folder"], "no-such-folder"),
])
def test_a_comparison_that_cannot_run_says_why(arguments, cause):
    assert cause in refusal("bench", *arguments, *QUICK)


def test_the_scan_ranks_every_way_in():
    rows = rows_of("scan", "--only", "RM(6,3), 4 dB")
    assert set(rows) == {f"RM(6,3), 4 dB, {way}" for way in WAYS if way != "array"}
    assert list(rows.values()) == sorted(rows.values(), reverse=True)


def test_the_shortcut_example_prints_and_draws(tmp_path):
    output = run_python(tmp_path, EXAMPLES / "shortcut_speed.py", "--frames", 64, "--seconds",
                        0.001, "--repeats", 1, "--out", "plot.png")
    speeds = [float(speed) for speed in re.findall(r"shortcut ([\d.]+)", output)]
    assert len(speeds) == 32 and min(speeds) > 0
    assert (tmp_path / "plot.png").stat().st_size > 10000
