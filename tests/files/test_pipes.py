# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed command between pipes, and its memory."""
import gc
import io
import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames
from gnuradio.reedmuller.files import arrays, decoding, encoding, text
from support import command

CODE = rm.Code(4, 1)
BITS, SOFT = noisy_frames(CODE, 30.0, 5000)


def piped(line, data):
    done = command(*line.split(), input=data, text=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("data", [b"", b"1", np.random.default_rng(1).bytes(100_001)], ids=len)
def test_any_bytes(data):
    assert piped("decode", piped("encode -m 4 -r 1", data)) == data


def test_text():
    words = piped("encode -m 3 -r 1 --out-format text", b"1 0 1 1\n")
    assert words.split() == [b"%d" % bit for bit in rm.Code(3, 1).encode([1, 0, 1, 1])]
    assert piped("decode -m 3 -r 1", words) == b"1 0 1 1\n"


@pytest.mark.parametrize("order", "CF")
def test_npy(order):
    saved = io.BytesIO()
    np.save(saved, SOFT.copy(order))
    bits = np.load(io.BytesIO(piped("decode -m 4 -r 1 --out-format npy", saved.getvalue())))
    assert np.array_equal(bits, BITS)


def test_raw_to_packed():
    packed = piped("decode -m 4 -r 1 --in-format f32 --out-format packed", SOFT.tobytes())
    assert packed == np.packbits(BITS).tobytes()


@pytest.mark.parametrize("redirection", ["--out data < data", "--in data >> data"])
def test_a_redirection_does_not_hide_the_input(tmp_path, redirection):
    (tmp_path / "data").write_text("precious")
    done = subprocess.run(f"gr_reedmuller encode {redirection}", shell=True, cwd=tmp_path,
                          capture_output=True, text=True, timeout=300)
    assert done.returncode == 2 and "also an input" in done.stderr
    assert (tmp_path / "data").read_text() == "precious"


def test_a_closed_pipe_ends_it_quietly():
    done = subprocess.run("gr_reedmuller encode --in /dev/zero | head -c 1000", shell=True,
                          capture_output=True, timeout=300)
    assert (len(done.stdout), done.stderr) == (1000, b"")


@pytest.mark.parametrize("filling, flags", [
    ("7", ""), ("x", ""), ("some words\n", ""), ("1,2,3\n", ""), ("\1\0\0", ""),
    ("\0", "--in-format npy"), ("\0", "--in-format rm")])
def test_an_endless_mistake_is_refused(run, refused, monkeypatch, filling, flags):
    endless = io.BytesIO(filling.encode() * (8_000_000 // len(filling)))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(endless))
    refused(f"decode -m 4 -r 1 {flags or '--in-format text'} --out bits.npy")
    assert endless.tell() < 2_000_000


def write_input(name, frames):
    soft = np.resize(SOFT, (frames, 16))
    if name.endswith(".npy"):
        np.save(name, soft.copy("F" if name == "columns.npy" else "C"))
    elif name.endswith(".csv"):
        np.savetxt(name, soft.reshape((1, -1) if name == "row.csv" else (-1, 16)), "%.9f", ",")
    else:
        soft.tofile(name)


@pytest.mark.parametrize("name, steps", [
    *((name, ["decode -m 4 -r 1 --in {} --out bits.npy"])
      for name in ("soft.f32", "rows.npy", "columns.npy", "rows.csv", "row.csv")),
    ("photo.jpg", ["encode -m 4 -r 3 --in {} --out x.rm", "decode --in x.rm --out back"]),
])
def test_memory_does_not_grow_with_the_input(run, monkeypatch, request, name, steps):
    # Otherwise the peak depends on when the argument parser happens to be collected.
    gc.disable()
    request.addfinalizer(gc.enable)
    # Small blocks let a small input span many of them.
    for module in (arrays, decoding, encoding):
        monkeypatch.setattr(module, "BLOCK_VALUES", 2**12)
    monkeypatch.setattr(text, "STRETCH_CHARACTERS", 2**12)
    peaks, sizes = [], []
    for frames in (1000, 1000, 9000):
        write_input(name, frames)
        tracemalloc.start()
        for step in steps:
            run(step.format(name))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        sizes.append(Path(name).stat().st_size)
    assert peaks[2] - peaks[1] < (sizes[2] - sizes[1]) / 4
