# SPDX-License-Identifier: GPL-3.0-or-later
"""Every command ends on each signal, and leaves no hidden file."""
import os
import signal
import subprocess
import sys

import pytest
from gnuradio.reedmuller.cli.signals import SIGNALS

ENCODE = ["gr_reedmuller", "encode", "--in-format", "file", "--out", "out.rm"]


def feed(process):
    # Far more than a pipe holds, so the command is well under way when this returns.
    process.stdin.write(bytes(1 << 20))
    process.stdin.flush()


@pytest.mark.parametrize("number", SIGNALS)
def test_a_stopped_command_leaves_no_partial_file(tmp_path, number):
    with subprocess.Popen(ENCODE, stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                          cwd=tmp_path) as process:
        feed(process)
        assert len(os.listdir(tmp_path)) == 1
        process.send_signal(number)
        assert (process.wait(60), process.stderr.read()) == (128 + number, b"")
    assert os.listdir(tmp_path) == []


def test_under_nohup_a_hang_up_is_ignored(tmp_path):
    with subprocess.Popen(["nohup", *ENCODE], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                          cwd=tmp_path) as process:
        feed(process)
        process.send_signal(signal.SIGHUP)
        feed(process)
    assert (process.returncode, os.listdir(tmp_path)) == (0, ["out.rm"])


def test_a_command_that_cannot_unwind_ends_all_the_same(tmp_path):
    program = """if True:
        import signal, time
        from gnuradio.reedmuller.cli import signals
        from gnuradio.reedmuller.common.atomic import atomic_output
        signals.GRACE_SECONDS = 0.1
        with signals.stopping_on_signals(), atomic_output("out"):
            try:
                signal.raise_signal(signal.SIGTERM)
            finally:
                time.sleep(1000)
    """
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, timeout=120)
    assert (done.returncode, os.listdir(tmp_path)) == (128 + signal.SIGTERM, [])
