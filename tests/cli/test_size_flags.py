# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands with -n and -k."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from support import ROOT, command, command_json, refusal

SIZE = ("-n", 75, "-k", 33)
CODE = rm.code_for(75, 33)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("n, k", [(75, 33), (128, 64)])
def test_encode_and_decode_use_the_code_and_its_best_decoder(n, k):
    code = rm.code_for(n, k)
    channel = rm.simulation.Channel("awgn", 1)
    bits, soft = rm.simulation.Simulator(rm.Decoder(code), channel).generate(0, 100)
    np.save("bits.npy", bits)
    np.save("soft.npy", soft)
    command_json("encode", "-n", n, "-k", k, "--in", "bits.npy", "--out", "words.npy")
    assert np.array_equal(np.load("words.npy"), code.encode(bits))
    command_json("decode", "-n", n, "-k", k, "--in", "soft.npy", "--out", "back.npy")
    assert np.array_equal(np.load("back.npy"), rm.Decoder(code, "ensemble").decode(soft))


def test_an_encoded_file_names_its_size():
    stored = ROOT / "tests/files/data/version3-size.rm"
    report = command_json("decode", "--in", stored, "--out", "back.bin")
    assert (report["code"], Path("back.bin").read_text()) == (
        rm.code_for(256, 201).name, "Reed-Muller\n")
    command_json("encode", "-n", 256, "-k", 201, "--in", "back.bin", "--out", "again.rm")
    assert Path("again.rm").read_bytes() == stored.read_bytes()


def test_a_simulation_is_stored_replayed_and_plotted():
    stored = command_json("simulate", *SIZE, "--ebn0", 1, "--errors", 30, "--compare", "iupa",
                          "--out", "run.json", "--save-failures", "failed.npz")
    assert (stored["version"], stored["settings"]["code"]) == (4, {"n": 75, "k": 33})
    study = rm.simulation.SimulationResult.load("run.json").study
    assert list(study.decoders.values()) == [rm.Decoder(CODE), rm.Decoder(CODE, "iupa")]
    assert command_json("simulate", "--replay", "failed.npz")["replays"][0]["frame_errors"] >= 30
    assert command("plot", "run.json", "--limit").returncode == 0

    stored["settings"]["code"]["n"] = 300
    Path("run.json").write_text(json.dumps(stored))
    assert "n from 8 to 256" in refusal("plot", "run.json")


def test_a_stored_result_names_its_size():
    result = rm.simulation.SimulationResult.load(ROOT / "tests/simulation/data/result-v3-size.json")
    assert result.study.code == CODE and result.study.code.by_size
    (point,) = rm.simulate(rm.Decoder(CODE), 1, errors=10).points
    (stored,) = result.points
    assert (point.frames, point.bit_errors) == (stored.frames, stored.bit_errors)


def test_info_says_how_the_code_is_made_and_what_the_limit_asks():
    facts = command_json("info", "-n", 96, "-k", 48)
    assert facts["construction"] == {"mother": "RM(7,3)", "shortened": 16, "punctured": 16,
                                     "repeated": 0, "cosets": 0}
    assert facts["limit_ebn0_db"] == pytest.approx(2.74, abs=0.005)
    text = command("info", "-n", 200, "-k", 100).stdout
    for words in ("RM(8,4)", "63 shortened", "7 repeated", "at least 16", "2.10 dB"):
        assert words in text


@pytest.mark.parametrize("arguments, cause", [
    (["info", "-n", 50], "needs both -n and -k"),
    (["info", *SIZE, "-m", 5], "leave out -m"),
    (["info", "-n", 300, "-k", 100], "n from 8 to 256"),
    (["tx", *SIZE, "--in", __file__, "--out", "air.cf32"], "the packet link takes only a plain"),
    (["rtl", *SIZE, "--out", "design"], "the hardware takes only a plain"),
])
def test_refusals(arguments, cause):
    assert cause in refusal(*arguments)
    assert not list(Path().iterdir())
