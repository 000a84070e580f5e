# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_reedmuller bench` on two builds and on a long code, and the plot of the shortcut."""
import re
import shlex
import sys

import pytest

from flowgraphs import EXAMPLES, run_python
from support import command_json, refusal

QUICK = ("--quick", "--seconds", 0.001, "--repeats", 1)


def rows_of(*arguments):
    return {row["name"]: row["value"]
            for row in command_json("bench", *arguments, *QUICK)["measurements"]}


def test_another_build_is_timed_and_its_bits_are_compared(tmp_path):
    # A build whose ensemble takes the other sign: it gives other bits in its four cases.
    other = tmp_path / "other.py"
    other.write_text("""import runpy, sys
from gnuradio import reedmuller as rm
real = rm.Decoder
rm.Decoder = lambda code, algorithm, **options: real(
    code, algorithm, **options, positive_bit=int(algorithm != "ensemble"))
runpy.run_path(sys.argv[1], run_name="__main__")
""")
    rows = rows_of("--against", shlex.join([sys.executable, str(other)]))
    assert rows.pop("cases whose decoded bits differ") == 4
    assert {"RM(6,3) 4 dB ensemble, flowgraph", "RM(6,3) 4 dB ensemble, alone",
            "RM(6,3) 6.5 dB iupa-6-3-g2-l8, simulate", "nr k=11 4 dB fht, soft"} < set(rows)
    assert min(rows.values()) > 0


@pytest.mark.parametrize("arguments, cause", [
    (["builds"], "needs --against"),
    (["latency", "--against", "python3"], "for the builds suite"),
    (["--against", "false"], "gave no result"),
    (["--against", "no-such-folder"], "no-such-folder"),
])
def test_a_comparison_that_cannot_run_says_why(arguments, cause):
    assert cause in refusal("bench", *arguments, *QUICK)


def test_the_long_code_suite_runs_both_sizes():
    rows = rows_of("long_codes")
    assert rows["RM(9,3) 1 dB, 32768 members, wrong"] <= 1
    assert rows["time of 32768 / 4096 members"] > 0


def test_the_shortcut_example_prints_and_draws(tmp_path):
    output = run_python(tmp_path, EXAMPLES / "shortcut_speed.py", "--frames", 64, "--seconds",
                        0.001, "--repeats", 1, "--out", "plot.png")
    speeds = [float(speed) for speed in re.findall(r"shortcut ([\d.]+)", output)]
    assert len(speeds) == 32 and min(speeds) > 0
    assert (tmp_path / "plot.png").stat().st_size > 10000
