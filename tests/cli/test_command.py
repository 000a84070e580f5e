# SPDX-License-Identifier: GPL-3.0-or-later
"""What every subcommand shares, and info, bench and compare."""
import os
import re
import shlex
import subprocess
import sys

import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.cli import COMMANDS, main, make_parser

from support import command, command_json, refusal

QUICK = ("--quick", "--seconds", 0.001, "--repeats", 1)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_examples(name, capsys):
    with pytest.raises(SystemExit) as stop:
        main([name, "--help"])
    assert stop.value.code == 0
    assert f"gr_reedmuller {name}" in capsys.readouterr().out.split("examples:")[1]


@pytest.mark.parametrize("name", ["decode", "simulate", "rx"])
def test_help_ends_with_the_flags_of_chips(name, capsys):
    with pytest.raises(SystemExit):
        main([name, "--help"])
    flags = re.findall(r"^  (--[\w-]+)", capsys.readouterr().out.split("examples:")[0], re.M)
    chips = flags[flags.index("--preset"):]
    assert "--fixed-point" in chips and "--pus" in chips
    assert not {"--algorithm", "--in", "--out", "--ebn0", "--json", "--threads"} & set(chips)


def test_no_arguments_lists_the_commands():
    done = command()
    assert done.returncode == 0 and all(name in done.stdout for name in COMMANDS)


def test_counts_may_be_written_with_exponents():
    assert make_parser("compare").parse_args(["--errors", "1e7"]).errors == 10_000_000


@pytest.mark.parametrize("arguments, message", [
    ("decrypt", "invalid choice"),
    ("info -m 3 -r 6", "RM(r, m)"),
    ("info -m six", "not a whole number"),
    ("info -m 1e30", "out of range"),
    ("bench nothing", "unknown suite 'nothing'"),
    ("bench --repeats 0", "above 0"),
    ("bench --quick --baseline true", "no JSON with frames_per_s"),
    ("compare --ebn0 nan", "not a finite number"),
    ("rx --in air.wav --symbol-rate 250k", "250e3"),
    ("compare --ebn0 4000", "Eb/N0 must be from"),
    ("compare --plot decoders.doc", "must end in one of"),
    ("simulate --ebn0 3 --input-gain 2", "give --fixed-point too"),
    ("simulate --ebn0 3 --fixed-point 5", "such as 3:2"),
    ("simulate --ebn0 3 --csv -", "--csv"),
])
def test_bad_input_gets_one_line(arguments, message):
    assert message in refusal(*arguments.split())


@pytest.mark.parametrize("arguments, message", [
    ("tx --test-pattern 1 --out ''", "the name is empty"),
    ("tx --test-pattern 1 --out missing/", "missing/: Is a directory"),
    ("allocate --groups 2 --cycles 4 --out -", "give a name"),
    ("vectors --out -", "give a name"),
])
def test_an_output_is_never_given_another_name(arguments, message, tmp_path):
    assert message in refusal(*shlex.split(arguments), cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("line, status", [
    ("info >&-", 0), ("decode --in-format f32 <&-", 2),
    ("tx --test-pattern 1 --amplitude 0.9 --out air.cu8 --json 2>&-", 0),
])
def test_closed_standard_streams_are_empty(line, status, tmp_path):
    done = subprocess.run(f"gr_reedmuller {line}", shell=True, cwd=tmp_path, text=True,
                          capture_output=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "warning" not in done.stdout


def test_info_describes_the_code_and_this_cpu():
    facts = command_json("info", "-m", 10, "-r", 5)
    assert (facts["n"], facts["k"], facts["d"]) == (1024, 638, 32)
    assert facts["algorithms"] == ["reed", "recursive", "ensemble"]
    assert facts["backends"] == rm.backends()
    assert (facts["version"], facts["release"]) == (1, rm.__version__)


def test_a_closed_pipe_needs_no_sigpipe():
    program = ("import signal, sys; del signal.SIGPIPE; from gnuradio.reedmuller.cli import main; "
               "sys.exit(main(['info']))")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-c", program], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_bench_lists_its_suites():
    assert "latency" in command_json("bench", "--list")["suites"]


def test_bench_gives_ratios_to_a_baseline():
    baseline = shlex.join(["sh", "-c", """echo '{"frames_per_s": 1000}'"""])
    rows = command_json("bench", *QUICK, "--baseline", baseline)["measurements"]
    values = {row["name"]: row["value"] for row in rows}
    name = "RM(7,3) 3 dB iupa Q(3:2)"
    assert values[f"{name} / baseline iupa"] == pytest.approx(values[name] / 1000)


@pytest.mark.parametrize("suite", ["latency", "backends", "threads"])
def test_bench_suites_run(suite):
    rows = command_json("bench", suite, *QUICK)["measurements"]
    assert rows and all(row["suite"] == suite and row["value"] > 0 for row in rows)


def test_the_polar_decoder_is_given_our_code():
    rows = command_json("bench", "polar", *QUICK)["measurements"]
    errors = [row["value"] for row in rows if row["unit"] == "errors in 200 frames"]
    assert len(errors) == 10 and max(errors) < 30


def test_compare_ranks_the_decoders_and_draws_them(tmp_path):
    picture = tmp_path / "decoders.svg"
    rows = command_json("compare", "-m", 5, "-r", 2, "--ebn0", 2, "--errors", 300,
                        "--seconds", 60, "--plot", picture)["decoders"]
    order = [row["decoder"] for row in rows]
    assert order.index("ensemble") < order.index("recursive") < order.index("reed")
    assert "maximum-likelihood bound" in picture.read_text()


@pytest.mark.parametrize("line, status", [("--help", 0), ("decode --help", 0), ("rx --help", 2)])
def test_only_commands_with_a_flowgraph_need_gnu_radio(line, status):
    program = ("import sys; sys.modules.update(dict.fromkeys(['pmt', 'gnuradio.gr'])); "
               "from gnuradio.reedmuller.cli import main; sys.exit(main())")
    done = subprocess.run([sys.executable, "-c", program, *line.split()], capture_output=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (status, int(status > 0))
