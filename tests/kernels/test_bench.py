# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_reedmuller bench` on two builds, and on a long code."""
import shlex
import sys

import pytest

from support import command_json, refusal

QUICK = ("--quick", "--seconds", 0.001, "--repeats", 1)


def rows_of(*arguments):
    return {row["name"]: row["value"]
            for row in command_json("bench", *arguments, *QUICK)["measurements"]}


def test_another_build_is_timed_and_its_bits_are_compared(tmp_path):
    # A build whose ensemble takes the other sign: it gives other bits in its three cases.
    other = tmp_path / "other.py"
    other.write_text("""import runpy, sys
from gnuradio import reedmuller as rm
real = rm.Decoder
rm.Decoder = lambda code, **options: real(
    code, **options, **({"positive_bit": 0} if options["algorithm"] == "ensemble" else {}))
runpy.run_path(sys.argv[1], run_name="__main__")
""")
    rows = rows_of("--against", shlex.join([sys.executable, str(other)]))
    assert rows.pop("cases whose decoded bits differ") == 3
    assert {"RM(6,3) ensemble, flowgraph", "RM(6,3) ensemble, lone frame"} < set(rows)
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
