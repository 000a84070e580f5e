# SPDX-License-Identifier: GPL-3.0-or-later
"""decode says when its input is not this code, and then writes nothing."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

SOFT = noisy_frames(rm.Code(6, 3), 4.0, 1001)[1]
DECODE = "decode --in soft.f32 --out bits.npy "


@pytest.mark.parametrize("values, flags, advice", [
    (SOFT, "-m 6 -r 2", "-m and -r"),
    (SOFT, "-n 64 -k 40", "-m and -r"),
    (SOFT.ravel()[5:-59], "", "-m and -r"),
    (SOFT.astype(float) * np.pi, "", "--in-format f64"),
    (SOFT, "--fixed-point 3:2 --input-gain 0.001", "--input-gain"),
], ids=["order", "size", "place", "doubles", "gain"])
def test_each_cause_is_named_and_replaces_nothing(run, refused, values, flags, advice):
    values.tofile("soft.f32")
    Path("bits.npy").write_text("an earlier result")
    assert advice in refused(DECODE + flags + " --values soft", 1)
    printed = run(DECODE + flags + " --values soft --keep-damaged --json")
    assert advice in printed.err and json.loads(printed.out)["damaged"]
    assert len(np.load("bits.npy")) >= 1000


def test_a_gain_that_saturates_is_reported(run):
    SOFT.tofile("soft.f32")
    assert "--input-gain" in run(DECODE + "--fixed-point 3:2 --input-gain 1000").err


def test_the_right_code_passes_in_silence(run):
    SOFT.tofile("soft.f32")
    assert run(DECODE).err == ""


def test_a_long_mistake_is_not_read_to_its_end(refused, monkeypatch):
    monkeypatch.setattr("gnuradio.reedmuller.files.decoding.MOST_DOUBTED_VALUES", 1000)
    # Reaching the odd byte at the end would give another refusal.
    Path("soft.f32").write_bytes(SOFT.tobytes() * 10 + b"\0")
    refused(DECODE + "-m 6 -r 1", 1)
