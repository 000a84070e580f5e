# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from support import ROOT, command_json, refusal

HERE = Path(__file__).parent
SAMPLE = HERE / "data/vectors_v1"
CASES = json.loads((ROOT / "tests/data/datapath_vectors.json").read_text())


def read(folder, stem, signed=True):
    entry = json.loads((folder / "manifest.json").read_text())["files"][f"{stem}.hex"]
    data = (folder / f"{stem}.hex").read_bytes()
    assert hashlib.sha256(data).hexdigest() == entry["sha256"]
    words = np.array([int(line, 16) for line in data.split()])
    assert len(words) == entry["depth"] and words.max() < 2 ** entry["width"]
    if signed:
        words -= (words >> (entry["width"] - 1)) << entry["width"]
    return words.reshape(entry["shape"])


def icarus(folder):
    subprocess.run(["iverilog", "-o", "bench", HERE / "check_vectors.v"], cwd=folder, check=True)
    return subprocess.run(["vvp", "bench"], cwd=folder, check=True, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


@pytest.mark.parametrize("flags, projections", [
    ("--preset iupa-6-3-g4-l8 --input-gain 2", 31),
    ("--algorithm ipa -r 2 --fixed-point 2:1", 63),
    ("--fixed-point 5:3 --stimulus stress", 31),
])
def test_icarus_verilog_loads_them_and_agrees(flags, projections, tmp_path):
    command_json("vectors", *flags.split(), "--frames", 4, "--projections", "--out", tmp_path)
    checks = 4 * 64 * (2 * projections + 1)
    assert icarus(tmp_path) == f"{checks} checked, 0 wrong\n"
    lines = (tmp_path / "iteration_1.hex").read_text().split()
    lines[70] = f"{int(lines[70], 16) ^ 1:x}"
    (tmp_path / "iteration_1.hex").write_text("\n".join(lines))
    assert icarus(tmp_path) == f"{checks} checked, 1 wrong\n"


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['algorithm']}-{c['m']}-{c['r']}")
def test_the_files_hold_the_independent_models_words(case, tmp_path):
    given = case["architecture"]
    architecture = given and (rm.hardware.CpaArchitecture(**given) if case["algorithm"] == "cpa"
                              else rm.hardware.Allocation.from_json(json.dumps(given)))
    decoder = rm.Decoder(rm.Code(case["m"], case["r"]), case["algorithm"], 2,
                         fixed_point=rm.FixedPoint(), architecture=architecture)
    manifest = rm.hardware.write_vectors(decoder, case["input"], tmp_path)
    assert manifest["architecture"] == given and decoder.iterations == 2
    assert read(tmp_path, "stimulus").tolist() == case["input"]
    assert read(tmp_path, "iteration_1").tolist() == case["after_1_iteration"]
    assert read(tmp_path, "iteration_2").tolist() == case["after_2_iterations"]
    assert (read(tmp_path, "decisions", False) == (read(tmp_path, "iteration_2") < 0)).all()


@pytest.mark.parametrize("container", [list, tuple, iter, bytes])
def test_the_stimulus_may_be_any_container(tmp_path, container):
    chip, words = rm.preset("ipa-6-3"), [0, 3, 7, 15] * 16
    given = rm.hardware.write_vectors(chip, container(words), tmp_path / "given",
                                      sent=container([0] * 64))
    assert given == rm.hardware.write_vectors(chip, np.array(words), tmp_path, sent=np.zeros(64))


def test_cpas_votes_come_a_cycle_at_a_time(tmp_path):
    command_json("vectors", "--preset", "cpa-6-3-p7", "--frames", 2, "--projections",
                 "--out", tmp_path)
    assert read(tmp_path, "projections", False)[:8].tolist() == [*range(0, 651, 93), 1]
    for iteration in (1, 2):
        total = np.zeros((2, 64), dtype=int)
        for cycle in np.split(read(tmp_path, f"votes_{iteration}"), 93, axis=1):
            total = np.clip(total + cycle.sum(axis=1), -127, 127)
        assert (np.clip(total, -15, 15) == read(tmp_path, f"iteration_{iteration}")).all()


def test_a_quiet_channel_gives_the_sent_words_with_the_sign_as_the_bit(tmp_path):
    command_json("vectors", "--ebn0", 60, "--input-gain", 2, "--out", tmp_path)
    sent = read(tmp_path, "sent", False)
    assert sent.shape == (16, 64) and sent.any()
    assert (read(tmp_path, "stimulus") == 8 - 16 * sent).all()
    assert (read(tmp_path, "decisions", False) == sent).all()


@pytest.mark.parametrize("flags", [
    "", "-m 5 -r 2 --members 3", "-m 5 --groups 2 --cycles 8", "-m 5 --algorithm ipa --pus 4",
    "-m 5 --pus 5 --accumulator full --output-shift 2 --fixed-point 4:2 --iterations 1"])
def test_the_same_flags_give_vectors_rtl_and_hardware_the_same_chip(flags, tmp_path):
    vectors = command_json("vectors", *flags.split(), "--out", tmp_path / "vectors")
    design = command_json("rtl", *flags.split(), "--out", tmp_path / "rtl")["manifest"]["settings"]
    timing = command_json("hardware", *flags.split())
    assert all(vectors[name] == design[name] for name in ("architecture", "word_bits"))
    assert all(vectors[name] == design[name] == timing[name]
               for name in ("algorithm", "m", "r", "iterations"))
    assert (design["pus"], (design["architecture"] or {}).get("members")) == (
        timing["pus"], timing["members"])


def test_version_1_is_written_as_before(tmp_path):
    manifest = command_json("vectors", "-m", 4, "-r", 2, "--iterations", 1, "--frames", 1,
                            "--input-gain", 2, "--out", tmp_path)
    stored = json.loads((SAMPLE / "manifest.json").read_text())
    assert manifest == {**stored, "release": rm.__version__}
    for name in [*stored["files"], "vectors.vh"]:
        assert (tmp_path / name).read_bytes() == (SAMPLE / name).read_bytes()


def test_earlier_vectors_go_and_other_files_stay(tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    (tmp_path / "own.hex").write_text("0\n")
    manifest = rm.hardware.write_vectors(rm.preset("ipa-6-3"), [0] * 64, tmp_path)
    assert "sent.hex" not in manifest["files"]
    assert {file.name for file in tmp_path.iterdir()} == {
        *manifest["files"], "manifest.json", "vectors.vh", "own.hex"}


@pytest.mark.parametrize("name, earlier, cause", [
    ("stimulus.hex", False, "is not a file that"), ("vectors.vh", False, "is not a file that"),
    ("votes_2.hex", True, "is not a file that"), ("decisions.hex", True, "was changed after"),
    ("vectors.vh", True, "was changed after"),
])
def test_a_users_file_or_edit_is_not_overwritten(tmp_path, name, earlier, cause):
    if earlier:
        shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=f"{name} {cause}"):
        rm.hardware.write_vectors(rm.preset("ipa-6-3"), [0] * 64, tmp_path, projections=True)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    (tmp_path / "own.hex").write_text("0\n")
    manifest = rm.hardware.write_vectors(rm.preset("ipa-6-3"), [0] * 64, tmp_path / "out")
    manifest["files"]["../own.hex"] = {"sha256": hashlib.sha256(b"0\n").hexdigest()}
    (tmp_path / "out/manifest.json").write_text(json.dumps(manifest))
    rm.hardware.write_vectors(rm.preset("ipa-6-3"), [0] * 64, tmp_path / "out")
    assert (tmp_path / "own.hex").exists()


@pytest.mark.parametrize("text, message", [
    ('{"name": "mine"}', "not a manifest of test vectors"),
    ("[", "not a manifest of test vectors"),
    ('{"format": "gr-reedmuller vectors", "version": 2}', "has version 2"),
])
def test_a_strange_manifest_is_kept(text, message, tmp_path):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(ValueError, match=message):
        rm.hardware.write_vectors(rm.preset("ipa-6-3"), [0] * 64, tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == [text]


@pytest.mark.parametrize("words, settings, message", [
    ([], {}, "at least one frame"),
    ([16] * 64, {}, "15"),
    ([0] * 65, {}, "64"),
    ([0] * 64, {"sent": [1] + [0] * 63}, "one codeword for each frame"),
])
def test_bad_words(words, settings, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        rm.hardware.write_vectors(rm.preset("ipa-6-3"), words, tmp_path / "out", **settings)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flags, message", [
    ("--algorithm rpa", "use ensemble, ipa, iupa or cpa"),
    ("-r 1 --algorithm ipa", "without projections"),
    ("--frames 1e9", "over the limit"),
    ("-m 12 --algorithm cpa --frames 1 --projections", "or no projections"),
    ("--stimulus stress --ebn0 3", "for --stimulus channel"),
])
def test_bad_flags(flags, message, tmp_path):
    assert message in refusal("vectors", *flags.split(), "--out", tmp_path / "out")
    assert not list(tmp_path.iterdir())
