# SPDX-License-Identifier: GPL-3.0-or-later
"""decode writes how sure it is, beside the bits."""
from pathlib import Path

import numpy as np
import pytest

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.cli import main

CODE, VARIANCE = rm.Code(5, 2), 0.6
ALL = ("--ratios", "llr{}", "--message-ratios", "message_llr{}", "--confidence", "confidence{}",
       "--false-alarm", "false_alarm{}")


@pytest.fixture
def soft(tmp_path, monkeypatch):
    """In several batches."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gnuradio.reedmuller.files.decoding.BLOCK_VALUES", 64 * CODE.n)
    random = np.random.default_rng(1)
    words = CODE.encode(random.integers(0, 2, (150, CODE.k)))
    values = np.float32(2.0 * words - 1 + random.normal(0, VARIANCE**0.5, words.shape))
    np.save("soft.npy", values)
    return values


def decode(*flags):
    return main(["decode", "-m", "5", "-r", "2", "--in", "soft.npy", *map(str, flags)])


@pytest.mark.parametrize("suffix, read", [
    (".npy", np.load), (".csv", lambda name: np.loadtxt(name, delimiter=",")),
    (".txt", np.loadtxt), (".f32", lambda name: np.fromfile(name, "<f4"))])
@pytest.mark.parametrize("positive_bit", (0, 1))
def test_each_file_holds_what_python_gives(soft, suffix, read, positive_bit):
    decode("--out", "bits.npy", "--gain", 2 / VARIANCE, "--positive-bit", positive_bit,
           *(word.format(suffix) for word in ALL))
    decoder = rm.Decoder(CODE, "auto", positive_bit=positive_bit)
    result = decoder.decode_soft(soft * np.float64(2 / VARIANCE))
    assert np.array_equal(np.load("bits.npy"), result.bits)
    for name, expected in {"llr": result.llr, "message_llr": result.message_llr,
                           "confidence": result.confidence,
                           "false_alarm": decoder.decode_detailed(soft).false_alarm}.items():
        if suffix == ".f32":
            expected = np.float32(expected).ravel()
        assert np.array_equal(read(name + suffix).astype(expected.dtype), expected), name


def test_false_alarm_alone_keeps_the_default_decoder_and_can_go_down_a_pipe(soft, capfd):
    decode("--out", "bits.npy", "--false-alarm", "-")
    result = rm.Decoder(CODE).decode_detailed(soft)
    assert np.array_equal(np.load("bits.npy"), result.bits)
    assert list(map(float, capfd.readouterr().out.split())) == list(result.false_alarm)


@pytest.mark.parametrize("flags, cause", [
    (["--confidence", "c.u8"], "c.u8 must hold real numbers"),
    (["--confidence", "soft.npy"], "also an input"),
    (["--confidence", "./bits.npy"], "--confidence and --out must go to different files"),
    (["--ratios", "c.npy", "--confidence", "c.npy"], "--confidence and --ratios must"),
    (["--confidence", "-", "--json"], "--confidence and --json must"),
    (["--confidence", "c.npy", "--gain", 0], "--gain must be above 0"),
    (["--false-alarm", "c.npy", "--gain", 2], "is for --ratios"),
    (["--confidence", "c.npy", "--algorithm", "cpa"], "ensemble"),
    (["--confidence", "c.npy", "-m", 6], "n = 64"),
])
def test_bad_input_gets_one_line_and_leaves_no_file(soft, capsys, flags, cause):
    with pytest.raises(SystemExit, match="2"):
        decode("--out", "bits.npy", *flags)
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [path.name for path in Path().iterdir()] == ["soft.npy"]
