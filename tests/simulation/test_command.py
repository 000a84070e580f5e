# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_reedmuller simulate."""
import argparse
import fcntl
import json
import os
import pty
import signal
import struct
import subprocess
import termios

import numpy as np
import pytest
from support import command, command_json, refusal

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import FailedFrames, SimulationResult
from gnuradio.reedmuller.cli import main
from gnuradio.reedmuller.cli.studies.study_options import levels

SMALL = ["simulate", "-m", "5", "-r", "2"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command in this process, which is quicker. It gives the standard output."""
    def run(*arguments):
        assert main([*SMALL, *arguments]) == 0
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    return run


def test_json_has_the_counts_of_the_python_call():
    found = command_json("simulate", "-m", 6, "-r", 3, "--algorithm", "iupa", "--iterations", 2,
                         "--ebn0", "-1,0,2.5", "--errors", 20, "--frames", "1e7", "--seed", 4,
                         "--threads", 2)
    expected = rm.simulate(rm.Decoder(rm.Code(6, 3), "iupa", 2), [-1, 0, 2.5], errors=20, seed=4)
    keys = ("ebn0_db", "frames", "frame_errors", "codeword_errors", "fer", "ber", "ml_bound")
    assert found["version"] == 4
    assert ([[point[key] for key in keys] for point in found["points"]]
            == [[getattr(point, key) for key in keys] for point in expected.points])


@pytest.mark.parametrize("text, values", [
    ("3", [3]), ("-1,0,2.5", [-1, 0, 2.5]), ("-2:0", [-2, -1, 0]), ("2:1:2", [2]),
    ("0:0.1:0.3", [0, 0.1, 0.2, 0.3]), ("0:2:5, 1e1", [0, 2, 4, 10]),
])
def test_lists_and_ranges(text, values):
    assert levels(text) == values


@pytest.mark.parametrize("text", ["", "1,,2", "5:3", "5:-1:3", "3:0:5", "1:2:3:4", "nan", "3dB",
                                  "0:1e-300:1e300"])
def test_bad_lists_and_ranges(text):
    with pytest.raises(argparse.ArgumentTypeError):
        levels(text)


def test_a_pipe_gets_one_plain_line_for_each_point():
    done = command(*SMALL, "--algorithm", "iupa", "--ebn0", "1,20", "--frames", 1000)
    title, header, noisy, clean = done.stdout.splitlines()
    assert done.stderr == "" and title == "RM(5,2) on awgn with bpsk: iupa, 3 iterations"
    assert noisy.split()[2] == "100"
    assert clean.split()[:4] == ["20", "1,000", "0", "<3.68e-03"]


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    done = subprocess.run(["gr_reedmuller", *SMALL, "--ebn0", "1"], stdout=subprocess.PIPE,
                          stderr=terminal, check=True, timeout=300)
    shown = os.read(screen, 1000)
    os.close(terminal)
    os.close(screen)
    assert b"%|" in shown and b"\r" not in done.stdout


def test_several_decoders_take_the_flags_that_apply_to_them(run):
    found = json.loads(run("--algorithm", "iupa,ensemble,reed", "--iterations", "1", "--members",
                           "4", "--compare", "cpa --fixed-point 3:2 --pus 31", "--channel", "bsc",
                           "--probability", "0.1", "--json"))
    assert [(point["decoder"], point["probability"]) for point in found["points"]] == [
        ("iupa, 1 iteration", 0.1), ("ensemble, 4 members", 0.1), ("reed", 0.1),
        ("cpa, 3 iterations, Q(3:2), 31 units full/saturate", 0.1)]


def test_one_command_sweeps_every_combination_into_columns_of_numbers(run, tmp_path):
    run("--algorithm", "iupa", "--fixed-point", "float,3:2", "--input-gain", "1,2", "--iterations",
        "1,2", "--ebn0", "1", "--errors", "5", "--csv", "run.csv")
    table = np.genfromtxt(tmp_path / "run.csv", delimiter=",", names=True, filling_values=0)
    assert table["curve"].tolist() == [1, 2, 3, 4, 5, 6]
    assert sorted(table[["integer_bits", "input_gain", "max_iterations"]].tolist()) == [
        (0, 0, 1), (0, 0, 2), (3, 1, 1), (3, 1, 2), (3, 2, 1), (3, 2, 2)]
    assert table["fer"].tolist() == (5 / table["frames"]).tolist()


def test_failures_are_saved_and_replayed(run, tmp_path):
    run("--algorithm", "reed", "--ebn0", "3,4", "--errors", "30", "--save-failures", "failed.npz",
        "--csv", "run.csv")
    assert len((tmp_path / "run.csv").read_text().splitlines()) == 3
    reed, ensemble = json.loads(run("--replay", "failed.npz", "--algorithm", "reed,ensemble",
                                    "--json"))["replays"]
    assert reed["frames"] == reed["frame_errors"] == 60 > ensemble["frame_errors"]
    bare = command_json("simulate", "--replay", "failed.npz", "--compare", "reed")["replays"]
    assert [row["frames"] for row in bare] == [60, 60] and bare[1] == reed
    for flags in (["-m", 6], ["--systematic"], ["--code", "nr"], ["--preset", "iupa-6-3-g2-l8"]):
        assert "holds frames of RM(5,2), not" in refusal("simulate", "--replay", "failed.npz",
                                                         *flags)


def test_frames_of_a_users_own_code_are_replayed(run):
    code = rm.layered_code(4, 1, positions=range(12), name="mine")
    result = rm.simulate(rm.Decoder(code), 0, errors=20)
    FailedFrames.of(result).save("failed.npz")
    (row,) = command_json("simulate", "--replay", "failed.npz")["replays"]
    assert row["frames"] == row["frame_errors"] == 20


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_after_a_signal_a_run_goes_on_and_ends_with_the_unbroken_counts(tmp_path, ending):
    out = tmp_path / "run.json"
    arguments = [*SMALL, "--algorithm", "recursive", "--ebn0", "6", "--errors", "0", "--out", out]
    # With no limit that it can reach, the first run is sure to be running when signalled.
    endless = ["gr_reedmuller", *arguments, "--frames", "1e15"]
    with subprocess.Popen(endless, stdout=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as first:
        try:
            first.stdout.readline()
            while not SimulationResult.load(out).points:
                with pytest.raises(subprocess.TimeoutExpired):
                    first.wait(0.05)
            first.send_signal(ending)
            assert first.wait(300) == (130 if ending == signal.SIGINT else -ending)
        finally:
            first.kill()

    saved = SimulationResult.load(out)
    assert not saved.complete
    frames = saved.points[0].frames + 1000
    done = command(*arguments, "--frames", frames, "--extend")
    assert done.returncode == 0, done.stderr
    unbroken = rm.simulate(saved.study.decoders, 6, errors=0, frames=frames)
    assert SimulationResult.load(out).points == unbroken.points


@pytest.mark.parametrize("arguments, cause", [
    (["--ebn0", "5:0.5:3"], "empty or backward"),
    (["--ebn0", ""], "no values"),
    (["--channel", "bec"], "takes a probability"),
    (["--algorithm", "reed,recursive", "--iterations", "2"], "does not iterate"),
    (["--compare", "cpa --errors 5"], "--compare 'cpa --errors 5'"),
    (["--out", "damaged.json"], "damaged.json is damaged"),
    (["--out", "missing/run.json"], "cannot write"),
    (["--out", "same", "--csv", "./same"], "different files"),
    (["--replay", "failed.npz", "--seed", "0"], "leave out --seed"),
])
def test_bad_input_gets_one_line(run, capsys, tmp_path, arguments, cause):
    (tmp_path / "damaged.json").write_text('{"version": 1, "sett')
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [path.read_text() for path in tmp_path.iterdir()] == ['{"version": 1, "sett']
