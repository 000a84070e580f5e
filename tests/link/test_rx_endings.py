# SPDX-License-Identifier: GPL-3.0-or-later
"""However rx ends, and whatever it reads, it keeps what has arrived and leaves nothing else."""
import bz2
import fcntl
import gzip
import io
import json
import lzma
import os
import select
import signal
import subprocess
import sys
import tarfile
import termios
from pathlib import Path

import pytest

from live_blocks import wait_until

BURST_BYTES = 8 * 3800


def tar_of(data):
    archive, member = io.BytesIO(), tarfile.TarInfo("air.cf32")
    member.size = len(data)
    with tarfile.open(fileobj=archive, mode="w") as tar:
        tar.addfile(member, io.BytesIO(data))
    return archive.getvalue()


def is_read(pipe):
    return not any(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))


@pytest.fixture
def half(run):
    """The samples of the first five packets of data.bin, and their bytes."""
    run("tx --in data.bin --out air.cf32 --repair 0")
    samples = Path("air.cf32").read_bytes()[:5 * BURST_BYTES] + bytes(8000)
    os.remove("air.cf32")
    return samples, Path("data.bin").read_bytes()[:160]


@pytest.mark.parametrize("pack, ending", [
    (bytes, "timeout"), (gzip.compress, "timeout"), (tar_of, "timeout"), (bytes, signal.SIGHUP),
    (gzip.compress, signal.SIGTERM), (lzma.compress, signal.SIGINT), (bz2.compress, signal.SIGQUIT),
    (tar_of, signal.SIGINT)])
def test_a_pipe_that_stays_open(half, pack, ending):
    samples, data = half
    line = "gr_reedmuller rx --in - --out copy --json" + " --timeout 1" * (ending == "timeout")
    reading, writing = os.pipe()
    # It waits in the pipe before rx starts, so that the timeout cannot come first.
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 1 << 18)
    os.write(writing, pack(samples))
    with subprocess.Popen(line.split(), stdin=reading, stdout=subprocess.PIPE) as rx:
        try:
            if ending != "timeout":
                wait_until(lambda: is_read(reading))
                rx.send_signal(ending)
            assert rx.wait(120) == (1 if ending == "timeout" else 130)
        finally:
            os.close(writing)
            os.close(reading)
        assert json.load(rx.stdout)["packets"] == 5
    assert Path("copy").read_bytes() == data
    assert sorted(os.listdir()) == ["copy", "data.bin"]


def test_a_kill_leaves_no_hidden_file(half):
    with subprocess.Popen("gr_reedmuller rx --in - --out copy --save-soft soft.f32".split(),
                          stdin=subprocess.PIPE) as rx:
        rx.stdin.write(half[0] + bytes(1 << 21))
        rx.stdin.flush()
        rx.kill()
    assert os.listdir() == ["data.bin"]


@pytest.mark.parametrize("name", ["-", "fifo"])
def test_a_timeout_ends_the_wait_for_a_pipe_that_gives_nothing(run, name):
    os.mkfifo("fifo")
    with subprocess.Popen(f"gr_reedmuller rx --in {name} --out copy --timeout 0.2".split(),
                          stdin=subprocess.PIPE) as rx:
        assert rx.wait(120) == 1
    assert sorted(os.listdir()) == ["data.bin", "fifo"]


def test_an_incomplete_file_does_not_replace_another(run, half):
    samples, data = half
    Path("air.cf32").write_bytes(samples)
    Path("copy").write_bytes(b"yesterday's")
    for name in ("copy.partial", "copy.partial.2"):
        status, out, err = run("rx --in air.cf32 --out copy --json")
        assert (status, json.loads(out)["partial_output"]) == (1, name)
        assert f"the incomplete file is {name}" in err
        assert (Path("copy").read_bytes(), Path(name).read_bytes()) == (b"yesterday's", data)


def is_full(pipe):
    held = int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)
    return held > 0 and not select.select([], [pipe], [], 0)[1]


@pytest.mark.parametrize("line, number", [
    ("rx --in air.cs8 --sps 2 --out -", signal.SIGTERM),
    ("tx --in long.bin --out -", signal.SIGHUP)])
def test_one_signal_ends_a_command_whose_reader_has_stalled(run, line, number):
    Path("long.bin").write_bytes(bytes(20000))
    run("tx --in long.bin --out air.cs8 --sps 2 --payload 2000")
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    with subprocess.Popen(["gr_reedmuller", *line.split()], stdout=writing) as process:
        try:
            wait_until(lambda: is_full(writing))
            process.send_signal(number)
            assert process.wait(120) > 128
        finally:
            os.close(reading)
            os.close(writing)


def test_one_signal_ends_the_opening_of_a_huge_archive(run):
    member, piece = tarfile.TarInfo("air.cs16"), gzip.compress(bytes(1 << 24))
    member.size = 1000 << 24
    Path("air.tar.gz").write_bytes(gzip.compress(member.tobuf(tarfile.GNU_FORMAT)) + 1000 * piece)
    with subprocess.Popen("gr_reedmuller rx --in air.tar.gz --out copy".split()) as rx:
        wait_until(lambda: any(os.path.realpath(link).endswith("air.tar.gz")
                               for link in Path(f"/proc/{rx.pid}/fd").iterdir()))
        rx.send_signal(signal.SIGTERM)
        # Only a signal that acts at once, and is not taken as a request, gives this status.
        assert rx.wait(120) == 128 + signal.SIGTERM
    assert sorted(os.listdir()) == ["air.tar.gz", "data.bin"]
