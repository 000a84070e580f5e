"""The commands with --code."""
import csv
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from support import command, command_json, refusal

DATA = Path(__file__).parents[1] / "files/data"
NR = ("--code", "nr", "-k", 7, "-n", 45)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_bits_go_through_encode_and_decode():
    bits = np.random.default_rng(1).integers(0, 2, (9, 7), np.uint8)
    np.save("bits.npy", bits)
    report = command_json("encode", *NR, "--in", "bits.npy", "--out", "words.npy")
    assert (report["code"], report["m"], report["frames"]) == ("nr (45,7)", None, 9)
    words = np.load("words.npy")
    assert np.array_equal(words, rm.standard_code("nr", 7, 45).encode(bits))
    words[:, :5] ^= 1
    np.savetxt("noisy.csv", 2.0 * words - 1, delimiter=",")
    command_json("decode", *NR, "--in", "noisy.csv", "--out", "back.npy")
    assert np.array_equal(np.load("back.npy"), bits)


@pytest.mark.parametrize("flags", [NR, ("--code", "TETRA-AACH"), ("--code", "nr", "-k", 3, "-n", 3),
                                   ("--code", "lte-32", "-k", 1, "-n", 65536)])
@pytest.mark.parametrize("name", ["coded.rm", "coded.i8"])
def test_a_whole_file_comes_back(flags, name):
    Path("file.bin").write_bytes(b"control")
    command_json("encode", *flags, "--in", "file.bin", "--out", name)
    told = ("-m", 4) if name.endswith(".rm") else flags
    command_json("decode", *told, "--in", name, "--out", "back.bin")
    assert Path("back.bin").read_bytes() == b"control"


def test_a_stored_file_names_its_standard():
    report = command_json("decode", "--in", DATA / "version2-umts.rm", "--out", "back.bin")
    assert (report["code"], Path("back.bin").read_text()) == ("umts-tfci (30,9)", "Reed-Muller\n")


def test_a_simulation_is_stored_resumed_exported_replayed_and_plotted():
    run = ("simulate", *NR, "--ebn0", 1, "--errors", 50, "--out", "run.json")
    first = command_json(*run, "--csv", "run.csv", "--save-failures", "failed.npz")
    (point,) = first["points"]
    assert point["ml_errors"] == point["frame_errors"] == 50
    assert command_json(*run)["points"] == first["points"]
    result = rm.simulation.SimulationResult.load("run.json")
    assert result.study.code == rm.standard_code("nr", 7, 45)
    with open("run.csv") as file:
        assert next(csv.DictReader(file))["code"] == "nr (45 7)"
    replayed = command_json("simulate", *NR, "--replay", "failed.npz")
    assert command_json("simulate", "--replay", "failed.npz") == replayed
    assert replayed["replays"][0]["frame_errors"] == 50
    assert command("plot", "run.json", "--uncoded", "--out", "run.png").returncode == 0

    first["settings"]["code"]["layer"]["positions"] = "all"
    Path("run.json").write_text(json.dumps(first))
    assert "a layer must be an object" in refusal("plot", "run.json", "--out", "run.png")


@pytest.mark.parametrize("channel, modulation", [("awgn", "bpsk"), ("rayleigh", "qpsk")])
def test_an_odd_length_gets_the_same_frames_in_any_chunks(channel, modulation):
    decoder = rm.Decoder(rm.standard_code("nr", 7, 45))
    simulator = rm.simulation.Simulator(decoder, rm.simulation.Channel(channel, 3, modulation), 1)
    _, whole = simulator.generate(0, 300)
    assert np.array_equal(whole[101:], simulator.generate(101, 199)[1])


def test_info_gives_the_size_and_the_one_decoder():
    facts = command_json("info", "--code", "lte-20", "-k", 9)
    assert [facts[key] for key in ("n", "k", "d", "algorithms")] == [20, 9, 6, ["fht"]]
    assert facts["decoders"][0]["gives_posteriors"]


@pytest.mark.parametrize("arguments, cause", [
    (["info", "-k", 5], "give --code too"),
    (["info", *NR, "-m", 5], "leave out -m"),
    (["info", "--code", "nr", "-n", 16], "the shortest n that works is 17"),
    (["simulate", *NR, "--algorithm", "ensemble"], "use auto or fht"),
    (["simulate", *NR, "--preset", "ipa-6-3"], "a preset takes only a plain"),
    (["tx", *NR, "--in", __file__, "--out", "air.cf32"], "the packet link takes only a plain"),
    (["rx", *NR, "--in", __file__, "--out", "file"], "the packet link takes only a plain"),
    (["hardware", *NR], "the hardware takes only a plain"),
    (["vectors", *NR, "--out", "vectors"], "the hardware takes only a plain"),
    (["rtl", *NR, "--paper", "--check"], "the hardware takes only a plain"),
])
def test_refusals(arguments, cause):
    assert cause in refusal(*arguments)
    assert not list(Path().iterdir())
